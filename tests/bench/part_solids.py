"""What the outline of a union costs, how it and mesh repair grow, and a deep zoom. Whole processes,
since a file is read, repaired and trimmed before any field is timed."""
import math
from pathlib import Path

import numpy as np

import inputs
from harness import Bench, print_table

CORNERS = np.array([[c & 1, c >> 1 & 1, c >> 2] for c in range(8)]) - 0.5
QUADS = np.array(
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]]
)
COUNTS = (100, 1000, 10000)


def assembly(bench: Bench, count: int, inside_out: bool) -> Path:
    """Layers of 25 tumbled boxes, so that each overlaps as many others whatever the count. Inside
    out, they stand apart and each has to be turned."""
    random = np.random.default_rng(1)
    lines = []
    for index in range(count):
        turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
        turn *= np.linalg.det(turn) * (-0.5 if inside_out else 1.1)
        place = np.unravel_index(index, (count, 5, 5))
        lines += ["v {} {} {}".format(*corner) for corner in CORNERS @ turn + place]
        lines += ["f {} {} {} {}".format(*quad) for quad in QUADS + 8 * index + 1]
    path = bench.scratch / "assembly.obj"
    path.write_text("\n".join(lines))
    return path


def whole_ms(bench: Bench, source: object, fields: str, *options: object) -> float:
    return min(bench.once(source, fields, *options).wall_ms for _ in range(bench.repeats))


def clean_meshes(bench: Bench) -> None:
    rows: list[list[object]] = []
    for triangles in (10_000, 100_000, 1_000_000):
        path = inputs.torus(bench, triangles)
        for name in ("signed", "exact-signed"):
            every = whole_ms(bench, path, name, "--outline", "all")
            union = whole_ms(bench, path, name, "--outline", "union")
            rows.append([f"{triangles:,}", f"`{name}`", every, union, round(union / every, 2)])
            bench.at_most(f"`{name}` of {triangles:,} triangles, union × all", union / every, 1.3)
    print_table("A clean mesh", ["triangles", "field", "`all`, ms", "`union`, ms", "×"], rows)


def assemblies(bench: Bench) -> None:
    rows: list[list[object]] = []
    for title, inside_out in (("union of overlapping parts", False), ("repair of parts", True)):
        times = [
            whole_ms(bench, assembly(bench, count, inside_out), "inside", "--grid", 16)
            for count in COUNTS
        ]
        rows.append([title, *times])
        for step, (few, many) in enumerate(zip(COUNTS, COUNTS[1:])):
            bench.at_most(f"{title}, {many:,} × {few:,}", times[step + 1] / times[step],
                          many * math.log(12 * many) / (few * math.log(12 * few)))
    print_table("Assemblies of boxes, ms", ["", *(f"{count:,} parts" for count in COUNTS)], rows)


def zooms(bench: Bench) -> None:
    times = []
    scales = (10, 100, 10_000)
    path = bench.scratch / "box.obj"
    path.write_text("".join("v {} {} {}\n".format(*corner) for corner in CORNERS)
                    + "".join("f {} {} {} {}\n".format(*quad) for quad in QUADS + 1))
    for scale in scales:
        bounds = ",".join(str(0.5 + way / scale / 2) for way in 3 * [-1] + 3 * [1])
        times.append(whole_ms(bench, path, "signed", "--grid", 64, f"--bounds={bounds}"))
    print_table("`signed` on 64³ nodes at a cube's corner", ["zoom", *scales], [["ms", *times]])
    bench.at_most(f"a zoom of {scales[-1]:,} × one of {scales[0]}", times[-1] / times[0], 1.5)


def run(bench: Bench) -> None:
    clean_meshes(bench)
    assemblies(bench)
    zooms(bench)
