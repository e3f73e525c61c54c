"""Viscous benchmarks with published values."""

import math

import numpy as np

from harness import Study

# The least u on x = 1/2, and the greatest and least v on y = 1/2.
# Re 100: Marchi, Suero and Araki (2009). Re 1000: Botella and Peyret (1998).
CAVITY = {100: (-0.2140417, 0.1795728, -0.253804), 1000: (-0.3885698, 0.3769447, -0.5270771)}
# Botella and Peyret's u(y) and v(x) at Re 1000, mirrored to a lid that moves in +x.
BOTELLA_U = {0.0547: -0.1813, 0.1016: -0.3005, 0.1719: -0.3886, 0.2813: -0.2804, 0.4531: -0.1082,
             0.6172: 0.0570,
             0.7344: 0.1887, 0.8516: 0.3372, 0.9531: 0.4723, 0.9766: 0.6644}
BOTELLA_V = {0.0625: 0.2807, 0.0938: 0.3330, 0.1563: 0.3769, 0.2344: 0.3254, 0.5: 0.0258, 0.8047: -0.3202,
             0.8594: -0.4265, 0.9063: -0.5264, 0.9453: -0.4104, 0.9688: -0.2279}
# Mean kinetic energy at t = 0, 0.5, ..., 10: the High-Order CFD Workshop's spectral run on 512^3 points.
TAYLOR_GREEN = [0.125, 0.12476, 0.12452, 0.12424, 0.12392, 0.12352, 0.12302, 0.12238, 0.12151, 0.12024,
                0.11844, 0.11617, 0.11358, 0.11056, 0.10702, 0.10304, 0.09829, 0.0927,
                0.0864, 0.08023, 0.07448]


def cavity(study: Study) -> None:
    lines = [{"name": "vertical", "from": [0.5, 0], "to": [0.5, 1], "points": 2001},
             {"name": "horizontal", "from": [0, 0.5], "to": [1, 0.5], "points": 2001}]
    plans = [(100, 6, 15, 3e-3)] if study.quick else [(100, 12, 22, 2e-4), (1000, 16, 70, 2e-3)]
    study.text("""
        Extrema on the centrelines at M² = 1e-5, with degree 3 on an even mesh. The references are Marchi,
        Suero and Araki (2009) for Re 100, and Botella and Peyret (1998) for Re 1000.""")
    rows = []
    for reynolds, cells, end, tolerance in plans:
        run = study.run("cavity", {"define.Re": reynolds, "mesh.cells": [cells, cells], "mesh.degree": 3,
                                   "time.end": end, "output.line": lines})
        vertical, horizontal = run.line("vertical"), run.line("horizontal")
        ours = vertical["velocity_x"].min(), horizontal["velocity_y"].max(), horizontal["velocity_y"].min()
        pairs = list(zip(ours, CAVITY[reynolds]))
        rows.append([reynolds, f"{cells} x {cells}", end, *(f"{a:.5f} ({b:.5f})" for a, b in pairs)])
        study.at_most(f"Re {reynolds}: largest error of an extremum", max(abs(a - b) for a, b in pairs),
                      tolerance)
    study.table(["Re", "Cells", "t", "Least u (reference)", "Greatest v", "Least v"], rows)
    if study.quick:
        return
    axes = study.axes(2)
    for panel, line, place, name, points in ((axes[0], vertical, "y", "velocity_x", BOTELLA_U),
                                             (axes[1], horizontal, "x", "velocity_y", BOTELLA_V)):
        panel.plot(line[place], line[name], label="Brezza")
        panel.plot(list(points), list(points.values()), "ko", label="Botella and Peyret")
        panel.set(xlabel=place, ylabel=name.replace("_", " "), title="Re 1000")
    axes[0].legend()
    study.plot(axes, "cavity", "Velocity on the centrelines at Re 1000")


def heated_cavity(study: Study) -> None:
    cells, end = 10, 25
    run = study.run("heated-cavity", {"mesh.cells": [cells, cells], "time.end": end})
    conducted = 1.68e-5 * 1004.5 / 0.71 * 720
    hot, cold = (abs(run.summary["boundaries"][side]["heat_flow"]) / conducted for side in ("xmin", "xmax"))
    pressure = np.mean(run.summary["range"]["pressure"]) / 101325
    study.text(f"""
        Case T1 of Le Quéré et al., ESAIM: M2AN 39 (2005): Ra = 1e6, with walls at 960 K and 240 K. {cells} x
        {cells} graded cells of degree 3, at t = {end} s.""")
    rows = [("Nusselt number, hot wall", hot, 8.85978), ("Nusselt number, cold wall", cold, 8.85978),
            ("Pressure over its first value", pressure, 0.856338)]
    study.table(["", "Brezza", "Reference"], [[name, f"{ours:.6g}", theirs] for name, ours, theirs in rows])
    for name, ours, theirs in rows:
        study.at_most(f"{name}: error", abs(ours / theirs - 1), 0.005, True)


def taylor_green(study: Study) -> None:
    history = study.run("taylor-green", {"mesh.cells": [16, 16, 16]}).history()
    energy = history["kinetic_energy"] / (2 * math.pi)**3
    times = np.linspace(0, 10, len(TAYLOR_GREEN))
    study.text("""
        Re 1600 and Mach 0.1, on 16³ cells of degree 3 (64³ nodes), to t = 10. The reference is the spectral
        run on 512³ points of the International Workshop on High-Order CFD Methods.""")
    error = abs(np.interp(times, history["time"], energy) / TAYLOR_GREEN - 1).max()
    study.at_most("Largest error of the kinetic energy", error, 0.1, True)
    axes = study.axes(1)
    axes[0].plot(history["time"], energy, label="Brezza")
    axes[0].plot(times, TAYLOR_GREEN, "ko", label="spectral")
    axes[0].set(xlabel="t", ylabel="mean kinetic energy")
    axes[0].legend()
    study.plot(axes, "taylor-green", "Decay of the kinetic energy")


def cylinder(study: Study) -> None:
    study.text("""
        The benchmark of Schäfer and Turek (1996) at Mach 1e-3, on the examples' 252 curved cells: of degree 3
        for the steady case 2D-1, and of degree 4 for the vortex street 2D-2. The reference values are the
        converged ones of the FeatFlow group's benchmark pages. Their peak lift lies just under the band of
        0.99 to 1.01 that was estimated in 1996, so we hold ours to it within that band's width of 1 %.""")
    force = study.run("cylinder", {}).summary["boundaries"]["cylinder"]["force"]
    drag, lift = (value / (0.2**2 * 0.05) for value in force[:2])
    study.at_most("2D-1: error of the drag", abs(drag / 5.579535 - 1), 0.002, True)
    study.at_most("2D-1: error of the lift", abs(lift / 0.010619 - 1), 0.05, True)

    history = study.run("cylinder-shedding", {"time.end": 7, "mesh.degree": 4}).history()
    time = history["time"]
    drags, lifts = history["cylinder_force_x"] / 0.05, history["cylinder_force_y"] / 0.05
    rising = np.flatnonzero((lifts[:-1] < 0) & (lifts[1:] >= 0))[-4:]
    crossings = [np.interp(0, lifts[i:i + 2], time[i:i + 2]) for i in rising]
    strouhal = 0.1 / np.mean(np.diff(crossings))
    study.check("2D-2: Strouhal number", f"{strouhal:.4f}", "0.295 to 0.305", 0.295 <= strouhal <= 0.305)
    peak_drag, peak_lift = drags[rising[-2]:].max(), lifts[rising[-2]:].max()
    study.check("2D-2: peak drag", f"{peak_drag:.3f}", "3.22 to 3.24", 3.22 <= peak_drag <= 3.24)
    study.at_most("2D-2: error of the peak lift", abs(peak_lift / 0.98657 - 1), 0.01, True)
    study.table(["", "Brezza", "Reference"], [
        ["2D-1: drag coefficient", f"{drag:.5f}", "5.57954"],
        ["2D-1: lift coefficient", f"{lift:.6f}", "0.010619"],
        ["2D-2: Strouhal number", f"{strouhal:.4f}", "0.3018"],
        ["2D-2: peak drag coefficient", f"{peak_drag:.4f}", "3.2274"],
        ["2D-2: peak lift coefficient", f"{peak_lift:.4f}", "0.9866"]])
    axes = study.axes(1)
    axes[0].plot(time, lifts)
    axes[0].set(xlabel="t", ylabel="lift coefficient", title="2D-2")
    study.plot(axes, "cylinder", "The lift as shedding sets in")
