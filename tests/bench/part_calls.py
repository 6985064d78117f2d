"""Whole calls from Python on AVX2, from a mask to float32 arrays, beside the peers."""
import os
import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import Callable, Iterator, NoReturn

import cv2
import numpy as np
from scipy.ndimage import distance_transform_edt

import inputs
from harness import Bench, print_table
from one_call import prepare

HERE = Path(__file__).parent
TAUS = (0.01, 0.1, 0.15, 0.3, 1, 2, 3, 5, 7, 10, 15, 30, 100, 1000)
GRADIENT = "signed,grad-x,grad-y"
HEADER = ["work", "input", "ms", "peer", "its ms", "ratio", "goal", "× a copy"]

Rows = Iterator[list[object]]


@cache
def conda_python(*environment: str) -> str:
    """Empty if there is none."""
    script = HERE.parents[1] / "build-aux/conda-python"
    return subprocess.run([script, *environment], stdout=subprocess.PIPE, text=True).stdout.strip()


def apart(bench: Bench, work: str, mask: np.ndarray, repeats: int) -> tuple[float, float]:
    """What one_call.py prints, or NaN for a peer that cannot be had."""
    python = {"edt": lambda: conda_python("edt"), "itk": conda_python}.get(
        work, lambda: sys.executable
    )()
    if not python:
        return float("nan"), float("nan")
    np.save(bench.scratch / "call.npy", mask)
    output = subprocess.check_output(
        [python, "-B", HERE / "one_call.py", work, bench.scratch / "call.npy", str(repeats)],
        env={**os.environ, "PYTHONPATH": str(bench.build / "src/python")},
    )
    ms, size = output.split()
    return float(ms), float(size)


class Case:
    """A mask, and the peers' times on it."""

    def __init__(self, bench: Bench, name: str, mask: np.ndarray, slack: int = 1) -> None:
        self.bench, self.name, self.mask, self.slack = bench, name, mask, slack
        away = ~mask
        self.copy = bench.peer(lambda: mask.astype(np.float32))
        self.peers = {"SciPy": bench.peer(lambda: distance_transform_edt(away))}
        if mask.ndim == 2:
            self.peers["OpenCV"] = bench.peer(
                lambda: cv2.distanceTransform(
                    away.view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE
                )
            )

    def time(self, work: str, **options: object) -> float:
        return self.bench.peer(prepare(work, self.mask, **options))

    def row(self, what: str, ms: float, peer: str, goal: float = 0) -> list[object]:
        ratio, goal = ms / self.peers[peer], float(goal * self.slack)
        if goal:
            self.bench.at_most(f"{what}, {self.name}, × {peer}", ratio, goal)
        return [what, self.name, ms, peer, self.peers[peer], ratio, goal or "", ms / self.copy]

    def plain(self, goal: float = 0) -> Rows:
        ms, what = self.time("plain"), "`distance_transform_edt`"
        yield self.row(what, ms, "OpenCV" if self.mask.ndim == 2 else "SciPy", goal)
        if self.slack == 1:
            self.peers["edt"] = apart(self.bench, "edt", self.mask, 3)[0]
            yield self.row(what, ms, "edt", 1)

    def exact(self) -> Rows:
        ms = self.time("exact-signed")
        yield self.row("`exact-signed`", ms, "SciPy", 0.5)
        if self.slack == 1:
            self.peers["ITK"] = apart(self.bench, "itk", self.mask, 2)[0]
            yield self.row("`exact-signed`", ms, "ITK")

    def soft(self, goal: float) -> Rows:
        yield self.row("`signed`, τ = 1", self.time("signed", tau=1), "SciPy", goal)

    def every_tau(self) -> Rows:
        for work, what, at_one, worst in (
            ("signed", "`signed`", 0.3, 0.5),
            (GRADIENT, "`signed` and its gradient", 0.5, 0.9),
        ):
            times = {tau: self.time(work, tau=tau) for tau in TAUS}
            tau = max(times, key=times.__getitem__)
            yield self.row(f"{what}, τ = 1", times[1], "SciPy", at_one)
            yield self.row(f"{what}, worst τ ({tau})", times[tau], "SciPy", worst)


def usual(bench: Bench) -> Rows:
    for size in 1024, 4096:
        case = Case(bench, f"silhouette {size}²", np.load(inputs.mask(bench, "silhouette", size)))
        yield from case.plain(1)
        if size == 1024:
            yield from case.every_tau()
        yield from case.exact()
    for name, mask, plain, soft in (
        ("organ 256² × 128", inputs.organ(), 0, 0.5),
        ("blobs 256³", inputs.blobs((256, 256, 256)), 0.08, 0.3),
    ):
        case = Case(bench, name, mask)
        yield from case.plain(plain)
        yield from case.soft(soft)
        yield from case.exact()
    size = apart(bench, "plain", case.mask, 1)[1]
    bench.at_most("`distance_transform_edt`, blobs 256³, bytes a voxel", size, 8)


def awkward(bench: Bench) -> Rows:
    """Each may take twice its row's goal."""
    for dim in 2, 3:
        for kind, mask in inputs.awkward(dim).items():
            case = Case(bench, f"{kind} {' × '.join(map(str, mask.shape[::-1]))}", mask, 2)
            yield from case.plain(1 if dim == 2 else 0.08)
            yield from case.every_tau() if dim == 2 else case.soft(0.3)
            yield from case.exact()


def open3d_ms(path: Path, size: tuple[int, ...]) -> float:
    """From reading the file, without starting Python or importing Open3D."""
    import open3d

    start = time.perf_counter()
    mesh = open3d.io.read_triangle_mesh(str(path))
    scene = open3d.t.geometry.RaycastingScene()
    scene.add_triangles(open3d.t.geometry.TriangleMesh.from_legacy(mesh))
    low, high = mesh.get_min_bound(), mesh.get_max_bound()
    reach = (np.array(size[::-1]) - 1) / (max(size) - 1) * 1.2 * max(high - low) / 2
    axes = map(np.linspace, (low + high) / 2 - reach, (low + high) / 2 + reach, size[::-1])
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).astype(np.float32)
    scene.compute_signed_distance(points)
    return 1000 * (time.perf_counter() - start)


def meshes(bench: Bench) -> Rows:
    """The fandisk and the bunny, from the folder that TAUSCOPE_CORPUS names, or else a torus."""
    folder = Path(os.environ.get("TAUSCOPE_CORPUS", bench.scratch)) / "meshes"
    paths = [folder / name for name in ("fandisk.off", "stanford-bunny.obj")]
    for path in filter(Path.exists, paths) if paths[0].exists() else [inputs.torus(bench, 70000)]:
        options = ("--grid", 128, "--margin", 0.1, "--cpu", "avx2")
        peer = open3d_ms(path, bench.field(path, "inside", *options).shape)
        ms = min(bench.once(path, "exact-signed", *options).wall_ms for _ in range(3))
        what = "`exact-signed`, whole process"
        bench.at_most(f"{what}, {path.stem}, × Open3D", ms / peer, 0.15)
        yield [what, f"{path.stem} 128", ms, "Open3D", peer, ms / peer, 0.15, ""]


def within(call: Callable[[], object], ms: float) -> float:
    """The time of one call, which is stopped as Ctrl-C would stop it after `ms`."""

    def stop(*_: object) -> NoReturn:
        raise TimeoutError

    signal.signal(signal.SIGALRM, stop)
    start = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, ms / 1000)
        call()
        signal.setitimer(signal.ITIMER_REAL, 0)
    except TimeoutError:
        return float("inf")
    return 1000 * (time.perf_counter() - start)


def planner_ratio(mask: np.ndarray, tau: float, repeats: int) -> float:
    """The planner's time over the better forced engine's. Runs take turns, to share noise."""
    calls = {name: prepare("signed", mask, tau=tau, engine=name) for name in ("tiles", "shells")}
    auto, forced = float("inf"), float("inf")
    for turn in range(2 * repeats):
        auto = min(auto, within(prepare("signed", mask, tau=tau), 0))
        for name, call in list(calls.items()):
            ms = within(call, 3 * auto + 10)
            forced = min(forced, ms)
            if turn > 0 and ms > 1.5 * auto and ms > forced:
                del calls[name]
        if turn > 0 and auto < 1.1 * forced:
            break
    return auto / forced


def planner(bench: Bench) -> None:
    taus = (0.1, 0.3, 1, 2, 3, 5, 10, 30, 1000)
    masks = {f"{kind} 1024²": np.load(inputs.mask(bench, kind, 1024)) for kind in inputs.KINDS}
    masks |= {"organ 128² × 64": inputs.organ(0.5), "blobs 96³": inputs.blobs((96, 96, 96))}
    ratios = {
        name: [planner_ratio(mask, tau, bench.repeats) for tau in taus]
        for name, mask in masks.items()
    }
    print_table(
        "The planner's call over the better forced engine's",
        ["τ in cells", *taus],
        ([name, *(round(ratio, 2) for ratio in row)] for name, row in ratios.items()),
    )
    bench.at_most("planner on AVX2, × the better engine", max(map(max, ratios.values())), 1.25)


def growth(bench: Bench, name: str, small: np.ndarray, large: np.ndarray, *works: str) -> Rows:
    """A cache holds the smaller arrays and not the larger, so the time has more room."""
    for work in works:
        (ms, size), (more_ms, more_size) = (apart(bench, work, mask, 2) for mask in (small, large))
        slower = more_ms / ms * small.size / large.size
        bench.at_most(f"{work}, ten times {name}, × the time a pixel", slower, 1.5)
        bench.at_most(f"{work}, ten times {name}, × the memory a pixel", more_size / size, 1.25)
        yield [work, name, ms, size, more_ms, more_size]


def print_growth(*rows: Rows) -> None:
    print_table(
        "Ten times the pixels",
        ["work", "input", "ms", "bytes a pixel", "ten times: ms", "bytes a pixel"],
        (row for group in rows for row in group),
    )


def run(bench: Bench) -> None:
    sys.path.insert(0, str(bench.build / "src/python"))
    print_table("Whole calls", HEADER, (row for rows in (usual, meshes) for row in rows(bench)))
    print_table("Whole calls on awkward masks", HEADER, awkward(bench))
    planner(bench)
    works = ("plain", "signed", "exact-signed")
    flat = (np.load(inputs.mask(bench, "silhouette", size)) for size in (1024, 3238))
    print_growth(
        growth(bench, "silhouette 1024²", next(flat), next(flat), *works),
        growth(bench, "blobs 128³", inputs.blobs((128,) * 3), inputs.blobs((276,) * 3), *works),
    )
