"""Steps that set a run's results against the truth, mostly through the data folder's own scorer."""
import json
from typing import Any

import numpy as np
import pyproj
from osgeo import gdal

from measuring.case import Failure, Figures, prefixed, step
from measuring.steps import files
from measuring.workspace import Workspace

gdal.UseExceptions()

TRACK_FILES = {"filter": "filtered.csv", "best": "trajectory.csv"}
OF_A_TRACK = ("rms_m", "max_m", "rms_ned_m", "end_ned_m", "end_sigma_ned_m", "drift_rms_m", "drift_rms_ned_m",
              "within_3_sigma", "nees")


def scored(space: Workspace, arguments: str) -> dict[str, Any]:
    return json.loads(space.call(f"tools/score {arguments}"))


@step("tools/score")
def score(space: Workspace, name: str, arguments: str) -> Figures:
    """All that the scorer gives for `arguments`, under `name`."""
    return prefixed(name, scored(space, arguments))


@step("tools/score")
def track(space: Workspace, which: str, flight: str, span: str = "", name: str = "", out: str = "out") -> Figures:
    """The `filter` or the `best` trajectory against a flight's truth. A `span` is as `--from 60 --to 180`."""
    found = scored(space, f"trajectory work/{out}/{TRACK_FILES[which]} {flight}/truth.csv {span}")
    return prefixed(name or which, {key: found[key] for key in OF_A_TRACK})


@step("tools/score")
def first_loop(space: Workspace, flight: str) -> Figures:
    """The filter's drift either side of the first loop that it closed, and at the end."""
    def error_by(t: float) -> np.ndarray:
        return np.array(scored(space, f"trajectory work/out/filtered.csv {flight}/truth.csv --to {t}")["end_ned_m"])

    loops = files.accepted(space.path("out"), "loop")
    if not loops:
        raise Failure("no loop was closed")
    start = error_by(0.15)
    times = {"before_loop_m": loops[0] - 0.05, "after_loop_m": loops[0] + 0.15, "at_end_m": np.inf}
    return prefixed("drift", {name: np.linalg.norm(error_by(t) - start) for name, t in times.items()})


@step()
def follower_excess(space: Workspace, flights: str, lag_s: float, from_s: float) -> Figures:
    """The most by which the follower's error exceeds the leader's of `lag_s` before."""
    def errors(vehicle: str) -> tuple[np.ndarray, np.ndarray]:
        own = files.table(space.path(f"out/{vehicle}/filtered.csv"))
        truth = files.table(space.path(f"{flights}/{vehicle}/truth.csv"))
        true = np.column_stack([np.interp(own["t"], truth["t"], axis) for axis in files.ecef(truth).T])
        return own["t"], np.linalg.norm(files.ecef(own) - true, axis=1)

    times, follower = errors("follower")
    return {"follower.excess_m": (follower - np.interp(times - lag_s, *errors("leader")))[times >= from_s].max()}


@step()
def mosaic_centre(space: Workspace, lat_deg: float, lon_deg: float) -> Figures:
    """How far the middle of the mosaic lies from a place."""
    mosaic = gdal.Open(str(space.path("out/mosaic.tif")))
    middle = gdal.ApplyGeoTransform(mosaic.GetGeoTransform(), mosaic.RasterXSize / 2, mosaic.RasterYSize / 2)
    to_degrees = pyproj.Transformer.from_crs(mosaic.GetProjection(), "EPSG:4326", always_xy=True)
    return {"mosaic.centre_off_m": pyproj.Geod(ellps="WGS84").inv(*to_degrees.transform(*middle), lon_deg, lat_deg)[2]}
