"""SimpleITK, which reads as Slicer and ITK-SNAP do, finds each result lying on its scan."""
import os
import subprocess
from pathlib import Path

import tap
from cli import run

PEER = Path(__file__).resolve().with_name("itk_peer.py")


def peer(*arguments):
    python = os.environ.get("TAUSCOPE_CONDA_PYTHON")
    if not python:
        raise tap.Skip("TAUSCOPE_CONDA_PYTHON names no Python with SimpleITK")
    return subprocess.check_output([python, "-I", PEER, *arguments], text=True).split()


def test_results_lie_on_their_scans():
    scans = peer("write")
    for scan in scans:
        for extension in ("nii.gz", "nrrd"):
            run("compute", scan, "--field", "inside,exact-signed",
                "-o", f"{scan}-{{field}}.{extension}")
    assert len(peer("check", *scans)) == 4 * len(scans) == 120


tap.main(globals())
