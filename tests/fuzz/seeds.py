"""Writes a few small files for each fuzz target, into FOLDER/FAMILY/. Usage: seeds.py FOLDER

A seeds.py in a folder of tests/io adds its own: its write(seed) calls seed(NAME) for each path.
"""
import base64
import gzip
import json
import pathlib
import runpy
import struct
import sys
import zlib

import numpy as np
import tifffile
from PIL import Image

TESTS = pathlib.Path(__file__).resolve().parent.parent
MASK = (np.hypot(*np.ogrid[-4:5, -5:6]) < 3.5).astype("u1") * 255
CORNERS = "0 0 0\n1 0 0\n0 2 0\n0 0 3\n"
FACES = "3 0 2 1\n3 0 1 3\n4 0 3 2 1\n"
PLY = ("ply\nformat {} 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
       "property float z\nelement face {}\nproperty list uchar int vertex_indices\nend_header\n")


def seed(name):
    folder = pathlib.Path(sys.argv[1], name.rsplit(".")[-1])
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name


def packed(values, kind):
    return base64.b64encode(zlib.compress(np.array(values, kind).tobytes())).decode()


def images():
    exif = Image.Exif()
    exif[0x112] = 6
    for extension, modes in (("png", "1 P RGBA"), ("gif", "L"), ("bmp", "1 P RGB"),
                             ("jpg", "L CMYK"), ("pgm", "1 L RGB"), ("tif", "1 P RGBA CMYK")):
        for mode in modes.split():
            Image.fromarray(MASK).convert(mode).save(seed(f"{mode}.{extension}"), exif=exif)
    Image.fromarray(MASK).save(seed("clear.gif"), transparency=0)
    seed("text.pgm").write_text("P2\n# note\n3 2 999\n0 999 5\n0 7 0\n")
    stack = np.stack([MASK] * 3)
    np.save(seed("stack.npy"), np.asfortranarray(stack, ">f2"))
    np.save(seed("line.npy"), MASK[4] > 0)
    tifffile.imwrite(seed("stack.tif"), stack, imagej=True, resolution=(2, 3),
                     metadata={"axes": "ZYX", "spacing": 2, "unit": "um"})
    tifffile.imwrite(seed("ome.tif"), np.stack([stack[:2]] * 2), ome=True,
                     metadata={"axes": "ZTYX", "PhysicalSizeX": 2, "PhysicalSizeZUnit": "nm"})
    tifffile.imwrite(seed("tiles.tif"), MASK.astype("f4"), tile=(16, 16), compression="zlib")
    tifffile.imwrite(seed("planes.tif"), stack, photometric="rgb", planarconfig="separate")


def meshes():
    seed("a.off").write_text("OFF\n4 3 0\n" + CORNERS + FACES)
    seed("text.ply").write_text(PLY.format("ascii", 3) + CORNERS + FACES)
    corners = np.array(CORNERS.split(), "<f4").tobytes()
    seed("binary.ply").write_bytes(PLY.format("binary_little_endian", 1).encode() + corners
                                   + struct.pack("<B4i", 4, 0, 1, 2, 3))
    seed("binary.stl").write_bytes(bytes(80) + b"\1" + bytes(15) + corners[:36] + bytes(2))
    seed("text.stl").write_text("solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n"
                                "vertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n")


def texts():
    seed("airfoil.csv").write_text("A 12\n3. 3.\n\n0 0\n.5 .07\n1 0\n\n0 0\n.5 -.03\n1 0\n")
    seed("ids.csv").write_text('curve_id,X (mm),y,z\na,"1,5",0,1\na,2,2,\nb,0,3,1\nb,NaN,NaN\n')
    seed("rings.csv").write_text("polygon,ring,x,y,elevation\n" + 4 * "1,0,0,0,1\n1,0,4,3,2\n")
    seed("labels.csv").write_text("x,y,label\n" + "".join(f"{i},{i * i},{i // 4}\n"
                                                          for i in range(12)))
    seed("pandas.csv").write_text(",0,1\n0,0.0,0.0\n1,4.0,0.0\n2,4.0,3.0\n")
    seed("packed.csv").write_bytes(gzip.compress(b"0,0\n1,0\n0,1\n", mtime=0))
    seed("cloud.csv").write_text("1 0 0 1 0 0\n-1 0 0 -1 0 0\n0 1 0 0 1 0\n", "utf-16")
    seed("map.yaml").write_text("image: a.pgm\nresolution: 0.05\norigin: [-1, 2, 0]\nnegate: 0\n"
                                "mode: raw\nfree_thresh: 0.2\n")
    seed("links.svg").write_text('<!DOCTYPE svg [<!ENTITY e "<g/>">]><svg><g id="a" '
                                 'mask="url(#b)">&e;</g><use id="b" href="#a"/></svg>')
    space = packed(CORNERS.split(), "<f8")
    shapes = [{"dim": 3, "vertices": space, "triangles": packed([0, 1, 2], "<u4")},
              {"dim": 3, "points": space, "normals": space},
              {"dim": 2, "points": space, "vertices": space, "lines": packed([6, 1], "<u4")}]
    for number, shape in enumerate(shapes):
        seed(f"{number}.tauscope").write_text(json.dumps({"tauscope": 1, "shape": shape}))


images()
meshes()
texts()
for script in sorted(TESTS.glob("io/*/seeds.py")):
    runpy.run_path(str(script))["write"](seed)
for case in sorted([*TESTS.glob("cases/**/*.*"), TESTS / "io/version-1.tauscope"]):
    if case.suffix != ".md" and case.stat().st_size < 4096:
        seed(case.name).write_bytes(case.read_bytes())
