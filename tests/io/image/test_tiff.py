"""TIFF as ImageJ, OME, tifffile and GDAL each mean it."""
import shutil
import warnings
from pathlib import Path

import numpy as np
import tifffile

import cli
import tap
from reading import assert_inside, assert_refused, inside

CASES = cli.CASES / "images"
MERGE = ("--labels", "merge")
BLOCK = np.zeros((12, 16), "u1")
BLOCK[3:7, 4:11] = 1
warnings.simplefilter("ignore", DeprecationWarning)


def above(level: float) -> tuple[object, ...]:
    return ("--threshold", level, "--foreground", "light", *MERGE)


def test_cases() -> None:
    stack, plane = (6, 30, 40), (30, 40)
    rows = [("ij-invlut-labels.tif", (), plane, 160, ""),
            ("ij-lut-green.tif", ("--threshold", 100.5), plane, 225, ""),
            ("ij-signed16.tif", ("--threshold", 0.5), plane, 177, ""),
            ("ij-truncated.tif", (), stack, 320, ""),
            ("tf-planar-grey.tif", (), stack, 1360, ""),
            ("tf-stack3.tif", ("--dim", 3), (3, 30, 40), 680, ""),
            ("bool-porous.tif", (), plane, 1100, ""),
            ("thumb-subifd.tif", (), plane, 80, ""),
            ("geo-nodata.tif", (), plane, 80, ""),
            ("geo-sparse.tif", (), (300, 400), 8000, "")]
    for name in ("ome-singlequote.tif", "tf-ZCYX.tif", "multi_C0.ome.tif", "multi_C1.ome.tif"):
        rows += [(name, (), stack, 320, "--channel 1"), (name, ("--channel", 1), stack, 480, "")]
    for name, options, shape, count, says in rows:
        mask = inside(CASES / name, *options, says=says)
        assert (mask.shape, mask.sum()) == (shape, count), (name, mask.shape, mask.sum())
    assert inside(CASES / "tf-stack3.tif", says="--dim 3").shape == plane
    assert inside(CASES / "tf-stack3.tif", "--dim", 2, *MERGE).shape == plane
    assert_refused("-1000 to 1000", CASES / "ij-signed16.tif", *above(2000))
    assert_refused("its last is 1", CASES / "tf-ZCYX.tif", "--channel", 2)
    for name, spacing, units in (("ij-greekmu.tif", [0.5, 0.5, 0.2], "µm"),
                                 ("ome-hexmu.tif", [500, 500, 2000], "nm"),
                                 ("geo-nodata.tif", [30, 10], "m")):
        report = cli.info(CASES / name)
        assert (report["spacing"], report["units"]) == (spacing, units), report


def random_layout(random: np.random.Generator) -> tuple[str, dict[str, object]]:
    """Axes, and the arguments with which tifffile writes them."""
    kind = random.choice(["shaped", "shaped", "ome", "imagej"])
    outer = [axis for axis in "TZC" if random.random() < 0.6]
    options = {"byteorder": random.choice(["<", ">"]), "photometric": "minisblack"}
    if kind == "imagej":
        return "".join(outer) + "YX", {**options, "imagej": True, "truncate": random.random() < 0.5}
    axes = "".join(random.permutation(outer)) + "YX"
    options.update(ome=kind == "ome", bigtiff=random.random() < 0.3)
    storage = random.integers(6)
    if storage == 0:
        options.update(tile=(16, 16), compression="zlib")
    elif storage == 1:
        options.update(rowsperstrip=int(random.integers(1, 9)), compression="zlib")
    elif kind == "shaped" and storage == 2:
        options["truncate"] = True
    elif kind == "shaped" and storage == 3 and outer:
        options.update(volumetric=True, tile=(2, 16, 16))
    elif kind == "shaped" and storage == 4:
        axes = "".join(random.permutation(list(axes)))
        options["planarconfig"] = random.choice(["contig", "separate"]) if outer else None
    elif kind == "shaped" and outer:
        options["planarconfig"] = "separate"
    return axes, options


def test_random_layouts() -> None:
    random = np.random.default_rng(12)
    for _ in range(120):
        axes, options = random_layout(random)
        kinds = "u1 u2 i2 f4" + ("" if "imagej" in options else " i1 u4 i4 f8")
        sizes = {axis: int(random.integers(2, 5 if axis in "TZC" else 20)) for axis in axes}
        array = random.uniform(0, 100, [sizes[axis] for axis in axes])
        array = array.astype(random.choice(kinds.split()))
        tifffile.imwrite("a.tif", array, metadata={"axes": axes}, **options)

        chosen = {axis: int(random.integers(sizes[axis])) for axis in "CT" if axis in axes}
        wanted = array[tuple(chosen.get(axis, slice(None)) for axis in axes)]
        left = [axis for axis in axes if axis not in chosen]
        wanted = wanted.transpose([left.index(axis) for axis in "ZYX" if axis in left])
        picks = [f"--{'channel' if axis == 'C' else 'time'}={at}" for axis, at in chosen.items()]
        level = wanted.min() + 0.4 * (wanted.max() - wanted.min())
        try:
            assert_inside(wanted > level, "a.tif", *picks, *above(level))
        except AssertionError as fault:
            raise AssertionError((axes, array.shape, array.dtype, options)) from fault


def test_arrays_without_names() -> None:
    random = np.random.default_rng(3)
    for shape in ((9, 11), (2, 9, 11), (7, 9, 11), (1, 5, 9, 11), (5, 9, 11, 1), (5, 1, 9, 11)):
        mask = random.random(shape) < 0.8
        tifffile.imwrite("a.tif", mask)
        assert_inside(mask.squeeze(), "a.tif")
    array = random.integers(0, 2, (6, 2, 9, 11), "u1")
    for stored in (array, array.swapaxes(0, 1)):
        tifffile.imwrite("a.tif", stored)
        assert_inside(array[:, 0] > 0, "a.tif", says="--channel 1")
        assert_inside(array[:, 1] > 0, "a.tif", "--channel", 1)
    for shape in ((3, 9, 11), (4, 9, 11), (9, 11, 3)):
        array = random.integers(0, 2, shape, "u2")
        tifffile.imwrite("a.tif", array, photometric="rgb")
        assert_inside(array > 0, "a.tif", "--dim", 3)
        assert_inside(np.take(array, 2, np.argmin(shape)) > 0, "a.tif", "--channel", 2)

    stack = np.stack([BLOCK] * 6)
    tifffile.imwrite("a.tif", stack, imagej=True)
    assert_inside(stack > 0, "a.tif", says="--channel 0")
    assert_inside(BLOCK > 0, "a.tif", "--channel", 0)
    tifffile.imwrite("a.tif", stack, imagej=True, metadata={"axes": "TYX"})
    assert_inside(BLOCK > 0, "a.tif", says="--time 1")
    assert_inside(stack > 0, "a.tif", "--dim", 3)
    with tifffile.TiffWriter("a.tif") as writer:
        for plane in stack:
            writer.write(plane > 0)
    assert_inside(stack > 0, "a.tif")


def test_series() -> None:
    first, second = np.stack([BLOCK] * 5), BLOCK.T
    for options in ({"ome": True}, {"shaped": True}, {"shaped": False}):
        with tifffile.TiffWriter("a.tif", **options) as writer:
            writer.write(first, metadata={"axes": "ZYX"})
            writer.write(second)
        assert_inside(first > 0, "a.tif", says="--series 1")
        assert_inside(second > 0, "a.tif", "--series", 1)
        assert_refused("no series 2", "a.tif", "--series", 2)
    with tifffile.TiffWriter("a.tif") as writer:
        writer.write(BLOCK[::2, ::2], subfiletype=1)
        writer.write(BLOCK)
        writer.write(BLOCK[::4, ::4], subfiletype=1)
    assert_inside(BLOCK > 0, "a.tif")


def ome(pixels: str, inner: str = "<TiffData/>") -> str:
    return (f'<ome:OME xmlns:ome="a"><ome:Image><ome:Pixels SizeX="16" SizeY="12" SizeZ="2" '
            f'DimensionOrder="XYZCT" {pixels}>{inner}</ome:Pixels></ome:Image></ome:OME>')


def write_described(description: str, array: np.ndarray, **options: object) -> None:
    tifffile.imwrite("a.tif", array, description=description.encode(), metadata=None, **options)


def test_units() -> None:
    stack = np.stack([BLOCK] * 2)
    metres = {"µm": 1e-6, "&#x3bc;m": 1e-6, "Å": 1e-10, "&#8491;": 1e-10, "in": 0.0254,
              "thou": 2.54e-5, "li": 0.0254 / 12, "pt": 0.0254 / 72, "ft": 0.3048, "yd": 0.9144,
              "mi": 1609.344, "dam": 10, "Mm": 1e6, "mm": 1e-3, "fm": 1e-15, "ua": 149597870700}
    for unit, size in metres.items():
        write_described(ome(f'PhysicalSizeX="1" PhysicalSizeXUnit="m" PhysicalSizeZUnit="{unit}" '
                            f'PhysicalSizeZ="{3 / size}"'), stack)
        np.testing.assert_allclose(cli.info("a.tif")["spacing"], [1, 1, 3], 1e-12)
    for unit, symbol, size in (("\\u00C5", "Å", 1e-10), ("inch", "in", 0.0254),
                               ("Microns", "µm", 1e-6)):
        write_described(f"ImageJ=1\nimages=2\nunit={unit}\nzunit=mm\nspacing={size * 2e3}", stack)
        cli.run("compute", "a.tif", "--field", "inside", "-o", "b.tif")
        for report in (cli.info("a.tif"), cli.info("b.tif")):
            assert report["units"] == symbol
            np.testing.assert_allclose(report["spacing"], [1, 1, 2], 1e-12)
    write_described(ome('PhysicalSizeX="0.5" PhysicalSizeY="0.5"'), stack)
    assert_inside(stack > 0, "a.tif", says="how far apart")
    assert_inside(stack > 0, "a.tif", "--pixel-size", "0.5,0.5,2")


def test_ome_planes() -> None:
    stack = np.stack([BLOCK, 1 - BLOCK])
    write_described(ome("", '<TiffData IFD="1"/><TiffData IFD="0" FirstZ="1"/>'), stack)
    assert_inside(stack[::-1] > 0, "a.tif")
    write_described(ome("", '<TiffData IFD="1"/>'), stack)
    assert_refused("plane 2", "a.tif")
    write_described(ome("", '<TiffData IFD="1"/><TiffData FirstZ="1" PlaneCount="0"/>'), stack)
    assert_refused("plane 2", "a.tif")
    unnamed = "".join(f'<TiffData IFD="0" FirstZ="{z}"><UUID>urn:uuid:{z}</UUID></TiffData>'
                      for z in range(2))
    write_described(ome("", unnamed).replace('"a"', '"a" UUID="urn:uuid:0"'), BLOCK)
    assert_refused("does not name", "a.tif")
    write_described(ome("").replace("</ome:OME>", "<ModuloAlongZ/></ome:OME>"), stack)
    assert_inside(stack > 0, "a.tif", says="further axis")
    write_described(ome("")[:-9], stack)
    assert_refused("OME-XML", "a.tif")
    write_described(ome(""), stack[:, 1:])
    assert_inside(stack[:, 1:] > 0, "a.tif", says="does not fit")

    write_described('<OME><BinaryOnly MetadataFile="set.companion.ome"/></OME>', BLOCK)
    tifffile.imwrite("b.tif", stack[1])
    Path("set.companion.ome").write_text(ome("", "".join(
        f'<TiffData IFD="0" FirstZ="{z}"><UUID FileName="{name}.tif">{z}</UUID></TiffData>'
        for z, name in enumerate("ab"))))
    assert_inside(stack > 0, "a.tif")

    shutil.copy(CASES / "multi_C0.ome.tif", "renamed.ome.tif")
    assert inside("renamed.ome.tif", "--channel", 0).sum() == 320
    assert_refused("multi_C1.ome.tif", "renamed.ome.tif", "--channel", 1)
    shutil.copy(CASES / "multi_C1.ome.tif", ".")
    done = cli.run("compute", "renamed.ome.tif", "--channel", 1, "--field", "inside", "-o",
                   "multi_C1.ome.tif", status=1)
    assert "is an input" in done.stderr
    assert Path("multi_C1.ome.tif").read_bytes() == (CASES / "multi_C1.ome.tif").read_bytes()


def test_imagej_values() -> None:
    tifffile.imwrite("a.tif", 255 * BLOCK, photometric="miniswhite", metadata=None,
                     description="ImageJ=1.53t")
    assert_inside(BLOCK > 0, "a.tif", *above(100))
    palette = np.zeros((3, 256), "u2")
    palette[:, 1] = 65535
    write_described("ImageJ=1.53t\n8bitcolor=true", 1 - BLOCK, colormap=palette)
    assert_inside(BLOCK > 0, "a.tif")
    write_described("ImageJ=1.53t", BLOCK, resolution=(72, 72), resolutionunit="inch")
    assert cli.info("a.tif")["spacing"] == [1, 1]
    write_described("ImageJ=1.53t\nimages=9000", BLOCK)
    assert_refused("cut short", "a.tif")
    write_described("ImageJ=1.53t\nimages=2000000000", BLOCK)
    assert_refused("limit", "a.tif")


def geo_tags(model: int, *more: tuple[object, ...]) -> list[tuple[object, ...]]:
    return [(34735, "H", 8, (1, 1, 0, 1, 1024, 0, 1, model)), *more]


def test_gdal() -> None:
    scale = (33550, "d", 3, (2, 2, 0))
    for kind, nothing, text in (("u1", 255, "255"), ("i2", -32768, "-32768"), ("f4", np.nan, "nan"),
                                ("f4", np.finfo("f4").min, "-3.40282e+38"), ("u4", 0, "0")):
        array = np.where(BLOCK, nothing, 7).astype(kind)
        tifffile.imwrite("a.tif", array, metadata=None,
                         extratags=geo_tags(1, scale, (42113, "s", 0, text)))
        assert_inside(BLOCK == 0, "a.tif")

    bands = np.stack([BLOCK, 1 - BLOCK, BLOCK, BLOCK, BLOCK])
    for planes, stored in (("separate", bands), ("contig", np.moveaxis(bands, 0, 2))):
        tifffile.imwrite("a.tif", stored, metadata=None, planarconfig=planes)
        assert_inside(BLOCK > 0, "a.tif", says="--channel 1")
        assert_inside(BLOCK == 0, "a.tif", "--channel", 1)
    with tifffile.TiffWriter("a.tif", shaped=False) as writer:
        writer.write(np.ones_like(BLOCK))
        writer.write(BLOCK > 0, subfiletype=4, photometric="mask")
    assert_inside(BLOCK > 0, "a.tif")

    turned = (34264, "d", 16, (3, -8, 0, 0, 4, 6, 0, 0, *[0] * 7, 1))
    tifffile.imwrite("a.tif", BLOCK, extratags=geo_tags(1, turned))
    assert cli.info("a.tif")["spacing"] == [5, 10]
    tifffile.imwrite("a.tif", BLOCK, extratags=geo_tags(
        2, (33550, "d", 3, (1e-3, 1e-3, 0)), (33922, "d", 6, (0, 0, 0, 10, 60.006, 0))))
    assert_inside(BLOCK > 0, "a.tif", says="degrees")
    # At 60°, a degree of longitude is 55,800 m, and one of latitude 111,412 m.
    np.testing.assert_allclose(cli.info("a.tif")["spacing"], [55.8, 111.412], 1e-4)


def test_metamorph() -> None:
    stack = np.stack([BLOCK, 1 - BLOCK, BLOCK])
    tifffile.imwrite("a.tif", BLOCK, metadata=None, extratags=[(33629, "2I", 3, (1,) * 6)])
    Path("a.stk").write_bytes(Path("a.tif").read_bytes() + stack[1:].tobytes())
    assert_inside(stack > 0, "a.stk")
    assert_refused("cut short", "a.tif")


def test_itk_spacing() -> None:
    def write(array: np.ndarray, *sides: float) -> None:
        tifffile.imwrite("a.tif", array, metadata=None, software="InsightToolkit",
                         resolution=[25.4 / side for side in sides], resolutionunit="inch")

    for sides, units in (([0.5, 0.25], "mm"), ([1, 1], "px")):
        write(BLOCK, *sides)
        report = cli.info("a.tif")
        assert (report["spacing"], report["units"]) == (sides, units), report
    write(np.stack([BLOCK] * 2), 0.5, 0.5)
    inside("a.tif", says="how far apart")


def test_undeclared_alpha() -> None:
    """As OpenCV writes it: with the tag ExtraSamples renamed to one that means nothing."""
    tifffile.imwrite("a.tif", np.dstack([BLOCK * 0 + 90] * 3 + [255 * BLOCK]), metadata=None)
    Path("a.tif").write_bytes(Path("a.tif").read_bytes().replace(b"\x52\1\3\0", b"\xf0\xfd\3\0"))
    assert_inside(BLOCK > 0, "a.tif")


def test_float64_warns() -> None:
    command = ("compute", cli.CASES / "disc-light.png", "--field", "exact", "-o", "a.tif")
    assert "ImageJ" in cli.run(*command, "--float64").stderr
    assert not cli.run(*command).stderr


tap.main(globals())
