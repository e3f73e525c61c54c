"""Run by the ParaView application as it starts, to show a time series or a live run of Brezza's."""

import os
from typing import Any

from paraview import servermanager, simple

SIGNED_FIELDS = ("velocity_x", "velocity_y", "velocity_z", "gauge_pressure", "vorticity")


def colour_key(source: Any) -> tuple[str, ...]:
    field = os.environ.get("BREZZA_SHOW_FIELD", "")
    if field == "level":
        return "CELLS", field
    if field.startswith("velocity_"):
        return "POINTS", "velocity", field[-1].upper()
    return "POINTS", field if field in source.PointData.keys() else "density"


def rescale(source: Any, view: Any) -> None:
    display = simple.GetDisplayProperties(source, view)
    colours = display.LookupTable
    if not colours or colours.AutomaticRescaleRangeMode == "Never":
        return
    display.RescaleTransferFunctionToDataRange(False, True)
    if colours.ColorSpace == "Diverging" and colours.RGBPoints[0] < 0 < colours.RGBPoints[-4]:
        largest = max(-colours.RGBPoints[0], colours.RGBPoints[-4])
        colours.RescaleTransferFunction(-largest, largest)


def show_curve(source: Any, key: tuple[str, ...]) -> Any:
    bounds = source.GetDataInformation().GetBounds()
    curve = simple.PlotOverLine(Input=source, Point1=[bounds[0], 0, 0], Point2=[bounds[1], 0, 0])
    layout = simple.GetLayout(simple.GetActiveView())
    simple.Delete(simple.GetActiveView())
    view = simple.CreateView("XYChartView", BottomAxisTitle="x")
    simple.AssignViewToLayout(view, layout)
    display = simple.Show(curve, view)
    display.XArrayName = "Points_X"
    display.SeriesVisibility = ["_".join(key[1:])]
    return view


def show(source: Any) -> Any:
    """Draws the source, and returns its view."""
    key = colour_key(source)
    bounds = source.GetDataInformation().GetBounds()
    view = simple.GetActiveViewOrCreate("RenderView")
    if bounds[2] == bounds[3]:
        return show_curve(source, key)
    is_flat = bounds[4] == bounds[5]
    display = simple.Show(source, view)
    # Each level makes four times the triangles.
    cells = source.GetDataInformation().GetNumberOfCells()
    is_linear = source.GetDataInformation().GetNumberOfPoints() <= cells * (4 if is_flat else 8)
    display.NonlinearSubdivisionLevel = 1 if is_linear or cells > 20000 else 2 if cells > 1000 else 3
    simple.ColorBy(display, key)
    is_signed = os.environ.get("BREZZA_SHOW_FIELD") in SIGNED_FIELDS
    display.LookupTable.ApplyPreset("Cool to Warm" if is_signed else "Viridis (matplotlib)", True)
    display.SetScalarBarVisibility(view, True)
    rescale(source, view)
    view.InteractionMode = "2D" if is_flat else "3D"
    view.CameraFocalPoint = [0, 0, 0]
    view.CameraPosition = [0, 0, 1] if is_flat else [1, -1.6, 0.9]
    view.CameraViewUp = [0, 1, 0] if is_flat else [0, 0, 1]
    view.ResetCamera(False)
    return view


def show_series(file: str) -> None:
    # Under this name, "Save Catalyst State" writes a script that reads the running simulation.
    reader = simple.PVDReader(registrationName="grid", FileName=file)
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.GoToLast()
    reader.UpdatePipeline(scene.AnimationTime)
    simple.Render(show(reader))


class LiveView:
    """Does what a user would once the run connects: extracts `grid`, shows it, and redraws at each frame."""

    def __init__(self) -> None:
        self._connection = servermanager.ActiveConnection
        self._source: Any = None
        self._view: Any = None

    def on_frame(self, link: Any, _event: str) -> None:
        pass


if os.environ.get("BREZZA_SHOW_SERIES"):
    show_series(os.environ["BREZZA_SHOW_SERIES"])
