"""Fluids, each with a range of states in which it keeps one phase."""

import json
import math
import subprocess
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from .draw import Draw, rounded

# Critical temperature and pressure.
CRITICAL = {"CO2": (304.13, 7.377e6), "N2": (126.19, 3.396e6), "N2O": (309.52, 7.245e6),
            "O2": (154.58, 5.043e6), "CH4": (190.56, 4.599e6), "Ar": (150.69, 4.863e6),
            "R134a": (374.21, 4.059e6), "MM": (518.70, 1.931e6)}
# Over the critical values: the pressure, the coldest temperature, the hottest, and the pressure's margin.
REGIONS = {"vapour": ((0.03, 0.12), (0.9, 1.0), (1.15, 1.35), 0.08),
           "liquid": ((0.6, 0.95), (0.62, 0.75), (0.8, 0.85), 0.2),
           "supercritical": ((1.2, 4.0), (1.2, 1.6), (1.8, 2.5), 0.15),
           "near-critical": ((1.04, 1.2), (1.01, 1.04), (1.06, 1.2), 0.01),
           "transcritical": ((1.06, 2.0), (0.78, 0.98), (1.08, 2.2), 0.04)}
KINDS = ("ideal", "ideal", "unitless", "named", "water", "transcritical", *REGIONS)
LARGEST_DENSITY_RATIO = 14


@dataclass(frozen=True)
class State:
    temperature: float
    density: float
    sound_speed: float
    cp: float
    cv: float

    @property
    def gamma(self) -> float:
        return self.cp / self.cv

    @property
    def stiffness(self) -> float:
        return self.density * self.sound_speed**2

    @property
    def expansivity(self) -> float:
        """From cp - cv = T beta^2 c^2 / gamma."""
        return math.sqrt((self.cp - self.cv) * self.gamma / self.temperature) / self.sound_speed

    @property
    def warming(self) -> float:
        """dT/dp at constant entropy."""
        return self.expansivity * self.temperature / (self.density * self.cp)


@cache
def named_state(program: Path, name: str, law: str, pressure: float, temperature: float) -> State:
    command = [str(program), "fluid", name, "--eos", law,
               "--pressure", str(pressure), "--temperature", str(temperature)]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return State(temperature, found["density"], found["sound_speed"], found["cp"], found["cv"])


@dataclass
class Fluid:
    """One phase from `temperature` up to `hottest`, at `pressure` or up to `margin` below it."""

    program: Path
    kind: str
    table: dict[str, Any]
    pressure: float
    temperature: float
    hottest: float
    margin: float

    def __str__(self) -> str:
        name = f"{self.table['eos']} {self.table['name']}" if "name" in self.table else "gas"
        return f"{self.kind} {name} at {self.pressure:.3g} Pa and {self.temperature:.4g} K"

    def state(self, temperature: float, gauge_pressure: float = 0) -> State:
        pressure = self.pressure + gauge_pressure
        if "name" in self.table:
            return named_state(self.program, self.table["name"], self.table["eos"], pressure, temperature)
        constant, gamma = self.table["gas_constant"], self.table["gamma"]
        cv = constant / (gamma - 1)
        return State(temperature, pressure / (constant * temperature),
                     math.sqrt(gamma * constant * temperature), gamma * cv, cv)

    @cached_property
    def base(self) -> State:
        return self.state(self.temperature)

    def hot(self, draw: Draw, largest_ratio: float = LARGEST_DENSITY_RATIO) -> State:
        """A warmer state: mostly as far off as the fluid allows, and sometimes close."""
        rise = (self.hottest - self.temperature) * (1 if draw.chance(0.65) else draw.scale(0.01, 1))
        while self.base.density > largest_ratio * self.state(self.temperature + rounded(rise)).density:
            rise *= 0.8
        return self.state(self.temperature + rounded(rise))

    def linear_rise(self) -> float:
        """A rise that changes no property by over 0.3 %, nor a closed box's pressure by over its margin."""
        base, step = self.base, 1e-4 * self.temperature
        near = self.state(self.temperature + step)
        change = max(abs(getattr(near, name) / getattr(base, name) - 1)
                     for name in ("density", "cp", "expansivity"))
        return rounded(min(0.003 * step / change,
                           self.margin * base.gamma / (base.stiffness * base.expansivity)))

    def compressed(self, strain: float) -> tuple[float, float]:
        """The rises of pressure and temperature at constant entropy, as log(density) grows by `strain`."""
        steps, pressure, rise = 20, 0.0, 0.0
        for _ in range(steps):  # the midpoint rule
            state = self.state(self.temperature + rise, pressure)
            half = state.stiffness * strain / (2 * steps)
            state = self.state(self.temperature + rise + state.warming * half, pressure + half)
            whole = state.stiffness * strain / steps
            pressure, rise = pressure + whole, rise + state.warming * whole
        return pressure, rise


def draw_fluid(draw: Draw, program: Path, kind: str) -> Fluid:
    table: dict[str, Any]
    if kind in REGIONS:
        name = draw.choice(["CO2", "N2", *CRITICAL])
        # Van der Waals' liquid would boil in this range.
        law = "van-der-waals" if kind != "liquid" and draw.chance(0.3) else "peng-robinson"
        # A generator of its own leaves the rest of the case as it is.
        law = "reference" if Draw(draw.seed + 10**6).chance(0.4) else law
        pressures, coldest, hottest, margin = REGIONS[kind]
        temperature, pressure = CRITICAL[name]
        pressure = rounded(pressure * draw.between(*pressures))
        frozen = 225 if (law, name) == ("reference", "CO2") else 0  # its triple point is at 216.6 K
        return Fluid(program, kind, {"eos": law, "name": name}, pressure,
                     max(frozen, round(temperature * draw.between(*coldest), 1)),
                     temperature * draw.between(*hottest), margin * pressure)
    if kind == "water":
        pressure, temperature = draw.scale(1e5, 2e7), draw.between(280, 310)
        law = "reference" if Draw(draw.seed + 10**6).chance(0.4) else "stiffened"
        return Fluid(program, kind, {"eos": law, "name": "H2O"}, pressure, temperature,
                     temperature + 60, 0.9 * pressure)
    pressure, temperature = draw.scale(1e4, 2e6), draw.between(220, 500)
    if kind == "named":
        table = {"eos": "ideal", "name": draw.choice(["air", "CO2", "CH4", "He", "H2", "H2O"])}
    elif kind == "unitless":
        table = {"gas_constant": 1, "gamma": draw.choice([1.1, 1.4, 1.667])}
        pressure = temperature = draw.scale(1, 1e6)
    else:
        table = {"gas_constant": 287, "gamma": 1.4}
    return Fluid(program, kind, table, pressure, temperature, temperature * draw.scale(1.3, 6),
                 0.4 * pressure)
