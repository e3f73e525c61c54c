"""Benchmarks of runs through MPI. They stay in a network namespace that has only the loopback interface."""

import json
import math
import subprocess
import tempfile
from pathlib import Path

from findings import Findings, box
from timing import PROGRAMS, Figures

PRIVATE = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe",
          "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "-n"]
LATENCY, BANDWIDTH = 3e-6, 5e9  # assumed of a cluster's network, in s and B/s


def bubble(count: int, side: int, steps: int) -> Figures:
    """The summary of the 3D cold bubble, with the largest resident memory of any rank."""
    with tempfile.TemporaryDirectory() as folder:
        memory, step = Path(folder, "memory"), 8 / side
        settings = (*box(2, side, side, 2 * side), f"time.step={step}", f"time.end={steps * step}",
                    "output.interval=1e9", "output.fields=false")
        subprocess.run([*([*PRIVATE, *MPIRUN, str(count)] if count > 1 else []),
                        "/usr/bin/time", "--format=%M", "--append", f"--output={memory}",
                        str(PROGRAMS / "brezza"), "run", "cold-bubble-3d", "--output", f"{folder}/run",
                        "--threads=1", "--quiet", *(f"--set={setting}" for setting in settings)], check=True)
        summary: Figures = json.loads(Path(folder, "run", "summary.json").read_text())
        return summary | {"bytes": 1024 * max(map(int, memory.read_text().split()))}


def ranks(findings: Findings) -> None:
    side, steps = 21, 20
    one, two = (min((bubble(count, side, steps) for _ in range(3)), key=lambda run: run["wall_seconds"])
                for count in (1, 2))
    many = bubble(16, side, steps)
    findings.at_least(f"Two ranks against one: 3D cold bubble, r = 2, {one['nodes']:,} nodes",
                      one["wall_seconds"] / two["wall_seconds"], 1.7,
                      f"{two['wall_seconds']:.1f} s; {one['wall_seconds']:.1f} s")
    iterations = [run["iterations"]["pressure_per_step"] for run in (many, one)]
    findings.at_most("Its pressure iterations a step, 16 ranks against one", iterations[0] / iterations[1],
                     1.2, "; ".join(f"{count:.1f}" for count in iterations))
    # What a tiny mesh needs is the program's memory, not the flow's.
    largest, whole = many["bytes"] - bubble(16, 4, 2)["bytes"], one["bytes"] - bubble(1, 4, 2)["bytes"]
    findings.at_most("Its memory on the largest of 16 ranks, against an even share", 16 * largest / whole,
                     1.5, f"{largest / 1e6:.0f} MB; {whole / 16e6:.0f} MB")

    start = bubble(16, side, 2)["traffic"]
    sent = {name: (amount - start[name]) / (steps - 2) for name, amount in many["traffic"].items()}
    work = one["wall_seconds"] / steps / 16
    waiting = (LATENCY * (2 * sent["messages"] + math.log2(1000) * sent["reductions"])
               + 2 * sent["bytes"] / BANDWIDTH)
    findings.add(f"Estimate for 1,000 ranks of {one['nodes'] // 16:,} nodes each",
                 f"{100 * work / (work + waiting):.0f} % efficient (a step: {1e3 * work:.0f} ms of work, "
                 f"{sent['messages']:.0f} messages, {sent['bytes'] / 1e6:.1f} MB, "
                 f"{sent['reductions']:.0f} reductions)", "none", True)
