"""Label images in every format, read and written."""
import gzip
from collections.abc import Iterator
from pathlib import Path

import nibabel
import numpy as np
import tifffile
from PIL import Image
from scipy import ndimage

import cli
import tap
from reading import assert_inside, inside

SEPARATE = ("--labels", "separate")
TOUCH = "--labels separate"


def cells(count: int, reach: float) -> np.ndarray:
    """Numbered in array order, as a watershed's are."""
    seeds = np.zeros((60, 70), int)
    places = np.random.default_rng(count).choice(seeds.size, count, replace=False)
    seeds.flat[np.sort(places)] = np.arange(1, count + 1)
    distance, nearest = ndimage.distance_transform_edt(seeds == 0, return_indices=True)
    return np.where(distance <= reach, seeds[tuple(nearest)], 0)


def save_everywhere(labels: np.ndarray) -> Iterator[str]:
    for kind in ("u4", "i8", "f8"):
        tifffile.imwrite("a.tif", labels.astype(kind))
        np.save("a.npy", labels.astype(kind))
        yield from ("a.tif", "a.npy")
    if labels.max() < 2**16:
        for name in ("a.png", "a.pgm"):
            Image.fromarray(labels.astype("i4")).save(name)
            yield name
    if labels.max() < 2**8:
        grey = Image.fromarray(labels.astype("u1"))
        indexed = grey.copy()
        indexed.putpalette([0, 0, 0, *np.random.default_rng(0).integers(0, 256, 765)])
        for picture, kinds in ((grey, "png bmp gif webp"), (indexed, "png bmp gif tif")):
            for kind in kinds.split():
                picture.save(f"a.{kind}", lossless=True, optimize=False)
                yield f"a.{kind}"


def test_every_format() -> None:
    for count, reach, first in ((6, 18, 1), (50, 99, 1), (30, 7, 65506), (2, 35, 2**32 - 2),
                                (30, 99, 2**24 - 9)):
        numbers = cells(count, reach)
        labels = np.where(numbers, numbers + first - 1, 0)
        for name in save_everywhere(labels):
            assert (cli.field(name, "label", *SEPARATE) == labels).all(), (name, first)
            assert_inside(labels > 0, name, says=TOUCH)
        assert_inside(labels == labels.max(), name, "--labels", labels.max())
        assert_inside(labels > 0, name, "--labels", "merge")


def test_colours() -> None:
    numbers = cells(20, 9)
    colours = np.random.default_rng(0).integers(0, 256, (21, 3), "u1")
    colours[0] = 0
    for name in ("a.png", "a.webp", "a.ppm", "a.bmp", "a.tif"):
        Image.fromarray(colours[numbers]).save(name, lossless=True)
        assert (cli.field(name, "label", *SEPARATE) == colours[numbers] @ [65536, 256, 1]).all()


def read_nrrd(name: str) -> np.ndarray:
    head, data = Path(name).read_bytes().split(b"\n\n", 1)
    keys = dict(line.split(": ", 1) for line in head.decode().splitlines() if ": " in line)
    data = gzip.decompress(data) if keys["encoding"] == "gzip" else data
    kind = np.dtype(keys["type"]).newbyteorder("<")
    return np.frombuffer(data, kind).reshape([int(size) for size in keys["sizes"].split()[::-1]])


def test_written_as_integers() -> None:
    numbers = np.stack([cells(6, 18)] * 2)
    readers = {"npy": np.load, "tif": tifffile.imread,
               "nii.gz": lambda name: np.asanyarray(nibabel.load(name).dataobj).T,
               "nrrd": read_nrrd}
    for first in (1, 300, 2**32 - 6):
        labels = np.where(numbers, numbers + first - 1, 0)
        np.save("a.npy", labels)
        for kind, read in readers.items():
            name = f"b.{kind}"
            assert not cli.run("compute", "a.npy", *SEPARATE, "--field", "label", "-o", name).stderr
            assert read(name).dtype.kind == "u" and (read(name) == labels).all(), (name, first)
            assert (cli.field(name, "label", *SEPARATE) == labels).all(), (name, first)


def refusal(values: np.ndarray, *options: object) -> str:
    np.save("a.npy", values)
    return cli.run("compute", "a.npy", "--field", "label", "-o", "b.npy", *options, status=1).stderr


def test_bad_input() -> None:
    labels = cells(3, 20)
    assert "1, 2, 3" in refusal(labels, "--labels", 9)
    assert "--threshold" in refusal(labels * 0.4, *SEPARATE)
    assert "4,294,967,295" in refusal(labels * 2**31, *SEPARATE)
    np.save("a.npy", labels - 1)
    assert_inside(labels > 1, "a.npy", *SEPARATE, says="negative")
    np.save("a.npy", np.array([[1, 0, 2], [1, 0, 2]]))
    assert inside("a.npy").sum() == 4


def test_corpus() -> None:
    for name, count in (("silhouettes/stardist-mask2d.tif", 125),
                        ("silhouettes/stardist-mask3d.tif", 51),
                        ("practice/xy_8bit_labels__touching_and_soma.tif", 2)):
        labels = tifffile.imread(cli.corpus(name))
        found = cli.field(cli.corpus(name), "label", *SEPARATE)
        assert (found == labels).all() and len(np.unique(found)) == count + 1, name
        touch = ((ndimage.maximum_filter(labels, 3) > labels) & (labels > 0)).any()
        assert_inside(labels > 0, cli.corpus(name), says=TOUCH if touch else "")
    name = cli.corpus("practice/xy_8bit_binary__glialcell.tif")
    assert_inside(tifffile.imread(name) > 0, name)


tap.main(globals())
