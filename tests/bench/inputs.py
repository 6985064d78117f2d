"""The benchmark's inputs, all made from a fixed seed or a bundled sample."""
import json
import string
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import fft, ndimage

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


def blobs(shape: tuple[int, ...], width: float = 8) -> np.ndarray:
    """Smoothed noise, cut at its mean."""
    spectrum = fft.rfftn(np.random.default_rng(1).standard_normal(shape, np.float32))
    spectrum = ndimage.fourier_gaussian(spectrum, width, shape[-1], output=np.complex64)
    return fft.irfftn(spectrum, shape) > 0


def organ(scale: float = 1) -> np.ndarray:
    """One smooth body in much empty room, as in a scan: a rippled ellipsoid in 256 × 256 × 128."""
    z, y, x = np.ix_(*(np.arange(-half, half, 1 / scale, np.float32) for half in (64, 128, 128)))
    ripple = 0.05 * np.sin(x / 7) * np.sin(y / 6) * np.cos(z / 5)
    return np.sqrt((x / 70) ** 2 + (y / 50) ** 2 + (z / 35) ** 2) < 1 + ripple


def awkward(dim: int) -> dict[str, np.ndarray]:
    """Masks that are unlike a silhouette, with as many pixels as 1024² or 128³."""
    shape = (1024, 1024) if dim == 2 else (128, 128, 128)
    point = np.zeros(shape, bool)
    point[tuple(size // 3 for size in shape)] = True
    thin = blobs((32, 32768) if dim == 2 else (16, 16, 8192))
    return {
        "noise": np.random.default_rng(1).random(shape) < 0.5,
        "point": point,
        "wide": thin,
        "tall": np.ascontiguousarray(thin.T),
    }
