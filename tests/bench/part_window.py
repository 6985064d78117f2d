"""The real window, from slider to picture, and its table of measures."""
import json
import subprocess

from harness import Bench, print_table

# The prefix of bench-window's keys, the row's title, and the goals for the median and the worst.
DRAGS = (
    ("", "512², signed", 16, 50),
    ("smooth_", "512², smooth-signed", 16, 50),
    ("probe_", "512², signed, probe pinned", 16, 50),
    ("slice_", "slice of 128³, signed", 20, None),
    ("smooth_slice_", "slice of 128³, smooth-signed", None, None),
    ("goal_", "dragging a path's goal", 16, None),
    ("start_", "dragging its start", 50, None),
    ("route_tau_", "moving its τ", 150, None),
)
STALLS = (
    ("cancel_ms", "stopping a job of 16,384 bits", 50),
    ("route_preview_median_ms", "a path's preview at a new τ, median", 50),
    ("table_fill_ms", "showing 50,000 rows", 250),
    ("table_sort_ms", "sorting 50,000 rows", 250),
    ("table_choose_ms", "finding a row among 50,000", 250),
)


def run(bench: Bench) -> None:
    output = subprocess.check_output([bench.build / "tests/app/bench-window"], text=True)
    times = json.loads(next(line for line in output.splitlines() if line.startswith("{")))
    print_table(
        "The window, from slider to picture",
        ["", "median ms", "worst", "mean CPU"],
        [
            [title, *(times[f"{key}{measure}_ms"] for measure in ("median", "worst", "cpu"))]
            for key, title, *_ in DRAGS
        ],
    )
    print_table(
        "The window's longest waits", ["", "ms"], [[title, times[key]] for key, title, _ in STALLS]
    )
    for key, title, *goals in DRAGS:
        for measure, goal in zip(("median", "worst"), goals):
            if goal:
                bench.at_most(f"window, {title}, {measure} ms", times[f"{key}{measure}_ms"], goal)
    for key, title, most in STALLS:
        bench.at_most(f"window, {title}, ms", times[key], most)
