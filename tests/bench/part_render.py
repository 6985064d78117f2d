"""A picture of a large image, as a whole process, beside SciPy's transform of that image."""
import subprocess

import numpy as np
from scipy.ndimage import distance_transform_edt

import inputs
from harness import Bench, print_table

SIZE = 4096
STYLES = (
    "--view overview",
    "--view overview --tau-cells 30",
    "--view contours",
    "--view contours --zoom 8",
    "--view contours --distance-field smooth-signed --tau-cells 30",
)


def awkward_masks() -> dict[str, np.ndarray]:
    point = np.zeros((SIZE, SIZE), bool)
    point[SIZE // 2, SIZE // 3] = True
    y, x = np.ogrid[: SIZE // 16, : SIZE * 16]
    return {
        "one point": point,
        "thin and long": abs(y - SIZE / 32 - SIZE / 64 * np.sin(x / 300)) < SIZE / 100,
        "noise": np.random.default_rng(1).random((SIZE, SIZE)) < 0.5,
    }


def run(bench: Bench) -> None:
    path = bench.scratch / "pictured.npy"
    command = [str(bench.build / "src/cli/tauscope-cli"), "render", str(path), "--quiet"]
    command += ["--cpu", "avx2", "-o", str(bench.scratch / "picture.png")]
    rows: list[list[object]] = []
    for name, mask in {"silhouette": inputs.silhouette(bench, SIZE) > 0, **awkward_masks()}.items():
        np.save(path, mask)
        scipy = bench.peer(lambda: distance_transform_edt(mask))
        styles, goal = (STYLES, 1) if name == "silhouette" else (STYLES[:1], 2)
        for options in styles:
            ms = bench.peer(lambda: subprocess.run(command + options.split(), check=True))
            rows.append([name, f"`{options}`", ms, scipy, ms / scipy])
            bench.at_most(f"render {name} {options}, × SciPy", ms / scipy, goal)
    header = ["Image", "Options", "ms", "SciPy ms", "× SciPy"]
    print_table(f"`render` of {SIZE}² pixels", header, rows)
