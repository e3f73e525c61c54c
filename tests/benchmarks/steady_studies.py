"""The benchmarks of steady states."""

import openfoam
from findings import Findings, box
from timing import steps, whole_process

STEADY = "time.steady=true"
CROWDED = "mesh.map=['x - 0.6*sin(2*pi*x)/(2*pi)', 'y - 0.6*sin(2*pi*y)/(2*pi)']"


def steady_cavity(findings: Findings) -> None:
    ours = []
    for degree, cells in ((2, 10), (3, 6), (3, 7), (3, 8), (3, 10)):
        run = whole_process("cavity", STEADY, "define.Re=1000", CROWDED, "output.line[0].points=1001",
                            *box(degree, cells, cells))
        error = abs(openfoam.least_value(run.lines["vertical"]["velocity_x"]) - openfoam.LEAST_STEADY_U)
        ours.append((run.seconds, error, f"r = {degree}, {cells} x {cells}"))
    for cells, target in ((160, 10), (80, 1)):
        their_seconds, their_error = openfoam.run_steady(cells)
        seconds, error, mesh = min(entry for entry in ours if entry[1] <= their_error)
        findings.at_least(f"Steady cavity, Re 1000, least u within {their_error:.1e}: against simpleFoam",
                          their_seconds / seconds, target,
                          f"{seconds:.2f} s for {error:.1e} at {mesh}; "
                          f"{their_seconds:.1f} s on {cells} x {cells}")


def marching(findings: Findings) -> None:
    """Each run in time lasts until its wall's figure is within about 0.1 % of the steady one."""
    sutherland = ("fluid.viscosity='mu*(T/273)^1.5*383.5/(T + 110.5)'", "define.Ra=3.093e6")
    for work, example, settings, end, target in (("Flat plate", "flat-plate", (), 0.02, 20),
                                                 ("Heated cavity T2", "heated-cavity", sutherland, 20, 10)):
        steady = whole_process(example, STEADY, *settings).seconds
        marched = whole_process(example, "time.steady=false", f"time.end={end}", *settings, repeats=1).seconds
        findings.at_least(f"{work}: steady against marching to t = {end}", marched / steady, target,
                          f"{steady:.2f} s; {marched:.1f} s")


def steady_3d(findings: Findings) -> None:
    """The cost of marching is that of 20 steps, scaled to the 30 units of time that it needs."""
    cavity = ("mesh={lower=[0,0,0], upper=[1,1,1], cells=[21,21,21]}", "boundary.ymax.velocity=[1,0,0]",
              "define.Re=400", "output.line=")
    steady = steps("cavity", 0, 1000, STEADY, *cavity)
    marched = steps("cavity", 20, 20, *cavity)
    seconds = marched["processor"] * marched["nodes"] * 30 / marched["step_size"]
    findings.at_least(f"3D cavity, Re 400, {steady['nodes']:,} nodes: steady against marching to t = 30",
                      seconds / steady["whole_seconds"], 5,
                      f"{steady['whole_seconds']:.0f} s; {seconds:.0f} s, scaled from 20 steps")
    findings.add("Its memory", f"{steady['bytes']:.0f} B a node", "at most 4000", steady["bytes"] <= 4000)
