"""Orientation, WebP, animations, textures, labels and uneven light."""
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageOps

import cli
import tap
from reading import assert_inside, assert_refused, inside

ELL = np.zeros((30, 44), bool)
ELL[5:25, 6:14] = ELL[18:25, 6:36] = True
PICTURE = Image.fromarray(ELL.astype("u1") * 255)


def test_orientation() -> None:
    assert inside(cli.CASES / "images/exif6.png").shape == (40, 30)
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[0x112] = orientation
        for name in ("a.png", "a.webp"):
            PICTURE.save(name, exif=exif, lossless=True)
            assert_inside(np.array(ImageOps.exif_transpose(Image.open(name)).convert("1")), name)


def test_webp() -> None:
    PICTURE.save("lossy.webp", quality=80)
    clear = Image.new("RGBA", PICTURE.size, (200, 30, 30))
    clear.putalpha(PICTURE)
    clear.save("clear.webp", quality=80)
    for name in ("lossy.webp", "clear.webp"):
        assert_inside(ELL, name)
        Path(name).write_bytes(Path(name).read_bytes()[:-30])
        assert_refused("cut short", name)
    Path("huge.webp").write_bytes(b"RIFF\x16\0\0\0WEBPVP8X\n\0\0\0\2\0\0\0" + b"\xff\xef\0" * 2)
    assert_refused("limit", "huge.webp")


def test_animations() -> None:
    masks = [np.roll(ELL, 2 * step, 1) for step in range(3)]
    first, *rest = [Image.fromarray(mask.astype("u1") * 255) for mask in masks]
    for name, options in (("a.webp", {"lossless": True}), ("a.gif", {}), ("b.gif", {"disposal": 2}),
                          ("c.gif", {"disposal": [1, 3, 1]})):
        first.save(name, save_all=True, append_images=rest, **options)
        assert_inside(ELL, name, says="--time 1")
        with Image.open(name) as image:
            for time in range(3):
                image.seek(time)
                assert_inside(np.array(image.convert("L")) > 127, name, "--time", time)
        assert_refused("no time point 3", name, "--time", 3)
    first.save("a.png", save_all=True, append_images=rest)
    assert_inside(ELL, "a.png", says="animated")


def test_textures() -> None:
    """The shape holds the whole border, so only the chunks can tell which side is inside."""
    tifffile.imwrite("a.tif", ~ELL)
    for field in ("signed", "exact-signed", "inside"):
        for options in ((), ("--range", "-2,7.3"), ("--range", "9,-1", "--depth", 16),
                        ("--range", "-1,2", "--negative-inside")):
            cli.run("compute", "a.tif", "--field", field, "--tau", 2, "-o", "a.png", *options)
            assert_inside(~ELL, "a.png")
    cli.run("compute", "a.tif", "--field", "winding", "-o", "a.png")
    assert_inside(~ELL, "a.png")
    cli.run("compute", "a.tif", "--field", "exact", "-o", "a.png")
    inside("a.png", says="--threshold")

    y, x = np.mgrid[:40, :40]
    np.save("disc.npy", 12.3 - np.hypot(x - 19.2, y - 20.4))
    cli.run("compute", "disc.npy", "--field", "exact-signed", "--range", "-2,5", "-o", "a.png")
    np.testing.assert_allclose(cli.field("a.png", "exact-signed"), np.load("disc.npy"), atol=0.06)


def test_channels_of_arrays() -> None:
    array = np.stack([ELL, ~ELL, ELL])
    for stored in (array, np.moveaxis(array, 0, 2), np.asfortranarray(array)):
        np.save("a.npy", stored)
        assert_inside(~ELL, "a.npy", "--channel", 1)
    np.save("a.npy", np.stack([array, ~array]))
    assert_refused("--channel", "a.npy")
    assert_inside(~array, "a.npy", "--channel", 1)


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
    assert right >= 10, right


tap.main(globals())
