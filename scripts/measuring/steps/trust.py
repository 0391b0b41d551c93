"""Steps that set what a run states of its own error against the truth."""
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.spatial.transform import Rotation

from measuring.case import TIMED, Figures, Step, prefixed, step
from measuring.steps import files
from measuring.steps.scores import TRACK_FILES
from measuring.workspace import Workspace

SEEDS = 10


@step()
def error_of_fixes(space: Workspace) -> Figures:
    """The RMS distance of work/flight's GNSS fixes from its truth."""
    fixes, truth = files.table(space.path("flight/gnss.csv")), files.table(space.path("flight/truth.csv"))
    true = np.column_stack([np.interp(fixes["t"], truth["t"], axis) for axis in files.ecef(truth).T])
    return {"fixes.rms_m": float(np.sqrt(np.mean(np.sum((files.ecef(fixes) - true) ** 2, axis=1))))}


@step()
def stated(space: Workspace, name: str = "") -> Figures:
    summary = files.summary(space.path(name or "out"))
    return prefixed(name, summary["accuracy"] | {"is_sound": summary["grade"] == "sound"})


@step()
def aligned_errors(space: Workspace, truth: str) -> Figures:
    """Each track against EuRoC's truth, axis by axis, once the truth is moved and turned about the vertical to fit."""
    true = np.loadtxt(space.path(truth), delimiter=",", usecols=range(4))
    times = true[:, 0] / 1e9
    figures: Figures = {}
    for which, file in TRACK_FILES.items():
        rows = files.table(space.path(f"out/{file}"))
        rows = rows[(rows["t"] >= times[0]) & (rows["t"] <= times[-1])]
        ours = np.column_stack([rows["north_m"], -rows["east_m"], -rows["down_m"]])
        theirs = np.column_stack([np.interp(rows["t"], times, axis) for axis in true[:, 1:].T])
        ours, theirs = ours - ours.mean(axis=0), theirs - theirs.mean(axis=0)
        turn = np.angle(np.vdot(theirs[:, 0] + 1j * theirs[:, 1], ours[:, 0] + 1j * ours[:, 1]))
        sigmas = np.column_stack([rows[f"sigma_{axis}_m"] for axis in "ned"])
        misses = np.abs(ours - Rotation.from_euler("z", turn).apply(theirs)) / sigmas
        figures |= prefixed(which, {"within_3_sigma": np.mean(misses <= 3), "nees": np.mean(misses**2)})
    return figures


@step("tools/roughen")
def over_rough_seeds(space: Workspace, flight: str, faults: str, *steps: Step) -> Figures:
    """The means of the steps' figures, over copies of a flight in work/flight that each have their own faults."""
    def figures_of(seed: int) -> Figures:
        own = Workspace(space.places, f"{space.folder.name}/seed-{seed}")
        own.call(f"tools/roughen {flight} work/flight --seed {seed} {faults}")
        for one in steps:
            own.figures |= one.take(own)
        shutil.rmtree(own.path("flight"))
        return own.figures

    with ThreadPoolExecutor(2) as pool:
        seeds = list(pool.map(figures_of, range(1, SEEDS + 1)))
    names = [name for name in seeds[0] if not name.startswith(TIMED) and all(one.get(name) is not None for one in seeds)]
    return {name: np.mean([one[name] for one in seeds], axis=0).tolist() for name in names}
