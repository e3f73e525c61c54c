"""Exact solutions of linear diffusion in a slab, by their Laplace transforms.

Lengths are over the slab's depth, and times over depth^2 / diffusivity. A transfer function gives the
response at a place to a signal exp(s t) at the wall.
"""

import math
from dataclasses import dataclass
from typing import Callable

import numpy as np
from harness import Array

from .case import Case

Transfer = Callable[[Array, Array], Array]


def shear(s: Array, place: Array) -> Array:
    """sinh(q (1 - x)) / sinh(q), with q^2 = s: the far wall is at rest."""
    q = np.sqrt(s)
    return (np.exp(-q * place) - np.exp(-q * (2 - place))) / (1 - np.exp(-2 * q))


def heat(gamma: float, by_flux: bool) -> Transfer:
    """Solves T_t = T_xx + (1 - 1/gamma) mean(T)_t in a closed slab whose far wall is adiabatic.

    The last term is the piston effect: the layer at the wall expands, and compresses the rest.
    """
    def transfer(s: Array, place: Array) -> Array:
        q = np.sqrt(s)
        far = np.exp(-2 * q)
        bulk = (gamma - 1) * (1 - far) / q
        wall = q * (1 - far) if by_flux else bulk + 1 + far
        return (bulk + np.exp(-q * place) + np.exp(-q * (2 - place))) / wall
    return transfer


def invert(transform: Callable[[Array], Array], time: Array) -> Array:
    """The trapezoidal rule on Talbot's contour, s = r a (cot a + i). It is 0 until the time 0."""
    terms = 20
    radius = 0.4 * terms / np.maximum(time, 1e-12)
    total = 0.5 * math.exp(0.4 * terms) * transform(radius + 0j).real
    for angle in np.arange(1, terms) * math.pi / terms:
        cotangent = 1 / math.tan(angle)
        point = angle * (cotangent + 1j)
        slope = 1 + 1j * (angle + (angle * cotangent - 1) * cotangent)
        total = total + (np.exp(0.4 * terms * point) * slope * transform(radius * point)).real
    return np.where(time > 0, radius / terms * total, 0)


@dataclass
class Signal:
    """What a wall does: sin(frequency t), or else 1 between two times."""

    frequency: float = 0
    on: float = 0
    off: float = math.inf

    def formula(self, unit: float) -> str:
        if self.frequency:
            return f"sin({self.frequency / unit}*t)"
        if self.off < math.inf:
            return f"(t > {self.on * unit} && t < {self.off * unit})"
        return f"(t > {self.on * unit})" if self.on else "1"

    def integral(self, end: float) -> float:
        if self.frequency:
            return (1 - math.cos(self.frequency * end)) / self.frequency
        return min(self.off, end) - self.on

    def time_scale(self, end: float) -> float:
        """The square of the thinnest layer that the last state holds."""
        if self.frequency:
            return 1 / self.frequency
        return min(end - self.off, self.off - self.on) if self.off < end else end - self.on

    def response(self, transfer: Transfer, place: Array, time: Array) -> Array:
        if not self.frequency:
            return sum(sign * invert(lambda s: transfer(s, place) / s, time - moment)
                       for sign, moment in ((1, self.on), (-1, self.off)) if moment < math.inf)
        # The poles of the lasting oscillation may lie outside the contour, so they are taken out.
        pole = 1j * self.frequency
        gain = transfer(pole, place)

        def transient(s: Array) -> Array:
            return ((transfer(s, place) - gain.real) * self.frequency - gain.imag * s) / (s**2 - pole**2)
        return np.where(time > 0, (gain * np.exp(pole * time)).imag + invert(transient, time), 0)


def choose_signal(case: Case, end: float, kind: str) -> Signal:
    draw = case.draw
    if kind == "oscillating":
        periods = draw.scale(1.5, 25)
        case.note(f"{periods:g} periods")
        return Signal(frequency=2 * math.pi * periods / end)
    case.note(kind)
    if kind == "late":
        return Signal(on=end * (1 - draw.scale(0.02, 0.7)))
    if kind == "pulse":
        on = end * draw.between(0.4, 0.7)
        return Signal(on=on, off=on + end * draw.scale(0.03, 0.2))
    return Signal()
