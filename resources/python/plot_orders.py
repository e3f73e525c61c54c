"""Plots the error of the travelling vortex against the cells' size, at three degrees, to convergence.png."""

import numpy as np
from matplotlib.figure import Figure

import brezza

cells = np.array([16, 24, 32])
figure = Figure()
axes = figure.subplots()
for degree in (2, 3, 4):
    runs = [brezza.run("travelling-vortex", set={"mesh.degree": degree, "mesh.cells": [count, count],
                                                 "time.end": 0.02, "time.step": 1e-4})
            for count in cells]
    errors = [results.summary["errors"]["velocity"] for results in runs]
    order = -np.polyfit(np.log(cells), np.log(errors), 1)[0]
    print(f"degree {degree}: order {order:.2f}")
    axes.loglog(1 / cells, errors, "o-", label=f"degree {degree}, order {order:.1f}")
axes.set(xlabel="Cell size", ylabel="Relative error of the velocity")
axes.legend()
figure.savefig("convergence.png")
