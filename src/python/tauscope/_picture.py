"""A result's picture for notebooks, with nothing but NumPy and zlib."""
from __future__ import annotations

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

SIDE = 360
GAP = 12
MOST_PANELS = 4
BANDS = 12
PAPER = (250, 248, 244)
# From the lowest value through zero to the highest: blue below and orange above, as in the window.
RAMP = np.array([(24, 62, 128), (112, 166, 214), PAPER, (244, 168, 84), (150, 56, 12)])


def _places(count: int, pixels: int) -> NDArray[np.float64]:
    return np.clip((np.arange(pixels) + 0.5) * count / pixels - 0.5, 0, count - 1)


def _resample(plane: NDArray[Any], height: int, width: int) -> NDArray[np.float64]:
    """Linear for real values, and the nearest node for masks and labels."""
    is_real = plane.dtype.kind == "f"
    for pixels in (height, width):
        places = _places(len(plane), pixels)
        below = np.floor(places).astype(int)
        part = (places - below)[:, None]
        lower, upper = plane[below], plane[np.ceil(places).astype(int)]
        with np.errstate(invalid="ignore"):
            plane = (
                lower + (upper - lower) * part if is_real else np.where(part < 0.5, lower, upper)
            )
        plane = plane.T
    return plane.astype(np.float64)


def _colour_labels(values: NDArray[np.float64]) -> NDArray[np.float64]:
    hue = values[..., None] * 2.39996 + np.array([0, 2.1, 4.2])  # in steps of the golden angle
    return np.where(values[..., None] > 0, 170 + 65 * np.cos(hue), PAPER)


def _colour_values(values: NDArray[np.float64]) -> NDArray[np.float64]:
    known = np.isfinite(values)
    values = np.where(known, values, 0)
    high, low = values.max(), values.min()
    scaled = np.where(values > 0, values / max(high, 1e-300), values / max(-low, 1e-300))
    colours = np.stack([np.interp(scaled, np.linspace(-1, 1, 5), ramp) for ramp in RAMP.T], -1)

    # Contours a pixel wide, from each pixel's distance to the nearest level.
    levels = values * BANDS / max(high - low, 1e-300)
    slope = np.hypot(*np.gradient(levels))
    with np.errstate(divide="ignore", invalid="ignore"):
        away = np.abs(levels - np.round(levels)) / slope
    ink = np.where((slope > 1e-6) & (slope < 0.5), np.clip(1 - away, 0, 1), 0)
    colours *= 1 - (ink * np.where(np.round(levels) == 0, 0.85, 0.3))[..., None]
    return np.where(known[..., None], colours, 190)


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def draw(fields: list[NDArray[Any]], spacing: tuple[float, ...], y_down: bool) -> bytes:
    """A PNG of the first few fields, side by side."""
    panels = []
    for field in fields[:MOST_PANELS]:
        plane = field[len(field) // 2] if field.ndim == 3 else np.atleast_2d(field)
        sides = np.array(plane.shape) * (spacing * 2)[1::-1]
        height, width = np.maximum(np.round(sides / sides.max() * SIDE), SIDE // 12).astype(int)
        values = _resample(plane if y_down else plane[::-1], height, width)
        panels.append(_colour_values(values) if field.dtype.kind == "f" else _colour_labels(values))
        panels.append(np.full((height, GAP, 3), 255.0))
    image = np.hstack(panels[:-1]).round().astype(np.uint8)
    rows = np.pad(image.reshape(len(image), -1), ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", image.shape[1], image.shape[0], 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR", header)
        + _chunk(b"IDAT", zlib.compress(rows.tobytes())) + _chunk(b"IEND", b"")
    )
