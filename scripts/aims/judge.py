"""The table of scripts/evaluate: judge.py DATA_FOLDER GROUP..., or judge.py --list"""
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import flight_aims
import speed_aims
import study_aims
from evidence import BUILD, Evidence, Figure, Figures


def tests(found: Evidence) -> Figures:
    yield Figure("Tests that fail, with 100 kills each of a run, a save and an export",
                 found.numbers(r"(\d+) tests failed out of")[0], most=0)


def slurm(found: Evidence) -> Figures:
    yield Figure("Checks against Slurm that fail", found.log.count("FAILED"), most=0)


GROUPS: dict[str, Callable[[Evidence], Figures]] = {group.__name__: group for group in (
    flight_aims.flights, flight_aims.window, flight_aims.forms, flight_aims.scans, flight_aims.fixes, flight_aims.vehicles,
    flight_aims.smoother, flight_aims.recordings, study_aims.studies, study_aims.scan_studies, study_aims.terrain_studies,
    study_aims.vehicle_studies, speed_aims.photos, speed_aims.flight, speed_aims.length, speed_aims.mosaic,
    speed_aims.threads, speed_aims.preview, tests, slurm)}


def judge(data: Path, group: str) -> bool:
    log = (BUILD / "evaluate" / f"{group}.log").read_text()
    is_met = True
    try:
        if not log.endswith("Exit status 0\n"):
            raise LookupError(f"it failed. See build/evaluate/{group}.log")
        for figure in GROUPS[group](Evidence(data, log)):
            print(f"| {group} | {figure.name} | {figure.value:.4g} | {figure.aim()} | {'' if figure.is_met() else 'MISSED'} |")
            is_met &= bool(figure.is_met())
    except (LookupError, OSError, RuntimeError, ValueError, subprocess.CalledProcessError) as error:
        print(f"| {group} | Not measured: {error} | | | MISSED |")
        return False
    return is_met


def main() -> int:
    if sys.argv[1:] == ["--list"]:
        print("\n".join(GROUPS))
        return 0
    print("| Group | Figure | Measured | Aim | |\n|---|---|---|---|---|")
    return 0 if all([judge(Path(sys.argv[1]), group) for group in sys.argv[2:]]) else 1


if __name__ == "__main__":
    sys.exit(main())
