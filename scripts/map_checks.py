#!/usr/bin/python3
"""Makes the altered maps that scripts/figures runs on, and compares its results. It shares no code with Triptych.

  map_checks.py coarse|flat|reversed|huge FROM.tif TO.tif
  map_checks.py overlap MOSAIC.tif...
  map_checks.py apart CAMERAS.csv CAMERAS.csv
"""
import csv
import itertools
import sys

import cv2
import numpy as np
import pyproj
from osgeo import gdal

gdal.UseExceptions()


def alter(kind: str, source: str, target: str) -> None:
    """A basemap four times as coarse, with its tones bent, turned over and noisy; or a wrong terrain model."""
    share = 25 if kind == "coarse" else 100
    copy = gdal.Translate(target, source, widthPct=share, heightPct=share, resampleAlg="average")
    noise = np.random.default_rng(1)
    for number in range(1, min(copy.RasterCount, 3) + 1):
        band = copy.GetRasterBand(number)
        values = band.ReadAsArray().astype(float)
        if kind == "coarse":
            values = (255 - 230 * (values / 255) ** 1.8 + noise.normal(0, 2, values.shape)).clip(0, 255)
        else:
            values = np.full_like(values, values.mean()) if kind == "flat" else values[::-1]
        band.WriteArray(values)
    copy.FlushCache()


def embed(source: str, target: str) -> None:
    """The model in the middle of a grid of 10 GB. The rest is void, and takes no room on the disk."""
    side = 50_000
    small = gdal.Open(source)
    left, width, _, top, _, height = small.GetGeoTransform()
    huge = gdal.GetDriverByName("GTiff").Create(target, side, side, 1, gdal.GDT_Float32,
                                                ["TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES"])
    huge.SetGeoTransform((left - width * side / 2, width, 0, top - height * side / 2, 0, height))
    huge.SetProjection(small.GetProjection())
    huge.GetRasterBand(1).SetNoDataValue(-32768)
    huge.GetRasterBand(1).WriteArray(small.ReadAsArray(), side // 2, side // 2)
    huge.FlushCache()


def overlap(files: list[str]) -> None:
    """The shifts between patches of each pair of mosaics, in pixels of the first."""
    side, reach = 48, 8
    for first, second in itertools.combinations(files, 2):
        one = gdal.Open(first)
        left, pixel, _, top, _, _ = one.GetGeoTransform()
        bounds = (left, top - pixel * one.RasterYSize, left + pixel * one.RasterXSize, top)
        other = gdal.Warp("", second, format="MEM", outputBounds=bounds, width=one.RasterXSize, height=one.RasterYSize,
                          resampleAlg="cubic")
        a, b = one.ReadAsArray().astype(np.float32), other.ReadAsArray().astype(np.float32)
        shifts, tried = [], 0
        for y, x in itertools.product(*(range(reach, size - side - reach, side) for size in a.shape[1:])):
            patch, around = a[:, y:y + side, x:x + side], b[:, y - reach:y + side + reach, x - reach:x + side + reach]
            if min(patch[3].min(), around[3].min()) < 255:
                continue
            tried += 1
            scores = cv2.matchTemplate(around[1], patch[1], cv2.TM_CCOEFF_NORMED)
            _, best, _, place = cv2.minMaxLoc(cv2.resize(scores, None, fx=9, fy=9, interpolation=cv2.INTER_CUBIC))
            if best > 0.4:
                shifts.append(np.hypot(*((np.array(place) - 4) / 9 - reach)))
        if shifts:
            print(f"{first} and {second}: {len(shifts)} of {tried} patches found, {np.median(shifts):.2f} px apart "
                  f"as a rule and {max(shifts):.2f} at worst")


def apart(first: str, second: str) -> None:
    to_ecef = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978")

    def cameras(file: str) -> np.ndarray:
        with open(file, newline="") as table:
            rows = list(csv.DictReader(table))
        return np.array([to_ecef.transform(*(float(row[key]) for key in ("lat_deg", "lon_deg", "height_m"))) for row in rows])

    print("Metres from the survey's positions:", np.linalg.norm(cameras(first) - cameras(second), axis=1).round(1))


if __name__ == "__main__":
    if sys.argv[1:2] == ["overlap"]:
        overlap(sys.argv[2:])
    elif sys.argv[1:2] == ["huge"]:
        embed(*sys.argv[2:])
    elif sys.argv[1:2] == ["apart"]:
        apart(*sys.argv[2:])
    elif sys.argv[1:2] in (["coarse"], ["flat"], ["reversed"]):
        alter(*sys.argv[1:])
    else:
        sys.exit(__doc__)
