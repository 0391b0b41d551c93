"""Steps that judge the dense surface."""
import numpy as np
from osgeo import gdal

from measuring.case import Figures, prefixed, step
from measuring.steps.scores import scored
from measuring.workspace import Workspace


@step("bin/triptych", "tools/score")
def surface(space: Workspace, reference: str) -> Figures:
    space.call("bin/triptych export work/out --format surface --out work/surface.tif")
    return prefixed("surface", scored(space, f"surface work/surface.tif {reference}"))


@step()
def measured_cells(space: Workspace, reference: str) -> Figures:
    """The cells that pairs of frames have measured, against another surface, less their median difference."""
    other = gdal.Open(str(space.path(reference)))
    left, size, _, top, _, _ = other.GetGeoTransform()
    heights, support = gdal.Warp(
        "", str(space.path("out/surface.tif")), format="MEM", dstSRS=other.GetProjection(), dstNodata=np.nan,
        outputBounds=(left, top - size * other.RasterYSize, left + size * other.RasterXSize, top),
        width=other.RasterXSize, height=other.RasterYSize).ReadAsArray()
    errors = (heights - other.ReadAsArray())[support > 0]
    errors = errors[np.isfinite(errors)]
    return {"measured.offset_m": np.median(errors), "measured.error_p50_m": np.median(np.abs(errors - np.median(errors))),
            "measured.hectares": errors.size * size**2 / 1e4}


@step("tools/score")
def moved_truth(space: Workspace, reference: str, pixels: float) -> Figures:
    """The true picture itself, moved by a part of a pixel. The scorer's patches then slide along straight roads."""
    moved = gdal.Translate(str(space.path("moved.tif")), str(space.path(reference)))
    left, size, _, top, _, _ = moved.GetGeoTransform()
    moved.SetGeoTransform((left + pixels * size, size, 0, top + pixels * size, 0, -size))
    del moved
    return {"truth.distortion_p95_m": scored(space, f"ortho work/moved.tif {reference}")["distortion_p95_m"]}


@step("bin/triptych")
def surface_alone(space: Workspace, name: str, flight: str) -> Figures:
    """The time and memory of matching every pair, after the navigation."""
    run = f"bin/triptych run {flight} --surface dense --out work/{name} --part"
    space.call(f"{run} navigation")
    return prefixed(name, space.time(f"{run} surface:1/1").timings())
