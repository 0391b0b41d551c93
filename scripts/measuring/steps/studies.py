"""Steps that run a Monte Carlo study, and pool the rows of its tables."""
from collections.abc import Callable, Iterator

import numpy as np

from measuring.case import Failure, Figures, Value, prefixed, step
from measuring.steps import files
from measuring.workspace import Workspace


def pooled(rows: np.ndarray, *columns: str) -> np.ndarray:
    return np.array([np.sqrt(np.mean(rows[column] ** 2)) for column in columns])


def distances(rows: np.ndarray, kind: str = "rms") -> np.ndarray:
    return np.linalg.norm(files.axes(rows, kind), axis=1)


def nees_range(rows: np.ndarray) -> list[float]:
    by_time = [rows["nees"][rows["t"] == t].mean() for t in np.unique(rows["t"])]
    return [min(by_time), max(by_time)]


# Any other quantity is a column's name, and stands for that column's RMS.
QUANTITIES: dict[str, Callable[[np.ndarray], Value]] = {
    "rms_ned_m": lambda rows: pooled(rows, "rms_n_m", "rms_e_m", "rms_d_m"),
    "rms_m": lambda rows: np.sqrt(np.mean(distances(rows) ** 2)),
    "largest_rms_m": lambda rows: distances(rows).max(),
    "worst_ned_m": lambda rows: files.axes(rows, "worst").max(axis=0),
    "sigma_ned_m": lambda rows: pooled(rows, "sigma_n_m", "sigma_e_m", "sigma_d_m"),
    "least_sigma_against_first": lambda rows: (files.axes(rows, "sigma") / files.axes(rows, "sigma")[0]).min().round(3),
    "attitude_deg": lambda rows: pooled(rows, "rms_roll_deg", "rms_pitch_deg", "rms_yaw_deg"),
    "tilt_deg": lambda rows: np.hypot(*pooled(rows, "rms_roll_deg", "rms_pitch_deg")),
    "gyro_bias_deg_h": lambda rows: pooled(rows, *(f"rms_gyro_bias_{axis}_deg_h" for axis in "xyz")),
    "gyro_bias_z_deg_s": lambda rows: pooled(rows, "rms_gyro_bias_z_deg_h")[0] / 3600,
    "accel_bias_mg": lambda rows: pooled(rows, *(f"rms_accel_bias_{axis}_mg" for axis in "xyz")),
    "nees": lambda rows: rows["nees"].mean(),
    "nees_range": nees_range,  # By time, of the vehicles' mean.
    "nees_extremes": lambda rows: [rows["nees"].min(), rows["nees"].max()],
}


def quantities_of(rows: np.ndarray, names: str) -> Figures:
    return {name: QUANTITIES[name](rows) if name in QUANTITIES else pooled(rows, name)[0] for name in names.split()}


def split(rows: np.ndarray, column: str) -> Iterator[tuple[str | float, np.ndarray]]:
    return ((value, rows[rows[column] == value]) for value in dict.fromkeys(rows[column]))


def rows_of(space: Workspace, method: str) -> np.ndarray:
    rows = files.table(space.path("out/errors.csv"))
    return rows[rows["method"] == method]


@step("bin/triptych")
def study(space: Workspace, arguments: str) -> Figures:
    return space.time(f"bin/triptych study {arguments} --out work/out").timings()


@step()
def errors(space: Workspace, when: str, quantities: str, vehicles: str = "") -> Figures:
    """Gives METHOD.WHEN.QUANTITY, or for named vehicles METHOD.VEHICLE.WHEN.QUANTITY.

    `when` is `all`, `end`, a time such as `427`, or a span such as `55-100`.
    """
    rows = files.table(space.path("out/errors.csv"))
    if when != "all":
        ends = [rows["t"].max()] if when == "end" else [float(end) for end in when.split("-")]
        rows = rows[(rows["t"] >= ends[0]) & (rows["t"] <= ends[-1])]
    if not len(rows):
        raise Failure(f"errors.csv has no row for {when}")
    figures: Figures = {}
    for method, own in split(rows, "method"):
        parts = {f"{method}.{name}": own[own["vehicle"] == name] for name in vehicles.split()} or {method: own}
        for name, part in parts.items():
            figures |= prefixed(f"{name}.{when}", quantities_of(part, quantities))
    return figures


@step()
def sweep(space: Workspace, name: str, parameter: str, quantities: str, methods: str) -> Figures:
    """Gives METHOD.NAME=VALUE.QUANTITY."""
    rows = files.table(space.path("out/sweep.csv"))
    figures: Figures = {}
    for method in methods.split():
        for value, own in split(rows[(rows["parameter"] == parameter) & (rows["method"] == method)], "value"):
            figures |= prefixed(f"{method}.{name}={value:g}", quantities_of(own, quantities))
    return figures


@step()
def follower_against_leader(space: Workspace) -> Figures:
    """The ratio of their errors, just after each update, and at its worst between the first two."""
    vehicles = dict(split(rows_of(space, "default"), "vehicle"))
    ratios = distances(vehicles["follower"]) / distances(vehicles["leader"])
    updates = np.flatnonzero(np.diff(distances(vehicles["follower"], "sigma"), prepend=0) < 0)
    return {"against_leader.after_updates": ratios[updates],
            "against_leader.between_updates": ratios[updates[0]:updates[1]].max()}


@step()
def against_inertial(space: Workspace) -> Figures:
    """The worst ratio, at the end, of a vehicle's error to that of its IMU alone."""
    aided, alone = (rows[rows["t"] == rows["t"].max()]
                    for rows in (rows_of(space, "default"), rows_of(space, "inertial")))
    return {"worst_against_inertial": (distances(aided) / distances(alone)).max()}


@step()
def update_costs(space: Workspace) -> Figures:
    """A cooperative update's time in each quarter of the flight."""
    return {f"timed.{method}.update_ms": rows["milliseconds"]
            for method, rows in split(files.table(space.path("out/costs.csv")), "method")}
