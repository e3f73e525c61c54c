"""A stable atmosphere must not amplify noise."""

import itertools

from harness import Study

METHODS = ("ark2", "ark2-giraldo", "ark3", "ars443")


def growth(study: Study, settings: dict[str, object]) -> tuple[float, float]:
    """The largest kinetic energy of the day, and that of its last quarter, each over the first."""
    history = study.run("atmosphere", settings).history()
    energy = history["kinetic_energy"] / history["kinetic_energy"][0]
    return energy[1:].max(), energy[history["time"] > 0.75 * history["time"][-1]].max()


def atmosphere(study: Study) -> None:
    study.text("""
        Isothermal air, 12 km deep on 3 x 6 cells, with noise of 1 mm/s, for 24 hours: 1,700 times 1/N. The
        case has no `[background]`. Each entry is the largest kinetic energy in the last six hours, over the
        first one, for the worst of four meshes: cells of 1:1 and of 10:1, flat and over a hill of 600 m.""")
    meshes = [{"define.aspect": aspect, "define.summit": summit} for aspect in (1, 10) for summit in (0, 600)]
    results = {(degree, method): [growth(study, {**mesh, "mesh.degree": degree, "time.method": method})
                                  for mesh in meshes]
               for degree, method in itertools.product(range(1, 5), METHODS)}
    study.table(["r", *(f"`{method}`" for method in METHODS)],
                [[degree, *(f"{max(late for _, late in results[degree, method]):.2g}" for method in METHODS)]
                 for degree in range(1, 5)])
    study.at_most("Largest kinetic energy at any time, over the first",
                  max(ever for runs in results.values() for ever, _ in runs), 1)
