"""Steps that make a case's inputs: altered flights in work/flight, and altered maps in work/map.tif."""
import csv
from collections.abc import Callable

import numpy as np
import yaml
from osgeo import gdal

from measuring.case import step
from measuring.steps.rigs import link_all_but
from measuring.workspace import Workspace

gdal.UseExceptions()


@step("bin/triptych")
def simulated(space: Workspace, scenario: str, size: int) -> None:
    """Renders work/flight-SIZE from a scenario that leaves its seconds or its laps open."""
    render(space, space.path(scenario).read_text().replace("SIZE", str(size)), size)


@step("bin/triptych")
def photo_grid(space: Workspace, scenario: str, photos: int) -> None:
    """Renders work/flight-PHOTOS, a square block with positions, but no IMU and no terrain model."""
    rate_hz, turn_s = 0.24, 12.5  # As the scenario has them.
    laps = round((photos / 9.5) ** 0.5)
    leg_s = round((photos - 0.5) / rate_hz / (2 * laps) - turn_s, 2)
    render(space, space.path(scenario).read_text().replace("LAPS", str(laps)).replace("LEG", str(leg_s)), photos)
    space.path(f"flight-{photos}/imu.csv").unlink()
    settings = space.path(f"flight-{photos}/flight.yaml")
    kept = {key: value for key, value in yaml.safe_load(settings.read_text()).items() if key not in ("imu", "terrain")}
    settings.write_text(yaml.safe_dump(kept))


def render(space: Workspace, scenario: str, size: int) -> None:
    space.path(f"flight-{size}.yaml").write_text(scenario)
    space.call(f"bin/triptych simulate work/flight-{size}.yaml --out work/flight-{size}")


def alter_flight(space: Workspace, flight: str, table: str, column: str, new: Callable[[dict[str, str]], str]) -> None:
    copy = space.path("flight")
    link_all_but(space.path(flight), copy, table)
    with (space.path(flight) / table).open(newline="") as source, (copy / table).open("x", newline="") as target:
        rows = csv.DictReader(source)
        writer = csv.DictWriter(target, rows.fieldnames or [], lineterminator="\n")
        writer.writeheader()
        writer.writerows(row | {column: new(row)} for row in rows)


@step()
def late_frames(space: Workspace, flight: str, by_s: float) -> None:
    alter_flight(space, flight, "frames.csv", "t", lambda row: f"{float(row['t']) + by_s:.4f}")


@step()
def pulled_fixes(space: Workspace, flight: str, from_s: float) -> None:
    """They are pulled north at 1 m/s."""
    alter_flight(space, flight, "gnss.csv", "lat_deg",
                 lambda row: f"{float(row['lat_deg']) + max(float(row['t']) - from_s, 0) / 111200:.9f}")


def alter_map(space: Workspace, source: str, percent: int, new: Callable[[np.ndarray], np.ndarray]) -> None:
    copy = gdal.Translate(str(space.path("map.tif")), str(space.path(source)), widthPct=percent, heightPct=percent,
                          resampleAlg="average")
    for number in range(1, min(copy.RasterCount, 3) + 1):
        band = copy.GetRasterBand(number)
        band.WriteArray(new(band.ReadAsArray().astype(float)))
    copy.FlushCache()


@step()
def coarse_basemap(space: Workspace, ground: str) -> None:
    """Four times as coarse, with its tones bent, turned over and noisy."""
    noise = np.random.default_rng(1)
    alter_map(space, ground, 25,
              lambda tones: (255 - 230 * (tones / 255) ** 1.8 + noise.normal(0, 2, tones.shape)).clip(0, 255))


@step()
def flat_model(space: Workspace, model: str) -> None:
    alter_map(space, model, 100, lambda heights: np.full_like(heights, heights.mean()))


@step()
def reversed_model(space: Workspace, model: str) -> None:
    alter_map(space, model, 100, lambda heights: heights[::-1])


@step()
def huge_model(space: Workspace, model: str) -> None:
    """The model in the middle of a grid of 10 GB. The rest is void, and takes no room on the disk."""
    side = 50_000
    small = gdal.Open(str(space.path(model)))
    left, width, _, top, _, height = small.GetGeoTransform()
    huge = gdal.GetDriverByName("GTiff").Create(str(space.path("map.tif")), side, side, 1, gdal.GDT_Float32,
                                                ["TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES"])
    huge.SetGeoTransform((left - width * side / 2, width, 0, top - height * side / 2, 0, height))
    huge.SetProjection(small.GetProjection())
    huge.GetRasterBand(1).SetNoDataValue(-32768)
    huge.GetRasterBand(1).WriteArray(small.ReadAsArray(), side // 2, side // 2)
    huge.FlushCache()
