"""Times Brezza, as a whole process or step by step."""

import json
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "build" / "bin"
Figures = dict[str, Any]


def processor_seconds(start_children: Callable[[], Any]) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    start_children()
    return used() - before


@dataclass
class Process:
    seconds: float
    wall_seconds: float
    summary: Figures
    lines: dict[str, Any]


def whole_process(example: str, *settings: str, repeats: int = 3) -> Process:
    """The quickest of some runs of `brezza run` on one thread, which write their first and last fields."""
    def once() -> Process:
        with tempfile.TemporaryDirectory() as folder:
            command = [str(PROGRAMS / "brezza"), "run", example, "--output", folder, "--threads=1", "--quiet",
                       *(f"--set={setting}" for setting in ("output.interval=1e9", *settings))]
            start = time.perf_counter()
            seconds = processor_seconds(lambda: subprocess.run(command, check=True))
            wall_seconds = time.perf_counter() - start
            lines = {path.stem[5:]: np.genfromtxt(path, delimiter=",", names=True)
                     for path in Path(folder).glob("line_*.csv")}
            return Process(seconds, wall_seconds, json.loads(Path(folder, "summary.json").read_text()), lines)

    return min((once() for _ in range(repeats)), key=lambda process: process.wall_seconds)


def step_benchmark(*arguments: Any) -> Figures:
    command = [str(PROGRAMS / "step_benchmark"), *map(str, arguments)]
    figures: Figures = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return figures


def steps(example: str, untimed: int, timed: int, *settings: str, threads: int = 1,
          repeats: int = 1) -> Figures:
    """The cost of a node a step, at its quickest, with the triad measured just before."""
    machine = step_benchmark("machine")
    runs = [step_benchmark(example, threads, untimed, timed, "output.interval=1e9",
                           *settings) for _ in range(repeats)]
    return machine | min(runs, key=lambda figures: figures["wall"])
