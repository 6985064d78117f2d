"""Which pixels are taken for the shape, and when that is in doubt."""
import numpy as np
import tifffile
from PIL import Image
from scipy import ndimage
from skimage import data

import cli
import tap
from reading import assert_inside, assert_refused, inside

DEPTH = 22.3 - np.hypot(*np.ogrid[-45:45, -50:70])
DISC = DEPTH > 0
COVER = np.clip(DEPTH + 0.5, 0, 1)


def assert_disc(source: str, *options: object) -> None:
    """To within a pixel of its outline."""
    assert abs(DEPTH[inside(source, *options) != DISC]).max(initial=0) < 1, source


def page_of_discs(random: np.random.Generator) -> np.ndarray:
    y, x = np.mgrid[:240, :320]
    mask = np.zeros(x.shape, bool)
    for row in range(3):
        for column in range(4):
            centre = np.array([40 + 80 * column, 40 + 80 * row]) + random.uniform(-8, 8, 2)
            mask |= np.hypot(x - centre[0], y - centre[1]) < random.uniform(10, 24)
    return mask


def test_uneven_light() -> None:
    """Either the shape is right, or a warning says that it may not be. Most must be right."""
    random = np.random.default_rng(2)
    y, x = np.mgrid[:240, :320] / 320
    lights = {"even": 1 + 0 * x, "ramp": 0.2 + 0.8 * x, "slant": 1 - 0.45 * (x + y),
              "vignette": 1 - 2 * ((x - 0.5)**2 + (y - 0.37)**2),
              "lamp": 0.2 + 0.8 * np.exp(-((x - 0.2)**2 + (y - 0.2)**2) / 0.2),
              "shadow": 0.65 + 0.35 * np.tanh((x - 0.6) / 0.06),
              "corner": 1 - 0.7 * np.exp(-(x**2 + y**2) / 0.02),
              "folds": 0.62 + 0.38 * np.sin(14 * x + 3 * y)}
    right = 0
    for name, light in lights.items():
        for ink, paper in ((90, 240), (240, 100)):
            mask = page_of_discs(random)
            grey = np.where(mask, ink, paper) * light + random.normal(0, 2, mask.shape)
            Image.fromarray(grey.clip(0, 255).astype("u1")).save("a.jpg", quality=92)
            said = cli.run("compute", "a.jpg", "--field", "inside", "-o", "a.npy").stderr
            good = (np.load("a.npy") != mask).sum() < 0.03 * mask.sum()
            right += good
            assert good or "does not fit this image" in said, (name, ink, said)
            assert name != "even" or not said, said
    assert right >= 12, right


def test_uneven_light_in_stacks() -> None:
    random = np.random.default_rng(5)
    z, y, x = np.mgrid[:24, :64, :80]
    mask = np.zeros(z.shape, bool)
    for centre in random.uniform([3, 8, 8], [21, 56, 72], (12, 3)):
        mask |= (z - centre[0])**2 + (y - centre[1])**2 + (x - centre[2])**2 < 36
    for light, says in ((1, ""), (0.2 + x / 100, "levelled"), (np.exp(-z / 15), "levelled")):
        for ink, paper in ((900, 2400), (2400, 800)):
            grey = np.where(mask, ink, paper) * light + random.normal(0, 10, z.shape)
            tifffile.imwrite("a.tif", grey.astype("u2"))
            assert_inside(mask, "a.tif", says=says)
    assert_inside(mask, "a.tif", "--lighting", "uneven")
    assert (inside("a.tif", "--lighting", "even") != mask).mean() > 0.05


def test_small_shadows() -> None:
    """One lies over ink, one has a penumbra, and one comes in over the border."""
    random = np.random.default_rng(7)
    mask = page_of_discs(random)
    y, x = np.mgrid[:240, :320]
    page = ndimage.gaussian_filter(np.where(mask, 40.0, 220), 0.5)
    noise = random.normal(0, 2, mask.shape)
    for column, row, radius, softness in ((140, 110, 40, 0.7), (160, 80, 20, 7), (320, 0, 30, 0.7)):
        shade = 0.5 + 0.5 * np.tanh((radius - np.hypot(x - column, y - row)) / softness)
        Image.fromarray((page * (1 - 0.6 * shade) + noise).astype("u1")).save("a.png")
        said = cli.run("compute", "a.png", "--field", "inside", "-o", "a.npy").stderr
        assert "may be a shadow" in said, (radius, said)
        mended = inside("a.png", "--threshold", said.split("--threshold")[1].strip(" .\n"))
        assert not (mended & ~mask).any() and mended.sum() > 0.85 * mask.sum(), radius
    tones = random.uniform(20, 100, 13)[ndimage.label(mask)[0]]
    Image.fromarray((np.where(mask, tones, 220) + noise).astype("u1")).save("a.png")
    assert_inside(mask, "a.png")


def test_ripples_are_not_objects() -> None:
    Image.fromarray(data.cell()).save("a.png")
    assert ndimage.label(inside("a.png"))[1] == 1
    mask = page_of_discs(np.random.default_rng(8))
    faint = np.where(np.indices(mask.shape)[1] < 160, 200, 70)
    noise = np.random.default_rng(8).normal(0, 2, mask.shape)
    Image.fromarray((np.where(mask, faint, 30) + noise).astype("u1")).save("a.png")
    inside("a.png", says="does not fit")


def test_frames() -> None:
    for width in (1, 3, (1, 2), ((1, 1), (1, 0))):
        framed = np.pad(DISC, width, constant_values=True)
        for picture, side in ((framed, "light"), (~framed, "dark")):
            Image.fromarray(picture).save("a.png")
            assert_inside(~framed, "a.png", says=f"--foreground {side}")
            assert_inside(framed, "a.png", "--foreground", side)
    tifffile.imwrite("a.tif", np.stack([framed] * 5).astype("u1") * 255)
    inside("a.tif", says="frame")
    Image.fromarray(np.pad(255 * COVER, 1, constant_values=255).astype("u1")).save("a.png")
    assert cli.run("info", "a.png").stderr.count("warning") == 1
    Image.fromarray(np.pad(255 - 255 * COVER, 1).astype("u1")).save("a.png")
    within = inside("a.png", "--foreground", "dark")[1:-1, 1:-1]
    assert abs(DEPTH[within != DISC]).max(initial=0) < 1
    coloured = np.where(DISC[..., None], [200, 0, 0], 255).astype("u1")
    Image.fromarray(np.pad(coloured, ((1, 1), (1, 1), (0, 0)))).save("a.png")
    inside("a.png", says="--foreground dark")
    assert_inside(np.pad(DISC, 1, constant_values=True), "a.png", "--foreground", "dark",
                  "--labels", "merge")
    # A margin round a block, a disc, or a mask that says which side it means, is no frame.
    for mask, value in ((np.ones_like(DISC), 255), (DISC[23:-22, 28:-47], 255), (~DISC, 1)):
        Image.fromarray(np.pad(mask, 1).astype("u1") * value).save("a.png")
        assert_inside(np.pad(mask, 1), "a.png")


def test_border_without_data() -> None:
    noise = np.random.default_rng(1).normal(0, 3, DISC.shape)
    for ink, paper in ((40, 200), (200, 40)):
        np.save("a.npy", np.pad(np.where(DISC, ink, paper) + noise, 6, constant_values=np.nan))
        assert_inside(np.pad(DISC, 6), "a.npy")


def test_whole_level_sets() -> None:
    stepped = ndimage.distance_transform_edt(DISC) - ndimage.distance_transform_edt(~DISC)
    for depth in (DEPTH, 100 * DEPTH, stepped, DEPTH.clip(-3, 3)):
        for sign in (1, -1):
            np.save("a.npy", np.rint(sign * depth).astype("i2"))
            assert_inside(np.rint(depth) > 0, "a.npy")
    # Neither a scan in Hounsfield units nor a mask with a value for "ignore" is one.
    noise = np.random.default_rng(1).normal(0, 15, DISC.shape)
    for scan in (1020 * COVER - 1000 + noise, 1040 * COVER - 1000):
        np.save("a.npy", scan.astype("i2"))
        assert_disc("a.npy")
    np.save("a.npy", np.where(DEPTH < -40, -1, 7 * DISC))
    assert_inside(DISC, "a.npy", says="may be labels")


def test_masks_that_were_jpegs() -> None:
    for quality in (75, 95, 99):
        for mask in (DISC, ~DISC):
            Image.fromarray(mask.astype("u1") * 255).save("a.jpg", quality=quality)
            Image.open("a.jpg").save("a.png")
            assert_inside(DISC, "a.png")


def test_gradients_are_not_labels() -> None:
    mask = page_of_discs(np.random.default_rng(4))
    y, x = np.mgrid[:240, :320] / 320
    for light, says in ((0.97 + 0.03 * x, ""), (0.8 + 0.2 * x, ""), (0.3 + 0.7 * x, "levelled"),
                        (1 - 0.7 * np.exp(-(x**2 + y**2) / 0.04), "levelled")):
        Image.fromarray(np.rint(np.where(mask, 60, 220) * light).astype("u1")).save("a.png")
        assert_inside(mask, "a.png", says=says)
    np.save("a.npy", (1 / (1 + np.exp(-DEPTH / 2))).astype("f2"))
    assert_disc("a.npy")


def test_patterned_objects() -> None:
    random = np.random.default_rng(6)
    mask = page_of_discs(random)
    y, x = np.mgrid[:240, :320]
    grey = np.where(mask, 200 + 30 * ((x // 9 + y // 9) % 2), 30) + random.normal(0, 2, mask.shape)
    Image.fromarray(grey.astype("u1")).save("a.png")
    assert_inside(mask, "a.png")
    haze = 150 * np.exp(-(x**2 + y**2) / 9000) * ~mask
    Image.fromarray((grey + haze).astype("u1")).save("a.png")
    said = cli.run("compute", "a.png", "--field", "inside", "-o", "a.npy").stderr
    assert "--lighting" in said, said


def test_noise_about_zero() -> None:
    noise = np.random.default_rng(1).normal(0, 0.03, DISC.shape)
    ringing = ndimage.shift(DISC * 1.0, 0.3)
    for values in (DISC + noise, DISC - 0.96 + noise, COVER - 1e-7 * (noise > 0.03), ringing):
        np.save("a.npy", values)
        assert_disc("a.npy")
    for level_set in (DEPTH, -DEPTH.clip(-20, 1), np.tanh(DEPTH), 22.3**2 - (22.3 - DEPTH)**2):
        np.save("a.npy", level_set)
        assert_inside(DISC, "a.npy")


def test_hot_pixels() -> None:
    counts = np.random.default_rng(1).poisson(20, DISC.shape).astype("u2")
    spot = np.zeros_like(DISC)
    spot[3, 3] = True
    tifffile.imwrite("a.tif", np.where(spot, 65535, counts + 800 * DISC).astype("u2"))
    assert_inside(DISC | spot, "a.tif")
    tifffile.imwrite("a.tif", np.where(spot, 65535, counts).astype("u2"))
    assert_inside(spot, "a.tif")


def test_colours_of_one_brightness() -> None:
    cover = COVER[..., None]
    picture = Image.fromarray((cover * [255, 0, 0] + (1 - cover) * [0, 130, 0]).astype("u1"))
    picture.save("a.png")
    picture.save("a.jpg", quality=95)
    inside("a.png", says="--channel 0")
    assert_refused("--channel 0", "a.jpg")
    for name in ("a.png", "a.jpg"):
        assert_disc(name, "--channel", 0)
    Image.fromarray((cover * [0, 0, 255]).astype("u1")).save("a.png")
    assert_disc("a.png")


def test_either_side() -> None:
    half = np.indices((20, 41))[1] < 20
    Image.fromarray(half).save("a.png")
    assert_inside(half, "a.png", says="--foreground dark")
    assert_inside(~half, "a.png", "--foreground", "dark")


def test_traces_of_grey() -> None:
    name = cli.corpus("silhouettes/kimia99-dude0.png")
    assert_inside(np.array(Image.open(name)) < 255, name)
    name = cli.corpus("silhouettes/mtl.pgm")
    assert_inside(np.array(Image.open(name)) > 0, name)


tap.main(globals())
