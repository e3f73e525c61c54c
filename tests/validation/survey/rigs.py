"""Families with reservoirs, far fields, an axis, sources or scalars."""

import math
from typing import Iterator

import numpy as np

from . import meshes
from .case import Case
from .measures import Judge, Measure, Result, error, false_heat, maximum_principle, velocity_error
from .openings import duct
from .transport import choose_hot
from .viscous import choose_viscosity


def outside(case: Case, gauge_pressure: float = 0) -> dict[str, float]:
    if "background" in case.tables:
        return {"gauge_pressure": gauge_pressure}
    return {"pressure": case.fluid.pressure + gauge_pressure}


def discharge(case: Case) -> Judge:
    """A reservoir drives an inviscid duct from rest, up to Bernoulli's speed."""
    draw, base = case.draw, case.choose_fluid().base
    length, speed = case.choose_length(), case.choose_speed(0.2, load=4, slowest=1e-4)
    dimension, head = duct(case, length, 1), base.density * speed**2 / 2
    case.resolved = speed < 0.02 * base.sound_speed  # the start sends a steep wave
    case.start(needs_background=False)
    case.set("boundary.xmin", type="reservoir", temperature=base.temperature, **outside(case, head))
    if draw.chance(0.5):
        case.outflow("xmax")
    else:
        case.set("boundary.xmax", type="reservoir", temperature=base.temperature, **outside(case))
    case.set("time", end=draw.between(9, 14) * length / speed)
    still = case.fluid.state(base.temperature, head)
    moving = case.fluid.state(base.temperature - still.warming * head)
    exact = math.sqrt(head / still.density + head / moving.density)

    def judge(result: Result) -> Iterator[Measure]:
        yield velocity_error(case, result, [str(exact), "0"][:dimension], speed, 0.005)
        yield error("temperature", result.points["temperature"], moving.temperature,
                    base.warming * head + 1e-6 * base.temperature, 0.1)
    return judge


def free_stream(case: Case) -> Judge:
    """A far field all round sweeps out a warm patch, at any angle and up to supersonic speeds."""
    draw, base = case.draw, case.choose_fluid().base
    hot, length, speed = choose_hot(case, 4), case.choose_length(), case.choose_speed(2)
    angle = draw.choice([0, draw.between(0, 6.28), draw.between(0, 6.28)])
    velocity = [speed * math.cos(angle), speed * math.sin(angle)]
    meshes.box(case, [length, length], [2.5, 2.5])
    case.define(patch=f"exp(-25*((x/{length} - 0.5)^2 + (y/{length} - 0.5)^2))")
    case.start(density=f"{base.density}*{hot.density / base.density}^patch", velocity=velocity,
               needs_background=False)
    for side in ("xmin", "xmax", "ymin", "ymax"):
        case.set(f"boundary.{side}", type="far-field", velocity=velocity, density=base.density,
                 **outside(case))
    case.set("time", end=draw.between(1.3, 2) * length / speed)

    def judge(result: Result) -> Iterator[Measure]:
        yield velocity_error(case, result, list(map(str, velocity)), speed, 0.005)
        yield error("density", result.points["density"], base.density, base.density - hot.density, 0.02)
    return judge


def pipe(case: Case) -> Judge:
    """A mass flow starts in a round pipe, settles to Hagen-Poiseuille's profile, and brings a scalar."""
    draw, base = case.draw, case.choose_fluid().base
    radius = case.choose_length(1)
    speed = case.choose_speed(0.005 / math.sqrt(base.gamma), load=300, sudden=True)
    viscosity, length = choose_viscosity(case, speed, radius, 2, 10), 8 * radius
    meshes.channel(case, length, radius, (2, 0.6))
    case.set("mesh", axisymmetric=True)
    case.resolved = False
    case.start()
    flow = base.density * speed * math.pi * radius**2
    case.set("scalar.dye", diffusivity=draw.choice([0, 0.1, 1]) * viscosity)
    case.set("boundary.xmin", type="inflow", mass_flow=flow, temperature=base.temperature, scalars={"dye": 1})
    case.outflow("xmax")
    case.line([0.75 * length, 0], [0.75 * length, radius])
    case.set("time", end=draw.between(0.4, 0.7) * radius**2 / viscosity)
    slope = 8 * base.density * viscosity * speed / radius**2

    def judge(result: Result) -> Iterator[Measure]:
        points = result.points[(result.points["x"] > 0.5 * length) & (result.points["x"] < 0.85 * length)]
        yield error("velocity", points["velocity_x"], 2 * speed * (1 - (points["y"] / radius)**2),
                    2 * speed, 0.02)
        yield error("pressure gradient", -np.polyfit(points["x"], points["gauge_pressure"], 1)[0],
                    slope, slope, 0.03)
        yield error("mass flow", result.summary["boundaries"]["xmax"]["mass_flow"], flow, flow, 0.01)
        yield Measure("scalar overshoot", np.abs(result.points["dye"] - 0.5).max() - 0.5, 0.03)
    return judge


def cooled_slab(case: Case) -> Judge:
    """A slab or a rod that releases heat settles, under a film on one side, to a parabola."""
    draw, fluid = case.draw, case.choose_fluid()
    base, depth, rise = fluid.base, case.choose_length(0.1), fluid.linear_rise()
    is_rod, biot = draw.chance(0.5), draw.scale(0.3, 1000)
    diffusivity = draw.scale(1e-7, 1e-4) * depth * base.sound_speed
    case.note(f"{'rod' if is_rod else 'slab'}, Biot {biot:g}")
    case.diffuse(diffusivity, diffusivity)
    meshes.box(case, [depth * draw.scale(0.3, 3), depth], [0, 0.8], styles=meshes.FIXED_STYLES)
    case.set("mesh", axisymmetric=is_rod)
    case.resolved = False  # the film starts a layer that is thinner than any cell
    case.start()
    conductivity, directions = base.density * base.cp * diffusivity, 1 + is_rod
    inner = rise / (1 + 2 / biot)
    case.set("source", heat=2 * directions * conductivity * inner / depth**2)
    case.set("boundary.ymax", heat_transfer_coefficient=biot * conductivity / depth,
             ambient_temperature=base.temperature)
    case.set("time", end=draw.between(4, 8) * (1 + 2 / biot) * depth**2 / diffusivity)

    def judge(result: Result) -> Iterator[Measure]:
        points = result.points
        yield error("temperature", points["temperature"] - base.temperature,
                    rise - inner * (points["y"] / depth)**2, rise, 0.01)
    return judge


def backflow(case: Case) -> Judge:
    """A piston breathes through an outflow, and what it draws in has the temperature outside."""
    draw, fluid = case.draw, case.choose_fluid()
    base, hot, length = fluid.base, choose_hot(case, 4), case.choose_length()
    speed, is_warm = case.choose_speed(0.003, load=100), draw.chance(0.7)
    dimension, frequency = duct(case, length, 3), draw.scale(3, 10) * speed / length
    case.note("warm outside" if is_warm else "no temperature given")
    case.resolved = not is_warm
    case.start()
    case.set("boundary.xmin", type="inflow", temperature=base.temperature,
             velocity=[f"-{speed}*sin({frequency}*t)^3", 0][:dimension])
    case.outflow("xmax")
    if is_warm:
        case.set("boundary.xmax", temperature=hot.temperature)
    case.set("time", end=(2 * draw.whole(0, 2) + 1) * math.pi / frequency)
    push = base.density * speed * (3 * frequency * length + speed)

    def judge(result: Result) -> Iterator[Measure]:
        if not is_warm:
            yield false_heat(result, base, 2 * base.warming * push)
            return
        yield from maximum_principle(result, base, hot, push)
        yield error("density at the opening", np.min(result.points["density"]), hot.density,
                    base.density - hot.density, 0.1)
    return judge
