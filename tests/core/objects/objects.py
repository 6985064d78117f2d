"""What the tests of objects share: inputs with closed forms, and readers of the results."""
import csv

import numpy as np
from scipy import ndimage
from scipy.stats import special_ortho_group

from cli import run


def pixel_size(spacing):
    return ["--pixel-size", ",".join(map(str, spacing))]


def saved(array):
    np.save("input.npy", array)
    return "input.npy"


def fields(source, names, *options):
    run("compute", source, "--field", names, "--float64", "-o", "out-{field}.npy", *options)
    return [np.load(f"out-{name}.npy") for name in names.split(",")]


def read_table(path):
    with open(path, newline="") as file:
        return [
            {key: text if key == "input" else float(text or "nan") for key, text in row.items()}
            for row in csv.DictReader(file)
        ]


def measure(source, *options):
    run("measure", source, "-o", "table.csv", *options)
    return read_table("table.csv")


def point(row, name):
    return np.array([row[key] for key in (f"{name}-{axis}" for axis in "xyz") if key in row])


def positions(shape, spacing):
    """Each pixel's coordinates, x first, along a last axis."""
    return np.moveaxis(np.indices(shape)[::-1], 0, -1) * np.asarray(spacing, float)


def posed(random, reach, spacing):
    """The pixels' coordinates in a frame at a random place and angle, and that place. `reach` is
    half the size of a box in that frame, which the image holds."""
    turn = special_ortho_group.rvs(len(spacing), random_state=random)
    half = np.minimum(abs(turn) @ reach, np.linalg.norm(reach))
    counts = np.ceil(2 * half / spacing).astype(int) + 5
    centre = (counts / 2 - random.random(len(spacing))) * spacing
    return (positions(counts[::-1], spacing) - centre) @ turn, centre


def blobs(random, shape, blur):
    return ndimage.gaussian_filter(random.normal(size=shape), blur) > 0.0


def cells(random, shape, count):
    """Labels that touch, with background between some. Any value may be a label."""
    seeds = random.random((count, len(shape))) * shape[::-1]
    nodes = positions(shape, [1] * len(shape))
    nearest = np.linalg.norm(nodes[..., None, :] - seeds, axis=-1).argmin(-1)
    values = np.append(random.choice(2**32 - 2, count - 1, replace=False) + 1, 2**32 - 1)
    return (values[nearest] * blobs(random, shape, 2.5)).astype(np.uint32)


def pieces(mask):
    return ndimage.label(mask, np.ones((3,) * mask.ndim))[1]


def topology(mask):
    """Pieces, loops and cavities, from Euler's number of the union of closed pixels."""
    mask = np.pad(mask > 0, 1)
    parts = [(mask, (-1) ** mask.ndim)]
    for axis in range(mask.ndim):
        parts += [(part | np.roll(part, 1, axis), -sign) for part, sign in parts]
    euler = sum(sign * int(part.sum()) for part, sign in parts)
    cavities = ndimage.label(~mask)[1] - 1 if mask.ndim == 3 else 0
    return pieces(mask), pieces(mask) + cavities - euler, cavities
