"""Stands in for the ParaView application: prints each live frame's cell count, and may pause the run."""

import os
import sys
import time
from typing import Any

from paraview import live, servermanager


def say(*words: Any) -> None:
    """pvpython 5.13 holds back what is printed, even if it is flushed."""
    os.write(1, (" ".join(map(str, words)) + "\n").encode())


port, mode = int(sys.argv[1]), sys.argv[2]
link = live.ConnectToCatalyst("127.0.0.1", port)
updates: list[Any] = []
link.AddObserver("UpdateEvent", lambda *_: updates.append(None))
say("listening")

extract = None
deadline = time.monotonic() + 300
while time.monotonic() < deadline:
    live.ProcessServerNotifications()
    if not updates:
        time.sleep(0.01)
        continue
    updates.clear()
    if extract is None:
        extract = live.ExtractCatalystData(link, "grid")
        continue
    data = extract.GetClientSideObject().GetOutputDataObject(0)
    if data and data.GetNumberOfElements(1) > 0:
        step = int(data.GetFieldData().GetArray("step").GetValue(0))
        say("frame", step, data.GetNumberOfCells(), data.GetCellType(0))
        if mode == "pause":
            live.PauseCatalyst(link)
servermanager.Disconnect()
