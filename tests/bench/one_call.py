"""Times one kind of call in a process of its own, and prints milliseconds and bytes for each pixel.

Usage: one_call.py WORK MASK.npy REPEATS. It needs only NumPy and what it times, so that any Python
can run it.
"""
import os
import re
import sys
import time
from pathlib import Path
from typing import Callable

import numpy as np

THREADS = len(os.sched_getaffinity(0))


def prepare(work: str, mask: np.ndarray, **options: object) -> Callable[[], object]:
    """The plain transforms measure from the shape, so they are given the mask's complement."""
    if work == "itk":
        import SimpleITK as itk

        return lambda: itk.GetArrayFromImage(
            itk.SignedMaurerDistanceMap(
                itk.GetImageFromArray(mask.view(np.uint8)), squaredDistance=False
            )
        )
    if work == "edt":
        import edt

        away = ~mask
        return lambda: edt.edt(away, parallel=THREADS)
    import tauscope

    if work == "plain":
        away = ~mask
        return lambda: tauscope.distance_transform_edt(away, dtype=np.float32)
    has_avx2 = " avx2 " in Path("/proc/cpuinfo").read_text()
    return lambda: tauscope.compute(
        tauscope.Shape.from_mask(mask),
        work,
        dtype=np.float32,
        cpu="avx2" if has_avx2 else None,
        **options,
    )


def memory(key: str) -> int:
    found = re.search(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(found[1]) if found else 0


def main() -> None:
    mask = np.load(sys.argv[2])
    call, before, times = prepare(sys.argv[1], mask), memory("VmRSS"), []
    for _ in range(int(sys.argv[3])):
        start = time.perf_counter()
        call()
        times.append(1000 * (time.perf_counter() - start))
    print(min(times), (memory("VmHWM") - before) / mask.size)


if __name__ == "__main__":
    main()
