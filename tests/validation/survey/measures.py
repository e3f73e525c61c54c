"""What a run left behind, and the measures that several families share."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

import numpy as np
from harness import Array

from .case import Case
from .fluids import State

ROUND_OFF = 1e-11
OVERSHOOT = 0.03
# No user minds this share of the absolute temperature.
NEGLIGIBLE = 1e-7


@dataclass
class Measure:
    what: str
    value: float
    bound: float

    @property
    def excess(self) -> float:
        """Above 1 if the bound is broken."""
        return float(self.value / self.bound) if np.isfinite(self.value) else np.inf


def read_table(file: Path) -> Array:
    with file.open() as text:
        columns = [(name, float) for name in text.readline().strip().split(",")]
        return np.loadtxt(text, delimiter=",", dtype=columns, ndmin=1)


class Result:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.summary: dict[str, Any] = json.loads((folder / "summary.json").read_text())

    @cached_property
    def history(self) -> Array:
        """A steady run's iterations are no flow, so only its last counts."""
        rows = read_table(self.folder / "history.csv")
        return rows[-1:] if "converged" in self.summary else rows

    @cached_property
    def points(self) -> Array:
        """The last state on all lines."""
        return np.concatenate([read_table(file) for file in sorted(self.folder.glob("line_*.csv"))])

    def extremes(self, field: str) -> tuple[float, float]:
        """Over the last state's nodes, and over the probes at all times."""
        probed = [self.history[name] for name in self.history.dtype.names if name == f"probe_{field}"]
        values = np.concatenate([self.summary["range"][field], *probed])
        return values.min(), values.max()


Judge = Callable[[Result], Iterator[Measure]]


def error(what: str, found: Array, exact: Array, variation: float, bound: float) -> Measure:
    """The largest difference, as a share of the flow's own variation."""
    return Measure(f"{what} error", np.max(np.abs(found - exact)) / variation, bound)


def velocity_error(case: Case, result: Result, exact: Sequence[str], variation: float,
                   bound: float) -> Measure:
    points, time = result.points, result.summary["time"]
    squares = sum((points[f"velocity_{axis}"] - case.evaluate(formula, points, time))**2
                  for axis, formula in zip("xyz", exact))
    return error("velocity", np.sqrt(squares), 0, variation, bound)


def overshoot(result: Result, field: str, least: float, most: float, allowance: float = 0) -> Measure:
    low, high = result.extremes(field)
    variation = max(most - least, allowance)
    return Measure(f"{field} overshoot", max(least - low, high - most, 0) / variation,
                   OVERSHOOT + allowance / variation)


def maximum_principle(result: Result, cold: State, hot: State, pressure: float = 0,
                      friction: float = 0) -> Iterator[Measure]:
    """The fluid stays between two states, but for a change of pressure and a heat of friction in J/kg."""
    states = (cold, hot)
    warmer = max(state.warming * pressure + friction / state.cv for state in states)
    denser = max(pressure / state.sound_speed**2 + state.density * state.expansivity * friction / state.cp
                 for state in states)
    yield overshoot(result, "temperature", cold.temperature, hot.temperature,
                    warmer + NEGLIGIBLE * cold.temperature)
    yield overshoot(result, "density", hot.density, cold.density, denser + NEGLIGIBLE * cold.density)


def false_heat(result: Result, base: State, allowance: float, prefix: str = "") -> Measure:
    """At uniform entropy, T - T0 = p' dT/dp. The allowance is in kelvin."""
    rise = result.points[prefix + "temperature"] - base.temperature
    compression = base.warming * result.points[prefix + "gauge_pressure"]
    return Measure("false heat (K)", np.max(np.abs(rise - compression)),
                   allowance + NEGLIGIBLE * base.temperature)


def kinetic_energy_gain(result: Result, bound: float) -> Measure:
    energy = result.history["kinetic_energy"]
    return Measure("kinetic energy gain", energy.max() / energy[0] - 1, bound)


def conservation(case: Case, result: Result) -> Iterator[Measure]:
    """Mass wherever nothing is open, and energy where no wall heats or moves either."""
    boundaries = [keys for name, keys in case.tables.items() if name.startswith("boundary.")]
    if any(keys.get("type", "wall") not in ("wall", "slip") for keys in boundaries):
        return
    first, last, base = result.summary["initial"], result.summary["final"], case.fluid.base
    yield Measure("mass drift", abs(last["mass"] / first["mass"] - 1), ROUND_OFF)
    if all(keys.keys() <= {"type"} for keys in boundaries):
        # A real fluid's energy may pass through zero.
        scale = abs(first["energy"]) + first["mass"] * base.cv * base.temperature
        yield Measure("energy drift", abs(last["energy"] - first["energy"]) / scale, ROUND_OFF)
