"""Sod's and Toro's shock tubes against exact solutions."""

from typing import Any

import numpy as np

import riemann
from harness import Array, Study
from riemann import Solution, State

GASES = {"sod": ("ideal", riemann.ideal_gas()),
         "sod-van-der-waals": ("van der Waals", riemann.van_der_waals(0.5, 0.5)),
         "sod-peng-robinson": ("Peng-Robinson", riemann.peng_robinson(0.5, 0.5))}
# Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, tables 4.1 and 4.3:
# left and right states, end time, and the density left and right of the contact.
TORO = [(State(1, 0, 1), State(0.125, 0, 0.1), 0.25, (0.42632, 0.26557)),
        (State(1, -2, 0.4), State(1, 2, 0.4), 0.15, (0.02185, 0.02185)),
        (State(1, 0, 1000), State(1, 0, 0.01), 0.012, (0.57506, 5.99924)),
        (State(1, 0, 0.01), State(1, 0, 100), 0.035, (5.99242, 0.57511)),
        (State(5.99924, 19.5975, 460.894), State(5.99242, -6.19633, 46.0950), 0.035, (14.2823, 31.0426))]
PAPER_SCHEME: dict[str, Any] = {
    "numerics.preset": "paper", "numerics.limiter": "q0-density", "time.step": 1e-4}


def overshoot(line: Array, exact: State) -> float:
    """Exactly, density and pressure never rise with x, and the velocity stays within its two plateaus."""
    rises = [np.max(line[name] - np.minimum.accumulate(line[name])) / np.ptp(getattr(exact, name))
             for name in ("density", "pressure")]
    peak = exact.velocity.max()
    return max(*rises, line["velocity_x"].max() / peak - 1, -line["velocity_x"].min() / peak)


def sod(study: Study) -> None:
    study.text("""
        Sod's tube on 500 cells of degree 1 at t = 0.2, with `limiter = "shock"` and with the paper's scheme
        (`q0-density`, dt = 1e-4). The cubic gases have a = b = 0.5. The overshoot is the largest rise of
        density or pressure along x, or excess of velocity, over that field's range.""")
    rows, curves = [], []
    for example, (name, gas) in GASES.items():
        ours, papers = study.run(example, {}).line("tube"), study.run(example, PAPER_SCHEME).line("tube")
        tuned = study.run(example, PAPER_SCHEME | {"numerics.limiter_threshold": 1e-4}).line("tube")
        exact = Solution(gas, *TORO[0][:2]).at(ours["x"] / 0.2)
        errors = [np.mean(abs(line["density"] - exact.density)) for line in (ours, papers, tuned)]
        rows.append([name, *(f"{error:.2e}" for error in errors), f"{100 * overshoot(papers, exact):.1f} %"])
        study.at_most(f"Sod, {name}: error of `shock` over that of `q0-density`", errors[0] / errors[1], 0.5)
        study.at_most(f"Sod, {name}: overshoot of `shock`", overshoot(ours, exact), 0.01, True)
        curves.append((name, ours, papers, exact))
    study.text("""
        L1 errors of density follow. At the paper's threshold of 1e-6, our `q0-density` rings behind the ideal
        gas's shock; a threshold of 1e-4 suits it better.""")
    study.table(["Gas", "`shock`", "`q0-density`", "The same at 1e-4", "Overshoot, `q0-density`"], rows)
    if study.quick:
        return
    axes = study.axes(3)
    for panel, (name, ours, papers, exact) in zip(axes, curves):
        panel.plot(ours["x"], exact.density, "k", linewidth=0.7, label="exact")
        panel.plot(ours["x"], papers["density"], "C1", label="q0-density")
        panel.plot(ours["x"], ours["density"], "C0", label="shock")
        panel.set(title=name, xlabel="x", ylabel="density")
    axes[0].legend()
    study.plot(axes, "sod", "Density in Sod's tube for three gas laws")


def toro(study: Study) -> None:
    cells = 200 if study.quick else 500
    study.text(f"Toro's five tests, on {cells} cells of degree 1 with `shock`; the exact density is black.")
    curves = []
    solver_error = 0.0
    for number, (left, right, end, published) in enumerate(TORO, 1):
        density, velocity, pressure = (f"x < 0 ? {a} : {b}" for a, b in zip(left, right))
        line = study.run("toro", {
            "initial.density": density, "initial.velocity": [velocity], "initial.pressure": pressure,
            "time.end": end, "mesh.cells": [4 * cells]}).line("tube")
        solution = Solution(riemann.ideal_gas(), left, right)
        solver_error = max(solver_error, *(abs(a.density / b - 1) for a, b in zip(solution.star, published)))
        exact = solution.at(line["x"] / end).density
        error = np.sum(abs(line["density"] - exact)) / np.sum(exact)
        study.at_most(f"Toro's test {number}: relative L1 density error", error,
                      0.1 if study.quick else 0.05, True)
        curves.append((line, exact))
    study.at_most("The exact solver's middle densities against Toro's table", solver_error, 3e-4)
    if study.quick:
        return
    axes = study.axes(5)
    for number, (panel, (line, exact)) in enumerate(zip(axes, curves), 1):
        panel.plot(line["x"], exact, "k", linewidth=0.7)
        panel.plot(line["x"], line["density"])
        panel.set(title=f"test {number}", xlabel="x")
    study.plot(axes, "toro", "Density in Toro's five tests")


def shock_tubes(study: Study) -> None:
    sod(study)
    toro(study)
