"""Runs a program, and measures its time and peak memory."""
import json
import shutil
import subprocess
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
    usage = log.with_suffix(".usage")
    # A child of this process would start with its peak memory, so GNU time stands between.
    with log.open("w") as output:
        ended = subprocess.run(["/usr/bin/time", "-o", usage, "-f", "%e %U %S %M", *command], stdout=output, stderr=output)
    if ended.returncode != 0:
        raise SystemExit(f"{command[0]} failed. Its output is in {log}")
    seconds, user, system, kilobytes = map(float, usage.read_text().split())
    return Cost(seconds, user + system, kilobytes * 1024 / 1e6)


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
