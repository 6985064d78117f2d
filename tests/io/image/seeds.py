"""Fuzzing seeds for TIFF's dialects, WebP, animations, textures and documents with images."""
import base64
import json
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, PngImagePlugin

MASK = (np.hypot(*np.ogrid[-3:4, -4:5]) < 2.5).astype("u1")


def packed(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(zlib.compress(values.astype(kind).tobytes())).decode()


def tiffs(seed: Callable[[str], Path]) -> None:
    stack = np.stack([[MASK] * 2] * 2)
    tifffile.imwrite(seed("bare.tif"), stack, imagej=True, truncate=True)
    tifffile.imwrite(seed("named.tif"), stack, planarconfig="separate", metadata={"axes": "YTCX"})
    tifffile.imwrite(seed("volume.tif"), stack[0], volumetric=True, tile=(2, 16, 16))
    tifffile.imwrite(seed("signed.tif"), MASK.astype("u2"), metadata=None,
                     description="ImageJ=1\nunit=\\u00B5m\nzunit=nm\ncf=0\nc0=-32768\nc1=1\n")
    tifffile.imwrite(seed("planes.stk"), MASK, metadata=None, extratags=[
        (33629, "2I", 2, (1,) * 4), (42112, "s", 0, '<Item role="scale">2</Item>')])
    with tifffile.TiffWriter(seed("series.tif"), ome=True) as writer:
        writer.write(stack[0], metadata={"axes": "ZYX", "PhysicalSizeX": 2})
        writer.write(MASK.T)
    with tifffile.TiffWriter(seed("masked.tif"), shaped=False) as writer:
        writer.write(MASK, extratags=[(34735, "H", 8, (1, 1, 0, 1, 1024, 0, 1, 2)),
                                      (33550, "d", 3, (1, 1, 0)), (42113, "s", 0, "0")])
        writer.write(MASK > 0, subfiletype=4, photometric="mask")


def write(seed: Callable[[str], Path]) -> None:
    tiffs(seed)
    picture = Image.fromarray(255 * MASK)
    moving = {"save_all": True, "append_images": [picture.rotate(90)]}
    picture.save(seed("lossy.webp"))
    picture.convert("RGBA").save(seed("moving.webp"), lossless=True, **moving)
    picture.save(seed("moving.gif"), disposal=2, **moving)
    shaded = (1 + np.tile(MASK, (5, 4))) * np.linspace(20, 120, 36)
    Image.fromarray(shaded.astype("u1")).save(seed("shaded.pgm"))
    np.save(seed("shaded.npy"), (shaded - 50).astype("f2"))
    np.save(seed("fading.npy"), np.stack([shaded, shaded / 2, shaded / 3]).astype("u1"))
    notes = PngImagePlugin.PngInfo()
    for key, text in (("Range", "-2,3"), ("Field", "signed"), ("Inside", "negative")):
        notes.add_text(key, text)
    picture.save(seed("texture.png"), pnginfo=notes)

    lattice = {"size": [9, 7], "origin": [0, 0], "spacing": [1, 1]}
    channel = {"bytes": 1, "data": packed(255 * MASK, "u1")}
    seed("image.tauscope").write_text(json.dumps({
        "tauscope": 2,
        "shape": {"dim": 2, "lattice": lattice, "levels": packed(MASK - 0.5, "<f4"),
                  "labels": packed(MASK, "<u4"), "frame": {"world": np.eye(3, 4).tolist()}},
        "image": {"lattice": lattice, "white": 255, "values": channel, "alpha": channel,
                  "coding": "colours", "coloured": True, "codes": packed(MASK, "<u4"),
                  "level": {"threshold": 9, "side": "light"}, "used": {"lighting": "uneven"}}}))
