"""The benchmarks. Each returns rows of the table of targets, and perhaps more for the page."""

import subprocess
import sys
from functools import partial
from typing import Callable

import openfoam
from findings import Findings, box, nanoseconds
from rank_studies import ranks
from steady_studies import marching, steady_3d, steady_cavity
from timing import ROOT, steps, whole_process

# Flow: what is measured, example, error, speed-up, OpenFOAM's meshes, our degrees and meshes.
RACES = {
    "vortex": ("Travelling vortex, Mach 1e-3, velocity error 5e-3", "travelling-vortex", 5e-3, 50,
               [48, 80, 128], [(3, 6), (3, 7), (3, 8), (4, 7), (4, 10)]),
    "cavity": ("Cavity, Re 100, to t = 20, least u within 4e-4", "cavity", 4e-4, 10,
               [32, 64, 128], [(3, 4), (3, 6), (3, 8), (3, 10), (3, 12)]),
    "gresho": ("Gresho vortex, Mach 1e-3, error 7.7e-3", "gresho", 7.7e-3, 1,
               [48, 80, 124], [(3, 12), (3, 16), (3, 20), (3, 23), (3, 24)]),
}


def race(flow: str, findings: Findings) -> None:
    work, example, target, speed_up, their_meshes, our_meshes = RACES[flow]
    theirs = [openfoam.run(flow, cells) for cells in their_meshes]
    ours = []
    for degree, cells in our_meshes:
        run = whole_process(example, *box(degree, cells, cells))
        error = (abs(openfoam.least_value(run.lines["vertical"]["velocity_x"]) - openfoam.LEAST_CAVITY_U)
                 if flow == "cavity" else run.summary["errors"]["velocity"])
        ours.append((run.seconds, error, f"r = {degree}, {cells} x {cells}"))
    print(theirs, ours, flush=True)
    for index, bound, limit in ((-1, target, speed_up), (-2, 1, 1)):
        their_seconds, their_error = theirs[index]
        seconds, error, mesh = min(entry for entry in ours if entry[1] <= min(bound, their_error))
        findings.at_least(f"{work}: against OpenFOAM" if index == -1 else "The same, at a larger error",
                          their_seconds / seconds, limit,
                          f"{seconds:.2f} s for {error:.1e} at {mesh}; {their_seconds:.1f} s for "
                          f"{their_error:.1e} on {their_meshes[index]} x {their_meshes[index]}")

    from matplotlib.figure import Figure
    figure = Figure(figsize=(3.6, 2.9), layout="constrained")
    axes = figure.subplots()
    axes.loglog([entry[0] for entry in ours], [entry[1] for entry in ours], "o-", label="Brezza")
    axes.loglog(*zip(*theirs), "s-", label="rhoPimpleFoam")
    axes.axhline(target, color="grey", linestyle=":", label="target")
    axes.set(xlabel="processor seconds", ylabel="error", title=work.split(",")[0])
    axes.legend(fontsize=8)
    figure.savefig(ROOT / "docs" / "images" / f"race-{flow}.png", dpi=90, metadata={"Software": None})


def bubble(findings: Findings) -> None:
    size = (*box(1, 200, 400), "time.step=0.08", "time.end=50")
    ideal = steps("cold-bubble", 0, 625, *size)
    triads = ideal["processor"] / ideal["triad_seconds"]
    findings.add("Cold bubble, 200 x 400, r = 1, dt = 0.08, to t = 50",
                 f"{triads:.0f} triads a node a step ({nanoseconds(ideal['processor'])}), "
                 f"{ideal['bytes']:.0f} B a node",
                 "at most 550", triads <= 550)
    findings.kernel("Explicit terms, r = 1", ideal, "explicit_terms", 3, 28, 520)
    findings.kernel("Implicit terms, r = 1", ideal, "implicit_terms", ideal["sweeps"] + 3, 33, 130)
    findings.kernel("Pressure iteration, r = 1", ideal, "pressure_solve", ideal["iterations"] + 1, 50, 290)
    findings.kernel("ARKODE's and KINSOL's vectors", ideal, "time_integrator", 1, 300, 210)
    real = steps("cold-bubble-peng-robinson", 0, 625, *size)
    findings.at_most("The same with Peng-Robinson CO2 and a(T), against the ideal gas",
                     real["processor"] / ideal["processor"], 1.3, nanoseconds(real["processor"]))


def explicit(findings: Findings) -> None:
    run = steps("isentropic-vortex", 2, 40, *box(3, 160, 160), "time.method='explicit'", repeats=3)
    stage = run["processor"] * run["phases"]["explicit_terms"] / 3
    triads = stage / run["triad_seconds"]
    findings.add("Explicit Euler stage, 2D, r = 3, 410,000 nodes",
                 f"{triads:.1f} triads a node ({nanoseconds(stage)})",
                 "at most 16", triads <= 16)
    findings.kernel("Explicit Euler stage, r = 3", run, "explicit_terms", 3, 13, 430)
    imex = whole_process("travelling-vortex", *box(3, 8, 8))
    reference = whole_process("travelling-vortex", *box(3, 8, 8), "time.method='explicit'", repeats=1)
    findings.at_least("IMEX against our explicit method: travelling vortex, Mach 1e-3, r = 3, 8 x 8",
                      reference.seconds / imex.seconds, 30,
                      f"{imex.seconds:.2f} s; {reference.seconds:.1f} s")


def mach(findings: Findings) -> None:
    slow, fast = (whole_process("gresho", *box(2, 40, 40), f"define.M={number}").seconds for number in (1e-6,
                                                                                                        1e-2))
    findings.at_most("Mach 1e-6 against Mach 1e-2: Gresho vortex, r = 2, 40 x 40", slow / fast, 1.2,
                     f"{slow:.2f} s; {fast:.2f} s")


def threads(findings: Findings) -> None:
    def compare(work: str, limit: float, *arguments: int, settings: tuple[str, ...]) -> None:
        one, two = (steps("travelling-vortex", arguments[0], arguments[1], *settings, threads=count,
                          repeats=3)["wall"]
                    for count in (1, 2))
        findings.at_least(f"Two threads against one, {work}", one / two, limit,
                          f"{nanoseconds(two)}; {nanoseconds(one)}")

    compare("160,000 nodes", 1.7, 10, 60, settings=box(3, 100, 100))
    compare("4,096 nodes", 0.95, 10, 2000, settings=(*box(3, 16, 16), "time.end=5"))
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            compare("160,000 nodes, beside a busy program", 0.8, 10, 60, settings=box(3, 100, 100))
        finally:
            busy.kill()


def scaling(findings: Findings) -> None:
    squares = [[53, 106], [167, 334], [527, 1054]]
    cubes = [[10, 10, 19], [21, 21, 42], [45, 45, 91]]
    for example, meshes, limit in (("cold-bubble", squares, 1000), ("cold-bubble-3d", cubes, 1200)):
        # The step follows the cell size, as it does in a run.
        runs = [steps(example, 3, 60 // 3 ** index, *box(2, *cells), f"time.step={8 / cells[0]}",
                      "time.end=1000")
                for index, cells in enumerate(meshes)]
        costs = [run["processor"] for run in runs]
        dimension = len(meshes[0])
        findings.at_most(f"Ten times the nodes, {dimension}D, r = 2: cost a node a step",
                         max(costs[1] / costs[0], costs[2] / costs[1]), 1.3,
                         "; ".join(f"{nanoseconds(run['processor'])} at {run['nodes']:,}" for run in runs))
        findings.add(f"Memory, {dimension}D, at {runs[-1]['nodes']:,} nodes",
                     f"{runs[-1]['bytes']:.0f} B a node",
                     f"at most {limit}", runs[-1]["bytes"] <= limit)


def meshes(findings: Findings) -> None:
    vortex = ("time.step=2.5e-4", *box(3, 64, 64))
    uniform = steps("travelling-vortex", 10, 200, *vortex, repeats=2)["processor"]
    curved = steps("travelling-vortex", 10, 200, *vortex, "define.bend='0.03*sin(2*pi*x)*sin(2*pi*y)'",
                   "mesh.map=['x + bend', 'y + bend']", repeats=2)["processor"]
    findings.at_most("Curved against uniform: travelling vortex, r = 3, 64 x 64", curved / uniform, 1.5,
                     f"{nanoseconds(curved)}; {nanoseconds(uniform)}")
    adapted = steps("cold-bubble-adaptive", 0, 625, "time.step=0.08")
    side = round((adapted["nodes"] / 8) ** 0.5)
    uniform = steps("cold-bubble", 0, 625, *box(1, side, 2 * side), f"time.step={16 / side}",
                    repeats=2)["processor"]
    findings.at_most("Adapted and remeshed against uniform: cold bubble, equal cells and Courant number",
                     adapted["processor"] / uniform, 1.5,
                     f"{nanoseconds(adapted['processor'])}; {nanoseconds(uniform)}")


def viscous(findings: Findings) -> None:
    inviscid, slight = (steps("travelling-vortex", 10, 60, *box(3, 48, 48), f"fluid.viscosity={viscosity}",
                              repeats=3)["processor"] for viscosity in (0, 1e-4))
    findings.at_most("Viscous against inviscid step: travelling vortex, r = 3, 48 x 48, viscosity 1e-4",
                     slight / inviscid, 2, f"{nanoseconds(slight)}; {nanoseconds(inviscid)}")
    for ratio, cells in ((50, 8), (1000, 4)):
        iterations = steps("gresho", 5, 20, *box(2, cells, ratio * cells))["iterations"]
        findings.add(f"Pressure iterations a step: Gresho vortex, r = 2, cells of {ratio}:1",
                     f"{iterations:.1f}", "at most 30", iterations <= 30)


def reference(findings: Findings) -> None:
    size = ("mesh.cells=[90,30]", "time.step=2e-4", "define.heating='(1 + tanh(3*(x/gap - 1.5)))/2'",
            "initial.temperature='inlet_temperature + 30*heating*(2*y/gap - 1)^4'")
    cubic, real = (steps(example, 20, 100, *size, repeats=3)
                   for example in ("supercritical-channel", "supercritical-channel-reference"))
    findings.at_most("Reference CO2 and its transport against Peng-Robinson: heated channel, 24,300 nodes",
                     real["processor"] / cubic["processor"], 1.3,
                     f"{nanoseconds(real['processor'])}; {nanoseconds(cubic['processor'])}")
    # The first steps make nearly all of the tables.
    cubic, real = (steps(example, 0, 1, *size, repeats=3)
                   for example in ("supercritical-channel", "supercritical-channel-reference"))
    seconds = max(0, real["whole_seconds"] - cubic["whole_seconds"])
    megabytes = (real["bytes"] - cubic["bytes"]) * real["nodes"] / 1e6
    findings.add("Its tables, to the end of the first step", f"{seconds:.2f} s, {megabytes:.1f} MB",
                 "at most 1 s and 100 MB", seconds <= 1 and megabytes <= 100)


def start(findings: Findings) -> None:
    seconds = whole_process("gresho", *box(2, 4, 4), "time.end=0.1", repeats=5).wall_seconds
    findings.add("`brezza run` of a tiny case: Gresho vortex, 4 x 4", f"{seconds:.3f} s", "under 0.15 s",
                 seconds < 0.15)


STUDIES: dict[str, Callable[[Findings], None]] = {
    **{flow: partial(race, flow) for flow in RACES},
    **{study.__name__: study for study in (steady_cavity, marching, steady_3d, bubble, explicit, mach,
                                           threads, ranks, scaling, meshes, viscous, reference, start)},
}
