"""Label images, as whole processes: separate against merged, the table, and thickness."""
import subprocess
from pathlib import Path

import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter
from scipy.spatial import cKDTree
from skimage.morphology import skeletonize

from harness import Bench, print_table

SIZE = 256
LABELS = 1000


def grains(size: int, count: int, filled: float) -> np.ndarray:
    """Voronoi cells, which touch, within smooth blobs that fill this share of the volume."""
    random = np.random.default_rng(1)
    inside = np.ones((size,) * 3, bool)
    if filled < 1:
        noise = gaussian_filter(random.random(inside.shape, np.float32), 6)
        inside = noise < np.quantile(noise, filled)
    labels = np.zeros(inside.shape, np.uint16)
    seeds = cKDTree(random.random((count, 3)) * size)
    labels[inside] = seeds.query(np.argwhere(inside), workers=-1)[1] + 1
    return labels


def nuclei(size: int, count: int) -> np.ndarray:
    """Balls of radius 10 at random, which are flattened where they meet."""
    seeds = cKDTree(np.random.default_rng(1).random((count, 3)) * size)
    nodes = np.indices((size,) * 3, np.int16).reshape(3, -1).T
    nearest = seeds.query(nodes, distance_upper_bound=10, workers=-1)[1]
    return ((nearest + 1) % (count + 1)).astype(np.uint16).reshape((size,) * 3)


def ball(size: int) -> np.ndarray:
    z, y, x = np.ogrid[:size, :size, :size]
    return (x - size / 2) ** 2 + (y - size / 2) ** 2 + (z - size / 2) ** 2 < (0.47 * size) ** 2


def saved(bench: Bench, array: np.ndarray) -> Path:
    np.save(bench.scratch / "labels.npy", array)
    return bench.scratch / "labels.npy"


def compare(bench: Bench, name: str, labels: np.ndarray) -> list[object]:
    path = saved(bench, labels)
    merged, separate = (
        bench.run(path, "exact-signed", "--labels", mode).wall_ms for mode in ("merge", "separate")
    )
    command = [str(bench.build / "src/cli/tauscope-cli"), "measure", str(path), "--quiet"]
    command += ["-o", str(bench.scratch / "table.csv")]
    measure = bench.peer(lambda: subprocess.run(command, check=True))
    peers = bench.peer(lambda: (distance_transform_edt(labels), skeletonize(labels > 0)))
    bench.at_most(f"{name}: exact-signed, separate × merged", separate / merged, 1.5)
    bench.at_most(f"{name}: measure, × (SciPy + skeletonize)", measure / peers, 1)
    return [name, merged, separate, measure, peers]


def growth(bench: Bench, name: str, small: np.ndarray, large: np.ndarray) -> list[object]:
    times = [
        bench.run(saved(bench, labels), "thickness", "--labels", "separate").wall_ms
        for labels in (small, large)
    ]
    power = float(np.log(times[1] / times[0]) / np.log(large.size / small.size))
    bench.at_most(f"{name}: thickness, power of the voxels", power, 1.2)
    return [name, *times, power]


def run(bench: Bench) -> None:
    images = {"nuclei": nuclei(SIZE, LABELS), "grains": grains(SIZE, LABELS, 0.5)}
    print_table(
        f"{LABELS} labels in {SIZE}³, in ms",
        ["input", "`exact-signed`, merged", "separate", "`measure`", "SciPy + `skeletonize`"],
        (compare(bench, name, labels) for name, labels in images.items()),
    )
    print_table(
        "`thickness`, in ms",
        ["input", f"{SIZE // 2}³", f"{SIZE}³", "power of the voxels"],
        [
            growth(bench, "grains", grains(SIZE // 2, LABELS // 8, 0.5), images["grains"]),
            growth(bench, "one ball", ball(SIZE // 2), ball(SIZE)),
        ],
    )
