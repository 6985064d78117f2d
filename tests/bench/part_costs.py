"""Measures the planner's prices, and prints them as src/core/engine/simd/kernels-*.c has them."""
import re
import subprocess
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from harness import Bench

KINDS = Path(__file__).parents[2] / "src/core/engine/problem/work.h"
TIERS = (1, 2, 3)  # as in TsCpu
# A price that the runs hardly depend on stays near what it was.
INERTIA = 0.15


def fit(counts: np.ndarray, times: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """The planner compares estimates by their ratio, so the errors are those of logarithms."""

    def errors(changes: np.ndarray) -> np.ndarray:
        estimates = counts @ (prices * np.exp(changes))
        return np.concatenate([np.log(estimates / times), INERTIA * changes])

    found = least_squares(errors, np.zeros(len(prices)), loss="soft_l1", f_scale=0.2)
    return prices * np.exp(found.x)


def run(bench: Bench) -> None:
    names = re.findall(r"^    (TS_WORK_\w+),", KINDS.read_text(), re.MULTILINE)
    for tier in TIERS:
        output = subprocess.check_output([bench.build / "tests/bench/engine-times", str(tier)])
        lines = [line.split("\t") for line in output.decode().splitlines()]
        if not lines:
            continue
        table = np.array([line[1:] for line in lines], float)
        prices, times, counts = table[0, 1:], np.maximum(table[1:, 0], 1), table[1:, 1:]
        measured = fit(counts, times, prices)
        print(f"\n### Prices for {lines[0][0]}, in ns, from {len(times)} runs\n\n```c")
        for name, new, old in zip(names, measured, prices):
            print(f"    [{name}] = {new:.3g}, /* was {old:.3g} */")
        print("```\n")
        for title, used in (("present", prices), ("measured", measured)):
            off = np.exp(np.percentile(np.abs(np.log(counts @ used / times)), (50, 90)))
            print(f"With the {title} prices, half of the estimates are within {off[0]:.2f}×,",
                  f"and nine in ten within {off[1]:.2f}×.")
