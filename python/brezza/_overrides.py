"""Turns Python's values into the assignments that `--set` takes."""

import json
import numbers
import os
from typing import Any, Mapping

import numpy as np


def as_toml(value: Any) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        return as_toml(value.tolist())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return str(value) if isinstance(value, int) else repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_toml(key)} = {as_toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    raise TypeError(f"a case takes numbers, text, lists and dicts, not {type(value).__name__}")


def assignments(changes: Mapping[str, Any]) -> list[str]:
    """None removes a key. Text is read as on the command line, so "[8, 8]" is a list."""
    return [f"{key}={'' if value is None else value if isinstance(value, str) else as_toml(value)}"
            for key, value in changes.items()]
