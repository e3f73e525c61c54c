import gc
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any

import numpy as np

import brezza

ROOT = Path(__file__).parents[2]
WAVE = """
mesh = {lower = [0, 0], upper = [1, 1], cells = [8, 2], degree = 3, periodic = ["x", "y"]}
fluid = {gas_constant = 1, gamma = 1.4}
background.pressure = 1e4
initial = {density = "1 + 0.2*sin(2*pi*x)", velocity = [1, 0], gauge_pressure = 0}
time = {end = 0.25, step = 0.005}
output.interval = 0.125
"""


def wave(x: Any, t: float) -> Any:
    return 1 + 0.2 * np.sin(2 * np.pi * (x - t))


class PackageTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.case = self.folder / "wave é.toml"
        self.case.write_text(WAVE)

    def test_results_hold_the_exact_solution(self) -> None:
        results = brezza.run(self.case, self.folder / "out")
        x = np.linspace(0, 1, 7)
        points = np.column_stack([x, 0.3 + 0 * x])
        for found in (results, brezza.read(self.folder / "out")):
            self.assertEqual(found.summary["status"], "finished")
            np.testing.assert_allclose(found.history["time"], np.linspace(0, 0.25, 51), atol=1e-12)
            np.testing.assert_allclose(found.sample("density", points), wave(x, 0.25), atol=3e-4)
            np.testing.assert_allclose(found.sample("density", points, frame=1), wave(x, 0.125), atol=3e-4)
        np.testing.assert_allclose(results.sample("velocity", [[0.5, 0.5]]), [[1, 0]], atol=1e-6)
        self.assertTrue(np.isnan(results.sample("mach", [5, 5])))

    def test_a_simulation_steps_and_shows_its_nodes(self) -> None:
        simulation = brezza.Simulation(self.case, set={"mesh.cells": np.array([16, 1]), "output": None})
        for _ in range(4):
            simulation.step()
        frame = simulation.frame()
        self.assertEqual(frame.positions.shape, (16, 16, 2))
        self.assertAlmostEqual(simulation.time, 0.02)
        np.testing.assert_allclose(frame["density"], wave(frame.positions[..., 0], 0.02), atol=1e-5)

    def test_without_a_folder_nothing_is_left(self) -> None:
        results = brezza.run(self.case, set={"title": 'a "b"', "boundary": {}, "time.end": "10 ms"})
        self.assertEqual((results.summary["title"], results.summary["time"]), ('a "b"', 0.01))
        folder = results.folder
        del results
        gc.collect()
        self.assertFalse(folder.exists())

    def test_bad_input_and_failures_raise_with_the_usual_message(self) -> None:
        with self.assertRaisesRegex(brezza.InputError, 'mesh.cels: unknown key; did you mean "cells"'):
            brezza.run(self.case, set={"mesh.cels": [4, 4]})
        with self.assertRaisesRegex(ValueError, "is not the output folder"):
            brezza.read(self.folder)
        with self.assertRaisesRegex(brezza.RunError, "source.heat"):
            brezza.run(self.case, set={"source.heat": "t < 0.1 ? 0 : sqrt(-1)"})
        results = brezza.run(self.case)
        with self.assertRaisesRegex(brezza.InputError, 'no field "rho": expected density'):
            results.sample("rho", [[0, 0]])
        self.assertRaises(brezza.InputError, results.sample, "density", [[0.5]])
        self.assertRaises(IndexError, results.frame, 3)
        with self.assertWarnsRegex(brezza.CaseWarning, "too coarse"):
            brezza.run("gresho", set={"mesh.cells": [3, 3], "time.end": 0.01})

    def test_an_interruption_leaves_a_checkpoint(self) -> None:
        output = self.folder / "out"
        program = "import brezza, sys; brezza.run(*sys.argv[1:], {'time.end': 1e5, 'output': None})"
        child = subprocess.Popen([sys.executable, "-c", program, self.case, output], stderr=subprocess.PIPE,
                                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        history = output / "history.csv"
        while child.poll() is None and not (history.exists() and history.stat().st_size > 5000):
            time.sleep(0.02)
        child.send_signal(signal.SIGINT)
        self.assertIn(b"KeyboardInterrupt", child.communicate(timeout=60)[1])
        stopped = brezza.read(output).summary
        self.assertEqual(stopped["status"], "interrupted")
        end = stopped["time"] + 0.01
        continued = brezza.run(self.case, output, {"time.end": end, "output": None}, restart=True)
        self.assertEqual(continued.summary["steps"], stopped["steps"] + 2)

    def test_a_fluid_has_its_published_state(self) -> None:
        # Wagner and Pruss (2002), table 7.
        water = brezza.fluid("water", temperature=500, density=838.025)
        self.assertAlmostEqual(water["pressure"] / 10.0003858e6, 1, 6)
        self.assertAlmostEqual(water["sound_speed"], 1271.28441, 3)
        self.assertRaisesRegex(brezza.InputError, "give two of", brezza.fluid, "water", pressure=1e5)

    def test_the_example_finds_the_orders_of_convergence(self) -> None:
        printed = subprocess.run([sys.executable, ROOT / "resources/python/plot_orders.py"], cwd=self.folder,
                                 check=True, capture_output=True, text=True).stdout
        orders = re.findall(r"degree (\d): order (\S+)", printed)
        self.assertEqual(len(orders), 3)
        for degree, order in orders:
            self.assertGreater(float(order), int(degree) + 0.4, printed)
        self.assertGreater((self.folder / "convergence.png").stat().st_size, 10000)


if __name__ == "__main__":
    unittest.main()
