"""Rates of convergence, and viscous flows with exact solutions."""

import math

import numpy as np

from harness import Study


def orders(study: Study) -> None:
    study.text("""
        In space: the relative L2 velocity error of the travelling vortex (2D, Mach 1e-4, t = 0.1) and of a
        drifting Beltrami flow (3D, t = 0.5), with `ars443` and short steps.""")
    rows = []
    vortex = {"define.M": 1e-4, "time.end": 0.1}
    for dimension, case, settings in ((2, "travelling-vortex", vortex), (3, "beltrami", {"time.end": 0.5})):
        for degree in range(1, 5):
            coarse = 24 if dimension == 2 else 8 if degree < 3 else 4
            errors = [study.run(case, {
                "mesh.cells": [cells] * dimension, "mesh.degree": degree, "time.method": "ars443",
                "time.courant": 0.08, **settings}).summary["errors"]["velocity"] for cells in (coarse,
                                                                                               2 * coarse)]
            rows.append([f"{dimension}D", degree, coarse, *(f"{error:.2e}" for error in errors)])
            study.at_least(f"Order in space, {dimension}D, r = {degree}", math.log2(errors[0] / errors[1]),
                           degree + 0.5)
    study.table(["", "r", "N", "Error, N cells a side", "Error, 2N"], rows)

    study.text("""
        In time: the travelling vortex at Mach 0.5, on 8 x 8 cells of degree 3 to t = 0.1. The order follows
        from the changes of the velocity along the middle as the step halves twice from 1e-3. The pressure
        penalty is off, since it varies with the step.""")
    for method, order in (("ark2", 2), ("ark2-giraldo", 2), ("ark3", 3), ("ars443", 3), ("explicit", 3)):
        lines = [study.run("travelling-vortex", {
            "define.M": 0.5, "mesh.cells": [8, 8], "time.end": 0.1, "time.step": step, "time.method": method,
            "output.interval": 0.1, "numerics.pressure_penalty": 0, "numerics.tolerance": 1e-9,
        }).line("middle")["velocity_y"] for step in (1e-3, 5e-4, 2.5e-4)]
        ratio = np.linalg.norm(lines[0] - lines[1]) / np.linalg.norm(lines[1] - lines[2])
        study.at_least(f"Order in time, `{method}`", math.log2(ratio), order - 0.2)


def conduction(study: Study) -> None:
    study.text("""
        A temperature wave decays to 1/e, and the gas moves only because it expands. Sound crosses the
        wavelength a thousand times meanwhile. The diffusion number is diffusivity times dt over the cell's
        width squared.""")
    steps = (0.2, 0.1, 0.05)
    errors = [study.run("temperature-wave", {"time.step": step}).summary["errors"]["velocity"]
              for step in steps]
    study.table(["dt", "Diffusion number", "Relative velocity error"],
                [[step, f"{step * (128 / (2 * math.pi))**2:.0f}", f"{error:.2e}"]
                 for step, error in zip(steps, errors)])
    study.at_least("Temperature wave: order in time", math.log2(errors[0] / errors[2]) / 2, 1.8)

    study.text("""
        Couette flow at Mach 2, with viscosity proportional to T, on 6 cells of degree 3. Exactly, T/T_wall
        = 1 + Bu(1 - u) and y = (u + B(u²/2 - u³/3))/(1 + B/6), where B = Pr (γ - 1) M²/2.""")
    line = study.run("couette", {}).line("across")
    heating = 0.71 * 0.4 * 2**2 / 2
    u = np.linspace(0, 1, 20001)
    speed = np.interp(line["y"], (u + heating * (u**2 / 2 - u**3 / 3)) / (1 + heating / 6), u)
    warmth = 1 + heating * speed * (1 - speed)
    study.at_most("Couette: largest velocity error", abs(line["velocity_x"] - speed).max(), 1e-4)
    study.at_most("Couette: largest error of T/T_wall",
                  abs(line["temperature"] * 1.4 * 2**2 - warmth).max(), 1e-4)
