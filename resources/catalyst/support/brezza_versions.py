"""Lets this ParaView run a script that a later one has saved."""

import re
from typing import Any, Optional

from paraview import servermanager

Version = tuple[int, int]


def running_version() -> Version:
    manager = servermanager.vtkSMProxyManager
    return manager.GetVersionMajor(), manager.GetVersionMinor()


def later_version(script: bytes) -> Optional[Version]:
    """The version that saved the script, if it is later than this one."""
    found = re.search(rb"generated using paraview version (\d+)\.(\d+)", script)
    version = (int(found[1]), int(found[2])) if found else (0, 0)
    return version if version > running_version() else None


def mismatch(saved: Version) -> str:
    return "It was saved by ParaView {}.{}, and this machine has {}.{}".format(*saved, *running_version())


def tolerate_later_settings(skipped: set[str]) -> None:
    """Later versions put spaces into the names of choices, and have settings that this one lacks."""
    usual = servermanager.Proxy.__setattr__

    def assign(proxy: Any, name: str, value: Any) -> None:
        try:
            usual(proxy, name, value)
        except AttributeError:
            skipped.add(name)
        except ValueError:
            if not isinstance(value, str):
                raise
            choices = getattr(proxy.GetProperty(name), "Available", [])
            same = [choice for choice in choices if choice.replace(" ", "") == value.replace(" ", "")]
            if not same:
                raise
            usual(proxy, name, same[0])

    servermanager.Proxy.__setattr__ = assign
