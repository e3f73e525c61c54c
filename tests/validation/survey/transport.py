"""Families in which the flow only carries things along."""

import math
from typing import Iterator

import numpy as np

from . import meshes
from .case import Case
from .fluids import State
from .measures import (Judge, Measure, Result, error, false_heat, kinetic_energy_gain, maximum_principle,
                       velocity_error)


def choose_hot(case: Case, largest_ratio: float = 14) -> State:
    hot = case.fluid.hot(case.draw, largest_ratio)
    case.note(f"up to {hot.temperature:.4g} K, density ratio {case.fluid.base.density / hot.density:.3g}")
    return hot


def drift(case: Case, dimension: int, speed: float) -> list[str]:
    """Defines a velocity in any direction, and the coordinates X, Y and Z that move with it."""
    direction = [case.draw.between(0.3, 1) * case.draw.choice([-1, 1]) for _ in range(dimension)]
    for axis, share in zip("xyz", direction):
        case.define(**{f"drift_{axis}": speed * share / math.hypot(*direction)})
        case.define(**{axis.upper(): f"{axis} - drift_{axis}*t"})
    return [f"drift_{axis}" for axis in "xyz"[:dimension]]


def contact(case: Case) -> Judge:
    """A smooth wave of density drifts at uniform velocity and pressure."""
    draw, fluid = case.draw, case.choose_fluid()
    dimension = draw.choice([1, 1, 1, 1, 2, 2, 2, 2, 3])
    hot, length = choose_hot(case, 14 if dimension < 3 else 1.3), case.choose_length()
    speed, ratio = case.choose_speed(0.5), fluid.base.density / hot.density
    velocity = drift(case, dimension, speed)
    wave = "*".join(f"sin(2*pi*{axis}/L)" for axis in "XYZ"[:dimension])
    case.define(L=length, profile=f"{hot.density}*{ratio}^((1 + {wave})/2)")
    # exp(a sin x) has harmonics up to about 1 + a.
    meshes.box(case, [length] * dimension, [1 + 0.4 * math.log(ratio)] * dimension, "xyz"[:dimension])
    case.start(density="profile", velocity=velocity, needs_background=False)
    end = draw.between(0.5, 2) * length / speed / dimension**2
    case.set("time", end=end)

    def judge(result: Result) -> Iterator[Measure]:
        yield velocity_error(case, result, velocity, speed, 1e-4)
        yield error("density", result.points["density"], case.evaluate("profile", result.points, end),
                    fluid.base.density - hot.density, 0.02)
        yield from maximum_principle(result, fluid.base, hot)
    return judge


def front(case: Case) -> Judge:
    """A slab or a disc drifts, with an edge thinner than a cell."""
    draw, fluid = case.draw, case.choose_fluid()
    hot, length, speed = choose_hot(case), case.choose_length(), case.choose_speed(0.5)
    dimension = draw.choice([1, 1, 2])
    velocity = drift(case, dimension, speed)
    meshes.box(case, [length] * dimension, [draw.between(4, 10) if dimension == 1 else 1.6] * dimension,
               "xy"[:dimension])
    case.resolved = False
    distance = " + ".join(f"cos(pi*{axis}/L)^2" for axis in "XY"[:dimension])
    edge = draw.scale(0.05, 1) / case.tables["mesh"]["cells"][0]
    case.define(L=length, share=f"(1 + tanh({draw.choice([-1, 1])}*({distance} - 0.6)/{3 * edge:.3g}))/2")
    field = draw.choice(["density", "temperature"])
    first, second = getattr(fluid.base, field), getattr(hot, field)
    profile = f"{first} + ({second - first})*share"
    case.start(velocity=velocity, needs_background=False, gauge_pressure="0", **{field: profile})
    end = draw.between(0.5, 1.5) * length / speed / dimension**2
    case.set("time", end=end)

    def judge(result: Result) -> Iterator[Measure]:
        yield velocity_error(case, result, velocity, speed, 1e-4)
        yield from maximum_principle(result, fluid.base, hot)
        # Two edges, each spread over a cell or two, leave this much of a line wrong.
        difference = result.points[field] - case.evaluate(profile, result.points, end)
        yield Measure(f"mean {field} error", np.mean(np.abs(difference)) / abs(second - first), 0.15)
    return judge


def vortex(case: Case) -> Judge:
    """A Gaussian vortex of uniform density drifts. It is exact in any fluid, at any Mach number."""
    draw, base = case.draw, case.choose_fluid().base
    radius, speed = case.choose_length(), case.choose_speed(0.3, load=1.4)
    moving = drift(case, 2, speed * draw.between(0.5, 1.5))
    end = draw.between(0.5, 1) * radius / speed
    case.define(R=radius, U=speed, across=f"(X + drift_x*{end / 2})/R - 4.75",
                along=f"(Y + drift_y*{end / 2})/R - 4.75", bell="exp((1 - across^2 - along^2)/2)")
    velocity = [f"{moving[0]} - U*along*bell", f"{moving[1]} + U*across*bell"]
    pressure = f"-{base.density}*U^2*bell^2/2"  # dp/dr = rho u^2 / r
    meshes.box(case, [9.5 * radius] * 2, [2.3, 2.3], "xy", indicator="vorticity", degree=draw.whole(2, 4))
    case.start(pressure, density=base.density, velocity=velocity)
    case.set("time", end=end)

    def judge(result: Result) -> Iterator[Measure]:
        yield velocity_error(case, result, velocity, 2 * speed, 0.02)
        difference = result.points["gauge_pressure"] - case.evaluate(pressure, result.points, end)
        yield error("pressure", difference, np.median(difference), base.density * speed**2 * math.e / 2, 0.05)
    return judge


def shear_layer(case: Case) -> Judge:
    """Two inviscid layers roll up into billows finer than any mesh."""
    draw, fluid = case.draw, case.choose_fluid()
    hot, length, speed = choose_hot(case, 6), case.choose_length(), case.choose_speed(0.25, load=6)
    case.define(L=length, U=speed, band="(tanh(30*(y/L - 0.25)) - tanh(30*(y/L - 0.75)))/2")
    meshes.box(case, [length] * 2, [1, 1.8], "xy", ("even", "even", "curved"))
    case.resolved = False
    case.start(density=f"{hot.density} + {fluid.base.density - hot.density}*band",
               velocity=["U*(2*band - 1)", "0.1*U*sin(2*pi*x/L)"])
    case.probe("probe", [0.4 * length, 0.27 * length])
    case.set("time", end=draw.between(1, 1.6) * length / speed)

    def judge(result: Result) -> Iterator[Measure]:
        yield from maximum_principle(result, fluid.base, hot, 3 * fluid.base.density * speed**2, 2 * speed**2)
        yield kinetic_energy_gain(result, 0.03 + (speed / min(fluid.base.sound_speed, hot.sound_speed))**2)
        energy = result.history["kinetic_energy"]
        yield Measure("kinetic energy loss", 1 - energy[-1] / energy[0], 0.25)
        yield Measure("seed over billows", 0.1 * speed / np.abs(result.points["velocity_y"]).max(), 0.5)
    return judge


def sudden_start(case: Case) -> Judge:
    """A first velocity that is not free of divergence, or that meets walls, leaves only sound."""
    draw, fluid = case.draw, case.choose_fluid()
    base, length, speed = fluid.base, case.choose_length(), case.choose_speed(0.02, sudden=True)
    dimension, layered, walled = draw.choice([1, 2, 2]), draw.chance(0.5), draw.chance(0.6)
    hot = choose_hot(case, 3) if layered else base
    case.note("into walls" if walled else "converging")
    case.define(L=length, U=speed)
    velocity = ["U", "0"] if walled else ["U*sin(2*pi*x/L)", "U*sin(2*pi*x/L)*cos(2*pi*y/L)/2"]
    meshes.box(case, [length] * dimension, [1.3] * dimension, "" if walled else "xy"[:dimension],
               meshes.FIXED_STYLES)
    case.resolved = False  # the sound steepens or starts as a jump, and may outrun the steps
    wave = "sin(2*pi*x/L)" if dimension == 1 else "sin(2*pi*x/L)*cos(2*pi*y/L)"
    case.start(density=f"{hot.density} + {base.density - hot.density}*(1 + {wave})/2",
               velocity=velocity[:dimension])
    case.set("time", end=draw.scale(0.02, 0.5) * length / speed)
    sound = 2 * max(state.density * state.sound_speed for state in (base, hot)) * speed

    def judge(result: Result) -> Iterator[Measure]:
        yield from maximum_principle(result, base, hot, sound, 2 * speed**2)
        yield kinetic_energy_gain(result, 0.03)
        if not layered:
            yield false_heat(result, base, 0.03 * base.warming * sound + 2 * speed**2 / base.cv)
    return judge
