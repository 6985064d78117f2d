"""Independent writers and readers for the tests of src/io.

Usage: oracle.py FUNCTION [ARGUMENT], in a scratch folder.

Beside each image in pixels/ go its true values: NAME.values, and NAME.alpha if it has any.
Both are float32, after three numbers that give the size along x, y and z.
"""
import pathlib
import struct
import subprocess
import sys
import xml.etree.ElementTree as ElementTree
import zlib

import numpy as np
import tifffile
from PIL import Image, ImageOps

RANDOM = np.random.default_rng(7)


def luma(rgb):
    return np.asarray(rgb, float)[..., :3] @ [0.299, 0.587, 0.114]


def expect(name, values, alpha=None):
    pathlib.Path("pixels").mkdir(exist_ok=True)
    for suffix, array in (("values", values), ("alpha", alpha)):
        if array is not None:
            size = (list(array.shape[::-1]) + [1, 1])[:3]
            np.append(size, array).astype("f4").tofile(f"pixels/{name}.{suffix}")
    return f"pixels/{name}"


def unfilter(data, at, rows, stride, step):
    out = np.zeros((rows + 1, stride + step), int)
    for y in range(1, rows + 1):
        kind = data[at]
        for x in range(step, stride + step):
            a, b, c = out[y, x - step], out[y - 1, x], out[y - 1, x - step]
            paeth = min((a, b, c), key=lambda v: abs(a + b - c - v))
            out[y, x] = (data[at + 1 + x - step] + (0, a, b, (a + b) // 2, paeth)[kind]) % 256
        at += 1 + stride
    return out[1:, step:].astype("u1"), at


def decode_png(path):
    """Straight from the PNG specification, since Pillow cuts 16-bit colour to 8 bits."""
    data, chunks, at = path.read_bytes(), {}, 8
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        chunks[kind] = chunks.get(kind, b"") + data[at + 8:at + 8 + size]
        at += size + 12
    width, height, depth, colour, _, _, interlaced = struct.unpack(">IIBBBBB", chunks[b"IHDR"])
    channels = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}[colour]
    samples = np.zeros((height, width, channels), int)
    adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
             (0, 1, 1, 2)]
    data, at = zlib.decompress(chunks[b"IDAT"]), 0
    for x, y, dx, dy in adam7 if interlaced else [(0, 0, 1, 1)]:
        part = samples[y::dy, x::dx]
        if part.size:
            bits = part.shape[1] * channels * depth
            rows, at = unfilter(data, at, len(part), (bits + 7) // 8, (channels * depth + 7) // 8)
            part[:] = (np.unpackbits(rows, axis=1)[:, :bits].reshape(*part.shape, depth)
                       @ (1 << np.arange(depth)[::-1]))
    white, key = 65535 if depth == 16 else 255, chunks.get(b"tRNS")
    alpha = samples[..., -1] if colour in (4, 6) else None
    if colour == 3:
        if key:
            alpha = np.frombuffer(key.ljust(256, b"\xff"), "u1")[samples[..., 0]]
        return luma(np.frombuffer(chunks[b"PLTE"], "u1").reshape(-1, 3)[samples[..., 0]]), alpha
    if key:
        alpha = white * (samples != np.frombuffer(key, ">u2")).any(axis=2)
    return (luma(samples) if channels > 2 else samples[..., 0]) * white / (2**depth - 1), alpha


def png_folder(folder):
    for path in pathlib.Path(folder).glob("*.png"):
        pathlib.Path(expect(path.name, *decode_png(path))).write_bytes(path.read_bytes())


def pillow_images():
    rgba = RANDOM.integers(0, 256, (19, 13, 4), "u1")
    colour = Image.fromarray(rgba[..., :3])
    for extension, modes in (("png", "1 L P RGB"), ("gif", "L P"), ("bmp", "1 L P RGB"),
                             ("pnm", "L RGB"), ("tif", "P RGB CMYK")):
        for mode in modes.split():
            image = colour.convert(mode)
            image.save(expect(f"{mode}.{extension}", luma(image.convert("RGB"))))
    Image.fromarray(rgba).save(expect("rgba.png", luma(rgba), rgba[..., 3]))
    grey = Image.fromarray(rgba[..., 0])
    palette = colour.quantize(16)
    for name in ("clear.gif", "clear.png"):
        path = expect(name, luma(palette.convert("RGB")), 255 * (np.array(palette) != 3))
        palette.save(path, transparency=3, bits=4, optimize=False)
    large = Image.fromarray(RANDOM.integers(0, 256, (37, 41), "u1"))
    large.save(expect("interlaced.gif", np.array(large)), interlace=True)
    bitmap = grey.convert("1")
    bitmap.save(expect("bitmap.pbm", np.array(bitmap)))
    bitmap.save(expect("fax.tif", np.array(bitmap)), compression="group4")
    grey.save(expect("lzw.tif", np.array(grey)), compression="tiff_lzw")
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[0x112] = orientation
        name = f"turned{orientation}.jpg"
        grey.save(f"pixels/{name}", exif=exif, progressive=orientation == 2)
        expect(name, np.array(ImageOps.exif_transpose(Image.open(f"pixels/{name}"))))


def wide_images():
    wide = RANDOM.integers(0, 65536, (11, 7))
    Image.fromarray(wide.astype("u2")).save(expect("wide.png", wide))
    pathlib.Path(expect("wide.pgm", wide)).write_bytes(
        b"P5\n# a comment\n7 11\n65535\n" + wide.astype(">u2").tobytes())
    np.savetxt(expect("text.pgm", wide), wide, "%d", header="P2 7 11 65535", comments="")
    np.savetxt(expect("text.pbm", 1 - wide % 2), wide % 2, "%d", "", header="P1 7 11", comments="")


def arrays():
    for kind in "? u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8".split():
        for order, name in (("<", "little"), (">", "big")):
            values = RANDOM.uniform(0 if kind[0] == "u" else -120, 120, (3, 20, 35))
            values = (values > 0 if kind == "?" else values).astype(order + kind)
            np.save(expect(f"{kind}-{name}.npy", values), values)
            np.save(expect(f"{kind}-{name}-fortran.npy", values), np.asfortranarray(values))
            tifffile.imwrite(expect(f"{kind}-{name}.tif", values), values, byteorder=order,
                             photometric="minisblack", rowsperstrip=7)
    values = RANDOM.integers(0, 60000, (20, 35, 4), "u2")
    grey = values[..., 0]
    np.save(expect("line.npy", grey[0]), grey[0])
    np.save(expect("plane.npy", grey.T), grey.T)
    np.save(expect("batch.npy", grey), grey[None, :, :, None])
    tifffile.imwrite(expect("tiled.tif", grey), grey, tile=(16, 16), compression="zlib")
    tifffile.imwrite(expect("big.tif", grey), grey, bigtiff=True)
    tifffile.imwrite(expect("white.tif", 65535 - grey), grey, photometric="miniswhite")
    tifffile.imwrite(expect("rgba.tif", luma(values), values[..., 3]), values, photometric="rgb")
    tifffile.imwrite(expect("planes.tif", luma(values), values[..., 3]), values.transpose(2, 0, 1),
                     photometric="rgb", planarconfig="separate")
    tifffile.imwrite(expect("turned.tif", np.rot90(grey, -1)), grey, extratags=[(274, "H", 1, 6)])


def hyperstacks():
    stack = RANDOM.integers(0, 255, (3, 5, 2, 28, 29), "u1")
    for axes in ("TZC", "ZTC", "CTZ", "TC", "ZC", "T", "C"):
        first = tuple(slice(None) if axis in axes else 0 for axis in "TZC")
        kept = [axis for axis in "TZC" if axis in axes]
        pages = stack[first].transpose(*map(kept.index, axes), -2, -1)
        wanted = stack[0, :, 0] if "Z" in axes else stack[0, 0, 0]
        for kind in ["ome"] + ["imagej"] * (list(axes) == kept):
            tifffile.imwrite(expect(f"{kind}-{axes}.tif", wanted), pages, **{kind: True},
                             photometric="minisblack", metadata={"axes": axes + "YX"})


def packed_tiffs():
    for depth in (2, 4, 12, 24):
        values = RANDOM.integers(0, 2**depth, (5, 7))
        bits = (values[..., None] >> np.arange(depth)[::-1] & 1).reshape(5, -1)
        strip = np.packbits(bits, axis=1).tobytes()
        tags = {256: 7, 257: 5, 258: depth, 262: 1, 273: 98, 278: 5, 279: len(strip)}
        entries = b"".join(struct.pack(">HHII", tag, 4, 1, value) for tag, value in tags.items())
        pathlib.Path(expect(f"packed{depth}.tif", values)).write_bytes(
            b"MM\0*" + struct.pack(">IH", 8, len(tags)) + entries + bytes(4) + strip)


def images():
    pillow_images()
    wide_images()
    arrays()
    hyperstacks()
    packed_tiffs()


def silhouettes():
    """A disc of radius 20.3 about (31.2, 32.4) in several guises, and masks."""
    y, x = (np.mgrid[:1024, :1024] + 0.5) / 16 - 0.5
    cover = (np.hypot(x - 31.2, y - 32.4) < 20.3).reshape(64, 16, 64, 16).mean(axis=(1, 3))
    soft = Image.fromarray(np.round(255 - 255 * cover).astype("u1"))
    soft.save("soft.png")
    soft.convert("RGB").save("soft.jpg", quality=85)
    soft.convert("CMYK").save("inks.jpg", quality=95)
    Image.fromarray(np.round(90 + 40 * cover).astype("u1")).save("faint.png")
    Image.fromarray(np.round(np.dstack([cover * 0, cover * 90])).astype("u1")).save("glass.png")
    np.save("level-set.npy", np.hypot(*(np.mgrid[:64, :64].T - [32.4, 31.2]).T) - 20.3)

    labels = np.zeros((40, 40), "u2")
    labels[2:12, 2:12], labels[2:12, 12:22], labels[25:35, 30:40] = 1, 40000, 7
    tifffile.imwrite("labels.tif", labels)
    colours = np.full((40, 40, 3), 255, "u1")
    colours[labels == 1], colours[labels == 7], colours[labels > 7] = (255, 255, 0), 0, (255, 0, 0)
    Image.fromarray(colours).save("colours.png")
    np.save("full.npy", labels == 0)
    tifffile.imwrite("print.tif", labels, resolution=(300, 300, "INCH"))
    tifffile.imwrite("camera.tif", labels, resolution=(20000, 40000, "CENTIMETER"))
    tifffile.imwrite("ome.tif", np.stack([labels] * 5), ome=True, metadata={
        "axes": "ZYX", "PhysicalSizeX": 0.3, "PhysicalSizeY": 0.4, "PhysicalSizeZ": 2.5})
    tifffile.imwrite("inches.tif", labels, resolution=(50800, 101600, "INCH"))
    tifffile.imwrite("ome-units.tif", np.stack([labels] * 5), ome=True, metadata={
        "axes": "ZYX", "PhysicalSizeX": 0.3, "PhysicalSizeY": 0.4, "PhysicalSizeZ": 2500,
        "PhysicalSizeZUnit": "nm"})
    tifffile.imwrite("fiji-units.tif", np.stack([labels] * 5), imagej=True, resolution=(2, 2),
                     metadata={"axes": "ZYX", "unit": "um", "zunit": "mm", "spacing": 0.25})
    np.save("among-nan.npy", np.where(labels > 0, 5.0, np.nan))
    np.save("rgb.npy", colours)
    np.save("complex.npy", labels.astype(complex))
    np.save("four.npy", np.ones((2, 2, 2, 2)))


def silhouette_masks(folder):
    """MPEG-7 shapes are white on black, and Kimia's black on white."""
    for path in pathlib.Path(folder).iterdir():
        if path.suffix in (".gif", ".png"):
            light = np.array(Image.open(path).convert("L")) > 127
            (light if path.suffix == ".gif" else ~light).tofile(f"{path.name}.mask")
        elif path.suffix == ".tif":
            (tifffile.imread(path) > 0).tofile(f"{path.name}.mask")


def svg_paintings(folder):
    """As rsvg-convert paints each, at 64 samples a side: 0 bare, 2 painted, 1 an edge."""
    for path in pathlib.Path(folder).glob("*.svg"):
        subprocess.run(["rsvg-convert", "-a", "-w", "1024", "-h", "1024", "-o", "svg.png", path],
                       check=True)
        rgba = np.array(Image.open("svg.png").convert("RGBA"), float)
        paint = rgba[..., 3] > 127
        if paint.mean() > 0.99:
            paint = rgba[..., :3].min(axis=2) < 150
        rows, columns = paint.shape[0] // 16, paint.shape[1] // 16
        blocks = paint[:16 * rows, :16 * columns].reshape(rows, 16, columns, 16)[:, 6:10, :, 6:10]
        classes = blocks.any(axis=(1, 3)) * 1 + blocks.all(axis=(1, 3))
        np.append(paint.shape[::-1], classes).astype("i4").tofile(f"{path.name}.paint")


def check_vti(name, values, origin, spacing):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLImageDataReader
    reader = vtkXMLImageDataReader()
    reader.SetFileName(name)
    reader.Update()
    image, dim = reader.GetOutput(), values.ndim
    assert image.GetOrigin()[:dim] == origin and image.GetSpacing()[:dim] == spacing
    assert image.GetDimensions()[:dim] == values.shape[::-1]
    read = vtk_to_numpy(image.GetPointData().GetScalars())
    assert read.dtype == values.dtype
    np.testing.assert_array_equal(read, values.ravel())


def check_tiff(name, values, origin, spacing):
    with tifffile.TiffFile(name) as tiff:
        assert tiff.asarray().dtype == values.dtype
        np.testing.assert_array_equal(tiff.asarray(), values)
        # Page by page too, since the series is read as ImageJ reads it, in one block.
        pages = np.squeeze([page.asarray() for page in tiff.pages])
        np.testing.assert_array_equal(pages, values)
        assert tiff.series[0].dataoffset is not None
        sizes = [tiff.pages[0].tags[tag].value for tag in ("XResolution", "YResolution")]
        notes = tiff.imagej_metadata
        read = [size[1] / size[0] for size in sizes] + [notes.get("spacing")]
        np.testing.assert_allclose(read[:values.ndim], spacing, 1e-6)
        corner = [-notes[f"{axis}origin"] * size for axis, size in zip("xyz", spacing)]
        np.testing.assert_allclose(corner, origin, 1e-12)
        assert notes["unit"] == "micron"


def exports():
    """The files that test-write.c wrote: its grid, and the value sin(index) with one NaN."""
    for dim in (2, 3):
        shape = (3, 5, 7)[-dim:]
        origin, spacing = (500000.25, -2.5, 10.0)[:dim], (0.3, 0.5, 2.0)[:dim]
        exact = np.sin(np.arange(np.prod(shape))).reshape(shape)
        exact.flat[4] = np.nan
        for kind, values in (("single", exact.astype("f4")), ("double", exact),
                             ("mask", (exact > 0).astype("u1"))):
            name = f"{kind}{dim}"
            assert np.load(f"{name}.npy").dtype == values.dtype
            np.testing.assert_allclose(np.load(f"{name}.npy"), values, 1e-15)
            values = np.load(f"{name}.npy")
            check_tiff(f"{name}.tif", values, origin, spacing)
            check_vti(f"{name}.vti", values, origin, spacing)
            table = np.genfromtxt(f"{name}.csv", delimiter=",", names=True)
            np.testing.assert_array_equal(table[table.dtype.names[-1]].astype(values.dtype),
                                          values.ravel())
            for axis, index in enumerate(np.indices(shape)[::-1]):
                np.testing.assert_allclose(table["xyz"[axis]],
                                           origin[axis] + spacing[axis] * index.ravel(), 1e-14)
    values = np.nan_to_num(np.load("double2.npy"), nan=-9)
    for name, white, rows in (("up8.png", 255, values[::-1]), ("down16.png", 65535, values)):
        image = Image.open(name)
        assert image.info["Range"] == "-0.5,0.75"
        np.testing.assert_array_equal(image, np.round(np.clip((rows + 0.5) / 1.25, 0, 1) * white))


def level_sets():
    """A circle of radius 10 about (3, 20), spheres of radius 10, and a bar's medial axis."""
    from vtkmodules.vtkFiltersCore import vtkMassProperties
    from vtkmodules.vtkIOGeometry import vtkOBJReader, vtkSTLReader
    from vtkmodules.vtkIOPLY import vtkPLYReader
    circle = np.genfromtxt("circle.csv", delimiter=",", names=True)
    np.testing.assert_allclose(np.hypot(circle["x"] - 3, circle["y"] - 20), 10, 1e-3)
    assert circle[0] == circle[-1]
    for extension, reader in (("obj", vtkOBJReader()), ("stl", vtkSTLReader()),
                              ("ply", vtkPLYReader())):
        reader.SetFileName(f"sphere.{extension}")
        measure = vtkMassProperties()
        measure.SetInputConnection(reader.GetOutputPort())
        np.testing.assert_allclose(measure.GetVolume(), 4000 * np.pi / 3, 0.01)
    axis = np.genfromtxt("medial.csv", delimiter=",", names=True)
    middle = axis[abs(axis["x"] - 50) < 30]
    assert len(middle) > 0 and (abs(middle["y"] - 10) < 0.5).all()
    assert (abs(middle["radius"] - 10) < 0.5).all()
    paths = ElementTree.parse("medial.svg").findall(".//{*}path")
    radii = [float(radius) for path in paths for radius in path.get("data-radii").split()]
    np.testing.assert_allclose(radii, axis["radius"], atol=1e-4)


def ball_transform(path):
    from scipy import ndimage
    expected = ndimage.distance_transform_edt(tifffile.imread(path) == 0, sampling=(1, 0.2, 0.2))
    np.testing.assert_allclose(np.load("ball.npy"), expected, 1e-6)


def medial_cases(folder):
    from scipy import ndimage
    bar, bumpy = np.load("bar.npy"), np.load("bumpy.npy")
    for axis in (bar, bumpy):
        assert ndimage.label(axis, np.ones((3, 3)))[1] == 1
    columns = np.array(Image.open(f"{folder}/even-bar.png")).any(axis=0).nonzero()[0]
    assert (bar[:, columns[4:-4]].sum(axis=0) == 1).all()
    row, column = np.argwhere(np.array(Image.open(f"{folder}/bumpy-rectangle.png")))[0]
    assert not bumpy[row:row + 10, column - 5:column + 6].any()


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
