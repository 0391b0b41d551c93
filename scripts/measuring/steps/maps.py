"""Steps that make maps which are wrong, or far larger than a flight, and count the fixes that they give."""
import queue
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np
from osgeo import gdal

from measuring.case import Figures, step
from measuring.steps import files
from measuring.workspace import Workspace

gdal.UseExceptions()


def turned(values: np.ndarray, degrees: float) -> np.ndarray:
    height, width = values.shape
    motion = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    return cv2.warpAffine(values, motion, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)


def other_hills(heights: np.ndarray, seed: int) -> np.ndarray:
    """With the same spectrum and mean, and random phases."""
    doubled = np.pad(heights - heights.mean(), [(0, size) for size in heights.shape], mode="symmetric")
    phases = np.fft.rfft2(np.random.default_rng(seed).normal(size=doubled.shape))
    hills = np.fft.irfft2(np.abs(np.fft.rfft2(doubled)) * phases / np.abs(phases), doubled.shape)
    return heights.mean() + hills[:heights.shape[0], :heights.shape[1]].astype(np.float32)


def other_ground(others: list[np.ndarray], shape: tuple[int, ...], seed: int) -> np.ndarray:
    """A part of another flight's ground, mirrored at its borders until it is large enough."""
    random = np.random.default_rng(seed)
    ground = np.rot90(others[seed % len(others)], random.integers(4))[:, ::-1]
    top, left = (random.integers(size) for size in ground.shape)
    return np.pad(ground, [(0, size + own) for size, own in zip(shape, ground.shape)],
                  mode="symmetric")[top:top + shape[0], left:left + shape[1]]


def wrong_copies(values: np.ndarray, count: int, others: list[np.ndarray] | None) -> Iterator[np.ndarray]:
    """Mirrored on each axis, then turned, with and without a mirror, and then of other ground."""
    yield from (values[:, ::-1], values[::-1])
    turns = (count - 2) // 2
    for number, degrees in enumerate(np.linspace(30, 330, turns)):
        yield turned(values[:, ::-1].copy() if number % 2 else values, degrees)
    for seed in range(count - 2 - turns):
        yield other_ground(others, values.shape, seed) if others else other_hills(values, seed)


def first_band(file: Path, percent: int) -> gdal.Dataset:
    return gdal.Translate("", str(file), format="MEM", bandList=[1], widthPct=percent, heightPct=percent,
                          resampleAlg="average")


@step("bin/triptych")
def wrong_maps(space: Workspace, flight: str, aids: str, count: int, others: tuple[str, ...] = ()) -> Figures:
    """Terrain models, or basemaps if there are `others`, the flights whose ground stands for another place's."""
    source = first_band(space.path(f"{flight}.ground.tif"), 25) if others else first_band(space.path(f"{flight}/dtm.tif"), 100)
    grounds = [first_band(space.path(f"{other}.ground.tif"), 25).ReadAsArray() for other in others]
    for number, values in enumerate(wrong_copies(source.ReadAsArray(), count, grounds)):
        source.GetRasterBand(1).WriteArray(np.ascontiguousarray(values))
        gdal.Translate(str(space.path(f"map-{number}.tif")), source)
    option = "--basemap" if others else "--dtm-heights ellipsoid --dtm-sigma 2.5 --dtm"
    folders: queue.Queue[str] = queue.Queue()  # Each keeps the features and matches for its next run.
    for name in ("left", "right"):
        folders.put(name)

    def fixes(number: int) -> int:
        folder = folders.get()
        try:
            space.call(f"bin/triptych run {flight} --out work/{folder} --no-mosaic --no-smooth --threads 1 --aid {aids} "
                       f"{option} work/map-{number}.tif")
            if (gates := space.path(f"{folder}/gates.csv")).exists():
                gates.replace(space.path(f"gates-{number}.csv"))
            return len(files.accepted(space.path(folder), "basemap" if others else "terrain"))
        finally:
            folders.put(folder)

    with ThreadPoolExecutor(2) as pool:
        counts = list(pool.map(fixes, range(count)))
    return {"maps": count, "maps_that_fixed": sum(fixed > 0 for fixed in counts)}


@step()
def wide_map(space: Workspace, flight: str, others: tuple[str, ...], side_m: int) -> None:
    """A square that holds the flight's ground off its middle, among mirrored parts of it and of other flights'."""
    own = first_band(space.path(f"{flight}.ground.tif"), 25)
    left, pixel, _, top, _, _ = own.GetGeoTransform()
    ground = own.ReadAsArray()
    grounds = [ground, *(first_band(space.path(f"{other}.ground.tif"), 25).ReadAsArray() for other in others)]
    side, part = round(side_m / pixel), min(*(min(one.shape) for one in grounds))
    random = np.random.default_rng(1)

    def some_part(seed: int) -> np.ndarray:
        one = grounds[seed % len(grounds)]
        row, column = (random.integers(size - part + 1) for size in one.shape)
        return np.rot90(one[row:row + part, column:column + part][:, ::-1], random.integers(4))

    parts = -(-side // part)
    values = np.block([[some_part(i * parts + j) for j in range(parts)] for i in range(parts)])[:side, :side]
    row, column = side // 2, side // 7
    values[row:row + ground.shape[0], column:column + ground.shape[1]] = ground
    wide = gdal.GetDriverByName("GTiff").Create(str(space.path("map.tif")), side, side, 1, gdal.GDT_Byte,
                                                ["TILED=YES", "COMPRESS=DEFLATE"])
    wide.SetGeoTransform((left - column * pixel, pixel, 0, top + row * pixel, 0, -pixel))
    wide.SetProjection(own.GetProjection())
    wide.GetRasterBand(1).WriteArray((255 - 230 * (values / 255) ** 1.8 + random.normal(0, 2, values.shape)).clip(0, 255))
    wide.FlushCache()
