"""The paper's convergence tables for the isentropic vortex."""

from typing import Any

from harness import Study

FIELDS = ("density", "velocity", "pressure")
# (degree, Courant number, tableau): the relative L2 errors of FIELDS, by cells a side.
PAPER = {
    (1, 0.01, "ark2-giraldo"): {40: (2.56e-4, 1.08e-3, 3.62e-4), 80: (7.22e-5, 2.73e-4, 1.01e-4)},
    (1, 0.05, "ark2-giraldo"): {40: (2.61e-4, 1.13e-3, 3.65e-4), 80: (7.50e-5, 2.98e-4, 1.03e-4)},
    (1, 0.15, "ark2-giraldo"): {40: (2.67e-4, 1.22e-3, 3.63e-4), 80: (7.99e-5, 3.44e-4, 1.06e-4)},
    (2, 0.01, "ark2-giraldo"): {40: (1.83e-5, 4.39e-5, 2.55e-5), 80: (3.08e-6, 6.96e-6, 4.21e-6)},
    (2, 0.05, "ark2-giraldo"): {40: (2.00e-5, 6.45e-5, 2.67e-5), 80: (4.87e-6, 2.22e-5, 5.48e-6)},
    (2, 0.15, "ark2-giraldo"): {40: (2.60e-5, 1.22e-4, 3.07e-5), 80: (9.71e-6, 5.37e-5, 9.42e-6)},
    (1, 0.01, "ark2"): {40: (2.51e-4, 1.04e-3, 3.58e-4), 80: (6.96e-5, 2.50e-4, 9.89e-5)},
    (1, 0.05, "ark2"): {40: (2.38e-4, 9.16e-4, 3.46e-4), 80: (6.43e-5, 1.98e-4, 9.34e-5)},
    (1, 0.15, "ark2"): {40: (2.26e-4, 7.60e-4, 3.31e-4), 80: (6.85e-5, 2.26e-4, 9.12e-5)},
    (2, 0.01, "ark2"): {40: (1.84e-5, 4.46e-5, 2.54e-5), 80: (3.72e-6, 1.33e-5, 4.61e-6)},
    (2, 0.05, "ark2"): {40: (2.88e-5, 1.27e-4, 3.22e-5), 80: (1.20e-5, 6.35e-5, 1.15e-5)},
    (2, 0.15, "ark2"): {40: (6.17e-5, 3.19e-4, 5.98e-5), 80: (2.97e-5, 1.60e-4, 2.77e-5)},
    (1, 0.2, "ark2"): {40: (2.34e-4, 7.71e-4, 3.28e-4), 80: (8.91e-5, 3.74e-4, 1.01e-4)},
    (2, 0.2, "ark2"): {40: (9.88e-5, 5.20e-4, 9.36e-5), 80: (4.79e-5, 2.58e-4, 4.47e-5)},
}
# Cells: the errors of the paper's adaptive runs.
PAPER_ADAPTIVE = {271: (2.19e-2, 1.20e-2, 2.97e-3), 586: (6.39e-4, 3.09e-3, 9.08e-4),
                  1999: (1.80e-4, 7.93e-4, 2.56e-4), 7678: (5.16e-5, 1.84e-4, 7.42e-5)}
# The paper gives no steps, and rounds its Courant numbers. The step is this, over degree times cells a side.
STEP_SCALE = {0.01: 0.2, 0.05: 1, 0.15: 2.5, 0.2: 4}


def errors(study: Study, degree: int, courant: float, cells: int, settings: dict[str, Any]) -> list[float]:
    run = study.run("isentropic-vortex", {
        "mesh.cells": [cells, cells], "mesh.degree": degree, "output.interval": 1,
        "time.step": STEP_SCALE[courant] / (degree * cells), **settings})
    return [run.summary["errors"][name] for name in FIELDS]


def beside(ours: list[float], theirs: Any) -> list[str]:
    return [f"{mine:.2e} ({other:.2e})".replace("e-0", "e-") for mine, other in zip(ours, theirs)]


def papers_scheme(study: Study) -> None:
    study.text('With `preset = "paper"`, which starts from the interpolant at Gauss-Lobatto points:')
    rows = []
    worst = 0.0
    for (degree, courant, method), table in PAPER.items():
        for cells, theirs in table.items():
            if study.quick and (cells > 40 or courant < 0.15):
                continue
            ours = errors(study, degree, courant, cells, {"numerics.preset": "paper", "time.method": method})
            worst = max(worst, *(abs(a / b - 1) for a, b in zip(ours, theirs)))
            rows.append([degree, courant, f"`{method}`", cells, *beside(ours, theirs)])
    study.table(["r", "C", "Tableau", "N", *FIELDS], rows)
    study.at_most("Paper's preset: largest difference from its tables", worst, 0.1, True)


def adaptive(study: Study) -> None:
    study.text("""
        The adaptive example at r = 1, refined twice from N cells a side, beside the paper's adaptive runs.
        The paper gives neither its thresholds nor its levels, so the meshes are of similar size but not the
        same. Its first density error is ten times the others' trend, and probably a misprint.""")
    rows = []
    worst = 0.0
    for cells, (their_cells, theirs) in zip((5, 10, 20, 40), PAPER_ADAPTIVE.items()):
        summary = study.run("isentropic-vortex-adaptive", {"mesh.cells": [cells, cells]}).summary
        ours = [summary["errors"][name] for name in FIELDS]
        rows.append([cells, f"{summary['cells']} ({their_cells})", *beside(ours, theirs)])
        worst = max(worst, *(a / b for a, b in zip(ours, theirs)))
    study.table(["N", "Cells at the end", *FIELDS], rows)
    study.at_most("Adaptive: largest ratio of our error to the paper's", worst, 1)


def tables(study: Study) -> None:
    study.text("""
        Relative L2 errors at t = 1, with the paper's in brackets. The paper gives rounded Courant numbers C
        and no steps. For N cells a side and degree r, we take dt = s/(rN), with s = 0.2, 1, 2.5 and 4 for
        C = 0.01, 0.05, 0.15 and 0.2.""")
    papers_scheme(study)
    study.at_most("Default, r = 2, N = 80, dt = 1/64: velocity error", errors(study, 2, 0.15, 80, {})[1],
                  8e-6)
    if study.quick:
        return

    study.text("With the default scheme, beside the smaller error of the paper's two tableaux:")
    rows = []
    ratio = {1: 0.0, 2: 0.0}
    for degree, courant in sorted({key[:2] for key in PAPER}):
        for cells in (40, 80):
            published = [table[cells] for key, table in PAPER.items() if key[:2] == (degree, courant)]
            best = [min(column) for column in zip(*published)]
            ours = errors(study, degree, courant, cells, {})
            rows.append([degree, courant, cells, *beside(ours, best)])
            ratio[degree] = max(ratio[degree], *(a / b for a, b in zip(ours, best)))
    study.table(["r", "C", "N", *FIELDS], rows)
    for degree, worst in ratio.items():
        study.at_most(f"Default, r = {degree}: largest ratio of our error to the paper's", worst, 1)
    adaptive(study)
