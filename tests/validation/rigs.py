"""Pipes, nozzles and open air."""

import math
from typing import Any

import numpy as np

from harness import Run, Study
from real_fluids import fluid_state
from riemann import bisect

GAMMA, GAS_CONSTANT = 1.4, 287


def boundary(run: Run, name: str) -> dict[str, Any]:
    return dict(run.summary["boundaries"][name])


def nusselt(run: Run) -> float:
    """Of the example `pipe`, at its line."""
    line, wall = run.line("across"), run.surface("ymax")
    flow = line["density"] * line["velocity_x"] * line["y"]
    bulk = np.trapz(flow * (line["temperature"] - 293), line["y"]) / np.trapz(flow, line["y"]) + 293
    flux = -np.interp(line["x"][0], wall["x"], wall["heat_flux"])
    return float(flux * 0.01 / (0.026 * (line["temperature"][-1] - bulk)))


def pipes(study: Study) -> None:
    study.text("""
        The example `pipe` is axisymmetric, at Reynolds number 130. Hagen-Poiseuille's flow is taken with no
        heat, at 1/100 of the speed and viscosity, where the gas's compression is out of sight. The Nusselt
        numbers are read 9 diameters from the inlet.""")
    run = study.run("pipe", {"define.rise": 0, "define.mean_speed": 0.002, "fluid.viscosity": 1.8e-7,
                             "fluid.conductivity": 2.6e-4, "time.end": 200, "output.interval": 200,
                             "boundary.xmax": {"type": "inflow", "velocity": ["profile", 0],
                                               "temperature": 293},
                             "exact.velocity": ["profile", 0]})
    drop = boundary(run, "xmin")["force"][0] + boundary(run, "xmax")["force"][0]
    study.at_most("Hagen-Poiseuille: velocity error", run.summary["errors"]["velocity"], 1e-6)
    study.at_most("Hagen-Poiseuille: error of the pressure drop",
                  abs(drop / (-8 * math.pi * 1.8e-7 * 0.002 * 0.12) - 1), 1e-6)
    walls: list[tuple[str, dict[str, Any], float]] = [
        ("one temperature", {}, 3.657), ("one heat flux", {"boundary.ymax": {"heat_flux": 2}}, 48 / 11)]
    for name, settings, exact in walls:
        found = nusselt(study.run("pipe", settings))
        study.at_most(f"Nusselt number at {name}, {found:.4f} for {exact:.3f}", abs(found / exact - 1),
                      0.005, True)

    study.text("""
        A channel between two reservoirs starts from rest. They differ by Poiseuille's pressure drop for a
        mean speed of 1 cm/s. It is 40 times as long as it is wide, so its entrance hardly counts.""")
    run = study.run("driven-channel", {})
    flow = 1e5 / (287 * 293) * 0.01 * 0.002
    study.at_most("Pressure-driven channel: error of the flow",
                  abs(boundary(run, "xmax")["mass_flow"] / flow - 1), 0.02, True)
    if study.quick:
        return

    run = study.run("supercritical-pipe", {})
    inlet, outlet = boundary(run, "xmin"), boundary(run, "xmax")
    heat = -sum(side["heat_flow"] for side in run.summary["boundaries"].values())
    first, last = (fluid_state(study, "CO2", pressure=8e6, temperature=side["bulk_temperature"])["enthalpy"]
                   for side in (inlet, outlet))
    study.text(f"""
        In `supercritical-pipe`, {1e3 * heat:.1f} mW take carbon dioxide at 80 bar from 303 K to a bulk
        temperature of {outlet["bulk_temperature"]:.1f} K. Its enthalpy there is evaluated directly, from the
        equation.""")
    study.at_most("Supercritical pipe: enthalpy flows against heat",
                  abs((inlet["enthalpy_flow"] + outlet["enthalpy_flow"]) / heat - 1), 0.005, True)
    study.at_most("Supercritical pipe: bulk temperatures against heat",
                  abs(outlet["mass_flow"] * (last - first) / heat - 1), 0.005, True)


def area_ratio(mach: float) -> float:
    return float((2 * (1 + (GAMMA - 1) / 2 * mach**2) / (GAMMA + 1))**((GAMMA + 1) / (2 * GAMMA - 2)) / mach)


def pressure_ratio(mach: float) -> float:
    return float((1 + (GAMMA - 1) / 2 * mach**2)**(-GAMMA / (GAMMA - 1)))


def exit_pressure(ahead: float) -> float:
    """Over the reservoir's, at twice the throat's area, behind a normal shock of this Mach number."""
    behind = math.sqrt((2 + (GAMMA - 1) * ahead**2) / (2 * GAMMA * ahead**2 - GAMMA + 1))
    kept = area_ratio(behind) / area_ratio(ahead)  # the share of the total pressure
    return kept * pressure_ratio(bisect(lambda mach: 2 * kept - area_ratio(mach), 0.01, 1))


def choked_flux(study: Study, name: str, pressure: float, temperature: float) -> float:
    """The largest rho u on the isentrope, along which d(rho) = dp / c^2. Its error in h is T ds."""
    state = fluid_state(study, name, pressure=pressure, temperature=temperature)
    total, entropy, best, step = state["enthalpy"], state["entropy"], 0.0, -pressure / 100
    while True:
        middle = fluid_state(study, name, pressure=state["pressure"] + step / 2,
                             density=state["density"] + step / (2 * state["sound_speed"]**2))
        state = fluid_state(study, name, pressure=state["pressure"] + step,
                            density=state["density"] + step / middle["sound_speed"]**2)
        enthalpy = state["enthalpy"] - state["temperature"] * (state["entropy"] - entropy)
        flux = state["density"] * math.sqrt(2 * (total - enthalpy))
        if flux < best:
            return best
        best = flux


def nozzles(study: Study) -> None:
    study.text("""
        Both nozzles start from rest, and are slender enough for one-dimensional theory. The shock's place is
        that of the steepest rise of the wall's pressure, and its error is a share of the divergent part.""")
    run = study.run("nozzle", {})
    choked = (2e5 * math.pi * 0.008**2 * math.sqrt(GAMMA / (GAS_CONSTANT * 300))
              * (2 / (GAMMA + 1))**((GAMMA + 1) / (2 * GAMMA - 2)))
    study.at_most("Air: error of the choked flow", abs(boundary(run, "xmax")["mass_flow"] / choked - 1),
                  0.005, True)
    ahead = bisect(lambda mach: 0.75 - exit_pressure(mach), 1.01, 2.19)
    place = 0.1 / math.pi * math.acos(3 - 2 * area_ratio(ahead))
    wall = run.surface("ymax")
    rises = wall["pressure"][3:] - wall["pressure"][:-3]
    found = float(np.mean(wall["x"][int(np.argmax(rises)):][:4]))
    study.at_most(f"Air: the shock at {1e3 * found:.1f} mm, for {1e3 * place:.1f}", abs(found - place) / 0.1,
                  0.025, True)
    flux = choked_flux(study, "MDM", 904388, 542.13)
    dense = study.run("nozzle-dense-vapour", {})
    study.at_most("Reference MDM: error of the choked flow",
                  abs(boundary(dense, "xmax")["mass_flow"] / (0.005 * flux) - 1), 0.005, True)
    ramp = study.run("wedge", {}).surface("ymin")
    study.at_most("Wedge at Mach 2: largest error of the ramp's pressure, from x = 0.3",
                  abs(ramp["pressure"][ramp["x"] > 0.3] / 1.7066e5 - 1).max(), 0.01, True)

    machs = np.array([bisect(lambda mach: (area_ratio(mach) - area) * (1 if x > 0 else -1),
                             *((1, 3) if x > 0 else (0.01, 1)))
                      for x, area in zip(wall["x"], 1.5 - np.cos(np.pi * wall["x"] / 0.1) / 2)])
    axes = study.axes(2)
    smooth = wall["x"] < place
    axes[0].plot([*(1e3 * wall["x"][smooth]), 1e3 * place],
                 [*(2 * pressure_ratio(mach) for mach in machs[smooth]),
                  2 * pressure_ratio(ahead) * (2 * GAMMA * ahead**2 - GAMMA + 1) / (GAMMA + 1)],
                 "k", linewidth=2.5, label="theory, up to the shock")
    axes[0].plot(1e3 * wall["x"], wall["pressure"] / 1e5, "C1", label="Brezza")
    axes[0].set(title="nozzle", xlabel="x (mm)", ylabel="wall pressure (bar)")
    axes[0].legend()
    axes[1].plot([-0.3, 0, 0, 1], [1, 1, 1.7066, 1.7066], "k", linewidth=2.5)
    axes[1].plot(ramp["x"], ramp["pressure"] / 1e5, "C1")
    axes[1].set(title="wedge", xlabel="x (m)")
    study.plot(axes, "nozzles", "Wall pressure in the nozzle and on the wedge")


def open_air(study: Study) -> None:
    study.text("""
        The cylinder's drag coefficient at Re 40 is 1.498 in Fornberg (1980), and 1.522 in Dennis and Chang
        (1970). The mountain's drag is that of linear theory (Smith 1979). The chimney's heat is beside the
        correlation of Bar-Cohen and Rohsenow (1984), which fits measurements to about 10 %. The echo is what
        stays of a plane pulse after it has met a far field, with no wind and with one of Mach 0.3.""")
    drag = 4 * boundary(study.run("open-cylinder", {}), "xmin")["force"][0]
    study.at_most(f"Cylinder: drag coefficient {drag:.3f}, for 1.498", abs(drag / 1.498 - 1), 0.03, True)
    for wind in (0, 100):
        pulse = "100*exp(-(x/0.12)^2)"
        run = study.run("pulse", {"define.wind": wind, "mesh.cells": [20, 1], "time.end": 0.006,
                                  "boundary.ymin": {"type": "slip"}, "boundary.ymax": {"type": "slip"},
                                  "initial.gauge_pressure": pulse,
                                  "initial.density": f"rho_b*(1 + {pulse}/p_b)^(1/1.4)"})
        study.at_most(f"Plane pulse in a wind of {wind} m/s: echo",
                      float(np.max(np.abs(run.summary["range"]["gauge_pressure"]))) / 50, 0.01, True)
    density, frequency = 1e5 / (287 * 250), 9.81 / math.sqrt(1004.5 * 250)
    exact = math.pi / 4 * density * frequency * 20
    drag = boundary(study.run("mountain-wave", {}), "ymin")["force"][0]
    study.at_most(f"Mountain wave: drag {drag:.4f} N/m, for {exact:.4f}", abs(drag / exact - 1), 0.05, True)
    heat = -boundary(study.run("chimney", {}), "xmin")["heat_flow"]
    study.at_most(f"Chimney: {heat:.2f} W/m, for 6.5", abs(heat / 6.5 - 1), 0.1, True)
