"""A case under construction. A family fills it in, and returns the function that judges its result."""

import math
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from harness import Array, toml

from .draw import Draw, rounded
from .fluids import KINDS, Fluid, draw_fluid

FUNCTIONS = {name: getattr(np, name) for name in ("pi", "sin", "cos", "tanh", "exp", "log", "sqrt")}


class Case:
    fluid: Fluid

    def __init__(self, number: int, program: Path) -> None:
        self.number = number
        self.program = program
        self.draw = Draw(number)
        self.tables: dict[str, dict[str, Any]] = {"define": {}, "output": {"fields": False}}
        self.lists: list[tuple[str, dict[str, Any]]] = []
        self.notes: list[str] = []
        self.resolved = True  # whether the mesh suits the flow, so that a warning is a false alarm
        if self.draw.chance(0.25):
            method = self.draw.choice(["ark2-giraldo", "ark3", "ars443"])
            self.set("time", method=method)
            self.note(method)

    def set(self, table: str, **keys: Any) -> None:
        self.tables.setdefault(table, {}).update(keys)

    def define(self, **names: float | str) -> None:
        """A formula must follow the names that it uses, for `evaluate`."""
        self.set("define", **names)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def choose_fluid(self, kinds: Sequence[str] = KINDS) -> Fluid:
        self.fluid = draw_fluid(self.draw, self.program, self.draw.choice(kinds))
        self.set("fluid", **self.fluid.table)
        self.note(str(self.fluid))
        return self.fluid

    def choose_length(self, longest: float = 1e3) -> float:
        length = self.draw.scale(min(1e-3, longest / 10), longest)
        self.note(f"{length:g} m")
        return length

    def choose_speed(self, fastest: float, load: float = 0, sudden: bool = False,
                     slowest: float = 1e-6) -> float:
        """Between two Mach numbers. The fluid must bear `load` rho u^2, and rho c u in a sudden start."""
        base = self.fluid.base
        if load:
            fastest = min(fastest, math.sqrt(self.fluid.margin / (load * base.stiffness)))
        if sudden:
            fastest = min(fastest, self.fluid.margin / (2 * base.stiffness))
        # The fast end is a small share of the decades, but has faults of its own.
        mach = self.draw.scale(fastest / 4 if self.draw.chance(0.2) else min(slowest, fastest), fastest)
        self.note(f"Mach {mach:g}")
        return rounded(mach * base.sound_speed)

    def diffuse(self, viscosity: float, diffusivity: float) -> None:
        """Both in m^2/s, at the base state."""
        base = self.fluid.base
        self.set("fluid", viscosity=base.density * viscosity,
                 conductivity=base.density * base.cp * diffusivity)

    def start(self, gauge_pressure: str = "0", needs_background: bool = True, **state: Any) -> None:
        if "density" not in state:
            state.setdefault("temperature", self.fluid.temperature)
        if needs_background or self.draw.chance(0.6):
            self.set("background", pressure=self.fluid.pressure, temperature=self.fluid.temperature)
            self.set("initial", gauge_pressure=gauge_pressure, **state)
        else:
            self.note("no background")
            self.set("initial", pressure=f"{self.fluid.pressure} + ({gauge_pressure})", **state)

    def outflow(self, side: str) -> None:
        relative = "background" in self.tables
        level = {"gauge_pressure": 0.0} if relative else {"pressure": self.fluid.pressure}
        self.set(f"boundary.{side}", type="outflow", **level)

    def slip(self, *sides: str) -> None:
        for side in sides:
            self.set(f"boundary.{side}", type="slip")

    def probe(self, name: str, at: Sequence[float]) -> None:
        self.lists.append(("output.probe", {"name": name, "at": list(at)}))

    def line(self, first: Sequence[float], last: Sequence[float]) -> None:
        name = f"sample{len(self.lists)}"
        self.lists.append(("output.line", {"name": name, "from": list(first), "to": list(last)}))

    def evaluate(self, formula: str, points: Array, time: Array) -> Array:
        """One of the survey's own formulas, at points with x, y and z."""
        names: dict[str, Any] = FUNCTIONS | {axis: points[axis] for axis in "xyz"} | {"t": time}
        for name, value in [*self.tables["define"].items(), ("answer", formula)]:
            names[name] = eval(value.replace("^", "**"), names) if isinstance(value, str) else value
        return names["answer"]

    def text(self) -> str:
        blocks = [f"title = \"Survey case {self.number}\"\ndescription = {toml(', '.join(self.notes))}"]
        tables = [(f"[{name}]", keys) for name, keys in self.tables.items() if keys]
        for heading, keys in tables + [(f"[[{name}]]", keys) for name, keys in self.lists]:
            blocks.append("\n".join([heading, *(f"{key} = {toml(value)}" for key, value in keys.items())]))
        return "\n\n".join(blocks) + "\n"
