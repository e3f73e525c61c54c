"""Runs the benchmark's flows with rhoPimpleFoam and simpleFoam, at the fastest settings found for each."""

import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from timing import processor_seconds

Array = Any
LEAST_CAVITY_U = -0.2140417  # Marchi, Suero and Araki (2009), Re 100
LEAST_STEADY_U = -0.3885698  # Botella and Peyret (1998), Re 1000
R_AIR = 287.0
# Flow: end time, Courant number, pressure solver.
SETTINGS = {"vortex": (1, 0.125, "GAMG"), "gresho": (1, 2.0, "PCG"), "cavity": (20, 1.0, "GAMG")}


def foam(value: Any) -> str:
    """A Python value in OpenFOAM's syntax: dictionaries take braces, and lists parentheses."""
    if isinstance(value, dict):
        return "{\n" + entries(value) + "}"
    if isinstance(value, list):
        return "(" + " ".join(map(foam, value)) + ")"
    return str(value)


def entries(table: dict[str, Any]) -> str:
    return "".join(f"{key} {foam(value)}{'' if isinstance(value, dict) else ';'}\n"
                   for key, value in table.items())


def vortex_fields(flow: str, cells: int) -> tuple[Array, Array]:
    """The velocity and gauge pressure at the cell centres, which are the same at t = 0 and t = 1."""
    rows, columns = np.divmod(np.arange(cells * cells), cells)
    offset = (columns + 0.5) / cells - 0.5 + 1j * ((rows + 0.5) / cells - 0.5)
    radius = abs(offset)
    if flow == "vortex":
        swirl = np.exp(0.5 - (radius / 0.08) ** 2 / 2) / 2
        velocity, pressure = 1 + 1j + 1j * offset / 0.08 * swirl, -swirl * swirl / 2
    else:
        ring = np.clip(radius, 0.2, 0.4)
        velocity = 1j * offset * (2 / ring - 5)
        pressure = 12.5 * np.minimum(radius, 0.4) ** 2 + 4 - 20 * ring + 4 * np.log(5 * ring)
    return np.column_stack([velocity.real, velocity.imag, 0 * radius]), pressure


def mesh(cells: int, walls: bool, grading: float = 1) -> dict[str, Any]:
    corners = [[x, y, z] for z in (0, 0.1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    faces = {"west": [3, 0, 4, 7], "east": [1, 2, 6, 5], "south": [0, 1, 5, 4], "north": [2, 3, 7, 6]}
    opposite = dict(zip(faces, ("east", "west", "north", "south")))
    boundary: list[Any] = ["flat", {"type": "empty", "faces": [[3, 2, 1, 0], [4, 5, 6, 7]]}]
    for name, face in faces.items():
        kind = {"type": "wall"} if walls else {"type": "cyclic", "neighbourPatch": opposite[name]}
        boundary += [name, {**kind, "faces": [face]}]
    crowded = [[0.5, 0.5, grading], [0.5, 0.5, 1 / grading]]
    block = ["hex", list(range(8)), [cells, cells, 1], "simpleGrading", [crowded, crowded, 1]]
    return {"vertices": corners, "blocks": block, "boundary": boundary}


def numerics(flow: str) -> dict[str, dict[str, Any]]:
    cavity = flow == "cavity"
    method = SETTINGS[flow][2]
    aid: dict[str, Any] = {"smoother": "GaussSeidel"} if method == "GAMG" else {"preconditioner": "DIC"}
    pressure: dict[str, Any] = {"solver": method, **aid, "tolerance": 1e-4}
    others: dict[str, Any] = {"solver": "PBiCGStab", "preconditioner": "DILU",
                              "tolerance": 1e-5 if flow == "gresho" else 1e-6}
    schemes = {
        # The 0 turns off a dissipative correction of the flux.
        "ddtSchemes": {"default": "backward" if cavity else "backward 0"},
        "divSchemes": {"default": "Gauss linear",
                       "div(phi,U)": "Gauss linear" if cavity else "Gauss LUST grad(U)"},
        "gradSchemes": {"default": "Gauss linear"},
        "laplacianSchemes": {"default": "Gauss linear orthogonal"},
        "snGradSchemes": {"default": "orthogonal"},
        "interpolationSchemes": {"default": "linear"},
    }
    solvers = {
        '"rho.*"': {"solver": "diagonal"},
        "p": {**pressure, "relTol": 0.05}, "pFinal": {**pressure, "relTol": 0.05 if cavity else 0},
        '"(U|h)"': {**others, "relTol": 0.1}, '"(U|h)Final"': {**others, "relTol": 0},
    }
    pimple = {"nOuterCorrectors": 1, "nCorrectors": 2, "consistent": "yes" if cavity else "no"}
    return {"system/fvSchemes": schemes, "system/fvSolution": {"solvers": solvers, "PIMPLE": pimple}}


def gas(viscosity: float) -> dict[str, Any]:
    model = {"type": "hePsiThermo", "mixture": "pureMixture", "specie": "specie",
             "equationOfState": "perfectGas",
             "thermo": "hConst", "energy": "sensibleEnthalpy", "transport": "const"}
    mixture = {"specie": {"molWeight": 8314.47 / R_AIR}, "thermodynamics": {"Cp": 3.5 * R_AIR, "Hf": 0},
               "transport": {"mu": viscosity, "Pr": 0.71}}
    return {"thermoType": model, "mixture": mixture}


def initial_fields(flow: str, cells: int) -> dict[str, dict[str, Any]]:
    sides = '"(west|east|south|north)"'
    velocity_sides: dict[str, Any] = {sides: {"type": "cyclic"}}
    scalar_sides = velocity_sides
    if flow == "cavity":
        velocity, pressure = np.zeros((cells * cells, 3)), np.full(cells * cells, 1e5)
        velocity_sides = {sides: {"type": "noSlip"},
                          "north": {"type": "fixedValue", "value": "uniform (1 0 0)"}}
        scalar_sides = {sides: {"type": "zeroGradient"}}
    else:
        velocity, pressure = vortex_fields(flow, cells)
        pressure = pressure + 1e6 / 1.4  # Mach 1e-3

    def field(values: Array, units: str, boundary: dict[str, Any]) -> dict[str, Any]:
        kind = "vector" if values.ndim > 1 else "scalar"
        return {"dimensions": f"[{units} 0 0 0]",
                "internalField": f"nonuniform List<{kind}> {len(values)} {foam(values.tolist())}",
                "boundaryField": {**boundary, "flat": {"type": "empty"}}}

    return {"0/U": field(velocity, "0 1 -1 0", velocity_sides),
            "0/p": field(pressure, "1 -1 -2 0", scalar_sides),
            "0/T": field(pressure / R_AIR, "0 0 0 1", scalar_sides)}


def least_value(samples: Array) -> float:
    """The minimum of the parabola through the least of equally spaced samples and its neighbours."""
    index = int(np.argmin(samples))
    curve = np.polynomial.Polynomial.fit([-1, 0, 1], samples[index - 1:index + 2], 2)
    return float(curve(curve.deriv().roots()[0]))


def execute(program: str, files: dict[str, dict[str, Any]], cells: int) -> tuple[float, Array]:
    """The solver's processor seconds, and the velocities that it writes last."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            path = Path(folder, name)
            kind = "volVectorField" if name == "0/U" else "volScalarField" if name[0] == "0" else "dictionary"
            header = {"version": 2.0, "format": "ascii", "class": kind, "object": path.name}
            path.parent.mkdir(exist_ok=True)
            path.write_text(entries({"FoamFile": header, **content}))
        options: dict[str, Any] = {"cwd": folder, "stdout": subprocess.DEVNULL, "check": True,
                                   "env": {**os.environ, "WM_PROJECT_DIR": "/usr/share/openfoam",
                                           "PWD": folder}}
        subprocess.run(["blockMesh"], **options)
        seconds = processor_seconds(lambda: subprocess.run([program], **options))
        last = max(Path(folder).glob("[0-9]*"), key=lambda time: float(time.name))
        vectors = re.findall(r"^\((\S+) (\S+) (\S+)\)$", (last / "U").read_text(), re.MULTILINE)
    return seconds, np.array(vectors[:cells * cells], dtype=float)


def run(flow: str, cells: int) -> tuple[float, float]:
    """The solver's processor seconds, without meshing, and its error. `cells` is even."""
    end, courant, _ = SETTINGS[flow]
    steps = round(end * cells / courant)
    files = {
        "system/blockMeshDict": mesh(cells, flow == "cavity"),
        "system/controlDict": {"startFrom": "startTime", "startTime": 0, "stopAt": "endTime", "endTime": end,
                               "deltaT": end / steps, "writeControl": "timeStep", "writeInterval": steps,
                               "writePrecision": 16, "timePrecision": 10, "runTimeModifiable": "no"},
        "constant/turbulenceProperties": {"simulationType": "laminar"},
        "constant/thermophysicalProperties": gas(0.01 if flow == "cavity" else 0),
        **numerics(flow), **initial_fields(flow, cells),
    }
    seconds, velocity = execute("rhoPimpleFoam", files, cells)
    if flow == "cavity":
        u = velocity[:, 0].reshape(cells, cells)
        middle = cells // 2
        on_axis = (9 * (u[:, middle - 1] + u[:, middle]) - u[:, middle - 2] - u[:, middle + 1]) / 16
        return seconds, abs(least_value(on_axis) - LEAST_CAVITY_U)
    exact = vortex_fields(flow, cells)[0]
    return seconds, float(np.linalg.norm(velocity - exact) / np.linalg.norm(exact))


def run_steady(cells: int) -> tuple[float, float]:
    """The cavity at Re 1000 by SIMPLEC, on cells that grow 8 times from each wall to the middle."""
    fields = initial_fields("cavity", cells)
    fields["0/p"] |= {"dimensions": "[0 2 -2 0 0 0 0]", "internalField": "uniform 0"}
    del fields["0/T"]
    schemes = numerics("cavity")["system/fvSchemes"] | {"ddtSchemes": {"default": "steadyState"}}
    solvers = {"p": {"solver": "GAMG", "smoother": "GaussSeidel", "tolerance": 1e-9, "relTol": 0.2},
               "U": {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-9, "relTol": 0.1}}
    simple = {"consistent": "yes", "pRefCell": 0, "pRefValue": 0, "residualControl": {"U": 1e-5}}
    seconds, velocity = execute("simpleFoam", {
        "system/blockMeshDict": mesh(cells, True, 8),
        "system/controlDict": {"startFrom": "startTime", "startTime": 0, "stopAt": "endTime",
                               "endTime": 20000, "deltaT": 1, "writeControl": "timeStep",
                               "writeInterval": 20000, "writePrecision": 12, "runTimeModifiable": "no"},
        "system/fvSchemes": schemes,
        "system/fvSolution": {"solvers": solvers, "SIMPLE": simple,
                              "relaxationFactors": {"equations": {"U": 0.99}}},
        "constant/turbulenceProperties": {"simulationType": "laminar"},
        "constant/transportProperties": {"transportModel": "Newtonian", "nu": 1e-3}, **fields}, cells)
    half = np.geomspace(1, 8, cells // 2)
    heights = (np.cumsum(half) - half / 2) / (2 * half.sum())
    u = velocity[:, 0].reshape(cells, cells)[:cells // 2, cells // 2 - 1:cells // 2 + 1].mean(axis=1)
    around = slice(u.argmin() - 1, u.argmin() + 2)
    curve = np.polynomial.Polynomial.fit(heights[around], u[around], 2)
    return seconds, abs(float(curve(curve.deriv().roots()[0])) - LEAST_STEADY_U)
