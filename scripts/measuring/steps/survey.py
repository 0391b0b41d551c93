"""Steps for survey frames, whose own poses are the truth."""
import itertools
from pathlib import Path

import cv2
import numpy as np
from osgeo import gdal

from measuring.case import Figures, step
from measuring.steps import files
from measuring.steps.runs import run_afresh
from measuring.workspace import Workspace

gdal.UseExceptions()


def shifts_between(first: Path, second: Path) -> list[float]:
    """Of the patches that are found in both mosaics, in pixels of the first."""
    side, reach = 48, 8
    one = gdal.Open(str(first))
    left, pixel, _, top, _, _ = one.GetGeoTransform()
    bounds = (left, top - pixel * one.RasterYSize, left + pixel * one.RasterXSize, top)
    other = gdal.Warp("", str(second), format="MEM", outputBounds=bounds, width=one.RasterXSize, height=one.RasterYSize,
                      resampleAlg="cubic")
    a, b = one.ReadAsArray().astype(np.float32), other.ReadAsArray().astype(np.float32)
    shifts = []
    for y, x in itertools.product(*(range(reach, size - side - reach, side) for size in a.shape[1:])):
        patch, around = a[:, y:y + side, x:x + side], b[:, y - reach:y + side + reach, x - reach:x + side + reach]
        if min(patch[3].min(), around[3].min()) < 255:
            continue
        scores = cv2.matchTemplate(around[1], patch[1], cv2.TM_CCOEFF_NORMED)
        _, best, _, place = cv2.minMaxLoc(cv2.resize(scores, None, fx=9, fy=9, interpolation=cv2.INTER_CUBIC))
        if best > 0.4:
            shifts.append(np.hypot(*((np.array(place) - 4) / 9 - reach)))
    return shifts


@step("bin/triptych")
def frames_apart(space: Workspace, arguments: str, frames: int) -> Figures:
    """Lays each frame on the ground alone, and compares every pair that overlaps."""
    for frame in range(frames):
        skips = " ".join(f"--skip-frame {other}" for other in range(frames) if other != frame)
        run_afresh(space, f"{arguments} --aid none {skips}", f"frame-{frame}")
    mosaics = [space.path(f"frame-{frame}/mosaic.tif") for frame in range(frames)]
    pairs = [shifts for pair in itertools.combinations(mosaics, 2) if (shifts := shifts_between(*pair))]
    return {"median_px": [np.median(shifts) for shifts in pairs], "worst_px": max(map(max, pairs)),
            "patches": sum(map(len, pairs))}


@step("bin/triptych")
def from_survey(space: Workspace, arguments: str) -> Figures:
    """How far each of the run's cameras is from where the survey's own poses put it."""
    run_afresh(space, f"{arguments} --aid none --no-mosaic", "survey")
    ours, surveyed = (files.table(space.path(f"{folder}/cameras.csv")) for folder in ("out", "survey"))
    return {"from_survey_m": np.linalg.norm(files.ecef(ours) - files.ecef(surveyed), axis=1),
            "end_sigma_ned_m": files.axes(ours, "sigma")[-1]}
