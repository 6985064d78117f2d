"""Fast marching beside scikit-fmm, and the linear equation, as whole calls from Python."""
import sys
from pathlib import Path

import numpy as np

from harness import Bench, print_table


def run(bench: Bench) -> None:
    sys.path += [str(bench.build / "src/python"), str(Path(__file__).parents[1] / "support")]
    import journeys
    import skfmm
    from tauscope import Shape, compute

    rows: list[list[object]] = []
    for name, journey in journeys.closed_forms(400, 80).items():
        ours, theirs = journey.errors(journey.ours()), journey.errors(journey.theirs())
        rows.append([name, *map(float, ours + theirs)])
        bench.at_most(f"exact-geodesic {name}, mean error × scikit-fmm's", ours[0] / theirs[0], 1)
    header = ["Closed form", "Mean", "Largest", "scikit-fmm, mean", "Largest"]
    print_table("Errors of `exact-geodesic` on 400² and 80³", header, rows)

    rows = []
    for name, journey in (
        ("1024², round a disc", journeys.round_a_ball(1024)),
        ("1024², two speeds", journeys.refraction(1024, 2)),
        ("128³, round a ball", journeys.round_a_ball(128, (1, 1, 1))),
    ):
        level = np.ma.masked_array(np.ones(journey.inside.shape), ~journey.inside)
        level[tuple(int(value) for value in journey.start[::-1])] = -1
        speed = None if (journey.speed == 1).all() else journey.speed

        def solve(field: str, tau: float = 1) -> float:
            options = {"from_": journey.start, "speed": speed, "tau": tau, "cpu": "avx2"}
            return bench.peer(lambda: compute(Shape.from_mask(journey.inside), field, **options))

        peer = bench.peer(lambda: skfmm.travel_time(level, journey.speed, order=2))
        ms = solve("exact-geodesic")
        rows.append([name, peer, ms, round(ms / peer, 2), solve("geodesic"), solve("geodesic", 10)])
        bench.at_most(f"exact-geodesic {name}, × scikit-fmm", ms / peer, 0.5)
    header = ["Work", "scikit-fmm", "`exact-geodesic`", "×", "`geodesic`, τ = 1", "τ = 10"]
    print_table("Geodesics, in ms", header, rows)
