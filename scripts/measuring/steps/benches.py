"""Steps that run the programs of tests/bench. Those write no file, so their printed lines are read, and only here."""
import re

from measuring.case import Failure, Figures, prefixed, step
from measuring.workspace import Workspace

ON_A_SCREEN = "xvfb-run --auto-servernum '--server-args=-screen 0 1920x1080x24'"
NUMBER = r" *([\d.]+)"


def numbers(printed: str, pattern: str) -> list[list[float]]:
    """Of each line that begins as the pattern does, in which # is a number. There must be one."""
    lines = re.finditer("^" + pattern.replace("#", NUMBER), printed, re.MULTILINE)
    if found := [[float(text) for text in line.groups()] for line in lines]:
        return found
    raise Failure(f"it printed no line like {pattern}")


def slowest(printed: str, actions: str) -> tuple[float, float]:
    """The longest time in seconds, and the longest stall in milliseconds, of the actions that begin so."""
    seconds, stalls = zip(*numbers(printed, rf"(?:{actions}).*?# s, longest stall# ms"))
    return max(seconds), max(stalls)


@step("bin/triptych-window-bench")
def window(space: Workspace, flight: str, triplet: str) -> Figures:
    printed = space.call(f"{ON_A_SCREEN} bin/triptych-window-bench {flight} {triplet}")
    stalls = {"run": "Run|Apply it", "reopen": "Reopen|Undo|Redo"}
    times = {"cancel": "Cancel in", "reopen": "Reopen", "partners": "Partners of a frame", "preview": "Preview of",
             "apply": "Apply it", "track": "The corrected track"}
    return ({f"timed.{name}_stall_ms": slowest(printed, actions)[1] for name, actions in stalls.items()} |
            {f"timed.{name}_s": slowest(printed, actions)[0] for name, actions in times.items()})


@step("bin/triptych-map-bench")
def first_mosaic(space: Workspace, *flights: str) -> Figures:
    printed = [space.call(f"{ON_A_SCREEN} bin/triptych-map-bench preview {flight}") for flight in flights]
    first = [slowest(text, "From opening to the first mosaic")[0] for text in printed]
    rest = [slowest(text, "From then until all are drawn")[0] for text in printed]
    return {"timed.first_s": first, "timed.whole_s": max(map(sum, zip(first, rest)))}


@step("bin/triptych-map-bench")
def panning(space: Workspace) -> Figures:
    outcome = space.time(f"{ON_A_SCREEN} bin/triptych-map-bench pan work/out")
    medians, longest = zip(*numbers(outcome.printed, "Panning .* takes# ms at the median and# ms at most"))
    return prefixed("panning", {"timed.median_ms": medians, "timed.longest_ms": max(longest),
                                "timed.gigabytes": outcome.gigabytes})


@step("bin/triptych-motion-bench")
def scan_motion(space: Workspace) -> Figures:
    """Gives contrast=CONTRAST.QUANTITY, as the mosaic's and then two views'."""
    printed = space.call("bin/triptych-motion-bench")
    line = "  {} # points, direction#°, within 15°#%, rotation#°, updates# of#"
    names = ("points", "direction_deg", "within_15_deg_percent", "rotation_deg", "accepted", "updates")
    figures: Figures = {}
    for (contrast,), *methods in zip(numbers(printed, "Contrast#,"), numbers(printed, line.format("mosaic")),
                                     numbers(printed, line.format("two-view")), strict=True):
        figures |= prefixed(f"contrast={contrast:g}", dict(zip(names, zip(*methods))))
    return figures


@step("bin/triptych-outage-bench")
def outages(space: Workspace, log: str) -> Figures:
    printed = space.call(f"bin/triptych-outage-bench {log}")
    figures: Figures = {}
    for name, label in (("filter", "Filtered"), ("best", "Smoothed"), ("withheld.filter", "Withheld, filtered"),
                        ("withheld.best", "Withheld, smoothed")):
        rms, worst, nees, percent = numbers(printed, f"{label}# m RMS,# at worst, NEES#,#% of")[0]
        figures |= prefixed(name, {"rms_m": rms, "max_m": worst, "nees": nees, "within_3_sigma": percent / 100})
    for name in ("without", "barometer") if "Height," in printed else ():
        filtered, smoothed = numbers(printed, f"Height, {name}:# m filtered,# m smoothed")[0]
        figures |= prefixed(f"height.{name}", {"filter_m": filtered, "best_m": smoothed})
    return figures


@step("bin/triptych-desk-bench")
def desk(space: Workspace, flight: str, triplet: str) -> Figures:
    def bench(arguments: str) -> str:
        return space.call(f"{ON_A_SCREEN} bin/triptych-desk-bench {arguments}")

    key, keys, between, betweens, _ = numbers(
        bench("clicks"), "Within CE90:# of# in keyframes,# of# between them;# m")[0]
    found, false = zip(*numbers(bench("changes"), "Found# of 10, with# false"))
    drifted, mended = (off for off, in numbers(bench(f"mark {flight} {triplet}"), r"\w+:# m off"))
    speed = bench("speed")
    played, frames = numbers(speed, "Played# of#")[0]
    step_ms, longest_step_ms = zip(*numbers(speed, r"A step \w+ takes# ms at the median and# ms"))
    return {"keyframes.within_ce90": key / keys, "between.within_ce90": between / betweens, "changes.found": list(found),
            "changes.false": list(false), "mark.drifted_m": drifted, "mark.mended_m": mended,
            "timed.played": played / frames, "timed.step_ms": max(step_ms), "timed.longest_step_ms": max(longest_step_ms),
            "timed.pan_ms": numbers(speed, "A pan takes# ms")[0][0]}
