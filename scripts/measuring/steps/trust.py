"""Steps that set what a run states of its own error against the truth."""
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from measuring.case import Figures, prefixed, step
from measuring.steps import files
from measuring.steps.scores import TRACK_FILES, scored
from measuring.workspace import Workspace


def error_of_fixes(flight: Path) -> float:
    """The RMS distance of a flight's GNSS fixes from its truth, or NaN if it has none."""
    if not (flight / "gnss.csv").exists():
        return np.nan
    fixes, truth = files.table(flight / "gnss.csv"), files.table(flight / "truth.csv")
    true = np.column_stack([np.interp(fixes["t"], truth["t"], axis) for axis in files.ecef(truth).T])
    return float(np.sqrt(np.mean(np.sum((files.ecef(fixes) - true) ** 2, axis=1))))


@step()
def stated(space: Workspace) -> Figures:
    summary = files.summary(space.path("out"))
    return summary["accuracy"] | {"is_sound": summary["grade"] == "sound"}


@step("bin/triptych", "tools/roughen", "tools/score")
def over_rough_seeds(space: Workspace, flight: str, faults: str, options: str, seeds: int) -> Figures:
    """The means of the filter's and the smoother's errors, over copies of a flight that each have their own faults."""
    def errors(seed: int) -> list[list[float]]:
        space.call(f"tools/roughen {flight} work/flight-{seed} --seed {seed} {faults}")
        space.call(f"bin/triptych run work/flight-{seed} {options} --no-mosaic --threads 1 --out work/out-{seed}")
        scores = [scored(space, f"trajectory work/out-{seed}/{file} {flight}/truth.csv") for file in TRACK_FILES.values()]
        fixes_m = error_of_fixes(space.path(f"flight-{seed}"))
        shutil.rmtree(space.path(f"flight-{seed}"))
        return [[score["rms_m"], score["nees"], fixes_m] for score in scores]

    with ThreadPoolExecutor(2) as pool:
        means = np.mean(list(pool.map(errors, range(1, seeds + 1))), axis=0)
    figures: Figures = {}
    for which, (rms_m, nees, fixes_m) in zip(TRACK_FILES, means):
        figures |= prefixed(which, {"rms_m": rms_m, "nees": nees, "against_fixes": rms_m / fixes_m})
    return figures
