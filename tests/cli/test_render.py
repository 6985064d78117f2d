"""Animations, and the views of images and objects, as Pillow reads them."""
import os
from pathlib import Path

import numpy as np
from PIL import Image, ImageSequence

import tap
from cli import run

STAR = ("sample:star", "--grid", 97, "--view", "contours", "--size", 360)
SCALE = 8


def pixels(image: Image.Image) -> np.ndarray:
    return np.asarray(image.convert("RGB")).astype(int)


def picture(*arguments: object) -> np.ndarray:
    run("render", *arguments, "-o", "picture.png")
    return pixels(Image.open("picture.png"))


def of_array(array: np.ndarray, *options: object) -> np.ndarray:
    """The colours at the middles of the array's pixels."""
    np.save("array.npy", array)
    size = SCALE * array.shape[-1]
    whole = picture("array.npy", "--bare", "true", "--margin", 0, "--size", size, *options)
    return whole[SCALE // 2::SCALE, SCALE // 2::SCALE]


def test_frames_are_in_equal_ratios() -> None:
    held = ("--colour-reach", 50)
    run("render", *STAR, *held, "--tau-sweep", "0.5,8", "--frames", 3, "-o", "{name}-{frame}.png")
    assert sorted(os.listdir()) == [f"star-00{frame}.png" for frame in range(3)]
    for frame, tau in enumerate((0.5, 2, 8)):
        still = picture(*STAR, *held, "--tau-cells", tau)
        assert np.array_equal(pixels(Image.open(f"star-00{frame}.png")), still), tau


def test_gif_loops_with_steady_colours() -> None:
    for field, theme in (("signed", "light"), ("smooth-signed", "dark")):
        sweep = (*STAR, "--distance-field", field, "--theme", theme, "--tau-sweep", "0.3,300")
        run("render", *sweep, "--frames", 9, "-o", "out.gif")
        run("render", *sweep, "--frames", 9, "-o", "{frame}.png")
        film = Image.open("out.gif")
        assert film.n_frames == 9 and film.info["loop"] == 0
        frames = [pixels(frame) for frame in ImageSequence.Iterator(film)]
        for number, frame in enumerate(frames):
            truth = pixels(Image.open(f"00{number}.png"))
            assert np.abs(frame - truth).mean() < 1.5
            assert np.array_equal(frame[0, 0], truth[0, 0])
            # The colour bars hold still, and the caption does not.
            assert np.array_equal(frame[20:, -42:], frames[0][20:, -42:])
            assert number == 0 or not np.array_equal(frame[:16], frames[number - 1][:16])


def test_default_count_of_frames() -> None:
    run("render", *STAR[:-1], 64, "--tau-sweep", "1,2", "-o", "{frame}.png")
    assert len(os.listdir()) == 48


def test_bad_animations() -> None:
    for options, output, word in (
        (("--tau-sweep", "3,1"), "a.gif", "--tau-sweep"),
        (("--tau-sweep", "0,1"), "a.gif", "--tau-sweep"),
        (("--tau-sweep", "1,nan"), "a.gif", "--tau-sweep"),
        (("--tau-sweep", "1"), "a.gif", "--tau-sweep"),
        (("--tau-sweep", "1,2", "--frames", 1), "a.gif", "--frames"),
        (("--tau-sweep", "1,2", "--tau", 1), "a.gif", "--tau"),
        (("--tau-sweep", "1,2"), "a.png", "{frame}"),
        (("--tau-sweep", "1,2"), "a{frame}.gif", "{frame}"),
        (("--tau-sweep", "1,2", "--view", "winding"), "a.gif", "--view"),
        (("--frames", 4), "a.png", "--tau-sweep"),
        ((), "a.gif", "--tau-sweep"),
        ((), "a{frame}.png", "--tau-sweep"),
    ):
        assert word in run("render", *STAR, *options, "-o", output, status=2).stderr, options
    assert not os.listdir()


def test_frames_spare_the_input() -> None:
    Image.fromarray(np.pad(np.full((4, 4), 255, np.uint8), 4)).save("in001.png")
    before = Path("in001.png").read_bytes()
    run("render", "in001.png", "--tau-sweep", "1,2", "-o", "in{frame}.png", status=1)
    assert os.listdir() == ["in001.png"] and Path("in001.png").read_bytes() == before


def test_image_under_its_outline() -> None:
    ramp = np.tile(np.linspace(0, 255, 40), (30, 1)).astype(np.uint8)
    for threshold in (100, 200):
        np.save("ramp.npy", ramp)
        options = ("--view", "image", "--threshold", threshold, "--foreground", "light")
        row = picture("ramp.npy", "--bare", "true", "--margin", 0, "--size", 400, *options)[150]
        grey = np.ptp(row, axis=1) <= 1
        assert (np.diff(row[grey, 0]) >= 0).all() and np.ptp(row[grey, 0]) > 200
        cut = np.flatnonzero(~grey[:390]).mean()
        assert abs(cut - (10 * 39 * threshold / 255 + 4.5)) < 2.5


def bars() -> np.ndarray:
    """Two that touch, 4 and 10 wide, and one 10 wide beyond a gap whose middle is x = 29.5."""
    labels = np.zeros((40, 50), np.uint32)
    labels[4:36, 6:10], labels[4:36, 10:20], labels[4:36, 40:50] = 3, 4000000001, 4000000002
    return labels


def test_objects_and_territories() -> None:
    plain = ("--view", "objects", "--labels", "separate", "--show-centrelines", "false")
    row = of_array(bars(), *plain)[20]
    assert len({tuple(row[x]) for x in (2, 8, 15, 25, 35, 45)}) == 6
    assert (row[21:29] == row[25]).all() and (row[31:39] == row[35]).all()

    marked = of_array(bars(), *plain, "--object", 4000000001)[20]
    assert (marked[15] == row[15]).all() and (marked[45] != row[45]).any()
    alone = of_array(bars(), *plain, "--object", 4000000001, "--alone", "true")[20]
    assert (alone[15] == row[15]).all() and (alone[31:] == alone[2]).all()
    assert "no object 7" in run("render", "array.npy", *plain, "--object", 7, "-o", "a.png").stderr


def test_thickness_and_centrelines() -> None:
    options = ("--view", "thickness", "--labels", "separate")
    row = of_array(bars(), *options, "--show-centrelines", "false")[20]
    assert np.abs(row[12:18] - row[45]).max() <= 3 < np.abs(row[8] - row[45]).max() - 40
    whole = picture("array.npy", "--bare", "true", "--margin", 0, "--size", 400, *options)[160]
    line = np.flatnonzero(np.abs(whole[88:152] - row[15]).max(axis=1) > 40) + 88
    assert abs(line.mean() - 119.5) < 5


def test_objects_in_a_volume() -> None:
    z, y, x = np.indices((16, 16, 40))
    labels = np.where((np.hypot(y - 7.5, z - 7.5) < 5) & (abs(x - 19.5) < 18), 1 + (x > 19), 0)
    np.save("rods.npy", labels.astype(np.uint8))
    options = ("rods.npy", "--labels", "separate", "--view", "centrelines", "--bare", "true")
    options += ("--size", 300, "--yaw", 0, "--pitch", 0)

    def halves(*more: object) -> list[int]:
        ink = (picture(*options, *more) < 250).any(axis=2)
        return [int(ink[:, :145].sum()), int(ink[:, 155:].sum())]

    left, right = halves()
    assert left > 4000 and abs(left - right) < 0.05 * left
    assert halves("--object", 2, "--alone", "true")[0] == 0
    assert all(100 < count < left / 8 for count in halves("--show-surface", "false"))
    assert "no object 3" in run("render", *options, "--object", 3, "-o", "a.png").stderr


def test_border_does_not_open_objects() -> None:
    """A rod that runs through the whole volume has ends, so one cannot look through it."""
    z, y, _ = np.indices((16, 16, 12))
    np.save("rod.npy", (np.hypot(y - 7.5, z - 7.5) < 5).astype(np.uint8))
    options = ("--view", "centrelines", "--show-centrelines", "false", "--bare", "true")
    end_on = picture("rod.npy", *options, "--size", 100, "--yaw", 90, "--pitch", 0)
    assert (end_on[45:55, 45:55].min(axis=2) < 230).all()


def test_blurred_ball_has_no_shadow() -> None:
    """At a large τ the level set is a ball, whatever sources lie outside it."""
    options = ("--view", "isosurface", "--grid", 32, "--tau-cells", 1000, "--bare", "true")
    y, x = np.indices((120, 120)) - 59.5
    for name in ("knot", "torus"):
        ball = picture(f"sample:{name}", *options, "--size", 120).min(axis=2)
        radius = np.sqrt((ball < 250).sum() / np.pi)
        upper = ball[(np.hypot(x, y) < 0.6 * radius) & (y < 0)]
        assert upper.min() > 70, name


def test_automatic_level_stays_within_the_grid() -> None:
    """A ball that the border had cut would show its grey inside."""
    options = ("sample:torus", "--view", "isosurface", "--grid", 32, "--tau-cells", 1000)
    options += ("--bare", "true", "--size", 120, "--pitch", 80, "--margin", 0.2)
    ball = picture(*options)[50:70, 50:70]
    assert (ball[..., 0] - ball[..., 2] > 30).all()


def test_geodesic_ends() -> None:
    options = ("sample:letters", "--grid", 96, "--view", "geodesic", "--size", 300)
    note = run("render", *options, "-o", "suggested.png").stderr
    ends = note.rstrip(".\n").split()[-2:]
    assert np.abs(picture(*options, *ends) - pixels(Image.open("suggested.png"))).mean() < 0.1
    lost = run("render", *options, ends[0], "--to=-50,0", "-o", "lost.png").stderr
    assert "warning: The goal -50,0 is outside" in lost and Path("lost.png").exists()
    for more in (("-o", "none.png"), ("--tau-sweep", "1,2", "-o", "none.gif")):
        assert "is outside" in run("render", *options, "--from=-50,0", *more, status=1).stderr
    assert not list(Path().glob("none.*"))


def test_zoom_is_sharp_on_any_page() -> None:
    """The page's height is rounded to whole pixels, up or down."""
    options = ("sample:sphere", "--grid", 12, "--view", "objects", "--zoom", 1.3)
    options += ("--bare", "true", "--layout", "700x600", "--show-outline", "false")
    for size in range(200, 205):
        shown = picture("--size", size, *options)
        y, x = np.nonzero((shown == shown[80, 100]).all(axis=2))
        middle = np.array(shown.shape[:2]) / 2 - 0.5
        area = np.hypot(*(np.indices(shown.shape[:2]).T - middle).T)
        assert (area <= area[y, x].max() - 2).sum() <= len(y), size


def test_offsets_and_textures_of_the_blurred_field() -> None:
    """At r from the middle of a disc, the blur takes τ²/2r from the distance."""
    angles = np.linspace(0, 2 * np.pi, 721)
    np.savetxt("disc.csv", 30 * np.c_[np.cos(angles), np.sin(angles)], delimiter=",")
    options = ("disc.csv", "--field", "smooth-signed", "--tau", 6, "--bounds=-50,-50,50,50")
    options += ("--grid", 101)
    run("extract", *options, "--level", -10, "-o", "offset.csv")
    points = np.genfromtxt("offset.csv", delimiter=",", skip_header=1)
    radii = np.hypot(points[:, 1], points[:, 2])
    assert np.abs(30 - radii - 18 / radii + 10).max() < 0.05

    run("compute", *options, "--range=-10,10", "-o", "texture.png")
    radii = np.arange(22, 39)
    found = np.asarray(Image.open("texture.png"))[50, 50 + radii]
    assert np.abs(found - 255 * (40 - radii - 18 / radii) / 20).max() < 1.5


tap.main(globals())
