"""Flows with reference equations of state, and dense vapours."""

import json
import subprocess
from typing import Any, Callable

import numpy as np

from harness import Array, Study
from helmholtz import Helmholtz
from riemann import State, bisect
from survey import diffusion

Law = Callable[[float, float], float]


def fluid_state(study: Study, name: str, **given: float) -> dict[str, Any]:
    options = [f"--{key}={value}" for key, value in given.items()]
    command = [str(study.program), "fluid", name, "--eos", "reference", *options]
    return dict(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def piston(study: Study) -> None:
    state = fluid_state(study, "CO2", density=467.6, temperature=305.13)
    gamma, unit = state["cp"] / state["cv"], 0.01**2 * state["density"] * state["cp"] / state["conductivity"]
    study.text(f"""
        The piston effect: a closed cell of carbon dioxide, 1 K above its critical point, where cp / cv is
        {gamma:.0f}. The exact solution is that of the linear equation T_t = α T_xx + (1 - cv/cp) mean(T)_t,
        by its Laplace transform. It leaves out sound, so the bulk is compared from 10 ms on, when sound has
        crossed the cell a hundred times. Errors are shares of the wall's rise, here 1 mK.""")
    run = study.run("piston-effect", {"define.rise": 1e-3})
    history, line = run.history(), run.line("layer")
    wall, transfer = diffusion.Signal(), diffusion.heat(gamma, False)
    bulk = wall.response(transfer, 0.8, history["time"] / unit)
    layer = wall.response(transfer, line["x"] / 0.01, 10 / unit)
    found_bulk, found_layer = ((values - 305.13) / 1e-3
                               for values in (history["bulk_temperature"], line["temperature"]))
    study.at_most("Piston effect: largest error of the bulk",
                  abs(found_bulk - bulk)[history["time"] > 0.01].max(), 0.005, True)
    study.at_most("Piston effect: error of the layer at 10 s", abs(found_layer - layer).max(), 0.005, True)
    if study.quick:
        return
    axes = study.axes(2)
    for panel, place, found, exact, label in ((axes[0], history["time"], found_bulk, bulk, "t (s)"),
                                              (axes[1], 1e3 * line["x"], found_layer, layer, "x (mm)")):
        panel.plot(place, exact, "k", linewidth=2.5, label="exact")
        panel.plot(place, found, "C1", label="Brezza")
        panel.set(xlabel=label, ylabel="share of the wall's rise")
    axes[0].legend()
    study.plot(axes, "piston-effect", "The bulk over time, and the layer at 10 s")


def channel(study: Study) -> None:
    study.text("""
        The heated channel at 90 bar, once steady. The walls' heat must equal the rise of the enthalpy flow,
        which is taken from the outlet's profile and from the equation evaluated directly.""")
    outlet = [{"name": "outlet", "from": [3e-3, 0], "to": [3e-3, 5e-4], "points": 101}]
    runs = [study.run("supercritical-channel-reference",
                      {"mesh.degree": degree, "time.end": 2.5, "output.line": outlet}) for degree in (2, 3)]
    heats = [-sum(side["heat_flow"] for side in run.summary["boundaries"].values()) for run in runs]
    line = runs[1].line("outlet")
    first = fluid_state(study, "CO2", pressure=9e6, temperature=300)["enthalpy"]
    rises = np.array([fluid_state(study, "CO2", pressure=9e6, temperature=value)["enthalpy"] - first
                      for value in line["temperature"]])
    carried = np.trapz(line["density"] * line["velocity_x"] * rises, line["y"])
    study.table(["Heat, r = 2 (W/m)", "Heat, r = 3", "Rise of the enthalpy flow"],
                [[f"{value:.2f}" for value in (*heats, carried)]])
    study.at_most("Channel: enthalpy flow against heat", abs(carried / heats[1] - 1), 0.005, True)
    study.at_most("Channel: change of the heat from r = 2 to 3", abs(heats[0] / heats[1] - 1), 0.005, True)


class Tube:
    """The exact waves of a tube at rest, for a gas given as p(rho, T) and e(rho, T).

    Each wave is one shock or one fan, whichever the sign of the fundamental derivative admits.
    """

    def __init__(self, pressure: Law, energy: Law, left: tuple[float, float], right: tuple[float, float]):
        self.pressure, self.energy = pressure, energy
        least, most = pressure(*right), pressure(*left)
        middle = bisect(lambda value: -self.wave(left, value, 20)[-1][1].velocity
                        - self.wave(right, value, 20)[-1][1].velocity, 1.001 * least, 0.999 * most)
        self.waves = [self.wave(side, middle, 400) for side in (left, right)]
        first, last = self.waves[0], [(-ray, State(state.density, -state.velocity, state.pressure))
                                      for ray, state in self.waves[1]]
        contact = first[-1][1].velocity
        self.rays = [*first, (contact, first[-1][1]), (contact, last[-1][1]), *reversed(last)]

    def slopes(self, density: float, temperature: float) -> tuple[float, float]:
        """The sound speed, and dT/d(rho) on the isentrope."""
        def slope(law: Law, by_density: float, by_temperature: float) -> float:
            return (law(density + 1e-5 * by_density, temperature + 1e-5 * by_temperature)
                    - law(density - 1e-5 * by_density, temperature - 1e-5 * by_temperature)) / 2e-5
        thermal = slope(self.pressure, 0, temperature)
        warming = thermal * temperature / (density**2 * slope(self.energy, 0, temperature))
        return np.sqrt(slope(self.pressure, density, 0) / density + thermal * warming / temperature), warming

    def wave(self, ahead: tuple[float, float], pressure: float, steps: int) -> list[tuple[float, State]]:
        """The rays of a wave that runs to the left, and ends at this pressure."""
        def rate(values: Array) -> Array:
            sound, warming = self.slopes(values[0], values[1])
            return np.array([1 / sound**2, warming / sound**2, -1 / (values[0] * sound), 1])
        start = self.pressure(*ahead)
        step, path = (pressure - start) / steps, [np.array([*ahead, 0, start])]
        for _ in range(steps):  # the midpoint rule
            path.append(path[-1] + step * rate(path[-1] + step / 2 * rate(path[-1])))
        fan = [(u - self.slopes(rho, t)[0], State(rho, u, p)) for rho, t, u, p in path]
        if fan[-1][0] > fan[0][0]:
            return fan

        def hugoniot(state: Array) -> Array:
            work = (pressure + start) / 2 * (1 / ahead[0] - 1 / state[0])
            gain = self.energy(*state) - self.energy(*ahead)
            return np.array([self.pressure(*state) - pressure, gain - work])
        state = path[-1][:2]
        for _ in range(8):  # Newton's method
            jacobian = [(hugoniot(state + change) - hugoniot(state)) / change.sum()
                        for change in np.diag(1e-7 * state)]
            state = state - np.linalg.solve(np.transpose(jacobian), hugoniot(state))
        flux = np.sqrt((pressure - start) / (1 / ahead[0] - 1 / state[0]))
        speed = -flux / ahead[0]
        return [(speed, fan[0][1]), (speed, State(state[0], speed + flux / state[0], pressure))]

    def density(self, rays: Array) -> Array:
        return np.interp(rays, [ray for ray, _ in self.rays], [state.density for _, state in self.rays])


def tubes(study: Study) -> None:
    study.text("""
        Two shock tubes on 500 cells of degree 1. The exact solution for MDM evaluates the reference equation
        anew, in Python. No named fluid has a negative fundamental derivative, so the expansion shock is that
        of a van der Waals gas with cv = 80 R. Errors are L1 norms over the jump in density.""")
    mdm = Helmholtz("MDM")
    left, right = ((bisect(lambda density: mdm.pressure(density, 560) - pressure, 1, 110), 560.0)
                   for pressure in (11e5, 2e5))
    dense, light = ((density, (pressure + 3 * density**2) * (3 - density) / (8 * density))
                    for density, pressure in ((0.879, 1.09), (0.562, 0.885)))
    exact = {"dense-vapour-tube": Tube(mdm.pressure, mdm.energy, left, right),
             "expansion-shock": Tube(lambda rho, t: 8 * rho * t / (3 - rho) - 3 * rho**2,
                                     lambda rho, t: 80 * 8 / 3 * t - 3 * rho, dense, light)}
    curves = []
    for example, tube in exact.items():
        run = study.run(example, {})
        line = run.line("tube")
        density = tube.density(line["x"] / run.summary["time"])
        study.at_most(f"`{example}`: density error",
                      np.mean(abs(line["density"] - density)) / np.ptp(density), 0.005, True)
        curves.append((example, line, density))
    (speed, ahead), (_, behind) = exact["expansion-shock"].waves[0]  # two rays: it is a shock
    place = np.interp(-(ahead.density + behind.density) / 2, -line["density"][:500], line["x"][:500])
    study.at_most("Expansion shock: error of its speed", abs(float(place) / (0.45 * speed) - 1), 0.01, True)
    if study.quick:
        return
    axes = study.axes(2)
    for panel, (example, line, density) in zip(axes, curves):
        panel.plot(line["x"], density, "k", linewidth=0.7, label="exact")
        panel.plot(line["x"], line["density"], label="Brezza")
        panel.set(title=example, xlabel="x", ylabel="density")
    axes[0].legend()
    study.plot(axes, "dense-tubes", "Density in the two tubes")


def real_fluids(study: Study) -> None:
    piston(study)
    tubes(study)
    if not study.quick:
        channel(study)
