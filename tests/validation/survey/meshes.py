"""Meshes of a box from the origin, fine enough for their degree."""

import math
from typing import Sequence

from .case import Case

# By degree: the cells in a wavelength that represent a sine to about 0.5 % of its amplitude.
CELLS_PER_WAVE = {1: 24, 2: 9, 3: 5, 4: 3.5}
STYLES = ("even", "even", "graded", "curved", "adapted", "curved and adapted")
FIXED_STYLES = ("even", "graded", "curved")


def choose_degree(case: Case, dimension: int) -> int:
    """Resolved flow at a low degree is too costly in 3D."""
    return case.draw.whole(3 if dimension == 3 else 1, 4)


def finish(case: Case, sides: Sequence[float], cells: Sequence[int], degree: int, style: str,
           periodic: str, mapping: Sequence[str] = ()) -> None:
    case.set("mesh", lower=[0] * len(sides), upper=list(sides), cells=list(cells), degree=degree)
    if periodic:
        case.set("mesh", periodic=list(periodic))
    if mapping:
        case.set("mesh", map=list(mapping))
    case.note(f"{'x'.join(map(str, cells))} {style} cells of degree {degree}")


def sample(case: Case, sides: Sequence[float]) -> None:
    """Slanted lines across a box, which meet its cells at all places."""
    ends = [((0.001, 0.002, 0.003), (0.999, 0.997, 0.998)), ((0.03, 0.98, 0.3), (0.96, 0.01, 0.8)),
            ((0.41, 0.002, 0.9), (0.57, 0.998, 0.2)), ((0.002, 0.56, 0.6), (0.998, 0.43, 0.4))]
    for first, last in ends[:1] if len(sides) == 1 else ends:
        case.line([share * side for share, side in zip(first, sides)],
                  [share * side for share, side in zip(last, sides)])


def box(case: Case, sides: Sequence[float], waves: Sequence[float], periodic: str = "",
        styles: Sequence[str] = STYLES, indicator: str = "density", degree: int = 0) -> None:
    """`waves` counts the wavelengths to resolve along each side. The maps keep the box's outline."""
    draw, dimension = case.draw, len(sides)
    degree = degree or choose_degree(case, dimension)
    style = draw.choice(styles if dimension < 3 else FIXED_STYLES)
    if dimension == 1 or not all(waves):
        style = style.replace("curved", "graded")
    axes = list(zip("xyz", sides))
    sines = [f"sin(2*pi*{axis}/{side})" for axis, side in axes]
    stretch, mapping = 0.0, []
    if "graded" in style:
        stretch = draw.between(0.2, 0.8 if dimension == 1 else 0.5)
        mapping = [f"{axis} - {stretch * side / (2 * math.pi):.4g}*{sine}" if count else axis
                   for (axis, side), sine, count in zip(axes, sines, waves)]
    elif "curved" in style:
        stretch = draw.between(0.1, 0.3 if dimension == 2 else 0.15)
        mapping = [f"{axis} + {stretch * side / (2 * math.pi):.4g}*{'*'.join(sines)}" for axis, side in axes]
    cells = [max(3, math.ceil(count * CELLS_PER_WAVE[degree] * (1 + stretch))) if count else draw.whole(1, 2)
             for count in waves]
    if "adapted" in style:
        case.set("adapt", indicator=indicator, max_level=2 if dimension == 1 else 1)
    finish(case, sides, cells, degree, style, periodic, mapping)
    sample(case, sides)


def layer(case: Case, dimension: int, depth: float, thickness: float, width: float, periodic: bool) -> None:
    """For a layer on xmin that varies like erfc(x / 2 thickness). Cells grow by up to e^7 from the wall."""
    draw, degree = case.draw, case.draw.whole(1, 4)
    thickness = min(thickness, depth / 4)
    growth = 0.0 if draw.chance(0.25) else draw.between(2, 7)
    size = 5 * thickness / CELLS_PER_WAVE[degree]
    # The map's cell at a distance d has the size growth (d + depth / (e^growth - 1)) / cells.
    span = growth * (2 * thickness + depth / math.expm1(growth)) if growth else depth
    cells = math.ceil(max(span / size, 1.5 * growth, 4) * draw.between(1, 2))
    mapping = [f"{depth}*(exp({growth}*x/{depth}) - 1)/(exp({growth}) - 1)", "y", "z"][:dimension]
    others = dimension - 1
    finish(case, [depth] + [width] * others, [cells] + [draw.whole(1, 4 - others)] * others, degree,
           f"wall-graded ({math.exp(growth):.0f}:1)" if growth else "even",
           "yz"[:others] if periodic else "", mapping if growth else ())
    sample(case, [depth] + [width] * others)
    case.line([0] + [0.4 * width] * others, [3 * thickness] + [0.4 * width] * others)


def channel(case: Case, length: float, height: float, waves: tuple[float, float]) -> None:
    """Along x, with cells that may crowd towards the walls."""
    degree, crowding = case.draw.whole(1, 4), case.draw.choice([0, 0.4, 0.7])
    cells = [max(3, math.ceil(count * CELLS_PER_WAVE[degree] * stretch))
             for count, stretch in zip(waves, (1, 1 + crowding))]
    mapping = ["x", f"y - {crowding * height / (2 * math.pi):.4g}*sin(2*pi*y/{height})"]
    finish(case, [length, height], cells, degree, "wall-graded" if crowding else "even", "",
           mapping if crowding else ())
    sample(case, [length, height])
