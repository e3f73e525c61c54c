"""The paper's cold and warm bubbles."""

import numpy as np

from harness import Array, Run, Study

COLD = {"cold-bubble": "ideal", "cold-bubble-van-der-waals-z083": "van der Waals",
        "cold-bubble-peng-robinson-z083": "Peng-Robinson"}
WARM = {"warm-bubble": ("air", 386.48), "warm-bubble-n2o": ("N2O, 1 bar", 386.48),
        "warm-bubble-n2o-dense": ("N2O, 40 bar",
                                  298), "warm-bubble-n2o-stiffened": ("N2O, 40 bar, stiffened", 298)}


def difference(ours: Run, reference: Run) -> float:
    """The L2 difference of the density at y = 1000 m, relative to the bubble's anomaly there."""
    density = reference.line("across")["density"]
    anomaly = density - density[0]
    return float(np.linalg.norm(ours.line("across")["density"] - density) / np.linalg.norm(anomaly))


def draw_profiles(panel: Array, runs: dict[str, Run], title: str) -> None:
    for (label, run), style in zip(runs.items(), ("k", "C0o")):
        line = run.line("across")
        panel.plot(line["x"], line["density"], style, markersize=2, label=label)
    panel.set(title=title, xlabel="x (m)", ylabel="density (kg/m³)")
    panel.legend()


def cold(study: Study) -> None:
    cells, end = (24, 40) if study.quick else (50, 50)
    study.text(f"""
        The default IMEX method beside explicit SSP-RK3, on {cells} x {2 * cells} cells of degree 2 at t =
        {end} s. The cubic gases have z = 0.83. The difference is the L2 norm of the density along y = 1000
        m, relative to the bubble's own anomaly there.""")
    size = {"mesh.cells": [cells, 2 * cells], "time.end": end, "output.interval": end}
    rows, pairs = [], []
    for example, name in COLD.items():
        explicit, imex = (study.run(example, size | {"time.method": method})
                          for method in ("explicit", "ark2"))
        study.at_most(f"{name}: difference from the explicit method", difference(imex, explicit), 0.05, True)
        rows.append([name, *(f"{run.summary['steps']}" for run in (imex, explicit)),
                     *(f"{run.summary['range']['speed'][1]:.2f}" for run in (imex, explicit))])
        pairs.append({"explicit": explicit, "IMEX": imex})
    if study.quick:
        return
    study.table(["Gas", "Steps, IMEX", "Steps, explicit", "Peak speed (m/s), IMEX", "Peak speed, explicit"],
                rows)
    axes = study.axes(3)
    for panel, runs, name in zip(axes, pairs, COLD.values()):
        draw_profiles(panel, runs, name)
    study.plot(axes, "cold-bubble", "Density at y = 1000 m")


def adaptive(study: Study) -> None:
    study.text("""
        The ideal-gas bubble at the paper's size, degree 1 and dt = 0.08 s: 200 x 400 cells, beside 50 x 100
        refined twice by the gradient of potential temperature. The paper ends with 6,914 cells and saves
        half the time.""")
    timing = {"time.step": 0.08, "output.interval": 50}
    uniform = study.run("cold-bubble", {"mesh.cells": [200, 400], "mesh.degree": 1, **timing})
    adapted = study.run("cold-bubble-adaptive", timing)
    study.table(["Mesh", "Cells at the end", "Processor time (s)", "Peak speed (m/s)"],
                [[name, run.summary["cells"], f"{run.seconds:.1f}", f"{run.summary['range']['speed'][1]:.2f}"]
                 for name, run in (("uniform", uniform), ("adaptive", adapted))])
    study.at_most("Difference of density at y = 1000 m, as above", difference(adapted, uniform), 0.05, True)
    study.at_most("Most cells, of the uniform mesh's", adapted.history()["cells"].max() / 80000, 0.12, True)
    study.at_most("Time, of the uniform run's", adapted.seconds / uniform.seconds, 0.25, True)
    phases = adapted.summary["phase_seconds"]
    share = (phases["adaptation"] + phases["multigrid_setup"]) / adapted.summary["wall_seconds"]
    study.at_most("Share of the run spent remeshing, new multigrid levels included", share, 0.15, True)
    for total in ("mass", "energy"):
        change = adapted.summary["final"][total] / adapted.summary["initial"][total] - 1
        study.at_most(f"Relative change of {total}", abs(change), 1e-13)
    axes = study.axes(1)
    draw_profiles(axes[0], {"uniform": uniform, "adaptive": adapted}, "")
    study.plot(axes, "adaptive-bubble", "Density at y = 1000 m")


def warm(study: Study) -> None:
    study.text("""
        The four examples, on 50 x 50 cells of degree 2. N2O is a Peng-Robinson gas unless marked. The
        asymmetry is the largest difference of vertical velocity between mirror points, over its peak. The
        height is that of the centre of the gas that is more than 0.1 K warmer than at first; the bubble
        starts at 0.35 m. At 40 bar the gas's Reynolds number is far higher, and its shear layers are
        unstable and not resolved: they amplify any small asymmetry.""")
    heights = np.linspace(-0.49, 1.49, 150)
    lines = [{"name": f"row{k}", "from": [-0.4937, y], "to": [1.4937, y], "points": 150}
             for k, y in enumerate(heights.tolist())]

    def sampled(example: str, end: float) -> Array:
        run = study.run(example, {"time.end": end, "output.line": lines})
        return np.array([run.line(f"row{k}") for k in range(len(lines))])

    def asymmetry(grid: Array) -> float:
        return float(abs(grid["velocity_y"] - grid["velocity_y"][:,
                                                                 ::-1]).max() / abs(grid["velocity_y"]).max())

    axes = study.axes(4)
    rows, risen = [], []
    for panel, (example, (name, ambient)) in zip(axes, WARM.items()):
        early, middle, late = (sampled(example, end) for end in (5, 10, 20))
        excess = late["temperature"] - ambient
        risen.append(np.average(late["y"], weights=np.maximum(excess - 0.1, 0)))
        study.at_most(f"{name}: asymmetry at t = 5 s", asymmetry(early), 1e-4)
        overshoot = max(-excess.min(), excess.max() - 0.67) / 0.67
        rows.append([name, f"{risen[-1]:.3f}", f"{overshoot:.0%}",
                     *(f"{asymmetry(grid):.1e}" for grid in (middle, late))])
        image = panel.imshow(excess, origin="lower", extent=(-0.5, 1.5, -0.5, 1.5), vmin=0, vmax=0.6,
                             cmap="magma")
        panel.set(title=name)
    axes[0].figure.colorbar(image, ax=axes, label="warming (K)", shrink=0.7)
    study.check("At 40 bar: height with Peng-Robinson, less that with stiffened gas",
                f"{risen[2] - risen[3]:.3f} m",
                "positive", risen[2] > risen[3])
    study.table(["Gas", "Height at 20 s (m)", "Overshoot of T", "Asymmetry at 10 s", "At 20 s"], rows)
    study.plot(axes, "warm-bubbles", "Temperature at t = 20 s")
