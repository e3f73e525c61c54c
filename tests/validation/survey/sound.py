"""Families in which the sound is what the user wants."""

import math
from typing import Iterator

import numpy as np

from . import meshes
from .case import Case
from .measures import Judge, Measure, Result, error


def loudspeaker(case: Case) -> Judge:
    """A plane wave enters a duct: p' = rho c u(t - x/c), until the first echo."""
    draw, base = case.draw, case.choose_fluid().base
    wavelength, speed = case.choose_length(100), case.choose_speed(1e-4, sudden=True, slowest=1e-7)
    dimension = draw.choice([1, 1, 2])
    periods = draw.scale(2, 10 if dimension == 1 else 4)
    case.note(f"{periods:g} periods")
    # Errors of phase add up along the duct, and fastest at degree 1.
    degree = meshes.choose_degree(case, dimension)
    waves = (periods + 0.5) * (3 if degree == 1 else 1.4)
    meshes.box(case, [(periods + 0.5) * wavelength, wavelength][:dimension],
               [waves, 0][:dimension], styles=meshes.FIXED_STYLES, degree=degree)
    case.define(phase=f"{2 * math.pi / wavelength}*({base.sound_speed}*t - x)",
                tone="(phase > 0)*sin(phase)*tanh(phase/3)^2")
    case.start()
    case.set("boundary.xmin", type="inflow", velocity=[f"{speed}*tone", 0][:dimension],
             temperature=base.temperature)
    end = periods * wavelength / base.sound_speed
    case.set("time", end=end)

    def judge(result: Result) -> Iterator[Measure]:
        found = result.points["gauge_pressure"] / (base.density * base.sound_speed * speed)
        yield error("pressure", found, case.evaluate("tone", result.points, end), 2, 0.03)
    return judge


def standing_sound(case: Case) -> Judge:
    """The lowest oblique mode of a closed box rings at c |k|."""
    draw, base = case.draw, case.choose_fluid().base
    length, speed = case.choose_length(100), case.choose_speed(1e-4, sudden=True, slowest=1e-7)
    sides = [length * draw.between(0.6, 1.5) for _ in range(draw.choice([1, 1, 2, 2, 2, 3]))]
    periods, amplitude = draw.scale(1, 8), base.density * base.sound_speed * speed
    case.note(f"{periods:g} periods")
    meshes.box(case, sides, [0.65] * len(sides))
    case.define(mode="*".join(f"cos(pi*{axis}/{side})" for axis, side in zip("xyz", sides)))
    case.start(f"{amplitude}*mode", temperature=f"{base.temperature} + {base.warming * amplitude}*mode")
    case.probe("probe", [0.1 * side for side in sides])
    frequency = math.pi * base.sound_speed * math.hypot(*(1 / side for side in sides))
    case.set("time", end=2 * math.pi * periods / frequency)

    def judge(result: Result) -> Iterator[Measure]:
        exact = math.cos(0.1 * math.pi)**len(sides) * np.cos(frequency * result.history["time"])
        yield error("probe", result.history["probe_gauge_pressure"] / amplitude, exact, 2, 0.03)
    return judge
