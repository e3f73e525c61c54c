"""Families of viscous flow with exact solutions."""

import math
from typing import Iterator

from . import diffusion, meshes
from .case import Case
from .measures import Judge, Measure, Result, error, velocity_error
from .transport import drift


def choose_viscosity(case: Case, speed: float, length: float, least: float, most: float) -> float:
    """Between two Reynolds numbers."""
    reynolds = case.draw.scale(least, most)
    case.note(f"Re {reynolds:g}")
    viscosity = speed * length / reynolds
    case.diffuse(viscosity, viscosity / case.draw.scale(0.7, 7))
    return viscosity


def taylor_green(case: Case) -> Judge:
    """Cells of vortices decay as exp(-nu k^2 t): Taylor and Green's in 2D, and a Beltrami flow in 3D."""
    draw, base = case.draw, case.choose_fluid().base
    length, speed = case.choose_length(), case.choose_speed(0.04, load=4)
    viscosity, dimension = choose_viscosity(case, speed, length, 1, 1000), draw.choice([2, 2, 2, 2, 3])
    walled = dimension == 2 and draw.chance(0.4)
    moving = drift(case, dimension, 0 if walled else speed * draw.choice([0, 1]))
    rate = viscosity / length**2 * (2 if dimension == 2 else 1)
    case.define(k=1 / length, U=f"{speed}*exp(-{rate}*t)")
    if dimension == 2:
        swirl = ["U*sin(k*X)*cos(k*Y)", "-U*cos(k*X)*sin(k*Y)"]
        pressure = f"{base.density}*U^2*(cos(2*k*X) + cos(2*k*Y))/4"
    else:
        swirl = [f"U*(sin(k*{first}) + cos(k*{second}))/2" for first, second in zip("ZXY", "YZX")]
        pressure = f"-{base.density}*({' + '.join(f'({part})^2' for part in swirl)})/2"
    velocity = [f"{mean} + {part}" for mean, part in zip(moving, swirl)]
    waves = 0.5 if walled else 1
    meshes.box(case, [2 * math.pi * length * waves] * dimension, [waves * (1.2 if walled else 1)] * dimension,
               "" if walled else "xyz"[:dimension], indicator="vorticity")
    if walled:
        case.slip("xmin", "xmax", "ymin", "ymax")
    crude = draw.chance(0.3)
    if crude:
        case.note("from uniform pressure")
    case.start("0" if crude else pressure, velocity=velocity)
    end = min(draw.between(1, 3) * length / speed, 1 / rate)
    case.set("time", end=end)

    def judge(result: Result) -> Iterator[Measure]:
        # A start from uniform pressure leaves sound, with speeds of about Mach U.
        yield velocity_error(case, result, velocity, 2 * speed * math.exp(-rate * end),
                             0.02 + crude * speed / base.sound_speed)
    return judge


def moving_wall(case: Case) -> Judge:
    """Couette's flow from rest, and Stokes' oscillating plate."""
    draw, _ = case.draw, case.choose_fluid()
    depth, speed = case.choose_length(10), case.choose_speed(0.03)
    viscosity, end = choose_viscosity(case, speed, depth, 0.3, 300), draw.scale(0.005, 1)
    signal = diffusion.choose_signal(case, end, draw.choice(["sudden", "oscillating", "oscillating", "late"]))
    unit, thickness = depth**2 / viscosity, math.sqrt(signal.time_scale(end))
    dimension = draw.choice([2, 2, 2, 2, 3])
    # Long enough that the wall passes only a few cells.
    width = max(depth, speed * end * unit / 3)
    meshes.layer(case, dimension, depth, thickness * depth, width, periodic=True)
    case.start(needs_background=False)
    case.set("boundary.xmin", velocity=[0, f"{speed}*{signal.formula(unit)}", 0][:dimension])
    place = min(thickness, 0.5)
    case.probe("probe", [place * depth, 0.4 * width, 0.4 * width][:dimension])
    case.set("time", end=end * unit)
    variation = 2 if signal.frequency else 1

    def judge(result: Result) -> Iterator[Measure]:
        points, history = result.points, result.history
        yield error("velocity", points["velocity_y"] / speed,
                    signal.response(diffusion.shear, points["x"] / depth, end), variation, 0.02)
        yield error("probe", history["probe_velocity_y"] / speed,
                    signal.response(diffusion.shear, place, history["time"] / unit), variation, 0.03)
    return judge


def friction_heat(case: Case) -> Judge:
    """Steady Couette flow between walls at T0 has T - T0 = mu U^2 s (1 - s) / 2k, in any fluid."""
    draw, base = case.draw, case.choose_fluid().base
    depth, speed = case.choose_length(10), case.choose_speed(0.5, load=1, slowest=1e-3)
    viscosity = choose_viscosity(case, speed, depth, 10, 300)
    transport = case.tables["fluid"]
    prandtl = transport["viscosity"] * base.cp / transport["conductivity"]
    end = draw.between(1.5, 4) * max(prandtl, 1) * depth**2 / viscosity
    meshes.box(case, [depth, speed * end / 10], [0.8, 0], "y", meshes.FIXED_STYLES)
    case.resolved = draw.chance(0.5)  # from rest, the first layer is thinner than any cell
    case.note("from its profile" if case.resolved else "from rest")
    velocity = ["0", f"{speed}*x/{depth}"]
    case.start(velocity=velocity if case.resolved else ["0", "0"])
    case.set("boundary.xmin", temperature=base.temperature)
    case.set("boundary.xmax", temperature=base.temperature, velocity=[0, speed])
    case.set("time", end=end)
    rise, stress = prandtl * speed**2 / (8 * base.cp), transport["viscosity"] * speed / depth

    def judge(result: Result) -> Iterator[Measure]:
        share = result.points["x"] / depth
        yield velocity_error(case, result, velocity, speed, 0.01)
        yield error("temperature", result.points["temperature"] - base.temperature,
                    4 * rise * share * (1 - share), rise, 0.02)
        yield error("wall stress", result.summary["boundaries"]["xmin"]["force"][1] / (speed * end / 10),
                    stress, stress, 0.01)
    return judge
