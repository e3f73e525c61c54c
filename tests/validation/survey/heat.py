"""Families that conduct heat."""

import math
from typing import Iterator

import numpy as np

from . import diffusion, meshes
from .case import Case
from .measures import Judge, Measure, Result, error, maximum_principle, overshoot
from .transport import choose_hot


def choose_diffusivity(case: Case, depth: float) -> float:
    """Sound crosses the slab at least 1e5 times while heat does so once, so the pressure is uniform."""
    diffusivity = case.draw.scale(1e-9, 1e-5) * depth * case.fluid.base.sound_speed
    case.diffuse(diffusivity * case.draw.scale(0.5, 10), diffusivity)
    case.note(f"diffusivity {diffusivity:.2g}")
    return diffusivity


def driven_slab(case: Case, kind: str, by_flux: bool) -> Judge:
    """One wall of a closed slab warms a little, so that the linear solution holds."""
    draw, fluid = case.draw, case.choose_fluid()
    base, depth, dimension = fluid.base, case.choose_length(1), draw.choice([1, 1, 1, 2])
    diffusivity, end = choose_diffusivity(case, depth), draw.scale(0.003, 1)
    unit, signal = depth**2 / diffusivity, diffusion.choose_signal(case, end, kind)
    transfer = diffusion.heat(base.gamma, by_flux)
    thickness, width = math.sqrt(signal.time_scale(end)), depth * draw.scale(0.3, 3)
    meshes.layer(case, dimension, depth, thickness * depth, width, periodic=True)
    case.start(needs_background=False)
    case.set("time", end=end * unit)
    place = min(thickness, 0.7)
    case.probe("probe", [place * depth, 0.4 * width][:dimension])
    rise = fluid.linear_rise() * draw.scale(0.03, 1)
    case.note(f"by {rise:.2g} K")
    peak = np.abs(signal.response(transfer, 0, np.linspace(0, end, 1000))).max() if by_flux else 1
    flux = case.tables["fluid"]["conductivity"] * rise / (peak * depth)
    if by_flux:
        case.set("boundary.xmin", heat_flux=f"{flux}*{signal.formula(unit)}")
    else:
        case.set("boundary.xmin", temperature=f"{base.temperature} + {rise}*{signal.formula(unit)}")
    lowest = -rise if signal.frequency else 0

    def judge(result: Result) -> Iterator[Measure]:
        points, history = result.points, result.history
        exact = rise / peak * signal.response(transfer, points["x"] / depth, end)
        yield error("temperature", points["temperature"] - base.temperature, exact, rise - lowest, 0.02)
        # A jump sends out a pulse of sound, which the solution for uniform pressure lacks.
        times, crossing = history["time"], depth / base.sound_speed
        quiet = np.minimum(abs(times - signal.on * unit), abs(times - signal.off * unit)) > crossing
        exact = rise / peak * signal.response(transfer, place, times[quiet] / unit)
        found = history["probe_temperature"][quiet] - base.temperature
        yield error("probe", found, exact, rise - lowest, 0.03)
        if by_flux:
            gain = (history["energy"][-1] - history["energy"][0]) / (flux * unit * width**(dimension - 1))
            yield error("heat gain", gain, signal.integral(end),
                        2 / signal.frequency if signal.frequency else signal.integral(end), 0.01)
        else:
            yield overshoot(result, "temperature", base.temperature + lowest, base.temperature + rise)
    return judge


def slab(case: Case) -> Judge:
    return driven_slab(case, "sudden", by_flux=False)


def wall_signal(case: Case) -> Judge:
    return driven_slab(case, case.draw.choice(["oscillating", "late", "pulse"]), by_flux=False)


def heat_flux(case: Case) -> Judge:
    return driven_slab(case, case.draw.choice(["sudden", "sudden", "oscillating", "pulse"]), by_flux=True)


def steady_conduction(case: Case) -> Judge:
    """Between walls far apart in temperature, with k ~ T^n, T^(n + 1) ends linear in x."""
    draw, fluid = case.draw, case.choose_fluid()
    base, hot, depth = fluid.base, choose_hot(case, 4), case.choose_length(1)
    diffusivity, power = choose_diffusivity(case, depth), draw.choice([0, 0, 0.7])
    conductivity, dimension = case.tables["fluid"]["conductivity"], draw.choice([1, 1, 2])
    case.set("fluid", conductivity=f"{conductivity}*(T/{base.temperature})^{power}")
    # The density, not the temperature, sets the resolution.
    meshes.layer(case, dimension, depth, depth * hot.density / base.density / 5, depth, periodic=False)
    case.resolved = False  # the first layer is thinner than any cell
    case.start(needs_background=False)
    case.set("boundary.xmin", temperature=hot.temperature)
    case.set("boundary.xmax", temperature=base.temperature)
    states = [fluid.state(value) for value in np.linspace(base.temperature, hot.temperature, 6)]
    capacity = max(state.density * state.cp for state in states) / (base.density * base.cp)
    case.set("time", end=draw.scale(2, 20) * capacity * depth**2 / diffusivity)
    first, last = hot.temperature**(power + 1), base.temperature**(power + 1)
    flow = conductivity * (first - last) / ((power + 1) * base.temperature**power) * depth**(dimension - 2)

    def judge(result: Result) -> Iterator[Measure]:
        exact = (first + (last - first) * result.points["x"] / depth)**(1 / (power + 1))
        yield error("temperature", result.points["temperature"], exact,
                    hot.temperature - base.temperature, 0.01)
        walls = result.summary["boundaries"]
        flows = np.array([-walls["xmin"]["heat_flow"], walls["xmax"]["heat_flow"]])
        yield error("heat flow", flows, flow, flow, 0.02)
    return judge


def hot_wall(case: Case) -> Judge:
    """A wall far hotter or colder than the fluid, on a mesh that may be too coarse for its layer."""
    draw, fluid = case.draw, case.choose_fluid(["ideal", "named", "water", "liquid", "supercritical",
                                                "near-critical", "transcritical", "transcritical"])
    base, hot, depth = fluid.base, choose_hot(case), case.choose_length(1)
    # Cooling a closed box would let the other fluids boil or condense.
    cooled = fluid.kind in ("ideal", "named", "supercritical") and draw.chance(0.5)
    vented, dimension = not cooled and draw.chance(0.5), draw.choice([1, 1, 2])
    diffusivity, end = choose_diffusivity(case, depth), draw.scale(1e-3, 0.05)
    meshes.layer(case, dimension, depth, depth * math.sqrt(end) * draw.scale(1, 10), depth, periodic=True)
    case.resolved = False
    case.note("cooled" if cooled else "vented" if vented else "closed")
    case.start(temperature=(hot if cooled else base).temperature, needs_background=False)
    case.set("boundary.xmin", temperature=(base if cooled else hot).temperature)
    if vented:
        case.outflow("xmax")
    case.probe("probe", [depth * math.sqrt(end), 0.4 * depth][:dimension])
    case.set("time", end=end * depth**2 / diffusivity)

    def judge(result: Result) -> Iterator[Measure]:
        if vented:
            yield from maximum_principle(result, base, hot)
        else:
            yield overshoot(result, "temperature", base.temperature, hot.temperature)
    return judge


def decay(case: Case) -> Judge:
    """A wave of shear or temperature decays, often within a small part of the run, as a probe watches."""
    draw, fluid = case.draw, case.choose_fluid()
    base, length, thermal = fluid.base, case.choose_length(1), draw.chance(0.6)
    dimension, lifetimes = draw.choice([1, 2]) if thermal else 2, draw.scale(3, 1e5)
    diffusivity, wavenumber = choose_diffusivity(case, length), 2 * math.pi / length
    case.note(f"{'temperature' if thermal else 'shear'} for {lifetimes:g} decay times")
    meshes.box(case, [length] * dimension, [1, 0][:dimension], "xy"[:dimension], meshes.FIXED_STYLES)
    case.probe("probe", [0.27 * length, 0.4 * length][:dimension])
    if thermal:
        amplitude, column, mean = fluid.linear_rise(), "probe_temperature", base.temperature
        speed = draw.between(0, 2) * diffusivity * wavenumber if lifetimes < 30 else 0
        case.start(temperature=f"{mean} + {amplitude}*sin({wavenumber}*x)", velocity=[speed, 0][:dimension])
    else:
        diffusivity = case.tables["fluid"]["viscosity"] / base.density
        amplitude, column, mean, speed = draw.scale(1, 30) * diffusivity / length, "probe_velocity_y", 0, 0
        case.start(velocity=[0, f"{amplitude}*sin({wavenumber}*x)"])
    lifetime = 1 / (diffusivity * wavenumber**2)
    case.set("time", end=lifetimes * lifetime)

    def judge(result: Result) -> Iterator[Measure]:
        times, found = result.history["time"], result.history[column] - mean
        early = lifetime * np.array([0.5, 1, 2, 3])
        # A plot joins the rows by straight lines, and must show the decay too.
        for what, moments, bound in (("probe", times, 0.03), ("plotted probe", early, 0.1)):
            phase = wavenumber * (0.27 * length - speed * moments)
            exact = amplitude * np.exp(-moments / lifetime) * np.sin(phase)
            yield error(what, np.interp(moments, times, found), exact, amplitude, bound)
    return judge
