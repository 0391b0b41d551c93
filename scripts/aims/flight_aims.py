"""What runs on recorded and rendered flights must show. Each function is a group of scripts/figures."""
import csv

import numpy as np

from evidence import FIGURES, Evidence, Figure, Figures, gigabytes, honesty, seconds, summary

EUROC_TRUTH = "data/euroc-v101/mav0/state_groundtruth_estimate0/data.csv"


def error_at(found: Evidence, run: str, t: float) -> np.ndarray:
    return np.array(found.track(run, "loop", "--to", str(t))["end_ned_m"])


def first_loop(found: Evidence, run: str) -> Figures:
    with (FIGURES / run / "updates.csv").open() as updates:
        t = next(float(row["t"]) for row in csv.DictReader(updates) if row["kind"] == "loop" and row["accepted"] == "1")
    start = error_at(found, run, 0.15)
    yield Figure(f"{run}: drift before the loop (m)", np.linalg.norm(error_at(found, run, t - 0.05) - start), least=500)
    yield Figure(f"{run}: drift after it (m)", np.linalg.norm(error_at(found, run, t + 0.15) - start), most=30)


def mosaic_of(found: Evidence, run: str, flight: str, most_offset_m: float) -> Figures:
    score = found.score("mosaic", f"{run}/mosaic.tif", f"flights/{flight}.ground.tif")
    yield Figure(f"{run}: patches found", score["found"], least=0.95)
    yield Figure(f"{run}: mosaic's offset, 95% (m)", score["offset_p95_m"], most=most_offset_m)
    if flight == "scan":
        yield Figure(f"{run}: covered (km²)", score["covered_km2"], least=3.5)
        yield Figure(f"{run}: distortion, 95% (m)", score["distortion_p95_m"], most=5)
        yield Figure(f"{run}: likeness", score["likeness"], least=0.85)


def flights(found: Evidence) -> Figures:
    for run, frames in (("brighton", 18), ("seneca", 58), ("scan-gnss", 475)):
        yield Figure(f"{run}: frames matched", summary(run)["frames_matched"], least=frames)
        yield Figure(f"{run}: reprojection (px)", summary(run)["reprojection_rms_px"], most=1)
    cameras = found.score("cameras", "brighton/cameras.csv", "data/brighton-cameras.csv")
    yield Figure("brighton: shape (m)", cameras["shape_rms_m"], most=0.3)
    yield Figure("brighton: worst attitude (°)", cameras["attitude_max_deg"], most=3)
    for file, most in (("filtered.csv", 1), ("trajectory.csv", 0.1)):
        yield Figure(f"euroc: {file} (m)", found.score("euroc", f"euroc/{file}", EUROC_TRUTH)["rms_m"], most=most)
    sequential, looped = (found.track(f"loop-{aids}", "loop") for aids in ("sequential", "sequential,loop"))
    yield Figure("loop-sequential: drift (m)", sequential["drift_rms_m"], most=25)
    yield Figure("loop-sequential,loop: last drift (m)",
                 np.linalg.norm(looped["end_ned_m"] - error_at(found, "loop-sequential,loop", 0.15)), most=8)
    yield honesty("Both", sequential, looped)
    for run in ("loop-loop", "loop-triplet"):
        yield from first_loop(found, run)
    yield from mosaic_of(found, "loop-gnss,sequential", "loop", 4)
    yield from mosaic_of(found, "loop-gnss", "loop", 1.5)
    yield from mosaic_of(found, "scan-gnss", "scan", 10)
    yield Figure("scan-gnss: time (s)", seconds("scan-gnss"), most=100)
    yield Figure("ideal: worst error (m)", found.track("ideal", "ideal")["max_m"], most=0.5)
    runs = ("brighton", "seneca", "euroc", "loop-sequential", "loop-gnss,sequential", "ideal")
    yield Figure("The longest of those runs (s)", max(map(seconds, runs)), most=120)
    yield Figure("The largest (GB)", max(map(gigabytes, runs)), most=2)


def window(found: Evidence) -> Figures:
    yield Figure("Longest stall in a run (ms)", max(found.numbers(r"(?:Run|Apply it).*stall +(\d+)")), most=100)
    yield Figure("Cancel (s)", max(found.numbers(r"Cancel in .* ([\d.]+) s,")), most=1)
    yield Figure("A triplet's preview (s)", max(found.numbers(r"Preview of .* ([\d.]+) s,")), most=1)
    yield Figure("Reopen (s)", max(found.numbers(r"Reopen.* ([\d.]+) s,")), most=2)


def forms(found: Evidence) -> Figures:
    """Every third is a single pass, which loses the track."""
    iterated = [rms for i, rms in enumerate(found.numbers(r'"rms_m": ([\d.]+)')) if i % 3 != 2]
    yield Figure("euroc: the worst iterated form (m)", max(iterated), most=1)


def scans(found: Evidence) -> Figures:
    score = found.track("scan-tracks", "scan")
    yield Figure("scan, mosaic: east drift (m)", score["drift_rms_ned_m"][1], most=45)
    yield Figure("scan, mosaic: last east sigma (m)", score["end_sigma_ned_m"][1], most=115)
    yield honesty("scan, mosaic", score)
    yield Figure("scan, mosaic: time (s)", seconds("scan-tracks"), most=100)


def fixes(found: Evidence) -> Figures:
    scores = {flight: found.track(f"{flight}-terrain", flight, "--from", start)
              for flight, start in (("ridge", "10"), ("loop", "60"), ("scan", "0"))}
    for flight in ("ridge", "loop"):
        yield Figure(f"{flight}, terrain: worst axis's RMS (m)", max(scores[flight]["rms_ned_m"]), most=5)
        yield Figure(f"{flight}, terrain: worst error (m)", scores[flight]["max_m"], most=12)
    yield Figure("scan, terrain: worst axis at the end (m)", np.abs(scores["scan"]["end_ned_m"]).max(), most=50)
    basemap = found.track("loop-basemap", "loop")
    yield Figure("loop, basemap: RMS (m)", basemap["rms_m"], most=5)
    yield honesty("Those four", basemap, *scores.values())
    yield honesty("ridge, with a flat or a wrong model", *(found.track(f"ridge-{kind}", "ridge") for kind in ("flat", "reversed")))
    yield Figure("ngi: overlapping frames apart (px)", max(found.numbers(r"as a rule and ([\d.]+) at worst")), most=2)


def vehicles(found: Evidence) -> Figures:
    yield Figure("formation: follower's excess over the leader (m)", found.numbers(r"is at most (-?[\d.]+) m")[0], most=30)
    yield honesty("formation", *(found.track(f"formation-cooperative/{name}", f"formation/{name}")
                                 for name in ("leader", "follower")))


def smoother(found: Evidence) -> Figures:
    scores = []
    for run, key, most, options in (("images", "drift_rms_m", 6, ()), ("all", "rms_m", 1, ()),
                                    ("outage", "rms_m", 3, ("--from", "60", "--to", "180")),
                                    ("late", "rms_m", 3, ()), ("pulled", "rms_m", 3, ())):
        scores.append(found.track(f"smooth-{run}", "loop", *options, file="trajectory.csv"))
        yield Figure(f"loop, smoothed, {run}: {key}", scores[-1][key], most=most)
    yield honesty("Those five", *scores)
    yield Figure("Late frames: warnings of it", sum("time offset" in text for text in summary("smooth-late")["warnings"]), least=1)
    yield Figure("Pulled fixes: faults found", len(summary("smooth-pulled")["gnss_faults"]), least=1)


def recordings(found: Evidence) -> Figures:
    for clip in ("aphill_short", "aphill_klv_10s", "aphill_240_1fps_crf32"):
        yield Figure(f"{clip}: share matched", summary(clip)["frames_matched"] / summary(clip)["frames"], least=0.95)
    yield Figure("The orbit: time (s)", seconds("aphill_240_1fps_crf32"), most=310)
    yield Figure("The orbit: memory (GB)", gigabytes("aphill_240_1fps_crf32"), most=2)
    yield Figure("Logs: withheld fixes within 3σ, smoothed (%)", min(found.numbers(r"Withheld, smoothed.* ([\d.]+)% of")), least=95)
    yield Figure("loop as a bag or a video: from the folder's (m)", max(found.numbers(r'"rms_m": ([\d.]+)')[2::2]), most=0.25)
