"""COLMAP on the processor, with its spatial matcher and otherwise its defaults."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from measure import Cost, emptied, measure


@dataclass
class Cameras:
    centres: dict[str, np.ndarray]  # By file name, in the model's own frame.
    reprojection_px: float  # The mean, at full size.


def run_colmap(photos: Path, out: Path, side: int, threads: int) -> Cost:
    database = ["--database_path", emptied(out) / "database.db"]
    stages: dict[str, list[str | Path]] = {
        "features": ["feature_extractor", *database, "--image_path", photos, "--SiftExtraction.use_gpu", "0",
                     "--SiftExtraction.max_image_size", str(side), "--SiftExtraction.num_threads", str(threads)],
        "matching": ["spatial_matcher", *database, "--SiftMatching.use_gpu", "0",
                     "--SiftMatching.num_threads", str(threads)],
        "mapping": ["mapper", *database, "--image_path", photos, "--output_path", emptied(out / "models"),
                    "--Mapper.num_threads", str(threads)],
    }
    cost = Cost()
    for stage, arguments in stages.items():
        cost.add(stage, measure(["colmap", *arguments], out / f"{stage}.log"))
    return cost


def rows_of(file: Path) -> list[list[str]]:
    return [line.split() for line in file.read_text().splitlines() if not line.startswith("#")]


def read_model(model: Path) -> Cameras:
    measure(["colmap", "model_converter", "--input_path", model, "--output_path", model, "--output_type", "TXT"],
            model / "converter.log")
    centres = {}
    for row in rows_of(model / "images.txt")[::2]:
        w, x, y, z, *shift = map(float, row[1:8])
        centres[row[9]] = -Rotation.from_quat([x, y, z, w]).inv().apply(shift)
    return Cameras(centres, float(np.mean([float(row[7]) for row in rows_of(model / "points3D.txt")])))


def read_models(out: Path) -> list[Cameras]:
    """The largest first."""
    return sorted(map(read_model, (out / "models").iterdir()), key=lambda model: -len(model.centres))
