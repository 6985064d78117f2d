"""Point queries from Python, beside Open3D's RaycastingScene."""
import os
import sys
import timeit
from pathlib import Path

import numpy as np

import inputs
from harness import Bench, print_table

POINTS = 1_000_000


def run(bench: Bench) -> None:
    import open3d

    sys.path.insert(0, str(bench.build / "src/python"))
    import tauscope

    path = Path(os.environ.get("TAUSCOPE_CORPUS", ""), "meshes/stanford-bunny.obj")
    if not path.exists():
        path = inputs.torus(bench, 70000)
    mesh = open3d.io.read_triangle_mesh(str(path))
    vertices, triangles = np.asarray(mesh.vertices), np.asarray(mesh.triangles)
    low, high = vertices.min(0), vertices.max(0)
    room = 0.1 * max(high - low)
    # Open3D takes only floats.
    points = np.random.default_rng(1).uniform(low - room, high + room, (POINTS, 3)).astype("f4")

    def ours() -> np.ndarray:
        shape = tauscope.Shape.from_mesh(vertices, triangles)
        return tauscope.query(shape, points, "exact-signed")["exact-signed"]

    def theirs() -> np.ndarray:
        scene = open3d.t.geometry.RaycastingScene()
        scene.add_triangles(vertices.astype("f4"), triangles.astype("u4"))
        return scene.compute_signed_distance(points).numpy()

    our_ms, their_ms = bench.peer(ours), bench.peer(theirs)
    difference = np.abs(np.abs(ours()) - np.abs(theirs())).max() / max(high - low)
    print_table(
        f"exact-signed at {POINTS:,} random points round {path.stem}, from its arrays",
        ["Tauscope, ms", "Open3D, ms", "largest difference in distance, of its size"],
        [[our_ms, their_ms, float(difference)]],
    )
    bench.at_most("a million points, × Open3D", our_ms / their_ms, 0.5)

    shape = tauscope.Shape.from_mesh(vertices, triangles)

    def one_by_one(name: str) -> float:
        rows = iter(points[:, None].astype(float))
        timer = timeit.Timer(lambda: tauscope.query(shape, next(rows), name))
        timer.timeit(1)
        return min(timer.repeat(10 * bench.repeats, 100)) * 1e4

    times = {name: one_by_one(name) for name in ("exact-signed", "exact", "distance", "gradient")}
    print_table("One point a call, on a prepared shape, µs", times, [times.values()])
    bench.at_most("one point, exact-signed, µs", times["exact-signed"], 50)
