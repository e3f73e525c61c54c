"""Families with gravity."""

import math
from typing import Iterator

import numpy as np

from . import meshes
from .case import Case
from .fluids import Fluid
from .measures import Judge, Measure, Result, error, maximum_principle, overshoot
from .transport import choose_hot

GRAVITY = 9.81
# The accepted mean Nusselt number of the square cavity at Pr = 0.71, by Rayleigh number.
NUSSELT = {1e3: 1.118, 1e4: 2.243}


def choose_profile(case: Case, top: float) -> float:
    """Defines `warmth` and `weight`, the T and p of dry air at rest. Returns its least N^2."""
    draw, ground = case.draw, case.fluid.temperature
    adiabatic, kind = GRAVITY / 1004.5, draw.choice(["neutral", "isothermal", "lapsing", "inversion"])
    case.note(kind)
    if kind in ("neutral", "lapsing"):
        lapse = adiabatic if kind == "neutral" else draw.between(0.003, 0.007)
        case.define(warmth=f"{ground} - {lapse}*y",
                    weight=f"1e5*(warmth/{ground})^{GRAVITY / (287 * lapse)}")
        return GRAVITY * (adiabatic - lapse) / ground
    # 1/T falls by a tanh, so that log p = -g/R times its integral has a closed form.
    jump, middle, width = draw.between(0.003, 0.015) * (kind == "inversion"), 0.45 * top, 0.15 * top
    case.define(warmth=f"{ground}/(1 - {jump}*tanh((y - {middle})/{width}))",
                weight=f"1e5*exp(-{GRAVITY / (287 * ground)}*(y - {jump * width}"
                       f"*log(cosh((y - {middle})/{width})/cosh(3))))")
    return GRAVITY * adiabatic * (1 - jump) / ground


def atmosphere(case: Case) -> Judge:
    """Air at rest stays at rest for hours, but for the waves that seeded noise can feed."""
    draw, ground = case.draw, case.draw.between(270, 305)
    case.fluid = Fluid(case.program, "ideal", {"gas_constant": 287, "gamma": 1.4}, 1e5, ground, ground, 0)
    case.set("fluid", **case.fluid.table)
    top, degree = draw.scale(300, 15000), draw.whole(1, 4)
    stability = choose_profile(case, top)
    cells = [draw.whole(3, 5), math.ceil(meshes.CELLS_PER_WAVE[degree] * draw.between(1, 1.5))]
    aspect, summit = draw.scale(1, 10), draw.choice([0, 0.03, 0.1]) * top
    width = aspect * top * cells[0] / cells[1]
    summit = min(summit, 0.1 * width)
    terrain = ["x", f"y + {summit}*sin(pi*x/{width})^2*(1 - y/{top})"]
    meshes.finish(case, [width, top], cells, degree, f"{aspect:g}:1 {'terrain' if summit else 'flat'}",
                  draw.choice(["", "x"]), terrain if summit else ())
    noise = draw.scale(1e-4, 0.03) if stability and draw.chance(0.65) else 0
    case.resolved = not noise  # which has as few as three cells to a wave
    temperature = f"warmth + {noise}*sin(2*pi*x/{width} + 11*y/{top})*sin(pi*y/{top})"
    case.set("physics", gravity=[0, -GRAVITY])
    if draw.chance(0.5):
        case.set("background", pressure=1e5, temperature="warmth")
        case.set("initial", temperature=temperature, gauge_pressure=0)
    else:
        case.note("no background")
        case.set("initial", temperature=temperature, pressure="weight")
    end = draw.scale(1800, 43200)
    case.note(f"{top:g} m, noise {noise:g} K, {end:g} s")
    case.set("time", end=end)
    # Buoyancy b holds the energy b^2 / 2 N^2, so it feeds speeds of b / N.
    rest = 1e-5 * math.sqrt(GRAVITY * top)
    waves = GRAVITY * noise / (ground * math.sqrt(stability)) if noise else 0

    def judge(result: Result) -> Iterator[Measure]:
        history = result.history
        yield Measure("mean speed (m/s)", np.sqrt(2 * history["kinetic_energy"] / history["mass"]).max(),
                      rest + waves)
        yield Measure("speed (m/s)", result.summary["range"]["speed"][1], rest + 4 * waves)
    return judge


def internal_wave(case: Case) -> Judge:
    """A standing wave in a shallow, evenly stratified tank has the frequency N k / |(k, m)|."""
    draw, fluid = case.draw, case.choose_fluid()
    base = fluid.base
    height = case.choose_length(1e-4 * base.stiffness / (base.gamma * base.density * GRAVITY))
    width, periods = height * draw.scale(0.7, 4), draw.scale(1, 5)
    gradient = fluid.linear_rise() * draw.scale(0.1, 1) / height
    buoyancy = math.sqrt(GRAVITY * base.expansivity * (gradient + base.warming * base.density * GRAVITY))
    frequency = buoyancy * height / math.hypot(width, height)
    speed = draw.scale(1e-3, 0.01) * frequency * height
    case.note(f"{periods:g} periods")
    meshes.box(case, [width, height], [0.65, 0.65], styles=meshes.FIXED_STYLES)
    case.define(k=math.pi / width, m=math.pi / height, W=speed)
    case.start(temperature="T_b", velocity=["-W*m/k*sin(k*x)*cos(m*y)", "W*cos(k*x)*sin(m*y)"])
    case.set("background", temperature=f"{base.temperature} + {gradient}*(y - {height / 2})")
    case.set("physics", gravity=[0, -GRAVITY])
    case.probe("probe", [0.1 * width, 0.47 * height])
    case.set("time", end=2 * math.pi * periods / frequency)

    def judge(result: Result) -> Iterator[Measure]:
        shape = math.cos(0.1 * math.pi) * math.sin(0.47 * math.pi)
        yield error("probe", result.history["probe_velocity_y"] / speed,
                    shape * np.cos(frequency * result.history["time"]), 2, 0.03)
    return judge


def overturn(case: Case) -> Judge:
    """A bubble, a lock exchange, or heavy fluid over light: each rolls up beyond the mesh."""
    draw, fluid = case.draw, case.choose_fluid()
    base, hot = fluid.base, choose_hot(case, 5)
    contrast = (base.density - hot.density) / (base.density + hot.density)
    # The fluid's weight must not outdo its contrast, nor its margin.
    head = min(0.1 * fluid.margin, 0.02 * contrast * base.stiffness / base.gamma)
    size = case.choose_length(min(1e3, head / (base.density * GRAVITY)))
    kind = draw.choice(["warm bubble", "cold bubble", "lock exchange", "heavy over light"])
    case.note(kind)
    case.define(L=size, edge=size * draw.scale(0.02, 0.08))
    sides, light = {
        "warm bubble": ([1, 1.5], "0.2*L - sqrt((x - L/2)^2 + (y - 0.5*L)^2)"),
        "cold bubble": ([1, 1.5], "sqrt((x - L/2)^2 + (y - L)^2) - 0.2*L"),
        "lock exchange": ([2, 0.75], "x - L"),
        "heavy over light": ([0.6, 2], "L - y + 0.08*L*cos(pi*x/(0.6*L))")}[kind]
    meshes.box(case, [side * size for side in sides], sides, styles=("even", "even", "curved", "adapted"))
    case.resolved = False
    ambient = hot if kind == "cold bubble" else base
    case.start(density=f"{base.density} - {base.density - hot.density}*(1 + tanh(({light})/edge))/2")
    case.set("background", temperature=ambient.temperature)
    case.set("physics", gravity=[0, -GRAVITY])
    speed = math.sqrt(contrast * GRAVITY * size)
    if draw.chance(0.4):
        case.diffuse(speed * size * 1e-3 * hot.density / base.density, 0)
    case.set("time", end=draw.between(1, 1.8) * size / speed)
    fall = 2 * contrast * GRAVITY * sides[1] * size  # J/kg, the most that buoyancy can give

    def judge(result: Result) -> Iterator[Measure]:
        yield from maximum_principle(result, base, hot, 2 * base.density * GRAVITY * sides[1] * size, fall)
        last = result.summary["final"]
        energy = last["kinetic_energy"] / last["mass"]
        yield Measure("kinetic over available energy", energy / fall, 0.25)
        yield Measure("expected over mean speed", speed / math.sqrt(2 * energy), 15)
    return judge


def convection(case: Case) -> Judge:
    """A square cavity between a warm wall and a cool one settles to a known Nusselt number."""
    draw, fluid = case.draw, case.choose_fluid()
    base, rayleigh, rise = fluid.base, draw.choice(list(NUSSELT)), fluid.linear_rise()
    # Boussinesq's limit: compression under the fluid's weight is small beside the walls' difference.
    side = case.choose_length(min(10, 0.003 * rise / (base.warming * base.density * GRAVITY)))
    diffusivity = math.sqrt(GRAVITY * base.expansivity * rise * side**3 / (0.71 * rayleigh))
    case.note(f"Ra {rayleigh:g}")
    case.diffuse(0.71 * diffusivity, diffusivity)
    meshes.box(case, [side, side], [0.7 if rayleigh < 5e3 else 1] * 2, styles=meshes.FIXED_STYLES,
               degree=draw.whole(2, 4))
    case.resolved = draw.chance(0.5)  # from uniform warmth, the first layers are thinner than any cell
    case.start(temperature=f"{base.temperature} + {rise}*(0.5 - x/{side})*{int(case.resolved)}")
    case.set("physics", gravity=[0, -GRAVITY])
    case.set("boundary.xmin", temperature=base.temperature + rise / 2)
    case.set("boundary.xmax", temperature=base.temperature - rise / 2)
    case.set("time", end=0.3 * side**2 / diffusivity)
    conducted = case.tables["fluid"]["conductivity"] * rise

    def judge(result: Result) -> Iterator[Measure]:
        walls = result.summary["boundaries"]
        entering, leaving = -walls["xmin"]["heat_flow"], walls["xmax"]["heat_flow"]
        yield error("heat balance", entering, leaving, conducted * NUSSELT[rayleigh], 0.01)
        yield error("Nusselt number", entering / conducted, NUSSELT[rayleigh], NUSSELT[rayleigh], 0.02)
        yield overshoot(result, "temperature", base.temperature - rise / 2, base.temperature + rise / 2)
    return judge
