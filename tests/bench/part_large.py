"""The calls of part_calls.py at ten times its largest sizes. This needs about 10 GiB."""
import numpy as np

import inputs
from harness import Bench, print_table
from part_calls import apart, growth, print_growth


def run(bench: Bench) -> None:
    works = ("plain", "signed", "exact-signed")
    flat = (np.load(inputs.mask(bench, "silhouette", size)) for size in (4096, 12953))
    blobs = inputs.blobs((256, 256, 256))
    print_growth(
        growth(bench, "silhouette 4096²", next(flat), next(flat), *works),
        growth(bench, "organ 256² × 128", inputs.organ(), inputs.organ(10 ** (1 / 3)), *works),
        # Their outline would be over the limit on triangles.
        growth(bench, "blobs 256³", blobs, inputs.blobs((552, 552, 552)), *works[:2]),
    )
    ms, size = apart(bench, "plain", np.tile(blobs, (4, 4, 4)), 1)
    print_table("`distance_transform_edt` of blobs 1024³", ["ms", "bytes a voxel"], [[ms, size]])
    bench.at_most("`distance_transform_edt`, blobs 1024³, bytes a voxel", size, 8)
