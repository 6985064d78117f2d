"""`tauscope-cli paper` against the paper's own numbers."""
import csv
import os
from pathlib import Path

from PIL import Image

import tap
from cli import SANITIZED, corpus, run


def example(number, *arguments):
    run("paper", "--example", number, "--size", 400, "-o", "out/new", *arguments)
    pictures = list(Path("out/new").glob(f"example{number}-*.png"))
    assert pictures and all(Image.open(path).width == 400 for path in pictures)
    with open(f"out/new/example{number}.csv") as table:
        return [
            {
                key: value if key in ("shape", "method") or not value else float(value)
                for key, value in row.items()
            }
            for row in csv.DictReader(table)
        ]


def test_example_1():
    rows = example(1, "--trials", 100 if SANITIZED else 1000)
    published = [0.5728, 1.1482, 1.7461, 2.4046, 3.1550, 4.0146, 4.9959, 6.1033, 7.3380]
    assert [row["paper_max_percent"] for row in rows] == published
    assert all(abs(row["max_percent"] / row["paper_max_percent"] - 1) < 0.03 for row in rows)


def test_example_2():
    convolution, sweeping = example(2, "--trials", 5)
    assert convolution["max_percent"] < 1.5 and 6.8 < sweeping["mean_percent"] < 7.2
    assert example(2, "--trials", 5)[0] == convolution != example(2, "--trials", 5, "--seed", 2)[0]


def test_examples_3_and_4_on_samples():
    rows = example(3)
    assert [row["shape"] for row in rows] == ["horse", "hand", "bird"]
    assert all(
        1.5 < row["convolution_percent"] < 3.5 and row["gradient_over_0.9_percent"] > 88
        for row in rows
    )
    (knot,) = example(4)
    assert knot["convolution_percent"] < knot["sweeping_percent"]


def test_example_5():
    rows = example(5)
    assert [row["shape"] for row in rows] == ["cube", "sphere", "cylinder"]
    assert all(row["wrong_by_inside"] == 0 and row["interior_nodes"] > 50000 for row in rows)


def test_corpus():
    os.symlink(corpus("silhouettes/bird-1.gif"), '=bird, "1".gif')
    rows = example(
        3,
        corpus("silhouettes/horse-1.gif"),
        corpus("silhouettes/kimia99-hand.png"),
        '=bird, "1".gif',
    )
    assert rows[2]["shape"] == '\'=bird, "1"'
    assert all(
        abs(row["convolution_percent"] - row["paper_convolution_percent"]) < 0.5 for row in rows
    )
    (dragon,) = example(4, corpus("meshes/dragon_vrip_res3.ply"))
    assert (
        round(dragon["convolution_percent"], 1) == 1.4
        and round(dragon["sweeping_percent"], 1) == 6.7
    )


tap.main(globals())
