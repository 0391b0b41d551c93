"""What any mapper must do, or usually does, once for every frame: decode it, and find SIFT features."""
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2


def seconds_for(work: Callable[[Path], object], photos: Path, threads: int) -> float:
    """A frame on each thread, which is quicker than OpenCV's own threads within one."""
    cv2.setNumThreads(1)
    files = [file for file in photos.iterdir() if file.suffix.lower() in (".jpg", ".jpeg")]
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        for _ in pool.map(work, files):
            pass
    return time.perf_counter() - start


def decoding_seconds(photos: Path, threads: int) -> float:
    return seconds_for(lambda file: cv2.imread(str(file)).shape, photos, threads)


def sift_seconds(photos: Path, side: int, threads: int) -> float:
    def find_features(file: Path) -> int:
        image = cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)
        scale = side / max(image.shape)
        if scale < 1:
            image = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        return len(cv2.SIFT_create().detectAndCompute(image, None)[0])

    return seconds_for(find_features, photos, threads)
