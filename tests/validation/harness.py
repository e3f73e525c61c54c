"""Runs cases through the command line, and collects what a study finds as a section of the page."""

import hashlib
import json
import os
import resource
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Sequence

import numpy as np

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PLOTS = ROOT / "docs" / "validation"
Array = Any


class RunFailed(Exception):
    pass


def toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


class Run:
    """A finished output folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.summary = json.loads((folder / "summary.json").read_text())
        self.seconds = float((folder / "processor_seconds").read_text())

    def history(self) -> Array:
        return np.genfromtxt(self.folder / "history.csv", delimiter=",", names=True)

    def line(self, name: str) -> Array:
        return np.genfromtxt(self.folder / f"line_{name}.csv", delimiter=",", names=True)

    def surface(self, name: str) -> Array:
        return np.genfromtxt(self.folder / f"surface_{name}.csv", delimiter=",", names=True)


@dataclass
class Study:
    program: Path
    folder: Path
    quick: bool = False
    reuse: bool = False
    blocks: list[str] = field(default_factory=list)
    checks: list[tuple[str, str, str, bool]] = field(default_factory=list)
    seconds: float = 0

    def run(self, case: str, settings: dict[str, Any]) -> Run:
        """`case` is an example, or a file in cases/."""
        file = HERE / "cases" / f"{case}.toml"
        if not file.exists():
            file = ROOT / "resources" / "examples" / f"{case}.toml"
        options = [f"--set={key}={toml(value)}"
                   for key, value in {"output.fields": False, **settings}.items()]
        digest = hashlib.sha256(repr([file.read_text(), options]).encode()).hexdigest()
        output = self.folder / f"{case}-{digest[:10]}"
        if not (self.reuse and (output / "processor_seconds").exists()):
            shutil.rmtree(output, ignore_errors=True)
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            command = [self.program, "run", file, "--output", output, "--threads", "1", "--quiet"]
            result = subprocess.run([*map(str, command), *options], capture_output=True, text=True)
            if result.returncode != 0:
                raise RunFailed(f"{case} {' '.join(options)[:400]}: {result.stderr.strip()}")
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
            (output / "processor_seconds").write_text(str(seconds))
        run = Run(output)
        self.seconds += run.seconds
        return run

    def text(self, paragraph: str) -> None:
        self.blocks.append("\n".join(line.strip() for line in paragraph.strip().splitlines()))

    def table(self, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        self.blocks.append("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines))

    def check(self, what: str, measured: str, target: str, met: bool) -> None:
        self.checks.append((what, measured, target, bool(met)))
        print(f"  {'ok    ' if met else 'MISSED'} {what}: {measured} ({target})", flush=True)

    def at_most(self, what: str, value: float, limit: float, percent: bool = False) -> None:
        if percent:
            self.check(what, f"{100 * value:.3g} %", f"at most {100 * limit:g} %", value <= limit)
        else:
            self.check(what, f"{value:.3g}", f"at most {limit:g}", value <= limit)

    def at_least(self, what: str, value: float, limit: float) -> None:
        self.check(what, f"{value:.3g}", f"at least {limit:g}", value >= limit)

    def axes(self, count: int) -> Any:
        """A row of panels, for `plot` to save."""
        os.environ["MPLBACKEND"] = "agg"
        from matplotlib import pyplot  # slow to load, and the quick studies draw nothing
        pyplot.rcParams.update({"font.size": 8, "lines.linewidth": 1.1, "lines.markersize": 3.5})
        size = (min(3.4 * count + 0.8, 10), 2.8)
        return pyplot.subplots(1, count, figsize=size, layout="constrained", squeeze=False)[1][0]

    def plot(self, axes: Any, name: str, caption: str) -> None:
        PLOTS.mkdir(exist_ok=True)
        axes[0].figure.savefig(PLOTS / f"{name}.png", dpi=90, metadata={"Software": None})
        self.blocks.append(f"![{caption}](validation/{name}.png)")
