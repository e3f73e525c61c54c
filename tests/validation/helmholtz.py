"""A second evaluation of the reference equations, from their coefficients and none of the solver's code."""

import tomllib

import numpy as np

from harness import ROOT, Array


class Helmholtz:
    """For a fluid without the non-analytic terms, which only carbon dioxide and water have."""

    def __init__(self, name: str) -> None:
        self.data = tomllib.loads((ROOT / "resources" / "fluids" / f"{name}.toml").read_text())
        self.constant = self.data["molar_gas_constant"] / self.data["molar_mass"]

    def free_energy(self, density: complex, temperature: complex) -> Array:
        data, ideal, residual = self.data, self.data["ideal"], self.data["residual"]
        delta = density / (data["reducing"]["molar_density"] * data["molar_mass"])
        tau = data["reducing"]["temperature"] / temperature
        alpha = np.log(delta) + ideal["logarithm"] * np.log(tau) + sum(n * tau**t for n, t in ideal["powers"])
        alpha += sum(n * np.log(c + d * np.exp(theta * tau)) for n, theta, c, d in ideal["oscillators"])
        alpha += sum(n * delta**d * tau**t * (np.exp(-delta**power) if power else 1)
                     for n, d, t, power in residual["powers"])
        alpha += sum(n * delta**d * tau**t * np.exp(-eta * (delta - epsilon)**2 - beta * (tau - gamma)**2)
                     for n, d, t, eta, epsilon, beta, gamma in residual["bells"])
        return self.constant * temperature * alpha

    def pressure(self, density: float, temperature: float) -> float:
        """Derivatives are by a complex step."""
        return float(density**2 * self.free_energy(complex(density, 1e-30), temperature).imag / 1e-30)

    def energy(self, density: float, temperature: float) -> float:
        value = self.free_energy(density, complex(temperature, 1e-30))
        return float(value.real - temperature * value.imag / 1e-30)
