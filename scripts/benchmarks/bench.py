"""The groups of scripts/bench."""
import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from pyproj import Transformer
from scipy.spatial.transform import Rotation

import baselines
import peer
from measure import PROGRAMS, ROOT, WORK, Cost, measure, run_triptych, summary_of

THREADS = 2
WORKING_SIDE = 2000  # mosaic::kWorkingSide
TO_ECEF = Transformer.from_crs("EPSG:4979", "EPSG:4978")


def show(what: str, value: object) -> None:
    print(f"{what:<34}{value}", flush=True)


def run(name: str, *arguments: str | Path, threads: int = THREADS) -> Cost:
    cost = run_triptych(name, *arguments, "--threads", str(threads))
    show(name, cost)
    return cost


def score(data: Path, kind: str, result: Path, truth: Path) -> None:
    text = subprocess.run([data / "tools" / "score", kind, result, truth], capture_output=True, check=True).stdout
    show(f"Score of {result.name}", json.dumps(json.loads(text)))


def shape_error(centres: dict[str, np.ndarray], places: dict[str, tuple[float, ...]]) -> str:
    """The RMS distance of cameras from given places, after the best shift, turn and scale."""
    names = sorted(centres.keys() & places.keys())
    moved = np.array([centres[name] for name in names])
    fixed = np.array([TO_ECEF.transform(*places[name]) for name in names])
    moved, fixed = moved - moved.mean(axis=0), fixed - fixed.mean(axis=0)
    turned = Rotation.align_vectors(fixed, moved)[0].apply(moved)
    misses = fixed - turned * np.sum(fixed * turned) / np.sum(turned**2)
    return f"{np.sqrt(np.sum(misses**2) / len(names)):.2f} m over {len(names)} cameras"


def places_in(table: Path) -> dict[str, tuple[float, ...]]:
    with table.open() as rows:
        return {row["file"]: tuple(float(row[key]) for key in ("lat_deg", "lon_deg", "height_m"))
                for row in csv.DictReader(rows)}


def compare_cameras(name: str, colmap: Path) -> None:
    models = peer.read_models(colmap)
    summary = summary_of(name)
    ours = places_in(WORK / name / "cameras.csv")
    sizes = " + ".join(str(len(model.centres)) for model in models)
    show("Frames matched", f"Triptych {summary['frames_matched']}, COLMAP {sizes}, of {summary['frames']}")
    show("Reprojection", f"Triptych {summary['reprojection_rms_px']:.2f} px RMS, "
                         f"COLMAP {models[0].reprojection_px:.2f} px mean")
    show("COLMAP's cameras from ours", shape_error(models[0].centres, ours))


def photos(data: Path) -> None:
    for name in ("brighton", "seneca"):
        folder = data / "data" / f"{name}-photos"
        decoding = baselines.decoding_seconds(folder, THREADS)
        sift = baselines.sift_seconds(folder, WORKING_SIDE, THREADS)
        show(f"{name}: baselines", f"{decoding:7.1f} s to decode, {sift:.1f} s for OpenCV's SIFT")
        cameras = run(f"{name}-cameras", folder, "--no-mosaic").seconds
        whole = run(f"{name}-mosaic", folder).seconds
        colmap = peer.run_colmap(folder, WORK / f"{name}-colmap", WORKING_SIDE, THREADS)
        show(f"{name}-colmap", colmap)
        show("Faster than COLMAP", f"{colmap.seconds / cameras:.1f} times; with the mosaic {colmap.seconds / whole:.1f}")
        show("Against the baselines", f"{cameras / sift:.2f} times SIFT, {cameras / decoding:.1f} times decoding")
        compare_cameras(f"{name}-cameras", WORK / f"{name}-colmap")
    score(data, "cameras", WORK / "brighton-cameras" / "cameras.csv", data / "data" / "brighton-cameras.csv")


def flight(data: Path) -> None:
    folder = data / "flights" / "loop"
    cost = run("loop", folder)
    times = np.loadtxt(folder / "imu.csv", delimiter=",", skiprows=1, usecols=0)
    show("Faster than the flight", f"{np.ptp(times) / cost.seconds:.1f} times")
    score(data, "trajectory", WORK / "loop" / "trajectory.csv", folder / "truth.csv")
    score(data, "mosaic", WORK / "loop" / "mosaic.tif", data / "flights" / "loop.ground.tif")


def simulated(seconds: int) -> Path:
    scenario = WORK / f"flight-{seconds}.yaml"
    scenario.write_text((ROOT / "tests/bench/survey_flight.yaml").read_text().replace("SECONDS", str(seconds)))
    measure([PROGRAMS / "triptych", "simulate", scenario, "--out", scenario.with_suffix("")], WORK / "simulate.log")
    return scenario.with_suffix("")


def length(_: Path) -> None:
    short, long = (run(f"length-{seconds}", simulated(seconds)) for seconds in (230, 2300))
    show("Ten times as long", f"{long.seconds / short.seconds:.1f} times the time, "
                              f"{long.megabytes / short.megabytes:.2f} times the memory")


def in_window(*arguments: str | Path) -> None:
    log = WORK / "window.log"
    cost = measure(["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24",
                    PROGRAMS / "triptych-map-bench", *arguments], log)
    print(log.read_text(), end="")
    show("The window's memory", f"{cost.megabytes:.0f} MB")


def mosaic(data: Path) -> None:
    side = 50_000
    folder = data / "data" / "seneca-photos"
    run("large", folder, "--gsd", "0.5")
    small = summary_of("large")["mosaic"]
    run("large", folder, "--gsd", f"{0.5 * np.sqrt(small['width'] * small['height']) / side:.5f}")
    show("Its size", "{width} by {height}".format(**summary_of("large")["mosaic"]) +
         f", {(WORK / 'large' / 'mosaic.tif').stat().st_size / 1e9:.1f} GB")
    in_window("pan", WORK / "large")


def threads(data: Path) -> None:
    for folder in ("data/brighton-photos", "data/seneca-photos", "flights/loop"):
        name = Path(folder).name
        turns = [[run(f"{name}-{count}", data / folder, threads=count).seconds for count in (1, 2)] for _ in range(3)]
        one, two = np.median(turns, axis=0)
        files = [*(WORK / f"{name}-1").glob("*.csv"), WORK / f"{name}-1" / "mosaic.tif"]
        differing = [file.name for file in files if file.read_bytes() != (WORK / f"{name}-2" / file.name).read_bytes()]
        with ThreadPoolExecutor(2) as pool:
            pair = pool.map(lambda side: run_triptych(f"{name}-{side}", data / folder, "--threads", "1").seconds, "ab")
            show("What two cores give", f"{2 * one / np.mean(list(pair)):.2f} times, in two separate runs at once")
        show("Two threads against one", f"{one / two:.2f} times faster; files that differ: {differing or 'none'}")


def preview(data: Path) -> None:
    for folder in ("data/brighton-photos", "data/seneca-photos", "flights/loop"):
        print(folder)
        in_window("preview", data / folder)


def main() -> None:
    groups = {group.__name__: group for group in (photos, flight, length, mosaic, threads, preview)}
    if unknown := set(sys.argv[2:]) - groups.keys():
        raise SystemExit(f"There is no group named {unknown.pop()}. Give some of: {', '.join(groups)}")
    WORK.mkdir(parents=True, exist_ok=True)
    for name in sys.argv[2:] or groups:
        print(f"\n== {name}", flush=True)
        groups[name](Path(sys.argv[1]))


if __name__ == "__main__":
    main()
