"""The peer: COLMAP 3.13 on the processor, with its spatial matcher and otherwise its defaults."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from measuring.case import Figures, prefixed, step
from measuring.steps import files
from measuring.steps.speed import THREADS, WORKING_SIDE
from measuring.workspace import Workspace


@dataclass(frozen=True)
class Model:
    centres: dict[str, np.ndarray]  # By file name, in the model's own frame.
    reprojection_px: float  # The mean, at full size.


def rows_of(file: Path) -> list[list[str]]:
    return [line.split() for line in file.read_text().splitlines() if not line.startswith("#")]


def read_model(space: Workspace, folder: Path) -> Model:
    space.call("scripts/peer-colmap model_converter --output_type TXT", "--input_path", folder, "--output_path", folder)
    centres = {}
    for row in rows_of(folder / "images.txt")[::2]:
        w, x, y, z, *shift = map(float, row[1:8])
        centres[row[9]] = -Rotation.from_quat([x, y, z, w]).inv().apply(shift)
    return Model(centres, float(np.mean([float(row[7]) for row in rows_of(folder / "points3D.txt")])))


def shape_error(model: Model, cameras: np.ndarray) -> float:
    """The RMS distance of its cameras from ours, after the best shift, turn and scale."""
    ours = cameras[np.isin(cameras["file"], list(model.centres))]
    moved, fixed = np.array([model.centres[name] for name in ours["file"]]), files.ecef(ours)
    moved, fixed = moved - moved.mean(axis=0), fixed - fixed.mean(axis=0)
    turned = Rotation.align_vectors(fixed, moved)[0].apply(moved)
    misses = fixed - turned * np.sum(fixed * turned) / np.sum(turned**2)
    return float(np.sqrt(np.sum(misses**2) / len(ours)))


@step("scripts/peer-colmap")
def colmap(space: Workspace, photos: str, beside: str) -> Figures:
    """Its largest model is compared with the run named `beside`."""
    space.call("scripts/peer-colmap help")  # Installs it, before anything is timed.
    space.path("models").mkdir()
    stages = {
        "features": f"feature_extractor --image_path {photos} --FeatureExtraction.use_gpu 0 "
                    f"--SiftExtraction.max_image_size {WORKING_SIDE} --FeatureExtraction.num_threads {THREADS}",
        "matching": f"spatial_matcher --FeatureMatching.use_gpu 0 --FeatureMatching.num_threads {THREADS}",
        "mapping": f"mapper --image_path {photos} --output_path work/models --Mapper.num_threads {THREADS}",
    }
    outcomes = {stage: space.time(f"scripts/peer-colmap {line} --database_path work/colmap.db")
                for stage, line in stages.items()}
    models = [read_model(space, folder) for folder in space.path("models").iterdir()]
    model = max(models, key=lambda one: len(one.centres))
    return prefixed("colmap", {f"timed.{stage}_s": outcome.seconds for stage, outcome in outcomes.items()} | {
        "timed.seconds": sum(outcome.seconds for outcome in outcomes.values()),
        "timed.gigabytes": max(outcome.gigabytes for outcome in outcomes.values()),
        "frames_matched": len(model.centres), "reprojection_px": model.reprojection_px,
        "shape_rms_m": shape_error(model, files.table(space.path(f"{beside}/cameras.csv")))})
