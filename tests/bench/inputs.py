"""The benchmark's inputs, all made from a fixed seed or a bundled sample."""
import json
import string
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from harness import Bench

KINDS = ("silhouette", "circle", "points", "text")


def silhouette(bench: Bench, size: int) -> np.ndarray:
    info = json.loads(
        subprocess.check_output([bench.build / "src/cli/tauscope-cli", "info", "sample:horse"])
    )
    low, high = np.array(info["low"]), np.array(info["high"])
    half = 0.52 * max(high - low)
    bounds = ",".join(map(str, [*((low + high) / 2 - half), *((low + high) / 2 + half)]))
    return bench.field("sample:horse", "inside", "--grid", size, f"--bounds={bounds}")


def text_page(size: int) -> np.ndarray:
    """Forty lines of random words, at any size."""
    random = np.random.default_rng(1)
    page = Image.new("L", (size, size))
    font = ImageFont.truetype("DejaVuSans.ttf", max(size // 56, 6))
    for line in range(40):
        letters = random.choice(list(string.ascii_lowercase + 5 * " "), 86)
        ImageDraw.Draw(page).text(
            (0.06 * size, (0.06 + 0.022 * line) * size), "".join(letters), fill=255, font=font
        )
    return np.array(page) > 110


def mask(bench: Bench, kind: str, size: int) -> Path:
    path = bench.scratch / f"{kind}-{size}.npy"
    if path.exists():
        return path
    if kind == "silhouette":
        pixels = silhouette(bench, size)
    elif kind == "circle":
        y, x = np.ogrid[:size, :size]
        pixels = np.hypot(x - size / 2, y - size / 2) < 0.4 * size
    elif kind == "points":
        pixels = np.zeros((size, size), bool)
        pixels[tuple(np.random.default_rng(1).integers(size, size=(2, 2000)))] = True
    else:
        pixels = text_page(size)
    np.save(path, pixels > 0)
    return path


def torus(bench: Bench, triangles: int) -> Path:
    """A rippled torus of about this many triangles, as binary STL."""
    steps = int((triangles / 2) ** 0.5)
    u, v = np.meshgrid(*2 * [np.arange(steps) * 2 * np.pi / steps])
    tube = 0.5 + 0.03 * np.sin(9 * u) * np.sin(7 * v)
    ring = 1 + tube * np.cos(v)
    a = np.stack([ring * np.cos(u), ring * np.sin(u), 2.5 * tube * np.sin(v)], axis=-1)
    b, d = np.roll(a, -1, axis=1), np.roll(a, -1, axis=0)
    c = np.roll(b, -1, axis=0)
    faces = np.zeros(2 * steps * steps, [("normal", "<3f4"), ("corners", "<9f4"), ("spare", "<u2")])
    faces["corners"] = np.concatenate([a, b, c, a, c, d], axis=-1).reshape(-1, 9)
    path = bench.scratch / f"torus-{triangles}.stl"
    path.write_bytes(bytes(80) + len(faces).to_bytes(4, "little") + faces.tobytes())
    return path


def point_list(bench: Bench, count: int) -> Path:
    path = bench.scratch / f"points-{count}.csv"
    np.savetxt(path, np.random.default_rng(1).random((count, 2)), "%.7f", ",")
    return path
