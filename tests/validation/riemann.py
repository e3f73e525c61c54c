"""The exact solution of the Riemann problem for any convex gas law, given as e(rho, p)."""

import cmath
import math
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from harness import Array


class State(NamedTuple):
    density: Array
    velocity: Array
    pressure: Array


@dataclass
class Gas:
    energy: Callable[[complex, complex], complex]
    densest: float  # no shock compresses the gas beyond this

    def sound_speed(self, rho: float, p: float) -> float:
        """c^2 = (p / rho^2 - de/drho) / (de/dp), with derivatives by a complex step."""
        step = 1e-30
        by_density = self.energy(complex(rho, step), p).imag / step
        by_pressure = self.energy(rho, complex(p, step)).imag / step
        return math.sqrt((p / rho**2 - by_density) / by_pressure)


def ideal_gas(gamma: float = 1.4) -> Gas:
    return Gas(lambda rho, p: p / ((gamma - 1) * rho), 1e6)


def van_der_waals(a: float, b: float, gamma: float = 1.4) -> Gas:
    return Gas(lambda rho, p: (p + a * rho**2) * (1 / rho - b) / (gamma - 1) - a * rho, 1 / b)


def peng_robinson(a: float, b: float, gamma: float = 1.4) -> Gas:
    def energy(rho: complex, p: complex) -> complex:
        first, second = 1 + (1 + 2**0.5) * b * rho, 1 + (1 - 2**0.5) * b * rho
        thermal = (p + a * rho**2 / (first * second)) * (1 / rho - b) / (gamma - 1)
        return thermal - a / (8**0.5 * b) * cmath.log(first / second)
    return Gas(energy, 1 / b)


def bisect(rising: Callable[[float], float], low: float, high: float) -> float:
    while high - low > 1e-13 * max(1, abs(high)):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2


def shock(gas: Gas, ahead: State, pressure: float) -> list[tuple[float, State]]:
    def hugoniot(rho: float) -> float:
        work = (pressure + ahead.pressure) / 2 * (1 / ahead.density - 1 / rho)
        return work - (gas.energy(rho, pressure) - gas.energy(ahead.density, ahead.pressure)).real
    density = bisect(hugoniot, ahead.density, gas.densest)
    flux = math.sqrt((pressure - ahead.pressure) / (1 / ahead.density - 1 / density))
    speed = ahead.velocity - flux / ahead.density
    return [(speed, ahead), (speed, State(density, speed + flux / density, pressure))]


def rarefaction(gas: Gas, ahead: State, pressure: float, steps: int) -> list[tuple[float, State]]:
    """Follows the isentrope by the classical Runge-Kutta method in log p."""
    def rate(values: Array) -> Array:
        rho, _, p = values
        c = gas.sound_speed(rho, p)
        return np.array([p / c**2, -p / (rho * c), p])
    step = math.log(pressure / ahead.pressure) / steps
    states = [ahead]
    for _ in range(steps):
        now = np.array(states[-1])
        k1 = rate(now)
        k2 = rate(now + step / 2 * k1)
        k3 = rate(now + step / 2 * k2)
        states.append(State(*(now + step / 6 * (k1 + 2 * k2 + 2 * k3 + rate(now + step * k3)))))
    return [(state.velocity - gas.sound_speed(state.density, state.pressure), state) for state in states]


def left_wave(gas: Gas, ahead: State, pressure: float, steps: int = 100) -> list[tuple[float, State]]:
    """The states on rays x / t through a left-running wave that ends at this pressure."""
    if pressure > ahead.pressure * (1 + 1e-9):
        return shock(gas, ahead, pressure)
    return rarefaction(gas, ahead, pressure, steps)


def mirrored(state: State) -> State:
    return State(state.density, -state.velocity, state.pressure)


class Solution:
    """Assumes that no vacuum forms."""

    def __init__(self, gas: Gas, left: State, right: State) -> None:
        def gap(log_pressure: float) -> float:
            waves = [left_wave(gas, side, math.exp(log_pressure)) for side in (left, mirrored(right))]
            return -sum(wave[-1][1].velocity for wave in waves)
        low, high = sorted(math.log(side.pressure) for side in (left, right))
        while gap(low) > 0:
            low -= 1
        while gap(high) < 0:
            high += 1
        pressure = math.exp(bisect(gap, low, high))
        first = left_wave(gas, left, pressure, 1000)
        last = [(-ray, mirrored(state)) for ray, state in left_wave(gas, mirrored(right), pressure, 1000)]
        self.star = first[-1][1], last[-1][1]
        self.rays = [*first, *((self.star[0].velocity, state) for state in self.star), *reversed(last)]

    def at(self, rays: Array) -> State:
        """Arrays of density, velocity and pressure at these x / t."""
        speeds, states = zip(*self.rays)
        return State(*(np.interp(rays, speeds, column) for column in zip(*states)))
