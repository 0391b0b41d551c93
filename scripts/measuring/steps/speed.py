"""Steps that time Triptych against the flight, against itself, and against what any mapper must do."""
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np

from measuring.case import Figures, prefixed, step
from measuring.steps import files
from measuring.steps.runs import run_afresh
from measuring.workspace import Workspace

THREADS = 2
WORKING_SIDE = 2000  # mosaic::kWorkingSide


def seconds_for(work: Callable[[Path], object], photos: Path) -> float:
    """A frame on each thread, which is quicker than OpenCV's own threads within one."""
    cv2.setNumThreads(1)
    frames = [file for file in photos.iterdir() if file.suffix.lower() in (".jpg", ".jpeg")]
    start = time.perf_counter()
    with ThreadPoolExecutor(THREADS) as pool:
        list(pool.map(work, frames))
    return time.perf_counter() - start


def count_sift_features(file: Path) -> int:
    image = cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)
    scale = WORKING_SIDE / max(image.shape)
    if scale < 1:
        image = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    return len(cv2.SIFT_create().detectAndCompute(image, None)[0])


@step()
def baselines(space: Workspace, photos: str) -> Figures:
    return {"timed.decoding_s": seconds_for(lambda file: cv2.imread(str(file)).shape, space.path(photos)),
            "timed.sift_s": seconds_for(count_sift_features, space.path(photos))}


@step()
def against_flight(space: Workspace, flight: str) -> Figures:
    flown_s = np.ptp(files.table(space.path(flight) / "imu.csv")["t"])
    return {"timed.faster_than_flight": flown_s / space.figures["timed.seconds"]}


@step()
def fleet(space: Workspace, run: str, frames_an_hour: int) -> Figures:
    """A named run's processor time and files for each frame, and for a thousand flight hours."""
    frames = space.figures[f"{run}.frames"]
    seconds = space.figures[f"timed.{run}.processor_seconds"] / frames
    megabytes = sum(file.stat().st_size for file in space.path(run).rglob("*") if file.is_file()) / 1e6 / frames
    core_hours = 1000 * frames_an_hour * seconds / 3600
    return prefixed("fleet", {"timed.seconds_a_frame": seconds, "timed.core_hours": core_hours,
                              "timed.hours_on_100_cores": core_hours / 100, "megabytes_a_frame": megabytes,
                              "terabytes": 1000 * frames_an_hour * megabytes / 1e6})


@step("bin/triptych")
def large_mosaic(space: Workspace, photos: str, side: int) -> Figures:
    """A first run finds the pixel size that gives as many pixels as a square of that side."""
    run_afresh(space, f"{photos} --threads {THREADS} --gsd 0.5", "out")
    small = files.summary(space.path("out"))["mosaic"]
    gsd = 0.5 * np.sqrt(small["width"] * small["height"]) / side
    outcome = run_afresh(space, f"{photos} --threads {THREADS} --gsd {gsd:.5f}", "out")
    large = files.summary(space.path("out"))["mosaic"]
    return outcome.timings() | {"width": large["width"], "height": large["height"],
                                "file_gigabytes": space.path("out/mosaic.tif").stat().st_size / 1e9}


@step("bin/triptych")
def two_threads(space: Workspace, **flights: str) -> Figures:
    """Against one. Two separate runs at once show what the two cores can give."""
    def seconds(flight: str, threads: int, folder: str) -> float:
        return run_afresh(space, f"{flight} --threads {threads}", folder).seconds

    figures: Figures = {}
    separate = []
    for name, flight in flights.items():
        one, two = seconds(flight, 1, "one"), seconds(flight, 2, "two")
        results = [*space.path("one").glob("*.csv"), space.path("one/mosaic.tif")]
        differing = sum(file.read_bytes() != (space.path("two") / file.name).read_bytes() for file in results)
        figures |= prefixed(name, {"timed.speedup": one / two, "files_that_differ": differing})
        with ThreadPoolExecutor(2) as pool:
            separate.append(2 * one / np.mean(list(pool.map(seconds, [flight] * 2, [1, 1], ["left", "right"]))))
    return figures | {"timed.separate_speedup": separate}
