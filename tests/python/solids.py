"""Shapes that the package's tests share, as arrays."""
import numpy as np

CUBE = np.array([(x, y, z) for x in (0, 2.0) for y in (0, 2) for z in (0, 2)])
CUBE_FACES = np.array([
    (0, 1, 3), (0, 3, 2), (4, 6, 7), (4, 7, 5), (0, 4, 5), (0, 5, 1),
    (2, 3, 7), (2, 7, 6), (0, 2, 6), (0, 6, 4), (1, 5, 7), (1, 7, 3),
])
TURNS = np.linspace(0, 2 * np.pi, 40, endpoint=False)
FLOWER = np.stack([np.cos(TURNS), np.sin(TURNS)], 1) * (10 + 3 * np.cos(3 * TURNS))[:, None]


def ball(*shape):
    offsets = np.indices(shape).T - (np.array(shape) - 1) / 2
    return (np.linalg.norm(offsets / shape, axis=-1) < 0.35).T


def box_distance(points, low, high):
    """Positive inside."""
    beyond = np.maximum(low - points, points - high)
    return -np.linalg.norm(np.maximum(beyond, 0), axis=-1) - np.minimum(beyond.max(axis=-1), 0)
