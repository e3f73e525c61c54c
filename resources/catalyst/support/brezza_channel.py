"""The helper's end of the channel to Brezza, a socket on descriptor 3.

Brezza sends a line "WORD STEP TIME". After "load" and "frame" come arrays, each a line "NAME TYPE COMPONENTS
BYTES" and its bytes, and then an empty line. The mesh is left out when it has not changed.

    Brezza    a script's helper                   the live helper
    load      loaded STRIDE [LIVE_ADDRESS]
    ask       skip, all, or only NAME...
    frame     done                                done
    end       done
    (any)     failed MESSAGE                      waiting, connected or paused, on each change

A reply is one line, in which a carriage return stands for a line end.
"""

import os
import select
from typing import Any, NamedTuple

from vtkmodules import vtkCommonCore
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkUnstructuredGrid

DESCRIPTOR = 3
ARRAY_CLASSES = {
    "Float64": vtkCommonCore.vtkDoubleArray,
    "Float32": vtkCommonCore.vtkFloatArray,
    "Int32": vtkCommonCore.vtkTypeInt32Array,
    "UInt8": vtkCommonCore.vtkUnsignedCharArray,
}


class Message(NamedTuple):
    word: str
    step: int = 0
    time: float = 0.0
    grid: Any = None


class Channel:
    def __init__(self) -> None:
        os.set_inheritable(DESCRIPTOR, False)
        self._stream = open(DESCRIPTOR, "rb", closefd=False)
        self._mesh = vtkUnstructuredGrid()

    def reply(self, word: str, text: str = "") -> None:
        line = f"{word} {text}".replace("\n", "\r") + "\n"
        with open(DESCRIPTOR, "wb", closefd=False) as stream:
            stream.write(line.encode("utf-8", "replace"))

    def has_message(self, seconds: float) -> bool:
        # Brezza awaits a reply to each message, so none can lie unseen in the stream's buffer.
        return bool(select.select([DESCRIPTOR], [], [], seconds)[0])

    def receive(self) -> Message:
        words = self._stream.readline().decode().split()
        if len(words) != 3:
            return Message("end")
        message = Message(words[0], int(words[1]), float(words[2]))
        return message if message.word == "ask" else message._replace(grid=self._read_grid(message))

    def _read_array(self, name: str, kind: str, components: str, size: str) -> Any:
        array = ARRAY_CLASSES[kind]()
        array.SetName(name)
        array.SetNumberOfComponents(int(components))
        # In memory, unlike in files, VTK's offsets begin with a 0.
        leading = array.GetDataTypeSize() if name == "offsets" else 0
        array.SetNumberOfValues((leading + int(size)) // array.GetDataTypeSize())
        array.SetValue(0, 0)
        self._stream.readinto(memoryview(array).cast("B")[leading:])
        return array

    def _read_grid(self, message: Message) -> Any:
        arrays = {}
        while header := self._stream.readline().decode().split():
            arrays[header[0]] = self._read_array(*header)
        if "points" in arrays:
            points = vtkCommonCore.vtkPoints()
            points.SetData(arrays.pop("points"))
            cells = vtkCellArray()
            cells.SetData(arrays.pop("offsets"), arrays.pop("connectivity"))
            self._mesh = vtkUnstructuredGrid()
            self._mesh.SetPoints(points)
            self._mesh.SetCells(arrays.pop("types"), cells)
            self._mesh.GetCellData().AddArray(arrays.pop("level"))

        grid = vtkUnstructuredGrid()
        grid.ShallowCopy(self._mesh)
        for array in arrays.values():
            grid.GetPointData().AddArray(array)
        for name, array, value in (("TimeValue", vtkCommonCore.vtkDoubleArray(), message.time),
                                   ("step", vtkCommonCore.vtkTypeInt64Array(), message.step)):
            array.SetName(name)
            array.InsertNextValue(value)
            grid.GetFieldData().AddArray(array)
        return grid
