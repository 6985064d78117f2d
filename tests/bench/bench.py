#!/usr/bin/python3
"""Times Tauscope beside its peers, and prints Markdown tables and the state of each goal."""
import argparse
import importlib
import json
import os
import re
import subprocess
import tempfile
import tracemalloc
from pathlib import Path
from typing import Iterator

import cv2
import numpy as np
import skfmm
from scipy.ndimage import distance_transform_edt

import inputs
from harness import Bench, Run, print_table

TAUS = (0.01, 0.1, 0.3, 1, 2, 3, 5, 10, 30, 100, 1000)
FEW_TAUS = (0.01, 0.3, 1, 3, 10, 1000)
SIZES = (256, 1024, 4096)
GRADIENT = "distance,grad-x,grad-y"
PAPER_TAU = 0.307

Rows = Iterator[list[object]]


def scipy_ms(bench: Bench, source: object, *options: object) -> float:
    """SciPy's exact transform, from the very sources that Tauscope uses."""
    away = bench.field(source, "sources", *options) == 0
    return bench.peer(lambda: distance_transform_edt(away))


def headline(bench: Bench) -> None:
    path = inputs.mask(bench, "silhouette", 1024)
    scipy = scipy_ms(bench, path)
    alone = [bench.run(path, "distance", "--tau-cells", tau) for tau in TAUS]
    both = [bench.run(path, GRADIENT, "--tau-cells", tau) for tau in TAUS]
    subcell = [
        bench.run(path, "distance", "--tau-cells", tau, "--sources", "subcell") for tau in TAUS
    ]
    print_table(
        f"A 1024² silhouette; SciPy takes {scipy:.0f} ms",
        ["τ in cells", *TAUS],
        [
            ["`distance`, ms", *(run.ms for run in alone)],
            ["× SciPy", *(round(run.ms / scipy, 2) for run in alone)],
            ["engine", *(run.engine for run in alone)],
            ["with the gradient, ms", *(run.ms for run in both)],
            ["× SciPy", *(round(run.ms / scipy, 2) for run in both)],
            ["`--sources subcell`, ms", *(run.ms for run in subcell)],
        ],
    )
    for name, runs, small, every in (("distance", alone, 0.5, 1.5), ("gradient", both, 1.0, 2.5)):
        bench.at_most(
            f"1024² {name}, τ ≤ 1, × SciPy",
            max(run.ms for run, tau in zip(runs, TAUS) if tau <= 1) / scipy,
            small,
        )
        bench.at_most(f"1024² {name}, any τ, × SciPy", max(run.ms for run in runs) / scipy, every)
    bench.at_most("2D subcell, × grid", max(a.ms / b.ms for a, b in zip(subcell, alone)), 3)


def peer_times(bench: Bench, path: Path) -> list[object]:
    away = bench.field(path, "sources") == 0
    tracemalloc.start()
    distance_transform_edt(away)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    as_bytes, as_level = away.astype(np.uint8), away.astype(float)
    return [
        int((~away).sum()),
        bench.peer(lambda: distance_transform_edt(away)),
        peak,
        bench.peer(lambda: cv2.distanceTransform(as_bytes, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)),
        bench.peer(lambda: skfmm.distance(as_level)),
    ]


def peers(bench: Bench) -> None:
    runs: dict[tuple[str, int], list[Run]] = {}

    def rows() -> Rows:
        for kind in inputs.KINDS:
            for size in SIZES:
                path = inputs.mask(bench, kind, size)
                own = runs[kind, size] = [
                    bench.run(path, "distance", "--tau-cells", tau) for tau in FEW_TAUS
                ]
                yield [
                    f"{kind} {size}²",
                    *peer_times(bench, path),
                    bench.run(path, "exact").ms,
                    *(run.ms for run in own),
                    max(run.peak_mib for run in own),
                ]

    print_table(
        "Inputs and sizes, in ms",
        [
            "input",
            "K",
            "SciPy",
            "its MiB",
            "OpenCV",
            "scikit-fmm",
            "`exact`",
            *(f"τ {tau}" for tau in FEW_TAUS),
            "peak MiB",
        ],
        rows(),
    )
    at_one = FEW_TAUS.index(1)
    large = [runs[kind, 4096] for kind in inputs.KINDS]
    bench.at_most(
        "4096² ÷ 1024², τ = 1, worst input",
        max(runs[kind, 4096][at_one].ms / runs[kind, 1024][at_one].ms for kind in inputs.KINDS),
        24,
    )
    bench.at_most("4096² peak MiB, τ = 1", max(own[at_one].peak_mib for own in large), 1024)
    bench.at_most("4096² peak MiB, any τ", max(run.peak_mib for own in large for run in own), 2560)


def planner_ratio(bench: Bench, source: object, *options: object) -> float:
    """The planner's time over the better forced engine's. Runs take turns, to share noise."""
    best = {"auto": bench.once(source, "distance", *options)}
    limit = (2 * best["auto"].wall_ms + 100) / 1000
    for turn in range(2 * bench.repeats):
        if turn >= 2 and best["auto"].ms <= 1.1 * min(run.ms for run in best.values()):
            break
        for engine in ("shells", "tiles", "auto"):
            if engine not in best or best[engine].ms < 1.5 * best["auto"].ms:
                run = bench.once(source, "distance", *options, "--engine", engine, seconds=limit)
                best[engine] = min(run, best.get(engine, run), key=lambda each: each.ms)
    return best["auto"].ms / min(best["shells"].ms, best["tiles"].ms)


def planner(bench: Bench) -> None:
    cases: list[tuple[str, tuple[object, ...]]] = [
        (f"{kind} {size}²", (inputs.mask(bench, kind, size),))
        for kind in inputs.KINDS
        for size in SIZES
    ]
    cases.append(("torus 128³", (inputs.torus(bench, 20000),)))
    ratios: list[float] = []

    def rows() -> Rows:
        for name, arguments in cases:
            row = [planner_ratio(bench, *arguments, "--tau-cells", tau) for tau in TAUS]
            ratios.extend(row)
            yield [name, *(round(ratio, 2) for ratio in row)]

    print_table("The planner's time over the better forced engine's", ["τ in cells", *TAUS], rows())
    bench.at_most("planner, × the better engine", max(ratios), 1.3)


def digits(bench: Bench) -> None:
    path = inputs.mask(bench, "silhouette", 257)
    baseline = json.loads(
        subprocess.check_output([bench.build / "tests/bench/baseline", path, str(PAPER_TAU)])
    )
    precisions = (24, 53, 113, 512, 2048)
    runs = {
        bits: bench.run(path, "distance", "--tau-cells", PAPER_TAU, "--precision", bits)
        for bits in precisions
    }
    print_table(
        f"A precision in bits at 257², τ = {PAPER_TAU}; the paper's recipe takes "
        f"{baseline['ms']:.0f} ms at 512 bits",
        ["bits", *precisions],
        [["ms", *(run.ms for run in runs.values())]],
    )
    bench.at_least("512 bits, speed × the paper's recipe", baseline["ms"] / runs[512].ms, 15)
    bench.at_most("512 bits, cells from the paper's recipe", baseline["difference"], 1e-9)


def volumes(bench: Bench) -> None:
    mesh = inputs.torus(bench, 20000)
    cube = ("--bounds=-1.8,-1.8,-1.8,1.8,1.8,1.8", "--grid")
    scipy = scipy_ms(bench, mesh, *cube, 128)
    grid, subcell = (
        [
            bench.run(mesh, "distance", *cube, 128, "--tau-cells", tau, "--sources", mode)
            for tau in TAUS
        ]
        for mode in ("grid", "subcell")
    )
    print_table(
        f"A torus at 128³; SciPy takes {scipy:.0f} ms",
        ["τ in cells", *TAUS],
        [
            ["`distance`, ms", *(run.ms for run in grid)],
            ["× SciPy", *(round(run.ms / scipy, 2) for run in grid)],
            ["engine", *(run.engine for run in grid)],
            ["`--sources subcell`, ms", *(run.ms for run in subcell)],
        ],
    )
    bench.at_most(
        "128³, τ ≤ 0.3, × SciPy",
        max(run.ms for run, tau in zip(grid, TAUS) if tau <= 0.3) / scipy,
        1.5,
    )
    bench.at_most("128³, any τ, × SciPy", max(run.ms for run in grid) / scipy, 4)
    bench.at_most("3D subcell, × grid", max(a.ms / b.ms for a, b in zip(subcell, grid)), 3)
    bench.at_most(
        "256³ `signed`, peak MiB",
        max(
            bench.once(mesh, "signed", *cube, 256, "--tau-cells", tau).peak_mib
            for tau in (0.3, 1, 10)
        ),
        4096,
    )


def growth(bench: Bench) -> None:
    cases = (
        ("triangles", inputs.torus, "signed"),
        ("triangles", inputs.torus, "exact-signed"),
        ("listed points", inputs.point_list, "distance"),
    )

    def rows() -> Rows:
        for name, make, field in cases:
            small, large = (bench.run(make(bench, count), field) for count in (100000, 1000000))
            bench.at_most(
                f"ten times the {name}, `{field}`, × the time", large.wall_ms / small.wall_ms, 13
            )
            yield [
                f"{name}, `{field}`",
                small.wall_ms,
                small.peak_mib,
                large.wall_ms,
                large.peak_mib,
            ]

    print_table(
        "Large files, from start to exit",
        ["input", "100,000: ms", "MiB", "1,000,000: ms", "MiB"],
        rows(),
    )


PARTS = {part.__name__: part for part in (headline, peers, planner, digits, volumes, growth)}
# Each part_NAME.py beside this file is one more part, with a function run(bench).
for path in sorted(Path(__file__).parent.glob("part_*.py")):
    PARTS[path.stem.removeprefix("part_")] = importlib.import_module(path.stem).run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="an optimised build folder")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    if set(arguments.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")

    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(
        f"{model[1] if model else os.uname().machine}, {len(os.sched_getaffinity(0))} cores. "
        f"SciPy and scikit-fmm use one thread, OpenCV {cv2.getNumThreads()}."
    )
    with tempfile.TemporaryDirectory(prefix="tauscope-bench-") as scratch:
        bench = Bench(arguments.build.resolve(), Path(scratch), arguments.repeats)
        for name in arguments.parts or PARTS:
            PARTS[name](bench)
    print_table(
        "Goals",
        ["what", "goal", "measured", "met"],
        (
            [what, goal, float(measured), "yes" if met else "**no**"]
            for what, goal, measured, met in bench.goals
        ),
    )
    return 0 if all(goal[3] for goal in bench.goals) else 1


if __name__ == "__main__":
    raise SystemExit(main())
