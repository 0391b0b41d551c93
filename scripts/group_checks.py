#!/usr/bin/python3
"""Sums up the results of several vehicles for scripts/figures. It shares no code with Triptych.

  group_checks.py lag RESULTS FLIGHTS
  group_checks.py study RESULTS
"""
import sys
from pathlib import Path

import numpy as np
import pyproj


def read(file: Path) -> np.ndarray:
    return np.genfromtxt(file, delimiter=",", names=True, dtype=None, encoding="utf-8")


def errors(estimate_file: Path, truth_file: Path) -> tuple[np.ndarray, np.ndarray]:
    """The estimate's times, and its distance from the truth in metres."""
    to_earth = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978")
    estimate, truth = read(estimate_file), read(truth_file)
    believed, true = (to_earth.transform(rows["lat_deg"], rows["lon_deg"], rows["height_m"]) for rows in (estimate, truth))
    apart = [own - np.interp(estimate["t"], truth["t"], axis) for own, axis in zip(believed, true)]
    return estimate["t"], np.linalg.norm(apart, axis=0)


def lag(results: Path, flights: Path) -> None:
    """How much worse the follower is, from 40 s on, than the leader was 20 s before."""
    leader, (times, follower) = (
        errors(results / name / "filtered.csv", flights / name / "truth.csv") for name in ("leader", "follower"))
    excess = (follower - np.interp(times - 20, *leader))[times >= 40]
    print(f"The follower's excess over the leader is at most {excess.max():.1f} m")


def study(results: Path) -> None:
    rows = read(results / "errors.csv")
    end = rows["t"].max()
    for method in dict.fromkeys(rows["method"]):
        own = rows[rows["method"] == method]
        vehicles = list(dict.fromkeys(own["vehicle"]))
        rms = np.linalg.norm([own[f"rms_{axis}_m"] for axis in "ned"], axis=0).reshape(len(vehicles), -1)
        nees = own["nees"].reshape(rms.shape)
        print(f"{method}: at {end:g} s, {np.sqrt((rms[:, -1] ** 2).mean()):.1f} m and NEES {nees[:, -1].mean():.2f}. "
              f"NEES is {nees.mean():.2f} in all; by time from {nees.mean(0).min():.2f} to {nees.mean(0).max():.2f}; "
              f"by vehicle from {nees.mean(1).min():.2f} to {nees.mean(1).max():.2f}. "
              f"The worst vehicle ends at {rms[:, -1].max():.1f} m")
        for name, own_rms, own_nees in zip(vehicles, rms, nees) if len(vehicles) <= 4 else []:
            print(f"  {name}: {own_rms[-1]:.1f} m, NEES {own_nees[-1]:.2f}, from {own_nees.min():.2f} to {own_nees.max():.2f}")
    print((results / "costs.csv").read_text(), end="")


if __name__ == "__main__":
    {"lag": lag, "study": study}[sys.argv[1]](*map(Path, sys.argv[2:]))
