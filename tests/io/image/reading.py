"""What the command line makes of an image."""
import numpy as np

import cli


def inside(source: object, *options: object, says: str = "") -> np.ndarray:
    """The mask. A warning must have the words `says`, and without them there must be none."""
    done = cli.run("compute", source, "--field", "inside", "-o", "inside.npy", *options)
    assert says in done.stderr and bool(says) == bool(done.stderr), (source, options, done.stderr)
    return np.load("inside.npy") > 0


def assert_inside(expected: np.ndarray, source: object, *options: object, says: str = "") -> None:
    found = inside(source, *options, says=says)
    assert found.shape == expected.shape, (source, options, found.shape, expected.shape)
    assert (found == expected).all(), (source, options, (found != expected).sum())


def assert_refused(words: str, source: object, *options: object) -> None:
    done = cli.run("info", source, *options, status=1)
    assert words in done.stderr and str(source) in done.stderr, done.stderr
