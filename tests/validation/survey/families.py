"""The list of families. Case n belongs to the family n modulo their count, and is drawn from the seed n."""

from pathlib import Path
from typing import Callable

from . import buoyancy, heat, openings, rigs, sound, transport, viscous
from .case import Case
from .measures import Judge

# Name: generator, and what its cases are judged by.
FAMILIES: dict[str, tuple[Callable[[Case], Judge], str]] = {
    "contact": (transport.contact, "velocity to 1e-4, density to 2 %"),
    "front": (transport.front, "velocity to 1e-4, maximum principle"),
    "vortex": (transport.vortex, "velocity to 2 %, pressure to 5 %"),
    "shear-layer": (transport.shear_layer, "maximum principle, kinetic energy, billows"),
    "sudden-start": (transport.sudden_start, "maximum principle, uniform entropy"),
    "slab": (heat.slab, "the piston effect's profile to 2 %, a probe to 3 %"),
    "wall-signal": (heat.wall_signal, "profile to 2 %, a probe to 3 %"),
    "heat-flux": (heat.heat_flux, "profile to 2 %, a probe to 3 %, heat gain to 1 %"),
    "steady-conduction": (heat.steady_conduction, "profile to 1 %, heat flow to 2 %"),
    "hot-wall": (heat.hot_wall, "maximum principle"),
    "decay": (heat.decay, "a probe to 3 %, and to 10 % between its rows"),
    "taylor-green": (viscous.taylor_green, "velocity to 2 %"),
    "moving-wall": (viscous.moving_wall, "profile to 2 %, a probe to 3 %"),
    "friction-heat": (viscous.friction_heat, "temperature to 2 %, velocity and stress to 1 %"),
    "loudspeaker": (sound.loudspeaker, "pressure to 3 %"),
    "standing-sound": (sound.standing_sound, "a probe to 3 %"),
    "atmosphere": (buoyancy.atmosphere, "no more speed than its noise can feed"),
    "internal-wave": (buoyancy.internal_wave, "a probe to 3 %"),
    "overturn": (buoyancy.overturn, "maximum principle, kinetic energy"),
    "convection": (buoyancy.convection, "Nusselt number to 2 %, heat balance to 1 %"),
    "vessel": (openings.vessel, "the isentrope's pressure to 1 %, and temperature to 3 %"),
    "hot-inflow": (openings.hot_inflow, "velocity to 1e-3, density to 2 %"),
    "pulsation": (openings.pulsation, "velocity to 1 %, pressure to 3 %"),
    "poiseuille": (openings.poiseuille, "profile to 2 %, pressure gradient to 3 %"),
    "heated-channel": (openings.heated_channel, "maximum principle, mass budget to 2 %"),
    "nozzle": (openings.nozzle, "the mean flow's Bernoulli constant and entropy to 3 %"),
    "discharge": (rigs.discharge, "Bernoulli's speed to 0.5 %, the isentrope's temperature"),
    "free-stream": (rigs.free_stream, "velocity to 0.5 %, density to 2 %"),
    "pipe": (rigs.pipe, "profile to 2 %, pressure gradient to 3 %, a scalar's bounds"),
    "cooled-slab": (rigs.cooled_slab, "profile to 1 %"),
    "backflow": (rigs.backflow, "maximum principle, the temperature outside"),
}
# Those whose judges hold for the steady state too.
STEADY = ("steady-conduction", "friction-heat", "convection", "poiseuille", "heated-channel", "nozzle",
          "discharge", "free-stream", "pipe", "cooled-slab")


def family_of(number: int) -> str:
    return list(FAMILIES)[number % len(FAMILIES)]


def generate(number: int, program: Path, steady: bool = False) -> tuple[Case, Judge]:
    case = Case(number, program)
    if steady:
        case.set("time", steady=True)
    return case, FAMILIES[family_of(number)][0](case)
