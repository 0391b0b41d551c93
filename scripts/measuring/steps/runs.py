"""Steps that run Triptych on a flight, and read what it says of itself.

A run's results go to work/out. A case with several runs gives each a `name`: its folder and its figures' prefix.
"""
import shutil

from measuring.case import Failure, Figures, look_up, prefixed, step
from measuring.steps import files
from measuring.workspace import Outcome, Workspace

COUNTS = ("frames", "frames_matched", "reprojection_rms_px", "keyframes")


def run_afresh(space: Workspace, arguments: str, folder: str) -> Outcome:
    shutil.rmtree(space.path(folder), ignore_errors=True)
    return space.time(f"bin/triptych run {arguments} --out work/{folder}", label=folder)


@step("bin/triptych")
def run(space: Workspace, arguments: str, name: str = "") -> Figures:
    figures = run_afresh(space, arguments, name or "out").timings()
    folder = space.path(name or "out")
    summary = files.summary(folder)
    figures |= {key: summary[key] for key in COUNTS if summary.get(key) is not None}
    figures |= {f"timed.{stage}_s": seconds for stage, seconds in summary["seconds"].items()}
    figures["warnings"] = len(summary["warnings"])
    if summary["frames"]:
        figures["share_matched"] = summary["frames_matched"] / summary["frames"]
    if (folder / "updates.csv").exists():
        figures["loops"] = len(files.accepted(folder, "loop"))
        figures["map_fixes"] = len(files.accepted(folder, "terrain") + files.accepted(folder, "basemap"))
    return prefixed(name, figures)


@step()
def command(space: Workspace, line: str) -> None:
    """Any other command, such as one that makes an input: `tools/roughen flights/loop work/flight --seed 1`."""
    space.call(line)


@step()
def ratio(space: Workspace, name: str, above: str, below: str) -> Figures:
    """Of two figures that earlier steps gave."""
    return {name: look_up(space.figures, above) / look_up(space.figures, below)}


@step()
def time_offset(space: Workspace) -> Figures:
    for part in files.summary(space.path("out"))["calibration"]:
        if part["part"] == "time_offset_s":
            return {"time_offset.is_refined": part["verdict"] == "refined", "time_offset.value_s": part["value"][0],
                    "time_offset.sigma_s": part["sigma"][0]}
    raise Failure("the time offset was not tested")


@step()
def gnss_faults(space: Workspace) -> Figures:
    faults = files.summary(space.path("out"))["gnss_faults"]
    return {"gnss.faults": len(faults), "gnss.fixes_left_out": sum(fault["fixes"] for fault in faults),
            "gnss.from_s": min((fault["from_t"] for fault in faults), default=None)}


@step()
def traffic(space: Workspace, *vehicles: str) -> Figures:
    return {f"{name}.megabytes_sent": files.summary(space.path(f"out/{name}"))["link"]["bytes_sent"] / 1e6
            for name in vehicles}
