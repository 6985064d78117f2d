"""Random volumes and places, and a plain writer of NRRD."""
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation


def random_mask(random: np.random.Generator, shape: Any = None) -> np.ndarray:
    """A few boxes, indexed z, y, x, that leave the first voxel empty."""
    mask = np.zeros(random.integers(5, 10, 3) if shape is None else shape, bool)
    for _ in range(3):
        starts = [random.integers(1, size - 2) for size in mask.shape]
        mask[tuple(slice(start, start + random.integers(2, 4)) for start in starts)] = True
    return mask


def random_affine(random: np.random.Generator) -> np.ndarray:
    """Oblique, or along the patient's axes in any order; mirrored half the time."""
    axes = np.eye(3)[random.permutation(3)]
    if random.random() < 0.7:
        axes = Rotation.random(random_state=random).as_matrix()
    affine = np.eye(4)
    affine[:3, :3] = axes * random.uniform(0.4, 3, 3) * random.choice([-1, 1], 3)
    affine[:3, 3] = random.uniform(-200, 200, 3)
    return affine


def save_nrrd(name: Any, data: bytes, **fields: Any) -> Any:
    lines = [f"{key.replace('_', ' ')}: {value}\n" for key, value in fields.items()]
    Path(name).write_bytes(("NRRD0005\n# note\n" + "".join(lines) + "\n").encode() + data)
    return name
