"""Reads what scripts/figures and scripts/bench have left."""
import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

BUILD = Path(__file__).resolve().parents[2] / "build"
FIGURES = BUILD / "figures"


@dataclass
class Figure:
    name: str
    value: float
    least: float | None = None
    most: float | None = None

    def is_met(self) -> bool:
        return (self.least is None or self.value >= self.least) and (self.most is None or self.value <= self.most)

    def aim(self) -> str:
        if self.least is None or self.most is None:
            return f"≤ {self.most:g}" if self.least is None else f"≥ {self.least:g}"
        return f"{self.least:g} to {self.most:g}"


Figures = Iterator[Figure]


@dataclass
class Evidence:
    data: Path
    log: str

    def numbers(self, pattern: str) -> list[float]:
        """What the pattern's groups match in the log, everywhere. There must be some."""
        found = [float(text) for match in re.finditer(pattern, self.log) for text in match.groups()]
        if not found:
            raise LookupError(f"the log has nothing like {pattern}")
        return found

    def score(self, kind: str, result: str, truth: str, *options: str) -> dict[str, Any]:
        command = [self.data / "tools/score", kind, FIGURES / result, self.data / truth, *options]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    def track(self, run: str, flight: str, *options: str, file: str = "filtered.csv") -> dict[str, Any]:
        return self.score("trajectory", f"{run}/{file}", f"flights/{flight}/truth.csv", *options)


def honesty(name: str, *scores: dict[str, Any]) -> Figure:
    return Figure(f"{name}: share within 3σ", min(score["within_3_sigma"] for score in scores), least=0.95)


def summary(run: str) -> dict[str, Any]:
    return json.loads((FIGURES / run / "summary.json").read_text())


def seconds(run: str) -> float:
    return float((FIGURES / f"{run}.time").read_text().split()[1])


def gigabytes(run: str) -> float:
    return float((FIGURES / f"{run}.time").read_text().split()[4]) * 1024 / 1e9


def table(file: str) -> np.ndarray:
    return np.genfromtxt(FIGURES / file, delimiter=",", names=True, dtype=None, encoding="utf-8")


def errors(study: str, method: str = "default", vehicle: str | None = None) -> np.ndarray:
    rows = table(f"{study}/errors.csv")
    return rows[(rows["method"] == method) & (vehicle is None or rows["vehicle"] == vehicle)]


def between(rows: np.ndarray, first_t: float, last_t: float) -> np.ndarray:
    return rows[(rows["t"] >= first_t) & (rows["t"] <= last_t)]


def axes(rows: np.ndarray, kind: str = "rms") -> np.ndarray:
    """North, east and down, by row."""
    return np.column_stack([rows[f"{kind}_{axis}_m"] for axis in "ned"])


def distance(rows: np.ndarray, kind: str = "rms") -> np.ndarray:
    return np.linalg.norm(axes(rows, kind), axis=1)


def consistency(name: str, rows: np.ndarray, least: float = 0.7, most: float = 1.4) -> Figure:
    return Figure(f"{name}: mean NEES", rows["nees"].mean(), least, most)
