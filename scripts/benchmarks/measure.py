"""Runs a program, and measures its time and peak memory."""
import json
import os
import shutil
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "build" / "bin"
WORK = ROOT / "build" / "bench"


@dataclass
class Cost:
    seconds: float = 0
    processor_seconds: float = 0
    megabytes: float = 0
    stages: dict[str, float] = field(default_factory=dict)

    def add(self, stage: str, other: "Cost") -> None:
        self.seconds += other.seconds
        self.processor_seconds += other.processor_seconds
        self.megabytes = max(self.megabytes, other.megabytes)
        self.stages[stage] = other.seconds

    def __str__(self) -> str:
        stages = ", ".join(f"{name} {seconds:.1f}" for name, seconds in self.stages.items())
        return f"{self.seconds:7.1f} s {self.processor_seconds:7.1f} s of processor {self.megabytes:6.0f} MB  {stages}"


def measure(command: list[str | Path], log: Path) -> Cost:
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status != 0:
        raise SystemExit(f"{command[0]} failed. Its output is in {log}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def run_triptych(name: str, *arguments: str | Path) -> Cost:
    """From an empty folder, WORK/name, so that nothing is reused."""
    out = emptied(WORK / name)
    cost = measure([PROGRAMS / "triptych", "run", *arguments, "--out", out], WORK / f"{name}.log")
    cost.stages = summary_of(name)["seconds"]
    return cost


def summary_of(name: str) -> dict:
    return json.loads((WORK / name / "summary.json").read_text())
