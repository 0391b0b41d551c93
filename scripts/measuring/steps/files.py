"""Reads Triptych's results, with none of its code."""
import csv
import json
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

TO_ECEF = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978")


def table(file: Path) -> np.ndarray:
    """A CSV file's rows, with its columns by name. An empty cell among numbers is NaN."""
    with file.open(newline="", encoding="utf-8-sig") as stream:
        header, *rows = csv.reader(stream)

    def typed(index: int) -> np.ndarray:
        try:
            return np.array([float(row[index] or "nan") for row in rows])
        except ValueError:
            return np.array([row[index] for row in rows])

    return np.rec.fromarrays([typed(index) for index in range(len(header))], names=header)


def summary(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def accepted(folder: Path, kind: str) -> list[float]:
    """The times of the updates of one kind that were accepted."""
    rows = table(folder / "updates.csv")
    return [t for t, own, passed in zip(rows["t"], rows["kind"], rows["accepted"]) if own == kind and passed]


def ecef(rows: np.ndarray) -> np.ndarray:
    return np.column_stack(TO_ECEF.transform(rows["lat_deg"], rows["lon_deg"], rows["height_m"]))


def axes(rows: np.ndarray, kind: str) -> np.ndarray:
    """The columns KIND_n_m, KIND_e_m and KIND_d_m."""
    return np.column_stack([rows[f"{kind}_{axis}_m"] for axis in "ned"])
