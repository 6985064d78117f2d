"""ROS maps, against the rules of Nav2's map server."""
from pathlib import Path

import numpy as np
from PIL import Image

import cli
import tap
from reading import assert_inside, assert_refused, inside


def write_map(pixels: np.ndarray, **keys: object) -> None:
    Image.fromarray(pixels).save("map.png")
    keys = {"image": "map.png", "resolution": 0.05, "origin": [0, 0, 0], **keys}
    Path("map.yaml").write_text("".join(f"{key}: {value}\n" for key, value in keys.items()))


def test_cases() -> None:
    for name in ("raw-cap", "neg-on", "scale"):
        assert inside(cli.CASES / f"maps/{name}.yaml").sum() == 600


def test_modes() -> None:
    random = np.random.default_rng(5)
    grey = np.arange(512).reshape(16, 32).astype("u1")
    alpha = random.choice([255, 255, 254, 0], grey.shape).astype("u1")
    alpha[0, 0] = alpha[-1, -1] = 255
    for mode in ("trinary", "Scale", "RAW"):
        for negate, words in ((False, ("0", "false", "Off")), (True, ("1", "True", "on"))):
            for word in words:
                free, occupied = random.uniform(0.02, 0.19), random.uniform(0.5, 0.9)
                write_map(np.dstack([grey, alpha]), mode=mode, negate=word, free_thresh=free,
                          occupied_thresh=occupied)
                occupancy = grey / 255 if negate else 1 - grey / 255
                percent = np.rint((occupancy - free) / (occupied - free) * 100)
                wanted = {"trinary": (occupancy <= free) & (alpha == 255),
                          "Scale": (percent <= 0) & (alpha == 255), "RAW": grey == 0}[mode]
                assert_inside(wanted[::-1], "map.yaml")


def test_doubts() -> None:
    grey = np.repeat(np.array([[0, 205, 254]], "u1"), 4, 0)
    write_map(grey, free_thresh=0.196)
    assert_inside(grey == 254, "map.yaml")
    write_map(grey, free_thresh=0.25)
    assert_inside(grey == 254, "map.yaml", says="--threshold 191.5")
    assert_inside(grey > 0, "map.yaml", "--threshold", 191.5)
    write_map(grey, origin=[0, 0, 1.5])
    assert_inside(grey == 254, "map.yaml", says="yaw")
    write_map(np.full((3, 4), 254, "u1"))
    assert inside("map.yaml").all()
    for key in ("mode", "negate", "free_thresh"):
        write_map(grey, **{key: "maybe"})
        assert_refused(key, "map.yaml")


def test_corpus() -> None:
    free = np.array(Image.open(cli.corpus("practice/depot.pgm")))[::-1] == 254
    assert_inside(free, cli.corpus("practice/depot.yaml"), says="unknown space")


tap.main(globals())
