"""Run by the Python that has SimpleITK: `write` makes scans, and `check` compares the results."""
import sys
from pathlib import Path

import numpy as np
import SimpleITK as sitk

NAMES = ["nii", "nii.gz", "nrrd", "nhdr", "mha", "mhd"]


def write() -> None:
    random = np.random.default_rng(5)
    for trial in range(30):
        dim = 2 if trial >= 24 else 3
        array = np.zeros(random.integers(6, 10, dim), random.choice(["u1", "i2", "u4", "f4", "f8"]))
        array[(slice(1, 4),) * dim] = array[(slice(3, 5),) * (dim - 1) + (slice(3, None),)] = 1
        axes = np.linalg.qr(random.normal(size=(dim, dim)))[0]
        if trial % 5 == 0:
            axes = np.eye(dim)[random.permutation(dim)]
        image = sitk.GetImageFromArray(array)
        image.SetDirection((axes * random.choice([-1, 1], dim)).ravel())
        image.SetSpacing(random.uniform(0.3, 4, dim))
        image.SetOrigin(random.uniform(-300, 300, dim))
        sitk.WriteImage(image, f"scan-{trial}.{NAMES[trial % 6]}", bool(trial // 6 % 2))
        print(f"scan-{trial}.{NAMES[trial % 6]}")


def check() -> None:
    for name in sys.argv[2:]:
        scan = sitk.ReadImage(name)
        for path in Path().glob(f"{name}-*"):
            result = sitk.ReadImage(str(path))
            for get in ("GetSize", "GetSpacing", "GetOrigin", "GetDirection"):
                ours, theirs = getattr(result, get)(), getattr(scan, get)()
                assert np.allclose(ours, theirs, rtol=1e-6, atol=1e-5), (path, get, ours, theirs)
            assert ("integer" in result.GetPixelIDTypeAsString()) == ("inside" in path.name)
            assert np.array_equal(sitk.GetArrayFromImage(result) > 0, sitk.GetArrayFromImage(scan))
            # ITK refuses images a millionth of a voxel apart, which NIfTI's floats may put them.
            if ".nii" in name or path.suffix == ".nrrd":
                sitk.Mask(result, scan > 0)
            print(path)


{"write": write, "check": check}[sys.argv[1]]()
