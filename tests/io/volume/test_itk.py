"""SimpleITK, which reads as Slicer and ITK-SNAP do, finds each result lying on its scan."""
import os
import subprocess
from pathlib import Path

import nibabel
import numpy as np

import tap
from cli import run
from volumes import random_affine, random_mask

PEER = Path(__file__).resolve().with_name("itk_peer.py")


def peer(*arguments):
    python = os.environ.get("TAUSCOPE_CONDA_PYTHON")
    if not python:
        raise tap.Skip("TAUSCOPE_CONDA_PYTHON names no Python with SimpleITK")
    return subprocess.check_output([python, "-I", PEER, *arguments], text=True).split()


def nibabel_scans():
    """With either form or both, which may disagree; and of one slice."""
    random = np.random.default_rng(6)
    for trial, (qform, sform) in enumerate(
        [(0, 0), (1, 0), (0, 2), (1, 1), (1, 2), (2, 4), (1, 1)]
    ):
        mask = random_mask(random)
        mask = mask.any(0, keepdims=True) if trial == 6 else mask
        image, affine = nibabel.Nifti1Image(mask.T.astype("u1"), None), random_affine(random)
        image.set_qform(affine, qform)
        image.set_sform(np.diag([-1, 1, 1, 1]) @ affine, sform)
        image.to_filename(f"forms-{trial}.nii")
        yield f"forms-{trial}.nii"


def test_results_lie_on_their_scans():
    scans = peer("write") + list(nibabel_scans())
    for scan in scans:
        for extension in ("nii.gz", "nrrd"):
            run("compute", scan, "--field", "inside,exact-signed",
                "-o", f"{scan}-{{field}}.{extension}")
    assert len(peer("check", *scans)) == 4 * len(scans) == 148


tap.main(globals())
