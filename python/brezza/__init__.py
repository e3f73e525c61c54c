"""Runs Brezza's cases, and gives their results as NumPy arrays."""

import json
import os
import shutil
import tempfile
import threading
import warnings
import weakref
from pathlib import Path
from types import MappingProxyType
from typing import Any, Mapping, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError, RunError
from ._overrides import assignments

__all__ = ["CaseWarning", "Frame", "InputError", "Results", "RunError", "Simulation", "fluid", "read", "run"]
__version__ = _core.version()

Array = NDArray[np.float64]
PathLike = Union[str, "os.PathLike[str]"]
_NOTHING: Mapping[str, Any] = MappingProxyType({})


class CaseWarning(UserWarning):
    """A run's reason to doubt its result."""


class Frame:
    """The flow at one time. A field has a row for each cell, and in it a value for each node."""

    def __init__(self, state: _core.State) -> None:
        self._state = state
        self.time: float = state.time
        self.names: list[str] = state.names()

    @property
    def positions(self) -> Array:
        """Of the nodes, with the coordinates on the last axis."""
        return np.stack([self._state.coordinate(axis) for axis in range(self._state.dimension)], axis=-1)

    def __getitem__(self, field: str) -> Array:
        return np.stack([self._state.field(name) for name in self._components(field)], axis=-1) \
            if self._is_vector(field) else self._state.field(field)

    def sample(self, field: str, points: ArrayLike) -> Array:
        """The solver's polynomials at any points, whose coordinates lie on the last axis. NaN outside."""
        if self._is_vector(field):
            return np.stack([self.sample(name, points) for name in self._components(field)], axis=-1)
        places = np.asarray(points, dtype=np.float64)
        dimension = self._state.dimension
        if dimension == 1 and places.ndim < 2:
            places = places[..., np.newaxis]
        if places.ndim == 0 or not dimension <= places.shape[-1] <= 3:
            raise InputError(f"each point needs {dimension} coordinates, but their shape is {places.shape}")
        return self._state.sample(field, places.reshape(-1, places.shape[-1])).reshape(places.shape[:-1])

    def _is_vector(self, field: str) -> bool:
        return field not in self.names and f"{field}_x" in self.names

    def _components(self, field: str) -> list[str]:
        return [f"{field}_{axis}" for axis in "xyz"[:self._state.dimension]]


class Results:
    """A results folder. Frames stay on disk until they are asked for."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        self._results = _core.Results(self.folder)
        summary = self.folder / "summary.json"
        self.summary: dict[str, Any] = json.loads(summary.read_bytes()) if summary.exists() else {}
        self.history: dict[str, Array] = {
            name: self._results.column(name) for name in self._results.columns()}
        self.times: Array = np.array(self._results.times())

    def frame(self, index: int = -1) -> Frame:
        count = len(self.times)
        if not -count <= index < count:
            raise IndexError(f"{self.folder} holds {count} frames, so it has no frame {index}")
        return Frame(self._results.state(index % count))

    def sample(self, field: str, points: ArrayLike, frame: int = -1) -> Array:
        return self.frame(frame).sample(field, points)


class Simulation:
    """A run that you step yourself. It writes nothing, unless it has an output folder."""

    def __init__(self, case: PathLike, output: Optional[PathLike] = None, set: Mapping[str, Any] = _NOTHING,
                 *, restart: bool = False, overwrite: bool = False, threads: int = 0) -> None:
        self._lock = threading.Lock()
        folder = None if output is None else Path(output).absolute()
        self._run = _core.Run(os.fsencode(case), assignments(set), folder, restart, overwrite, threads)
        self._report()

    @property
    def time(self) -> float:
        with self._lock:
            return self._run.time()

    @property
    def finished(self) -> bool:
        """True also after a stop or a failure."""
        with self._lock:
            return self._run.status() != "running"

    def step(self) -> None:
        with self._lock:
            self._run.step()
            self._report()

    def stop(self) -> None:
        """Ends the run with a checkpoint."""
        with self._lock:
            self._run.stop()

    def frame(self) -> Frame:
        with self._lock:
            return Frame(self._run.state())

    def _report(self) -> None:
        for message in self._run.take_warnings():
            warnings.warn(message, CaseWarning, stacklevel=3)
        if self._run.status() == "failed":
            raise RunError(self._run.failure())


def run(case: PathLike, output: Optional[PathLike] = None, set: Mapping[str, Any] = _NOTHING, *,
        restart: bool = False, overwrite: bool = False, threads: int = 0) -> Results:
    """Runs a case file or an example. Without `output`, the files last as long as the results do."""
    if output is None:
        folder = tempfile.mkdtemp(prefix="brezza-")
        try:
            results = run(case, folder, set, restart=restart, threads=threads)
        except BaseException:
            shutil.rmtree(folder)
            raise
        weakref.finalize(results, shutil.rmtree, folder, True)
        return results
    simulation = Simulation(case, output, set, restart=restart, overwrite=overwrite, threads=threads)
    try:
        while not simulation.finished:
            simulation.step()
    finally:
        simulation.stop()
    return Results(output)


def read(folder: PathLike) -> Results:
    return Results(folder)


def fluid(name: PathLike, *, pressure: Optional[float] = None, temperature: Optional[float] = None,
          density: Optional[float] = None, eos: str = "reference") -> dict[str, Any]:
    """What `brezza fluid` prints, from any two of the three quantities, in SI units."""
    text, warning = _core.fluid(os.fspath(name), eos, pressure, temperature, density)
    if warning:
        warnings.warn(warning, CaseWarning, stacklevel=2)
    state: dict[str, Any] = json.loads(text)
    return state
