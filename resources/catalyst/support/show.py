"""Run by the ParaView application as it starts, to show a time series or a live run of Brezza's."""

import os
import time
from typing import Any

from paraview import servermanager, simple

SIGNED_FIELDS = ("velocity_x", "velocity_y", "velocity_z", "gauge_pressure", "vorticity",
                 "temperature_anomaly")


def colour_key(source: Any) -> tuple[str, ...]:
    field = os.environ.get("BREZZA_SHOW_FIELD", "")
    if field == "level":
        return "CELLS", field
    if field.endswith(("velocity_x", "velocity_y", "velocity_z")) and field[:-2] in source.PointData.keys():
        return "POINTS", field[:-2], field[-1].upper()
    return "POINTS", field if field in source.PointData.keys() else "density"


def with_anomaly(source: Any) -> Any:
    """Adds the temperature anomaly if it is wanted. The background's pressure tells its temperature."""
    if os.environ.get("BREZZA_SHOW_FIELD") != "temperature_anomaly":
        return source
    levels = [float(text) for text in os.environ["BREZZA_SHOW_BACKGROUND"].split(",")]
    anomaly = simple.PythonCalculator(registrationName="Anomaly", Input=source)
    anomaly.ArrayName = "temperature_anomaly"
    anomaly.Expression = (
        f"temperature - numpy.interp(pressure - gauge_pressure, {levels[::2]}, {levels[1::2]})")
    anomaly.UpdatePipeline(simple.GetAnimationScene().AnimationTime)
    return anomaly


def rescale(display: Any) -> None:
    colours = display.LookupTable
    if not colours or colours.AutomaticRescaleRangeMode == "Never":
        return
    display.RescaleTransferFunctionToDataRange(False, True)
    if colours.ColorSpace == "Diverging" and colours.RGBPoints[0] < 0 < colours.RGBPoints[-4]:
        largest = max(-colours.RGBPoints[0], colours.RGBPoints[-4])
        colours.RescaleTransferFunction(-largest, largest)


def show_curve(source: Any, key: tuple[str, ...]) -> None:
    bounds = source.GetDataInformation().GetBounds()
    curve = simple.PlotOverLine(Input=source, Point1=[bounds[0], 0, 0], Point2=[bounds[1], 0, 0])
    layout = simple.GetLayout(simple.GetActiveView())
    simple.Delete(simple.GetActiveView())
    view = simple.CreateView("XYChartView", BottomAxisTitle="x")
    simple.AssignViewToLayout(view, layout)
    display = simple.Show(curve, view)
    display.XArrayName = "Points_X"
    display.SeriesVisibility = ["_".join(key[1:])]


def show_slices(source: Any, view: Any) -> Any:
    bounds = source.GetDataInformation().GetBounds()
    planes = [simple.Slice(registrationName=f"Slice {axis}", Input=source) for axis in "xyz"]
    for axis, plane in enumerate(planes):
        # A plane that lay exactly on the faces of cells would miss them or meet them twice.
        plane.SliceType.Origin = [0.500001 * bounds[2 * k] + 0.499999 * bounds[2 * k + 1] for k in range(3)]
        plane.SliceType.Normal = [int(k == axis) for k in range(3)]
    simple.Show(source, view).Representation = "Outline"
    return simple.Show(simple.AppendGeometry(registrationName="Slices", Input=planes), view)


def show(source: Any) -> Any:
    """Draws the source as a curve, a surface or three slices. Returns the coloured display, if any."""
    source = with_anomaly(source)
    key = colour_key(source)
    bounds = source.GetDataInformation().GetBounds()
    view = simple.GetActiveViewOrCreate("RenderView")
    if bounds[2] == bounds[3]:
        show_curve(source, key)
        return None
    is_flat = bounds[4] == bounds[5]
    display = simple.Show(source, view) if is_flat else show_slices(source, view)
    if is_flat:
        # Each level makes four times the triangles. The mesh is worth seeing where it adapts.
        points = source.GetDataInformation().GetNumberOfPoints()
        is_linear = points <= 4 * source.GetDataInformation().GetNumberOfCells()
        display.NonlinearSubdivisionLevel = 1 if is_linear or points > 200000 else 2 if points > 2000 else 3
        if source.CellData["level"].GetRange()[1] > 0:
            display.Representation = "Surface With Edges"
            display.EdgeColor = [0.2, 0.2, 0.2]
    display.Ambient, display.Diffuse = (1, 0) if is_flat else (0.5, 0.6)
    simple.ColorBy(display, key)
    is_signed = os.environ.get("BREZZA_SHOW_FIELD") in SIGNED_FIELDS
    display.LookupTable.ApplyPreset("Cool to Warm" if is_signed else "Viridis (matplotlib)", True)
    display.SetScalarBarVisibility(view, True)
    simple.GetScalarBar(display.LookupTable, view).RangeLabelFormat = "%.4g"
    rescale(display)
    view.InteractionMode = "2D" if is_flat else "3D"
    view.CameraFocalPoint = [0, 0, 0]
    view.CameraPosition = [0, 0, 1] if is_flat else [1, -1.6, 0.9]
    view.CameraViewUp = [0, 1, 0] if is_flat else [0, 0, 1]
    view.ResetCamera(False)
    return display


def show_series(file: str) -> None:
    # Under this name, "Save Catalyst State" writes a script that reads the running simulation.
    reader = simple.PVDReader(registrationName="grid", FileName=file)
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.GoToLast()
    reader.UpdatePipeline(scene.AnimationTime)
    show(reader)
    simple.Render()


class LiveView:
    """Does what a user would once the run connects: extracts `grid`, shows it, and redraws at each frame."""

    def __init__(self) -> None:
        self._connection = servermanager.ActiveConnection
        self._source: Any = None
        self._display: Any = None
        self._clock: Any = None
        self._has_link = False
        self._is_stale = False
        self._rest_until = 0.0
        self._interactor = simple.GetActiveViewOrCreate("RenderView").GetInteractor()
        self._interactor.AddObserver("TimerEvent", self._on_timer)
        self._interactor.CreateRepeatingTimer(100)

    def _on_timer(self, *_: Any) -> None:
        # ParaView acts on --live only after this script has run. The link that it makes is registered under
        # no name, and must not be held, as ParaView deletes it when the run ends.
        for number in range(0 if self._has_link else 20000):
            found = self._connection.Session.GetRemoteObject(number)
            if found and found.IsA("vtkSMLiveInsituLinkProxy"):
                found.AddObserver("UpdateEvent", self._on_frame)
                self._has_link = True
        self._redraw_if_due()

    def _on_frame(self, link: Any, _event: str) -> None:
        if self._source is None:
            extract = link.CreateExtract("sources", "grid", 0)
            manager = self._connection.Session.GetSessionProxyManager()
            manager.RegisterProxy("sources", "Extract: grid", extract)
            self._source = servermanager._getPyProxy(extract)
        self._is_stale = True
        self._redraw_if_due()

    def _redraw_if_due(self) -> None:
        """Drawing gets half of the time at most, so that the application still answers the user."""
        start = time.monotonic()
        if not self._is_stale or start < self._rest_until:
            return
        self._is_stale = False
        self._rest_until = float("inf")
        try:
            self._redraw()
        finally:
            self._rest_until = 2 * time.monotonic() - start

    def _redraw(self) -> None:
        data = self._source.GetClientSideObject().GetOutputDataObject(0)
        if not data or not data.IsA("vtkDataSet") or data.GetNumberOfCells() == 0:
            return
        self._source.MarkModified(self._source.SMProxy)
        self._source.UpdatePipeline()
        if self._clock is None:
            simple.SetActiveConnection(self._connection)
            self._display = show(self._source)
            self._clock = simple.Text(registrationName="Time")
            simple.Show(self._clock)
            simple.SetActiveSource(self._source)
        self._clock.Text = f"t = {self._source.FieldData['TimeValue'].GetRange()[0]:.6g}"
        if self._display and self._display.Visibility:
            rescale(self._display)
        for view in simple.GetViews():
            view.StillRender()


if os.environ.get("BREZZA_SHOW_SERIES"):
    show_series(os.environ["BREZZA_SHOW_SERIES"])
else:
    live_view = LiveView()
