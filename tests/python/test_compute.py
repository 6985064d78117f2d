"""compute against the command line."""
import doctest
import io
import re
import sys
import tracemalloc

import numpy as np
import pytest

import cli
import tap
import tauscope
from solids import CUBE, CUBE_FACES, FLOWER, ball
from tauscope import Shape, compute

FIELDS = cli.run("--complete", "compute", "--field").stdout.split()
# Another Python, such as conda's, brings its own FFTW, which rounds differently.
ROUNDING = 0 if sys.base_prefix == "/usr" else 1e-10


def agree(shape, path, *reading, **options):
    """Every field is the same from both, or refused by both."""
    words = [
        f"--{name.rstrip('_').replace('_', '-')}={','.join(map(str, np.ravel(value))).lower()}"
        for name, value in options.items()
    ]
    results = {}
    for name in FIELDS:
        try:
            results[name] = compute(shape, name, **options)
        except ValueError:
            cli.run("compute", path, "--field", name, "-o", "x.npy", *reading, *words, status=1)
    cli.run("compute", path, "--field", ",".join(results), "-o", "{field}-cli.npy",
            "--float64", *reading, *words)
    together, grid = compute(shape, list(results), **options), cli.info(path, *reading, *words)
    assert (together.origin, together.spacing) == (tuple(grid["origin"]), tuple(grid["spacing"]))
    for name, found in together.items():
        expected = np.load(f"{name}-cli.npy")
        assert found.dtype == expected.dtype, name
        np.testing.assert_allclose(found, expected, rtol=0, atol=ROUNDING, err_msg=name)
    return set(results)


def test_masks_and_labels():
    np.save("disc.npy", ball(30, 41))
    agree(Shape.from_mask(ball(30, 41)), "disc.npy", tau_cells=2, negative_inside=True)
    np.save("ball.npy", ball(12, 15, 17))
    shape = Shape.from_mask(ball(12, 15, 17), pixel_size=(1, 1, 2))
    assert agree(shape, "ball.npy", "--pixel-size=1,1,2", tau=2.5, from_=(8, 7, 12)) == set(FIELDS)


def test_curves_points_and_meshes():
    np.savetxt("flower.csv", FLOWER, delimiter=",")
    agree(Shape.from_curves([FLOWER]), "flower.csv", "--as=curve", grid=40, sources="subcell")
    loose = agree(
        Shape.from_points(FLOWER), "flower.csv", "--as=points", bounds=(-9, -9, 20, 5), spacing=1
    )
    assert "distance" in loose and "signed" not in loose
    with open("cube.obj", "w") as obj:
        np.savetxt(obj, CUBE, "v %g %g %g")
        np.savetxt(obj, CUBE_FACES + 1, "f %d %d %d")
    agree(Shape.from_mesh(CUBE, CUBE_FACES), "cube.obj", grid=16, margin=0.3)


def test_any_type_order_and_stride():
    mask = ball(20, 26)
    expected = compute(Shape.from_mask(mask), "signed")["signed"]
    wide = np.repeat(mask, 2, axis=1)
    types = (mask.tolist(), mask * -0.5, mask.astype(">u2") * 256)
    for array in (*types, np.asfortranarray(mask), wide[:, ::2]):
        found = compute(Shape.from_mask(array), ["signed"], dtype=np.float32)["signed"]
        assert found.dtype == np.float32
        np.testing.assert_allclose(found, expected, atol=1e-5)


def test_a_contiguous_array_is_not_copied():
    pixels = ball(600, 600).astype(np.float64)
    out = np.empty(pixels.shape)
    tracemalloc.start()
    Shape.from_mask(pixels)
    tauscope.distance_transform_edt(pixels, distances=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < pixels.size / 4


def test_warnings_name_keywords():
    with pytest.warns(tauscope.TauscopeWarning, match='unresolved.*precision="auto"'):
        result = compute(Shape.from_mask(ball(60, 60)), "distance", precision=24, tau=0.1)
    assert np.isnan(result["distance"]).any()


def test_a_notebook_gets_a_picture():
    from PIL import Image

    for shape in ((9,), (30, 60), (8, 30, 60)):
        picture = compute(Shape.from_mask(ball(*shape)), ["exact-signed", "inside"])._repr_png_()
        image = np.array(Image.open(io.BytesIO(picture))).astype(int)
        middle, corner = image[len(image) // 2, 170], image[0, 0]
        assert image.shape[1] > 700 and middle[0] > middle[2] and corner[2] > corner[0]


def test_the_examples():
    modules = [tauscope, tauscope._edt, tauscope._fields, tauscope._shape]
    results = [doctest.testmod(module, report=False) for module in modules]
    assert all(result.attempted and not result.failed for result in results), results
    examples = {
        page.name: re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
        for page in (cli.ROOT / "README.md", *cli.ROOT.glob("docs/**/*.md"))
    }
    assert examples["README.md"] and examples["python.md"]
    for blocks in examples.values():
        exec("\n".join(blocks), {})


tap.main(globals())
