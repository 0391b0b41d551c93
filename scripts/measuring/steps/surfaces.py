"""Steps that judge the dense surface."""
import cv2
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
def without_offset(space: Workspace, reference: str) -> Figures:
    """Distortion is found in whole pixels, so an offset of part of one makes patches slide along straight roads. This
    scores the mosaic less its one offset, and the true picture with that offset."""
    truth = gdal.Open(str(space.path(reference)))
    left, size, _, top, _, _ = truth.GetGeoTransform()
    width, height = truth.RasterXSize, truth.RasterYSize
    ours = gdal.Warp("", str(space.path("out/mosaic.tif")), format="MEM", dstSRS=truth.GetProjection(), resampleAlg="cubic",
                     outputBounds=(left, top - size * height, left + size * width, top), width=width, height=height)
    middles = [d.GetRasterBand(2).ReadAsArray(width // 4, height // 4, width // 2, height // 2) for d in (truth, ours)]
    (right, down), _ = cv2.phaseCorrelate(*(middle.astype(np.float64) for middle in middles))
    figures = {"mosaic.offset_m": size * np.hypot(right, down)}
    for name, source, sign in (("centred", "out/mosaic.tif", -1), ("truth", reference, 1)):
        moved = gdal.Translate(str(space.path(f"{name}.tif")), str(space.path(source)))
        x, *columns, y, skew, rows = moved.GetGeoTransform()
        moved.SetGeoTransform((x + sign * right * size, *columns, y - sign * down * size, skew, rows))
        del moved
        figures[f"{name}.distortion_p95_m"] = scored(space, f"ortho work/{name}.tif {reference}")["distortion_p95_m"]
    return figures


@step("bin/triptych")
def surface_alone(space: Workspace, name: str, flight: str) -> Figures:
    """The time and memory of matching every pair, after the navigation."""
    run = f"bin/triptych run {flight} --surface dense --out work/{name} --part"
    space.call(f"{run} navigation")
    return prefixed(name, space.time(f"{run} surface:1/1").timings())
