"""smooth-signed and its gradient against SciPy's Gaussian filter of the true signed distance."""
import numpy as np
from scipy import ndimage

import cli
import tap


def box_distance(axes, low, high):
    """The signed distance to a box, positive inside, on the grid of `axes` (x first)."""
    beyond = np.ix_(*[np.maximum(a - x, x - b) for x, a, b in zip(axes, low, high)][::-1])
    outside = np.sqrt(sum(np.maximum(part, 0) ** 2 for part in beyond))
    deepest = beyond[0]
    for part in beyond[1:]:
        deepest = np.maximum(deepest, part)
    return -outside - np.minimum(deepest, 0)


def boxes_distance(boxes):
    def distance(axes):
        return np.maximum.reduce([box_distance(axes, low, high) for low, high in boxes])
    return distance


def write_boxes(boxes):
    if len(boxes[0][0]) == 2:
        with open("boxes.txt", "w") as file:
            for (a, b), (c, d) in boxes:
                file.write(f"{a} {b}\n{c} {b}\n{c} {d}\n{a} {d}\n{a} {b}\n\n")
        return ["boxes.txt", "--as", "curve"]
    faces = [(1, 3, 4, 2), (5, 6, 8, 7), (1, 2, 6, 5), (3, 7, 8, 4), (1, 5, 7, 3), (2, 4, 8, 6)]
    with open("boxes.obj", "w") as file:
        for number, box in enumerate(boxes):
            for corner in range(8):
                print("v", *(box[corner >> axis & 1][axis] for axis in range(3)), file=file)
            for face in faces:
                print("f", *(8 * number + corner for corner in face), file=file)
    return ["boxes.obj"]


def filtered(values, widths, margins, along=None):
    for axis, (width, margin) in enumerate(zip(widths[::-1], margins[::-1])):
        order = int(along == len(widths) - 1 - axis)
        impulse = np.zeros(2 * margin + 1)
        impulse[margin] = 1
        weights = ndimage.gaussian_filter1d(
            impulse, width, order=order, truncate=5, mode="constant"
        )
        windows = np.lib.stride_tricks.sliding_window_view(values, len(weights), axis)
        values = windows @ weights[::-1]
    return values


def check(source, distance, size, steps, taus, *options):
    """The grid starts at the origin. `distance` continues the true values past it."""
    cell = min(steps)
    names = ["smooth-signed"] + [f"smooth-grad-{axis}" for axis in "xyz"[:len(size)]]
    for tau in taus:
        widths = [tau * cell / step for step in steps]
        margins = [int(5 * width) + 1 for width in widths]
        truth = distance([np.arange(-m, n + m) * s for m, n, s in zip(margins, size, steps)])
        cli.run("compute", *source, *options, "--tau-cells", tau, "--field", ",".join(names),
                "-o", "{field}.npy")
        error = np.abs(np.load("smooth-signed.npy") - filtered(truth, widths, margins)).max() / cell
        assert error < 0.005 + 0.005 * tau, (tau, error)
        for axis, name in enumerate(names[1:]):
            if tau >= 2 and widths[axis] > 0.7:
                slope = filtered(truth, widths, margins, axis) / steps[axis]
                assert np.abs(np.load(name + ".npy") - slope).max() < 0.02, (tau, name)


def check_boxes(boxes, size, taus):
    bounds = ",".join(map(str, [0] * len(size) + [n - 1 for n in size]))
    check(write_boxes(boxes), boxes_distance(boxes), size, [1] * len(size), taus,
          "--bounds", bounds, "--spacing", 1)


def test_plane():
    boxes = [((3.3, 4), (20, 50.5)), ((28, 6.2), (61.7, 48))]
    check_boxes(boxes, (66, 55), [0.1, 0.3, 0.6, 1, 2, 4, 4.1, 8.1, 17, 33, 100])


def test_bounds_within_stripes():
    """Their period is a power of two, which any lattice that merely skipped nodes would alias."""
    for period in 4, 8:
        def distance(axes, period=period):
            x, y = axes
            nearest = np.clip(np.round(x / period), -100, 100) * period
            return box_distance([x - nearest, y], (-period / 4, -900), (period / 4, 900))
        boxes = [((x - period / 4, -900), (x + period / 4, 900))
                 for x in range(-100 * period, 101 * period, period)]
        check(write_boxes(boxes), distance, (21, 11), (1, 1), [3, 17, 33, 65],
              "--bounds", "0,0,20,10", "--spacing", 1)


def test_solid():
    boxes = [((2, 3.5, 1), (9, 17, 12.25)), ((13, 2, 3), (20.5, 16, 14))]
    check_boxes(boxes, (24, 19, 16), [0.1, 1, 2.5, 4.1, 9])
    check_boxes(boxes, (12, 9, 7), [4.1])


def test_solid_at_a_large_tau():
    """Every node of so wide a filter would not fit, so the sum takes every few."""
    boxes = [((2, 3.5, 1), (39, 17, 12.25)), ((53, 2, 3), (70.5, 46, 34))]
    source, distance = write_boxes(boxes), boxes_distance(boxes)
    for tau in 17, 40, 100:
        cli.run("compute", *source, "--bounds", "0,0,0,20,12,9", "--spacing", 1, "--tau-cells", tau,
                "--field", "smooth-signed,smooth-grad-x", "-o", "{field}.npy")
        offsets = np.linspace(-5, 5, 121) * tau
        bell = np.exp(-0.5 * (offsets / tau) ** 2)
        bell /= bell.sum()
        for node in (0, 0, 0), (20, 12, 9), (7, 3, 5):
            truth = np.einsum("kji,k,j", distance([at + offsets for at in node]), bell, bell)
            found = np.load("smooth-signed.npy")[node[::-1]]
            assert abs(found - truth @ bell) < 0.005 + 0.005 * tau, (tau, node)
            found = np.load("smooth-grad-x.npy")[node[::-1]]
            assert abs(found - truth @ (bell * offsets) / tau**2) < 0.02, (tau, node)


def test_unequal_spacing():
    """The truth is exact-signed on a wider grid, which has tests of its own."""
    random = np.random.default_rng(3)
    for size, steps, taus in (((40, 30), (0.5, 1.5), [0.1, 0.4, 3, 9, 40, 100]),
                              ((20, 16, 8), (1, 1, 2.5), [0.1, 0.7, 2, 5])):
        np.save("mask.npy", ndimage.gaussian_filter(random.normal(size=size[::-1]), 2) > 0)
        source = ["mask.npy", "--pixel-size", ",".join(map(str, steps))]

        def distance(axes, source=source):
            bounds = ",".join(str(axis[end]) for end in (0, -1) for axis in axes)
            return cli.field(
                source[0], "exact-signed", *source[1:], "--bounds", bounds, "--float64"
            )
        check(source, distance, size, steps, taus)


def test_limits_of_tau():
    source = write_boxes([((10.3, 10.2), (40.4, 31.1))]) + ["--bounds", "0,0,50,40", "--spacing", 1]

    def field(name, tau, *options):
        return cli.field(source[0], name, *source[1:], "--tau-cells", tau, *options)
    assert np.abs(field("smooth-signed", 0.001) - field("exact-signed", 1)).max() < 1e-5
    length = np.hypot(field("smooth-grad-x", 0.05), field("smooth-grad-y", 0.05))
    assert np.abs(length - 1).max() < 1e-3
    # From far enough the box is a point, and the mean distance is Rayleigh's.
    assert np.abs(field("smooth-signed", 10000) / 10000 + np.sqrt(np.pi / 2)).max() < 0.005
    for name in "smooth-signed", "smooth-grad-x":
        assert np.array_equal(field(name, 2, "--negative-inside"), -field(name, 2))


if __name__ == "__main__":
    tap.main(globals())
