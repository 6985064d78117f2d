"""Runs tauscope-cli and the peers, and keeps the score."""
import json
import os
import subprocess
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Iterable, Optional

import numpy as np


@dataclass
class Run:
    ms: float
    wall_ms: float = 0
    peak_mib: float = 0
    engine: str = ""


@dataclass
class Bench:
    build: Path
    scratch: Path
    repeats: int
    goals: list[tuple[str, float, float, bool]] = field(default_factory=list)

    def command(self, source: object, fields: str, output: str, *options: object) -> list[str]:
        return [
            str(self.build / "src/cli/tauscope-cli"),
            "compute",
            str(source),
            "--quiet",
            "--field",
            fields,
            "-o",
            str(self.scratch / output),
            *map(str, options),
        ]

    def field(self, source: object, name: str, *options: object) -> np.ndarray:
        subprocess.run(self.command(source, name, "field.npy", *options), check=True)
        return np.load(self.scratch / "field.npy")

    def once(
        self, source: object, fields: str, *options: object, seconds: Optional[float] = None
    ) -> Run:
        """One fresh process, so FFT planning and page faults count. Infinite past `seconds`."""
        for name in fields.split(","):
            sink = self.scratch / f"discard-{name}.npy"
            if not sink.is_symlink():
                sink.symlink_to(os.devnull)
        command = self.command(source, fields, "discard-{field}.npy", "--stats", *options)
        # Through GNU time, since a child forked from here would inherit this process's peak.
        peak = self.scratch / "peak.txt"
        start = time.perf_counter()
        with subprocess.Popen(
            ["/usr/bin/time", "-f", "%M", "-o", str(peak), *command],
            stdout=subprocess.PIPE,
            start_new_session=True,
        ) as process:
            timer = threading.Timer(seconds or 3600, os.killpg, (process.pid, 9))
            timer.start()
            output = process.communicate()[0]
            timer.cancel()
        if process.returncode == -9 and seconds:
            return Run(float("inf"))
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        stats = json.loads(output)
        return Run(
            stats["compute_ms"],
            1000 * (time.perf_counter() - start),
            int(peak.read_text()) / 1024,
            stats["engine"],
        )

    def run(
        self, source: object, fields: str, *options: object, seconds: Optional[float] = None
    ) -> Run:
        """The fastest of several runs; fewer where one takes long."""
        runs = [self.once(source, fields, *options, seconds=seconds)]
        while len(runs) < self.repeats and sum(run.ms for run in runs) < 300 * self.repeats:
            runs.append(self.once(source, fields, *options, seconds=seconds))
        return min(runs, key=lambda run: run.ms)

    def peer(self, work: Callable[[], object]) -> float:
        """The fastest of several calls, in milliseconds."""
        times: list[float] = []
        while len(times) < self.repeats and sum(times) < 600 * self.repeats:
            start = time.perf_counter()
            work()
            times.append(1000 * (time.perf_counter() - start))
        return min(times)

    def at_most(self, what: str, measured: float, goal: float) -> None:
        self.goals.append((f"{what}: at most", goal, measured, measured <= goal))

    def at_least(self, what: str, measured: float, goal: float) -> None:
        self.goals.append((f"{what}: at least", goal, measured, measured >= goal))


def show(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def print_table(title: str, header: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    names = [show(name) for name in header]
    print(f"\n### {title}\n\n| {' | '.join(names)} |\n|{'---|' * len(names)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(show(value) for value in row)} |", flush=True)
