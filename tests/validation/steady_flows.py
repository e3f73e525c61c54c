"""Flows whose steady state is sought directly."""

from typing import Any

import numpy as np

from harness import Run, Study


def reattachment(run: Run) -> float:
    floor = run.surface("ymin")
    last = np.flatnonzero(floor["shear_x"] < 0)[-1]
    return float(np.interp(0, floor["shear_x"][last:last + 2], floor["x"][last:last + 2]))


def steady_flows(study: Study) -> None:
    study.text("""
        Each run has `time.steady = true`, and starts as its example does. The step is Gartling's (1990), at
        Re 800. The heated cavities are those of Le Quéré et al. (2005): T1 has a constant viscosity, and T2
        and T3 Sutherland's, at Ra 1e6 and 1e7.""")
    rows = []

    def run(example: str, label: str, settings: dict[str, Any]) -> Run:
        found = study.run(example, {"time.steady": True, **settings})
        rows.append([label, found.summary["nodes"], found.summary["steps"], f"{found.seconds:.1f}"])
        return found

    place = reattachment(run("step", "Step", {}))
    study.at_most(f"Step: reattachment at {place:.3f}, for 6.10", abs(place / 6.10 - 1), 0.01, True)

    sutherland = "mu*(T/273)^1.5*(273 + 110.5)/(T + 110.5)"
    middle = (600 / 273)**1.5 * (273 + 110.5) / (600 + 110.5)
    for name, rayleigh, cells, nusselt in (("T1", 1e6, 10, 8.85978), ("T2", 1e6, 10, 8.6866),
                                           ("T3", 1e7, 16, 16.2410)):
        factor = 1 if name == "T1" else middle
        settings = {"define.Ra": rayleigh * factor**2, "mesh.cells": [cells, cells],
                    "fluid.viscosity": "mu" if name == "T1" else sutherland}
        wall = run("heated-cavity", f"Heated cavity {name}", settings).summary["boundaries"]["xmin"]
        found = -wall["heat_flow"] / (factor * 1.68e-5 * 1004.5 / 0.71 * 720)
        study.at_most(f"Heated cavity {name}: Nusselt number {found:.4f}, for {nusselt}",
                      abs(found / nusselt - 1), 0.005, True)

    study.text("""
        Against a long run in time, the difference must be less than the error of the mesh. That error is
        taken as the change of the steady figure on going up a degree. At the chimney's entrance the
        temperature jumps, and the bound on the density smears that in a run in time. There the difference
        must instead be small on halved cells, and fall at least as fast as their size.""")
    for example, side, key, degree, end in (("open-cylinder", "xmin", "force", 3, 200),
                                            ("chimney", "xmin", "heat_flow", 2, 5),
                                            ("cavity", "ymin", "force", 2, 40)):
        def figure(found: Run) -> float:
            return float(np.ravel(found.summary["boundaries"][side][key])[0])
        steady = figure(run(example, f"`{example}`", {}))
        marched = figure(study.run(example, {"time.end": end}))
        difference = abs(marched / steady - 1)
        if example == "chimney":
            halved = abs(figure(study.run(example, {"time.end": end, "mesh.cells": [8, 40]})) / steady - 1)
            study.at_most("`chimney`: steady against marching on the halved cells", halved, 0.01, True)
            study.at_most(f"`chimney`: that difference, over the {100 * difference:.2g} % on its own cells",
                          halved / difference, 0.5)
        else:
            finer = figure(study.run(example, {"time.steady": True, "mesh.degree": degree + 1}))
            study.at_most(f"`{example}`: steady against marching, {key.replace('_', ' ')} on {side}",
                          difference, float(f"{abs(finer / steady - 1):.2g}"))
    study.table(["Case", "Nodes", "Iterations", "Seconds"], rows)
