"""tauscope-cli query. Its numerics are tested through the Python package."""
from pathlib import Path

import numpy as np

import tap
from cli import run


def square():
    Path("square.csv").write_text("0,0\n8,0\n8,8\n0,8\n0,0\n")
    return "square.csv"


def test_order_and_duplicates_are_kept():
    Path("at.csv").write_text("name;y;x\nb;4;11,5\na;4;1\nb;4;11,5\nfar;-4000;-3000\n")
    run("query", square(), "--at", "at.csv", "--field", "inside,exact-signed",
        "--field", "gradient", "-o", "out.csv")
    header, *rows = Path("out.csv").read_text().splitlines()
    assert header == "x,y,inside,exact-signed,grad-x,grad-y"
    np.testing.assert_allclose(
        np.loadtxt(rows, delimiter=","),
        [[11.5, 4, 0, -3.5, 1, 0], [1, 4, 1, 1, 1, 0],
         [11.5, 4, 0, -3.5, 1, 0], [-3000, -4000, 0, -5000, -0.6, -0.8]],
        atol=0.01,
    )


def test_arrays():
    np.save("at.npy", np.asfortranarray([[4, 4], [1, 7], [9, 4]], ">i2"))
    done = run("query", square(), "--at", "at.npy", "--field", "exact-signed,inside",
               "--negative-inside", "-o", "out.npy")
    assert np.load("out.npy").tolist() == [[-4, 1], [-1, 1], [1, 0]] and not done.stderr
    np.save("none.npy", np.empty((0, 2)))
    run("query", square(), "--at", "none.npy", "--field", "distance", "-o", "out.npy")
    assert np.load("out.npy").shape == (0, 1)


def test_seven_dimensions():
    sources, points = np.random.default_rng(1).random((2, 50, 7))
    np.savetxt("set.csv", sources, delimiter=",")
    np.save("set.npy", sources)
    np.save("at.npy", points)
    radii = np.linalg.norm(points[:, None] - sources, axis=2)
    common = ["--at", "at.npy", "--field", "distance,gradient", "-o", "out.npy"]
    assert "--tau" in run("query", "set.csv", *common, status=1).stderr
    assert "--dim 3" in run("query", "set.csv", *common, "--tau", 0.2).stderr
    assert not run("query", "set.npy", *common, "--tau", 0.2, "--as", "points").stderr
    found = np.load("out.npy")
    assert found.shape == (50, 8)
    np.testing.assert_allclose(found[:, 0], -0.2 * np.log(np.exp(-radii / 0.2).sum(1)), atol=1e-4)


def test_refusals():
    np.save("at.npy", np.ones((4, 3)))
    np.save("nan.npy", [[0, 0], [0, np.nan]])
    Path("at.csv").write_text("1,2\n")
    for status, cause, at, name, output in [
        (2, "“medial” exists only on a grid", "at.csv", "medial", "out.csv"),
        (2, ".csv or .npy", "at.csv", "distance", "out.png"),
        (1, "at.npy: The array is 4 × 3", "at.npy", "distance", "out.csv"),
        (1, "nan.npy: Point 1", "nan.npy", "distance", "out.csv"),
        (1, "absent.csv", "absent.csv", "distance", "out.csv"),
        (1, "at.csv", "at.csv", "distance", "at.csv"),
        (1, "grad-z", "at.csv", "grad-z", "out.csv"),
    ]:
        done = run("query", square(), "--at", at, "--field", name, "-o", output, status=status)
        assert cause in done.stderr, done.stderr
    assert Path("at.csv").read_text() == "1,2\n" and not Path("out.csv").exists()


tap.main(globals())
