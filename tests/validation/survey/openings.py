"""Families with an inflow."""

import math
from typing import Iterator

import numpy as np

from . import meshes
from .buoyancy import GRAVITY
from .case import Case
from .measures import Judge, Measure, Result, error, false_heat, maximum_principle, velocity_error
from .transport import choose_hot
from .viscous import choose_viscosity


def duct(case: Case, length: float, waves: float, styles: tuple[str, ...] = meshes.FIXED_STYLES) -> int:
    """For inviscid flow that varies along x alone. Returns the dimension."""
    dimension = case.draw.choice([1, 1, 2])
    meshes.box(case, [length, length * case.draw.scale(0.1, 1)][:dimension], [waves, 0][:dimension],
               styles=styles)
    return dimension


def vessel(case: Case) -> Judge:
    """A closed vessel fills slowly with fluid like its own, so all of it follows one isentrope."""
    draw, fluid = case.draw, case.choose_fluid()
    base, length = fluid.base, case.choose_length(100)
    strain = draw.scale(0.05, 1) * min(0.2, 2 * fluid.pressure / base.stiffness)
    speed, gentle = case.choose_speed(0.003 * strain, slowest=1e-8), draw.chance(0.5)
    case.note(f"strain {strain:.2g}, {'gently' if gentle else 'suddenly'}")
    dimension, end = duct(case, length, 1), strain * length / speed
    # With u = U (1 - x/L), log(density) grows at the rate U/L everywhere.
    case.define(turn=f"2*pi*t/{end}", gentle=int(gentle))
    case.start(needs_background=False)
    case.set("boundary.xmin", type="inflow", velocity=[f"{speed}*(1 - gentle*cos(turn))", 0][:dimension],
             density=f"{base.density}*exp({strain}*(turn - gentle*sin(turn))/(2*pi))")
    case.set("time", end=end)
    pressure, rise = fluid.compressed(strain)

    def judge(result: Result) -> Iterator[Measure]:
        yield error("pressure", result.points["pressure"] - fluid.pressure, pressure, pressure, 0.01)
        yield error("temperature", np.array(result.extremes("temperature")) - base.temperature,
                    rise, rise, 0.03)
        mass = result.history["mass"]
        yield error("mass gain", math.log(mass[-1] / mass[0]), strain, strain, 0.01)
    return judge


def hot_inflow(case: Case) -> Judge:
    """Lighter or denser fluid enters a duct, and its smooth front travels at the inflow's speed."""
    draw, fluid = case.draw, case.choose_fluid()
    base, hot, length = fluid.base, choose_hot(case), case.choose_length()
    speed = case.choose_speed(0.4)
    first, second = (base, hot) if draw.chance(0.6) else (hot, base)
    ratio = second.density / first.density
    case.note("light enters" if ratio < 1 else "dense enters")
    dimension = duct(case, length, 3 + abs(math.log(ratio)), meshes.STYLES)
    case.define(profile=f"{first.density}*{ratio}^((1 + tanh(8*({speed}*t - x)/{length} - 4))/2)")
    velocity = [str(speed), "0"][:dimension]
    case.start(density="profile", velocity=velocity, needs_background=False)
    case.set("boundary.xmin", type="inflow", velocity=velocity, density="profile")
    case.outflow("xmax")
    end = draw.between(0.8, 1.6) * length / speed
    case.set("time", end=end)

    def judge(result: Result) -> Iterator[Measure]:
        yield velocity_error(case, result, velocity, speed, 1e-3)
        yield error("density", result.points["density"], case.evaluate("profile", result.points, end),
                    base.density - hot.density, 0.02)
        yield from maximum_principle(result, base, hot)
    return judge


def pulsation(case: Case) -> Judge:
    """An inflow swells and ebbs far slower than sound, so a duct's fluid moves as one: dp/dx = -rho dU/dt."""
    draw, base = case.draw, case.choose_fluid().base
    length, speed = case.choose_length(), case.choose_speed(3e-4, load=30)
    frequency, periods = draw.scale(2, 15) * speed / length, draw.scale(1, 12)
    swell, dimension = draw.between(0.1, 0.5) * speed, duct(case, length, 1)
    case.note(f"{periods:g} periods")
    case.start(velocity=[speed, 0][:dimension])
    case.set("boundary.xmin", type="inflow", temperature=base.temperature,
             velocity=[f"{speed} + {swell}*(1 - cos({frequency}*t))", 0][:dimension])
    case.outflow("xmax")
    case.probe("probe", [0.3 * length, 0.04 * length][:dimension])
    case.set("time", end=2 * math.pi * periods / frequency)
    push = 0.7 * length * base.density * swell * frequency

    def judge(result: Result) -> Iterator[Measure]:
        history = result.history
        phase = frequency * history["time"]
        yield error("velocity", history["probe_velocity_x"] - speed, swell * (1 - np.cos(phase)),
                    2 * swell, 0.01)
        yield error("pressure", history["probe_gauge_pressure"], push * np.sin(phase), 2 * push, 0.03)
        yield false_heat(result, base, 2 * base.warming * push)
    return judge


def poiseuille(case: Case) -> Judge:
    """Flow starts from rest in a channel, and settles to a parabola with dp/dx = -12 mu U / H^2."""
    draw, base = case.draw, case.choose_fluid().base
    height = case.choose_length(1)
    speed = case.choose_speed(0.005 / math.sqrt(base.gamma), load=100, sudden=True)
    viscosity, plug = choose_viscosity(case, speed, height, 2, 20), draw.chance(0.4)
    case.note("plug inflow" if plug else "parabolic inflow")
    length, parabola = 5 * height, f"6*{speed}*y*({height} - y)/{height}^2"
    meshes.channel(case, length, height, (1.5, 0.6))
    case.resolved = False  # the first layers are thinner than any cell
    case.start()
    case.set("boundary.xmin", type="inflow", velocity=[speed if plug else parabola, 0],
             temperature=base.temperature)
    case.outflow("xmax")
    case.line([0.75 * length, 0], [0.75 * length, height])
    case.set("time", end=draw.between(0.3, 0.6) * height**2 / viscosity)
    slope = 12 * base.density * viscosity * speed / height**2

    def judge(result: Result) -> Iterator[Measure]:
        points = result.points[result.points["x"] > 0.55 * length]
        yield error("velocity", points["velocity_x"], case.evaluate(parabola, points, 0), 1.5 * speed, 0.02)
        yield error("pressure gradient", -np.polyfit(points["x"], points["gauge_pressure"], 1)[0],
                    slope, slope, 0.03)
        flow = base.density * speed * height
        yield error("mass flow", result.summary["boundaries"]["xmax"]["mass_flow"], flow, flow, 0.01)
    return judge


def heated_channel(case: Case) -> Judge:
    """From rest, cold fluid enters between hot walls, or hot fluid enters a cold channel."""
    draw, fluid = case.draw, case.choose_fluid()
    base, hot, height = fluid.base, choose_hot(case, 6), case.choose_length(0.1)
    speed, hot_walls = case.choose_speed(0.01, load=300, sudden=True, slowest=1e-5), draw.chance(0.65)
    viscosity = choose_viscosity(case, speed, height, 30, 300)
    case.note("hot walls" if hot_walls else "hot inflow")
    length = draw.between(4, 12) * height
    meshes.channel(case, length, height, (1.5, 0.7))
    case.resolved = False
    case.start()
    # Stronger buoyancy would draw fluid in through the outflow.
    if GRAVITY * height < 0.3 * speed**2 and draw.chance(0.5):
        case.note("gravity")
        case.set("physics", gravity=[0, -GRAVITY])
    case.set("boundary.xmin", type="inflow", velocity=[speed, 0],
             temperature=(base if hot_walls else hot).temperature)
    case.outflow("xmax")
    for side in ("ymin", "ymax"):
        case.set(f"boundary.{side}", temperature=(hot if hot_walls else base).temperature)
    case.probe("probe", [0.3 * length, 0.1 * height])
    case.set("time", end=draw.between(0.5, 1.2) * length / speed)
    fastest = 1.5 * speed * base.density / hot.density
    loss = 12 * viscosity * fastest * length / height**2
    pressure = base.density * (2 * base.sound_speed * speed + fastest**2 + loss)

    def judge(result: Result) -> Iterator[Measure]:
        # Sudden heat makes a pressure wave too, and conduction lets it compress the fluid isothermally.
        history = result.history
        heard = base.gamma * np.ptp(history["probe_gauge_pressure"])
        yield from maximum_principle(result, base, hot, max(pressure, heard), 7 * fastest**2)
        # Sudden heat expels fluid at a rate like 1 / sqrt(t), which no trapezoid follows over the first step.
        rows = slice(min(1, len(history["time"]) - 1), None)
        flows = history["xmin_mass_flow"] + history["xmax_mass_flow"]
        leaving = np.trapz(flows[rows], history["time"][rows])
        yield error("mass budget", history["mass"][rows][0] - history["mass"][-1], leaving,
                    history["mass"][0], 0.02)
    return judge


def nozzle(case: Case) -> Judge:
    """Inviscid flow settles through a smooth throat, with uniform entropy and Bernoulli's constant."""
    draw, base = case.draw, case.choose_fluid().base
    height, speed = case.choose_length(), case.choose_speed(0.15, load=4)
    degree, narrowing = draw.whole(2, 4), draw.between(0.1, 0.3)
    cells = [math.ceil(waves * meshes.CELLS_PER_WAVE[degree]) for waves in (2, 0.5)]
    case.define(L=height, gap=f"1 - {narrowing}*exp(-(x/L - 3)^2)")
    meshes.finish(case, [6 * height, height], cells, degree, "curved", "", ["x", "y*gap"])
    meshes.sample(case, [6 * height, (1 - narrowing) * height])
    case.start(velocity=[f"{speed}/gap", 0])
    case.set("boundary.xmin", type="inflow", velocity=[speed, 0], temperature=base.temperature)
    case.outflow("xmax")
    end = draw.between(10, 14) * height / speed
    case.set("time", end=end)
    # The start makes sound across the duct, which never leaves. Steps short enough to follow it keep it.
    case.set("output", average_from=0.8 * end)
    dynamic = (speed / (1 - narrowing))**2 / 2

    def judge(result: Result) -> Iterator[Measure]:
        points = result.points
        mean = "" if "converged" in result.summary else "mean_"
        pressure, along, across = (points[mean + name]
                                   for name in ("gauge_pressure", "velocity_x", "velocity_y"))
        # The integral of dp / rho along the isentrope, to second order.
        head = pressure / base.density * (1 - pressure / (2 * base.stiffness))
        yield error("Bernoulli", head + (along**2 + across**2) / 2, speed**2 / 2, dynamic, 0.03)
        yield false_heat(result, base, 0.03 * dynamic * (1 / base.cp + base.warming * base.density), mean)
        flow = base.density * speed * height
        yield error("mass flow", result.summary["boundaries"]["xmax"]["mass_flow"], flow, flow, 0.01)
    return judge
