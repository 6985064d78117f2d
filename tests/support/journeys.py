"""Travel times with closed forms, and scikit-fmm on the same grids. Shared with the benchmark."""
from dataclasses import dataclass

import numpy as np
import skfmm

from tauscope import Shape, compute


@dataclass
class Journey:
    inside: np.ndarray
    start: tuple
    truth: np.ndarray
    speed: np.ndarray
    step: tuple

    def ours(self, **options):
        shape = Shape.from_mask(self.inside, pixel_size=self.step)
        speed = None if (self.speed == 1).all() else self.speed
        return compute(shape, "exact-geodesic", from_=self.start, speed=speed, **options)[
            "exact-geodesic"
        ]

    def theirs(self, radius=3):
        """From a circle round the start, which spares it the error of a point source."""
        at = axes(self.inside.shape, self.step)
        level = np.sqrt(sum((x - s) ** 2 for x, s in zip(at, self.start))) - radius * max(self.step)
        masked = np.ma.masked_array(level, ~self.inside)
        times = np.ma.filled(
            skfmm.travel_time(masked, self.speed, self.step[::-1], order=2), np.inf
        )
        return np.where(level < 0, self.truth, times + radius * max(self.step))

    def errors(self, times):
        """The mean and the largest."""
        errors = np.abs(times[self.inside] - self.truth[self.inside])
        return errors.mean(), errors.max()


def axes(shape, step):
    return [index * h for index, h in zip(np.indices(shape)[::-1], step)]


def round_a_wall(n, step=(1, 1), depth=1):
    """A wall of whole pixels up from the lower edge. In 3D it fills the depth."""
    shape = (n, n) if len(step) == 2 else (depth, n, n)
    x, y, *z = axes(shape, step)
    left, right, top = (n // 2 - 1.5) * step[0], (n // 2 + 1.5) * step[0], (n // 2 + 0.5) * step[1]
    sx, sy = n // 4 * step[0], n // 5 * step[1]
    first = np.hypot(left - sx, top - sy)
    seen = (x < left) | ((y - sy) * (left - sx) >= (top - sy) * (x - sx))
    behind = np.where(
        y >= top, np.hypot(x - left, y - top), right - left + np.hypot(x - right, y - top)
    )
    truth = np.hypot(np.where(seen, np.hypot(x - sx, y - sy), first + behind), z[0] if z else 0)
    inside = ~((x > left) & (x < right) & (y < top))
    return Journey(inside, (sx, sy, 0)[: len(step)], truth, np.ones(shape), step)


def round_a_ball(n, step=(1, 1)):
    shape = (n,) * len(step)
    centre, radius = [n // 2 * h for h in step], 0.2 * n * min(step)
    at = [x - c for x, c in zip(axes(shape, step), centre)]
    away = (n // 2 - n // 8) * step[0]
    start = (centre[0] - away, *centre[1:])
    far = np.maximum(np.sqrt(sum(x**2 for x in at)), radius)
    arc = np.arccos(-at[0] / far) - np.arccos(radius / away) - np.arccos(radius / far)
    straight = np.sqrt((at[0] + away) ** 2 + sum(x**2 for x in at[1:]))
    bent = np.sqrt(away**2 - radius**2) + np.sqrt(far**2 - radius**2) + radius * arc
    return Journey(far > radius, start, np.where(arc > 0, bent, straight), np.ones(shape), step)


def refraction(n, other, step=(1, 1)):
    """Speed 1 and then `other`, with the head wave where that is faster."""
    x, y = axes((n, n), step)
    sx, sy, edge = n // 4 * step[0], n // 4 * step[1], (n // 2 - 0.5) * step[1]
    run = np.abs(x - sx)
    low, high = np.zeros_like(run), run.copy()
    for _ in range(50):
        cross = (low + high) / 2
        slope = (
            cross / np.hypot(cross, edge - sy)
            - (run - cross) / np.hypot(run - cross, y - edge) / other
        )
        low, high = np.where(slope < 0, cross, low), np.where(slope < 0, high, cross)
    beyond = np.hypot(low, edge - sy) + np.hypot(run - low, y - edge) / other
    before = np.hypot(run, y - sy)
    if other > 1:
        rise, cosine = 2 * edge - sy - y, np.sqrt(1 - other**-2)
        head = np.where(run >= rise / other / cosine, run / other + rise * cosine, np.inf)
        before = np.minimum(before, head)
    truth, speed = np.where(y > edge, beyond, before), np.where(y > edge, float(other), 1)
    return Journey(np.ones((n, n), bool), (sx, sy), truth, speed, step)


def closed_forms(n, solid):
    return {
        "round a wall": round_a_wall(n),
        "round a wall, oblong cells": round_a_wall(n, (1, 1.7)),
        "round a disc": round_a_ball(n),
        "into twice the speed": refraction(n, 2),
        "into half the speed": refraction(n, 0.5),
        "into half the speed, oblong cells": refraction(n, 0.5, (0.5, 0.3)),
        "round a wall in 3D": round_a_wall(solid, (1, 1, 2), solid // 2),
        "round a ball": round_a_ball(solid, (1, 1, 1)),
    }
