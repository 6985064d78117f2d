"""Orientation, WebP, animations, textures, channels and the border."""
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
    for exif, turns in ((b"MM\0*\0\0\0\x08\0\1\1\x12\0\4\0\0\0\1\0\0\0\x08\0\0\0\0", 1),
                        (b"MM??\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\x08\0\0\0\0\0\0", 0)):
        PICTURE.save("a.png", exif=exif)
        assert_inside(np.rot90(ELL, turns), "a.png")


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


def test_channels_of_pictures() -> None:
    planes = [np.roll(ELL, step, 1) for step in (0, 3, 6)]
    picture = Image.fromarray(np.dstack(planes).astype("u1") * 255)
    for name in ("a.png", "a.webp", "a.bmp", "a.ppm", "a.tif", "a.jpg"):
        options = {"quality": 98, "subsampling": 0} if name == "a.jpg" else {"lossless": True}
        picture.save(name, **options)
        for channel, plane in enumerate(planes):
            assert_inside(plane, name, "--channel", channel)
        assert_refused("its last is 2", name, "--channel", 3)


def test_a_ramp_of_few_greys_is_cut_in_the_middle() -> None:
    ramp = (np.indices((32, 64)).sum(0) // 12 % 4 * 85).astype("u1")
    Image.fromarray(ramp).save("a.png")
    assert_inside(ramp > 127, "a.png", "--foreground", "light")
    inside("a.png", says="--foreground labels")


def test_border() -> None:
    name = cli.CASES / "images/vessel-crossing.png"
    assert cli.field(name, "exact-signed")[20, 0] == 0.5
    assert cli.field(name, "exact-signed", "--border", "open")[20, 0] == 10.5


tap.main(globals())
