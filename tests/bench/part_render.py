"""A picture of a large image, as a whole process, beside SciPy's transform of that image."""
import subprocess

from scipy.ndimage import distance_transform_edt

import inputs
from harness import Bench, print_table

SIZE = 4096


def run(bench: Bench) -> None:
    path = inputs.mask(bench, "silhouette", SIZE)
    inside = inputs.silhouette(bench, SIZE)
    scipy = bench.peer(lambda: distance_transform_edt(inside))
    command = [str(bench.build / "src/cli/tauscope-cli"), "render", str(path), "--quiet"]
    command += ["--cpu", "avx2", "-o", str(bench.scratch / "picture.png")]
    rows: list[list[object]] = []
    for options in (
        "--view overview",
        "--view overview --tau-cells 30",
        "--view contours",
        "--view contours --zoom 8",
        "--view contours --distance-field smooth-signed --tau-cells 30",
    ):
        ms = bench.peer(lambda: subprocess.run(command + options.split(), check=True))
        rows.append([f"`{options}`", ms, round(ms / scipy, 2)])
        bench.at_most(f"render {SIZE}² {options}, × SciPy", ms / scipy, 1)
    print_table(
        f"`render` of a {SIZE}² silhouette; SciPy takes {scipy:.0f} ms",
        ["Options", "ms", "× SciPy"],
        rows,
    )
