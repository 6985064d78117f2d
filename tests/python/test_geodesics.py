"""The geodesics and paths, against closed forms and scikit-fmm."""
import json
import warnings

import numpy as np
import pytest

import cli
import journeys
import tap
from solids import CUBE, CUBE_FACES
from tauscope import Shape, TauscopeWarning, compute, path

BOTH = ["geodesic", "exact-geodesic"]
ROOM = [(0, 0), (40, 0), (40, 30), (0, 30)]


def test_closed_forms_as_closely_as_scikit_fmm():
    for name, journey in journeys.closed_forms(120, 40).items():
        ours, theirs = journey.errors(journey.ours()), journey.errors(journey.theirs())
        assert ours[0] <= theirs[0] and ours[1] <= theirs[1], (name, ours, theirs)


def test_several_starts_between_nodes():
    random = np.random.default_rng(1)
    for step in ((1,), (1, 1), (0.3, 0.5), (1, 1, 2)):
        size = (40,) * len(step)
        starts = random.uniform(0, 39, (4, len(step))) * step
        at = np.stack(journeys.axes(size, step), -1)
        truth = np.linalg.norm(at[..., None, :] - starts, axis=-1).min(-1)
        shape = Shape.from_mask(np.ones(size), pixel_size=step)
        times = compute(shape, "exact-geodesic", from_=starts)["exact-geodesic"]
        assert np.abs(times - truth).max() < 0.5 * max(step), step
        assert np.abs(times - truth).mean() < 0.05 * max(step), step
        slow = compute(shape, "exact-geodesic", from_=starts, speed=np.full(size, 0.25))
        assert np.allclose(slow["exact-geodesic"], 4 * times, atol=1e-3)


def test_speeds_of_any_contrast():
    speed = np.ones((9, 60))
    speed[:, 20:25], speed[:, 40] = 1e-9, 1e-3
    times = compute(Shape.from_mask(speed > 0), "exact-geodesic", from_=(0, 4), speed=speed)
    assert times["exact-geodesic"][4, 59] == pytest.approx(5e9 + 1e3 + 53, abs=30)


def test_the_decay_along_each_axis_is_true():
    shape = Shape.from_mask(np.ones((101, 401)), pixel_size=(0.5, 2))
    values = compute(shape, "geodesic", from_=(100, 100), tau=2)["geodesic"]
    assert values[50, 200] == 0 and values.min() == 0
    expected = 40 + np.log(80 / 40)  # φ ∼ exp(−r/τ) / √r
    assert values[50, 360] - values[50, 280] == pytest.approx(expected, abs=0.05)
    assert values[90, 200] - values[70, 200] == pytest.approx(expected, abs=0.05)


def spiral(side, width):
    mask = np.zeros((side, side), bool)
    x, y, dx, dy = 0, 0, 1, 0
    runs = [side - width] + [run for run in range(side - width, width, -width - 1) for _ in "ab"]
    for run in runs:
        ex, ey = x + dx * run, y + dy * run
        mask[min(y, ey):max(y, ey) + width, min(x, ex):max(x, ex) + width] = True
        x, y, dx, dy = ex, ey, -dy, dx
    return mask, (x, y)


def test_a_corridor_100000_cells_long():
    for side, width in ((452, 1), (640, 3)):
        mask, end = spiral(side, width)
        result = compute(Shape.from_mask(mask), BOTH, from_=(0, 0))
        assert result["exact-geodesic"][end[::-1]] > 100000
        assert result["geodesic"][end[::-1]] > 100000
        assert all((np.isfinite(values) == mask).all() for values in result.values())
    assert path(Shape.from_mask(mask), (0, 0), end)[-1, 2] > 100000


def test_walls_thinner_than_a_cell():
    for left, right in ((20.3, 20.4), (20, 21), (20, 20.5)):
        slit = [(0, 0), (left, 0), (left, 20), (right, 20), (right, 0), *ROOM[1:]]
        for field in BOTH:
            with warnings.catch_warnings(action="ignore"):
                rows = path(
                    Shape.from_curves([slit]),
                    (left - 0.1, 5),
                    (right + 0.1, 5),
                    field=field,
                    spacing=1,
                    margin=0,
                )
            x, y = rows[:, 0], rows[:, 1]
            crossing = (np.maximum(x[1:], x[:-1]) > left) & (np.minimum(x[1:], x[:-1]) < right)
            assert crossing.any() and (y[1:][crossing] >= 20).all() and rows[-1, 2] < 45

    boxes = np.concatenate([CUBE * 5 + (0.1, -5, -5), CUBE * 5 - (10.1, 5, 5)])
    apart = Shape.from_mesh(boxes, np.concatenate([CUBE_FACES, CUBE_FACES + len(CUBE)]))
    with warnings.catch_warnings(action="ignore"), pytest.raises(ValueError, match="be reached"):
        path(apart, (-5, 1, 1), (5, 1, 1), bounds=(-9.5, -6, -6, 9.5, 6, 6), spacing=1)


def test_buried_edges_are_no_walls():
    shape = Shape.from_curves([ROOM, np.add(ROOM, (20.3, 0))])
    with warnings.catch_warnings(action="ignore"):
        rows = path(shape, (5, 15), (55, 15), field="exact-geodesic", spacing=1)
    assert rows[-1, 2] == pytest.approx(50, abs=0.01)


def read_path(*arguments):
    cli.run("path", *arguments, "-o", "path.csv")
    return np.genfromtxt("path.csv", delimiter=",", names=True)


def test_an_open_curve_is_a_wall():
    for x in (20, 20.5):
        paths = [
            {"kind": "closed", "vertices": ROOM},
            {"kind": "open", "vertices": [(x, 0), (x, 20)]},
        ]
        with open("room.tauscope", "w") as file:
            json.dump({"tauscope": 1, "paths": paths}, file)
        rows = read_path(
            "room.tauscope", "--from=10,5", "--to=30,5", "--spacing=1", "--field=exact-geodesic"
        )
        assert 36 < rows["length"][-1] < 38.5


def test_paths_are_short_and_refract():
    journey = journeys.round_a_ball(150)
    rows = path(Shape.from_mask(journey.inside), journey.start, (140, 80), field="exact-geodesic")
    assert rows[-1, 2] == pytest.approx(journey.truth[80, 140], rel=0.015)
    assert np.allclose(np.diff(rows[:, 2]), np.hypot(*np.diff(rows[:, :2], axis=0).T))
    assert np.allclose(
        rows[:, 3],
        np.minimum(np.hypot(*(rows[:, :2] - 75).T) - 30, 149.5 - rows[:, 0]).clip(
            max=rows[:, 0] + 0.5
        ),
        atol=0.6,
    )
    journey = journeys.refraction(150, 2)
    rows = path(
        Shape.from_mask(journey.inside),
        journey.start,
        (140, 120),
        field="exact-geodesic",
        speed=journey.speed,
    )
    time = (np.diff(rows[:, 2]) / np.where(rows[1:, 1] + rows[:-1, 1] > 149, 2, 1)).sum()
    assert time == pytest.approx(journey.truth[120, 140], rel=0.003)


def test_clearance_grows_with_tau():
    ends = "--from=2.025,7.825", "--to=28.025,1.825"
    depot = cli.corpus("practice", "depot.yaml")
    paths = [read_path(depot, *ends, "--tau-cells", tau) for tau in (1, 2, 4, 10, 30)]
    assert (np.diff([rows["clearance"].min() for rows in paths]) > 0.05).all()
    assert (np.diff([rows["length"][-1] for rows in paths]) > 0).all()
    assert list(paths[0][0])[:3] == [2.025, 7.825, 0] and list(paths[0][-1])[:2] == [28.025, 1.825]


def test_the_command_line_agrees():
    random = np.random.default_rng(2)
    for size, starts in (((20, 30), [(2, 3), (25, 15)]), ((8, 9, 10), [(1, 1, 1), (8, 7, 6)])):
        speed = random.uniform(1, 2, size).astype(np.float32)
        speed[..., :6, 4] = 0
        np.save("speed.npy", speed)
        np.save("room.npy", np.ones(size, bool))
        words = [f"--from={','.join(map(str, start))}" for start in starts] + ["--speed=speed.npy"]
        result = compute(Shape.from_mask(np.ones(size)), BOTH, from_=starts, speed=speed)
        for name in BOTH:
            assert np.array_equal(cli.field("room.npy", name, "--float64", *words), result[name])
            assert (np.isinf(result[name]) == (speed == 0)).all()
    rows = read_path("room.npy", *words, "--to=5,1,1")
    assert (
        rows.dtype.names == ("x", "y", "z", "length", "clearance") and rows[-1]["clearance"] == 0.5
    )
    assert (
        "flat" in cli.run("path", "room.npy", *words, "--to=5,1,1", "-o", "a.svg", status=1).stderr
    )
    cli.run("compute", "room.npy", *words, "--field=geodesic", "-o", "speed.npy", status=1)
    assert np.array_equal(np.load("speed.npy"), speed)


def test_a_painted_speed_lies_as_the_map_does():
    from PIL import Image

    Image.new("L", (12, 8), 254).save("map.pgm")
    with open("map.yaml", "w") as file:
        file.write("image: map.pgm\nresolution: 1\norigin: [0, 0, 0]\n")
    painted = np.full((8, 12), 2, np.uint8)
    painted[0] = 0
    Image.fromarray(painted).save("speed.png")
    times = cli.field("map.yaml", "exact-geodesic", "--from=0.5,0.5", "--speed=speed.png")
    assert np.isinf(times[-1]).all() and times[0, 4] == 2


def test_samples_and_other_outputs():
    for name in ("sample:maze", "sample:floor-plan"):
        assert read_path(name, "--grid=200")["clearance"].min() > 0
    cli.run("path", "sample:maze", "--grid=200", "-o", "path.svg")
    assert '<path d="M2 2L' in open("path.svg").read()
    words = "sample:maze", "--grid=200", "--field=geodesic"
    cli.run("extract", *words, "--level=50", "-o", "front.csv")
    assert np.isfinite(np.loadtxt("front.csv", delimiter=",", skiprows=1)).all()
    cli.run("compute", *words, "-o", "times.png")
    from PIL import Image

    assert len(np.unique(Image.open("times.png"))) > 100


def test_bad_input():
    mask = np.ones((10, 20), bool)
    mask[:, 8:12] = False
    np.save("rooms.npy", mask)
    for name, speed in (
        ("negative", -np.ones((10, 20))),
        ("nan", np.where(mask, 1, np.nan)),
        ("turned", np.ones((20, 10))),
    ):
        np.save(f"{name}.npy", speed)
        with pytest.raises(ValueError, match="^speed: "):
            compute(Shape.from_mask(mask), BOTH, from_=(1, 1), speed=speed)
    for words, message in (
        ("--from=9,4 --to=1,1", "start 9,4 is outside the shape. The nearest point inside is 7,4"),
        (
            "--from=1,1 --to=30,-7",
            "goal 30,-7 is outside the shape. The nearest point inside is 19,0",
        ),
        ("--from=1,1 --to=15,1", "cannot be reached"),
        ("--to=1,1", "--from"),
        ("--from=1,1", "--to"),
        ("--from=1,1,1 --to=2,2", "in 2D"),
        ("--from=1,1 --to=2,2 --speed=negative.npy", "negative.npy: The speed is negative"),
        ("--from=1,1 --to=2,2 --speed=nan.npy", "nan.npy: The speed is NaN at 8,0"),
        ("--from=1,1 --to=2,2 --speed=turned.npy", "turned.npy: The speed has 10 × 20 values"),
    ):
        assert (
            message in cli.run("path", "rooms.npy", *words.split(), "-o", "a.csv", status=1).stderr
        )
    with pytest.raises(FileNotFoundError):
        open("a.csv")
    with pytest.raises(ValueError, match="from_"):
        compute(Shape.from_mask(mask), "geodesic")
    with pytest.warns(TauscopeWarning, match="τ = 4 cells"):
        compute(Shape.from_mask(mask), "geodesic", from_=(1, 1), speed=np.full((10, 20), 0.25))


def test_a_grid_that_is_too_large_names_one_that_fits():
    np.save("hall.npy", np.ones((400, 500), bool))
    words = (
        "compute",
        "hall.npy",
        "--field=geodesic",
        "--from=9,9",
        "--max-memory=40M",
        "-o",
        "a.npy",
    )
    fitting = cli.run(*words, status=1).stderr.split("--grid ")[1].split(",")[0]
    cli.run(*words, "--grid", fitting)


if __name__ == "__main__":
    tap.main(globals())
