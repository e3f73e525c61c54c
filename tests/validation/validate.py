"""Runs the validation studies and rewrites their sections of docs/validation.md."""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from typing import Callable

import atmosphere
import bubbles
import convergence
import real_fluids
import rigs
import shock_tubes
import steady_flows
import viscous_flows
import vortex
from harness import ROOT, RunFailed, Study
from survey.study import steady_survey, survey

# Name: heading, function, and whether it has a quick form.
STUDIES: dict[str, tuple[str, Callable[[Study], None], bool]] = {
    "vortex": ("Isentropic vortex", vortex.tables, True),
    "orders": ("Orders of convergence", convergence.orders, False),
    "shock-tubes": ("Shock tubes", shock_tubes.shock_tubes, True),
    "real-fluids": ("Real fluids", real_fluids.real_fluids, True),
    "cavity": ("Lid-driven cavity", viscous_flows.cavity, True),
    "conduction": ("Conduction and viscous heating", convergence.conduction, False),
    "heated-cavity": ("Heated cavity", viscous_flows.heated_cavity, False),
    "cold-bubble": ("Cold bubble", bubbles.cold, True),
    "adaptive-bubble": ("Adaptive cold bubble", bubbles.adaptive, False),
    "warm-bubble": ("Warm bubbles", bubbles.warm, False),
    "atmosphere": ("Stable atmosphere", atmosphere.atmosphere, False),
    "taylor-green": ("Taylor-Green vortex", viscous_flows.taylor_green, False),
    "cylinder": ("Cylinder in a channel", viscous_flows.cylinder, False),
    "pipes": ("Pipes and channels", rigs.pipes, True),
    "nozzles": ("Nozzles and a wedge", rigs.nozzles, False),
    "open-air": ("Open air", rigs.open_air, False),
    "steady": ("Steady states", steady_flows.steady_flows, False),
    "survey": ("Survey of ordinary cases", survey, True),
    "steady-survey": ("Survey of steady states", steady_survey, True),
}
PAGE = ROOT / "docs" / "validation.md"
INTRODUCTION = """# Validation

Brezza beside exact solutions and published results. "The paper" is Orlando, Barbante and Bonaventura,
*An efficient IMEX-DG solver for the compressible Navier-Stokes equations for non-ideal gases* (2022).

`scripts/validate` runs every study and writes this page; `scripts/validate cavity cylinder` renews only
those sections. The tests run a short form, `scripts/validate --quick`. Each study runs an example through
`brezza run`, with the settings in `tests/validation`.
"""


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else "an unknown processor"


def section(name: str, study: Study) -> str:
    study.table(["Check", "Measured", "Target", "Met"],
                [[*check[:3], "yes" if check[3] else "**no**"] for check in study.checks])
    study.text(f"`scripts/validate {name}` took {study.seconds:.0f} s on one thread ({processor()}).")
    return "\n\n".join([f"## {STUDIES[name][0]}", *study.blocks])


def write_section(name: str, text: str) -> None:
    parts = re.split(r"<!-- study: (\S+) -->", PAGE.read_text() if PAGE.exists() else "")
    sections = dict(zip(parts[1::2], parts[2::2])) | {name: text}
    contents = ["| Study | Targets met |", "| --- | --- |"]
    bodies = []
    for key, (heading, _, _) in STUDIES.items():
        if key in sections:
            met, missed = sections[key].count("| yes |"), sections[key].count("| **no** |")
            anchor = heading.lower().replace(" ", "-")
            contents.append(f"| [{heading}](#{anchor}) | {met} of {met + missed} |")
            bodies.append(f"<!-- study: {key} -->\n{sections[key].strip()}\n")
    PAGE.write_text("\n".join([INTRODUCTION, *contents, "", *bodies]))


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/validate", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help="all if absent: " + ", ".join(STUDIES))
    parser.add_argument("--quick", action="store_true", help="run a small subset, and leave the page alone")
    parser.add_argument("--reuse", action="store_true",
                        help="keep finished runs in build/validation, even if the program has changed")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "bin" / "brezza")
    arguments = parser.parse_args()
    available = [name for name, study in STUDIES.items() if study[2] or not arguments.quick]
    for name in arguments.studies:
        if name not in available:
            parser.error(f"no study {name}; choose from {', '.join(available)}")

    all_met = True
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) if arguments.quick else ROOT / "build" / "validation"
        for name in arguments.studies or available:
            print(name, flush=True)
            study = Study(arguments.program, folder, arguments.quick, arguments.reuse)
            try:
                STUDIES[name][1](study)
            except RunFailed as failure:
                print(failure, file=sys.stderr)
                study.check("Every run finishes", "one failed", "all", False)
            print(f"  {study.seconds:.1f} s", flush=True)
            all_met &= all(check[3] for check in study.checks)
            if not arguments.quick:
                write_section(name, section(name, study))
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
