"""Labels and the fields of objects, through the library."""
import warnings

import numpy as np

import tap
import tauscope
from cli import field

NAMES = [
    "exact-signed",
    "label",
    "nearest-label",
    "nearest-x",
    "nearest-z",
    "thickness",
    "centreline",
]


def touching():
    labels = np.zeros((9, 12, 30), np.uint32)
    labels[2:7, 2:9, 2:12] = 2**32 - 1
    labels[2:7, 3:8, 12:20] = 2**32 - 2
    labels[3:6, 4:7, 24:28] = 5
    return labels


def test_the_same_as_the_command_line():
    np.save("labels.npy", touching())
    shape = tauscope.Shape.from_labels(touching(), pixel_size=(1, 1.5, 2))
    for choice, text in (
        ("separate", "separate"),
        ("merge", "merge"),
        ([5, 2**32 - 1], "5,4294967295"),
    ):
        result = tauscope.compute(shape, NAMES, labels=choice)
        for name in NAMES:
            expected = field(
                "labels.npy", name, "--labels", text, "--pixel-size", "1,1.5,2", "--float64"
            )
            assert result[name].dtype == expected.dtype and np.array_equal(
                result[name], expected
            ), name
    assert np.array_equal(tauscope.compute(shape, "label", labels="separate")["label"], touching())


def test_merging_is_said_and_an_absent_label_is_refused():
    shape = tauscope.Shape.from_labels(touching())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tauscope.compute(shape, "inside", labels="merge")
        assert not caught
        tauscope.compute(shape, "inside")
    assert "separate" in str(caught[0].message)
    with np.testing.assert_raises_regex(ValueError, "The labels are 5, 4294967294, 4294967295"):
        tauscope.compute(shape, "inside", labels=6)


tap.main(globals())
