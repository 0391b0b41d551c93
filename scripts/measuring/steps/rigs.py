"""Steps that take something from a flight's sensors, or change them, and put the result in work/flight."""
import re
import shutil
from pathlib import Path

import numpy as np
import pyproj
from osgeo import gdal
from scipy.spatial.transform import Rotation, Slerp

from measuring.case import Figures, step
from measuring.steps import files
from measuring.workspace import Workspace

GEOD = pyproj.Geod(ellps="WGS84")


def link_all_but(source: Path, copy: Path, *names: str) -> None:
    copy.mkdir()
    for entry in source.iterdir():
        if entry.name not in names:
            (copy / entry.name).symlink_to(entry)


def true_poses(flight: Path, times: np.ndarray) -> tuple[np.ndarray, Rotation]:
    """The body's latitude, longitude and height, and `ned_from_body`."""
    truth = files.table(flight / "truth.csv")
    places = np.column_stack([np.interp(times, truth["t"], truth[key]) for key in ("lat_deg", "lon_deg", "height_m")])
    angles = np.column_stack([truth[key] for key in ("yaw_deg", "pitch_deg", "roll_deg")])
    return places, Slerp(truth["t"], Rotation.from_euler("ZYX", angles, degrees=True))(times)


def moved(places: np.ndarray, ned: np.ndarray) -> np.ndarray:
    north, east, down = ned.T
    lon, lat, _ = GEOD.fwd(places[:, 1], places[:, 0], np.degrees(np.arctan2(east, north)), np.hypot(north, east))
    return np.column_stack([lat, lon, places[:, 2] - down])


def write_table(file: Path, heading: str, *columns: np.ndarray) -> None:
    file.write_text(heading + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns)))


@step()
def antenna_fixes(space: Workspace, flight: str, lever_arm_m: list[float], sigma_m: float) -> None:
    source, copy = space.path(flight), space.path("flight")
    link_all_but(source, copy, "gnss.csv", "flight.yaml")
    times = files.table(source / "gnss.csv")["t"]
    places, attitudes = true_poses(source, times)
    fixes = moved(places, attitudes.apply(lever_arm_m) + np.random.default_rng(1).normal(0, sigma_m, places.shape))
    sigmas = np.full(len(times), sigma_m)
    write_table(copy / "gnss.csv", "t,lat_deg,lon_deg,height_m,sigma_h_m,sigma_v_m", times, *fixes.T, sigmas, sigmas)
    (copy / "flight.yaml").write_text((source / "flight.yaml").read_text() + f"gnss: {{lever_arm_m: {lever_arm_m}}}\n")


@step()
def rough_camera(space: Workspace, flight: str, section: str) -> None:
    """Replaces the camera's section."""
    source, copy = space.path(flight), space.path("flight")
    link_all_but(source, copy, "flight.yaml")
    (copy / "flight.yaml").write_text(
        re.sub(r"^camera:\n(  .*\n)+", f"camera: {section}\n", (source / "flight.yaml").read_text(), flags=re.M))


@step()
def without_start(space: Workspace, flight: str) -> None:
    """With no fixes and no initial state."""
    source, copy = space.path(flight), space.path("flight")
    link_all_but(source, copy, "flight.yaml", "gnss.csv")
    (copy / "flight.yaml").write_text(re.sub(r"^initial:\n(  .*\n)+", "", (source / "flight.yaml").read_text(), flags=re.M))


@step()
def late_start(space: Workspace, euroc: str, by_s: float) -> None:
    source, copy = space.path(euroc) / "mav0", space.path("flight") / "mav0"
    copy.mkdir(parents=True)
    start_ns = int((source / "imu0/data.csv").read_text().splitlines()[1].split(",")[0]) + by_s * 1e9
    for sensor in ("imu0", "cam0"):
        link_all_but(source / sensor, copy / sensor, "data.csv")
        heading, *rows = (source / sensor / "data.csv").read_text().splitlines(keepends=True)
        (copy / sensor / "data.csv").write_text(heading + "".join(row for row in rows if int(row.split(",")[0]) >= start_ns))


@step()
def positioned_photos(space: Workspace, flight: str, mount_ypr_deg: list[float], jump: tuple[int, int] = (0, 0)) -> None:
    """A fixed camera's frames, with positions of 1 m sigma in work/positions.csv and the truth in work/cameras.csv.

    The positions of the frames in the range `jump` lie 30 m north.
    """
    source = space.path(flight)
    frames = files.table(source / "frames.csv")
    shutil.copytree(source / "frames", space.path("flight"))
    names = np.array([Path(name).name for name in frames["file"]])
    places, attitudes = true_poses(source, frames["t"])
    errors = np.random.default_rng(1).normal(0, 1, places.shape)
    errors[slice(*jump), 0] += 30
    write_table(space.path("positions.csv"), "filename,lat,lon,z", names, *moved(places, errors).T)
    image_up_forward = Rotation.from_euler("z", 90, degrees=True)
    x, y, z, w = (attitudes * Rotation.from_euler("ZYX", mount_ypr_deg, degrees=True) * image_up_forward).as_quat().T
    write_table(space.path("cameras.csv"), "file,lat_deg,lon_deg,height_m,qw,qx,qy,qz", names, *places.T, w, x, y, z)


@step("bin/triptych")
def lens_and_ground(space: Workspace) -> Figures:
    """The focal length that was found, and the range of the middle 80% of the ground's heights."""
    space.call("bin/triptych export work/out --format surface --out work/surface.tif")
    surface = gdal.Open(str(space.path("surface.tif")))
    heights = surface.ReadAsArray()
    low, high = np.percentile(heights[np.isfinite(heights)], [10, 90])
    focal = re.findall(r"fx: ([\d.]+)", space.path("out/calibration.yaml").read_text())[0]
    return {"focal_px": float(focal), "ground_range_m": high - low, "ground_height_m": (low + high) / 2}
