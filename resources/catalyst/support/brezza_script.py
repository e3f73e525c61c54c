"""Runs one Catalyst script on the states that Brezza sends."""

import ast
import importlib.util
import math
import os
import re
import sys
import traceback
from typing import Any, Callable

from paraview import simple
from paraview.catalyst import importers, v2_internals
from paraview.modules.vtkPVCatalyst import vtkCPDataDescription
from paraview.modules.vtkPVPythonCatalyst import vtkCPPythonScriptV2Helper
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING, vtkOutputWindow

from brezza_channel import Channel, Message
from brezza_versions import later_version, mismatch, tolerate_later_settings

# The functions through which ParaView enters a script.
ENTRY_POINTS = ("import_and_validate", "do_catalyst_initialize", "do_request_data_description",
                "do_catalyst_execute", "do_catalyst_finalize")


class ScriptFailed(Exception):
    pass


def describe(error: BaseException) -> str:
    """Python's traceback, without the frames that lead into the script."""
    frames = error.__traceback__
    inside = (__file__, os.path.dirname(v2_internals.__file__), "<frozen", os.path.dirname(os.__file__))
    while frames and frames.tb_frame.f_code.co_filename.startswith(inside):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def text_of(path: str) -> bytes:
    if not os.path.isfile(path):
        return b""
    with open(path, "rb") as stream:
        return stream.read()


def channel_names(text: bytes) -> list[str]:
    """`grid`, and the name of the reader of Brezza's files that the script was saved with."""
    usual = re.findall(rb"registrationName=['\"](grid|input|fields\.pvd|fields_\d+\.p?vtu\*?)['\"]", text)
    # Beside one with a usual name, a renamed reader is there to compare with an earlier run.
    renamed = re.findall(rb"Reader\(registrationName=('(?:[^'\\]|\\.)*'|\"(?:[^\"\\]|\\.)*\"),\s*"
                         rb"FileName=.*fields(?:\.pvd|_\d+\.p?vtu)", text)
    names = [name.decode() for name in usual] or [ast.literal_eval(name.decode()) for name in renamed[:1]]
    return ["grid", *sorted(set(names) - {"grid"})]


def stride_of(trigger: Any) -> int:
    """A number that divides each step at which the trigger can fire."""
    if trigger.GetXMLName() != "TimeStep":
        return 1
    return math.gcd(trigger.Frequency, trigger.StartTimeStep if trigger.UseStartTimeStep else 0) or 1


class Script:
    def __init__(self, path: str) -> None:
        self._path = path
        self._channels = channel_names(text_of(path))
        self._later_version = later_version(text_of(path))
        self._complaints: list[str] = []
        self._pipeline = vtkCPPythonScriptV2Helper()
        self._module: Any = None
        self._error = ""
        for name in ENTRY_POINTS:
            setattr(v2_internals, name, self._guarded(getattr(v2_internals, name)))

        @calldata_type(VTK_STRING)
        def note(_window: Any, _event: str, text: str) -> None:
            self._complaints.append(text.strip().splitlines()[-1].split("): ", 1)[-1])
        vtkOutputWindow.GetInstance().AddObserver("ErrorEvent", note)

    def take_complaint(self) -> str:
        """ParaView's first error since the last call. It goes on after one, such as a failed write."""
        complaints, self._complaints = self._complaints, []
        return complaints[0] if complaints else ""

    def _guarded(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """ParaView would print an exception and carry on, or end the process on sys.exit()."""
        def call(*arguments: Any) -> Any:
            try:
                result = function(*arguments)
            except BaseException as error:
                self._error = self._error or describe(error)
                return None
            if function.__name__ == "import_and_validate":
                self._module = result
            return result
        return call

    def _check(self, succeeded: bool) -> None:
        if self._error or not succeeded:
            reason = self._error or "ParaView could not run it"
            if self._later_version:
                reason += f"\n{mismatch(self._later_version)}: save it again with this machine's ParaView."
            raise ScriptFailed(reason)

    def _description(self, message: Message) -> Any:
        description = vtkCPDataDescription()
        description.SetTimeData(message.time, message.step)
        for name in self._channels:
            description.AddInput(name)
            description.GetInputDescriptionByName(name).SetGrid(message.grid)
        return description

    def load(self, message: Message) -> str:
        sys.path.append(os.path.dirname(self._path))
        if os.path.isfile(self._path) and not self._path.lower().endswith(".zip"):
            # Imported under its own name, a script called signal.py or run.1.py would not be found.
            importers.install_pathfinder()
            setattr(v2_internals, "register_module", lambda path: importers.add_file(path, "catalyst_script"))
        description = self._description(message)
        skipped: set[str] = set()
        if self._later_version:
            tolerate_later_settings(skipped)
        self._check(self._pipeline.PrepareFromScript(self._path) and self._pipeline.Import(description))
        if self._later_version and skipped:
            print(f"{self._path}: {mismatch(self._later_version)}, which lacks {', '.join(sorted(skipped))}.")
        if hasattr(self._module, "DoCoProcessing"):
            raise ScriptFailed("It has the form of ParaView 5.8: save it again with Save Catalyst State.")
        self._check(self._pipeline.CatalystInitialize(description))

        # A paused ParaView would block this process, and so the extracts: the live helper streams instead.
        options = self._module.options
        if options.GenerateCinemaSpecification and not importlib.util.find_spec("pandas"):
            raise ScriptFailed("Its Cinema specification needs pandas: install the package python3-pandas.")
        address = options.CatalystLiveURL if options.EnableCatalystLive else ""
        options.EnableCatalystLive = 0
        if not (address or simple.GetExtractors() or v2_internals.has_customized_execution(self._module)):
            print(f"{self._path} has neither an extractor nor catalyst_execute(), so it will do nothing.")
        self.take_complaint()
        return f"{self._stride()} {address}"

    def _stride(self) -> int:
        if getattr(self._module, "only_at_output_times", False):
            return 0
        if v2_internals.has_customized_execution(self._module):
            return 1  # its code may change its triggers
        extractors = simple.GetExtractors()
        of_extractors = math.gcd(*(stride_of(extractor.Trigger) for extractor in extractors))
        return math.lcm(stride_of(self._module.options.GlobalTrigger), of_extractors) or sys.maxsize

    def ask(self, message: Message) -> tuple[str, str]:
        description = self._description(message)
        self._check(self._pipeline.RequestDataDescription(description))
        inputs = [description.GetInputDescriptionByName(name) for name in self._channels]
        if description.GetForceOutput() or any(wish.GetAllFields() for wish in inputs):
            return "all", ""
        if not description.GetIfAnyGridNecessary():
            return "skip", ""
        names = [wish.GetFieldName(i) for wish in inputs for i in range(wish.GetNumberOfFields())]
        return "only", " ".join(names)

    def execute(self, message: Message) -> None:
        self._check(self._pipeline.CatalystExecute(self._description(message)))

    def finalise(self) -> None:
        self._check(self._pipeline.CatalystFinalize())


def serve(channel: Channel, path: str) -> tuple[str, str]:
    """Answers Brezza until the run ends or the script fails, and returns the last reply."""
    script = Script(path)
    try:
        while (message := channel.receive()).word != "end":
            if message.word == "load":
                channel.reply("loaded", script.load(message))
            elif message.word == "ask":
                channel.reply(*script.ask(message))
            else:
                script.execute(message)
                channel.reply("done", script.take_complaint())
        script.finalise()
    except ScriptFailed as failure:
        return "failed", str(failure)
    except Exception as error:
        return "failed", describe(error)
    return "done", script.take_complaint()
