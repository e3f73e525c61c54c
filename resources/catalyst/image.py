# script-version: 2.0
"""Save pictures of a field with the mesh on it.

Writes extracts/image_STEP.png in the output folder at each output time. The environment variable BREZZA_FIELD
chooses the field.
"""

import os
from typing import Any

from paraview import catalyst, simple

# Without this line, the extractor's own trigger decides.
only_at_output_times = True

grid = simple.TrivialProducer(registrationName="grid")
grid.UpdatePipeline()
bounds = grid.GetDataInformation().GetBounds()
is_at_rest = grid.PointData["speed"].GetRange()[1] == 0
field = os.environ.get("BREZZA_FIELD", "temperature" if is_at_rest else "speed")
if field not in grid.PointData.keys():
    raise ValueError(f"BREZZA_FIELD is {field!r}, but the fields are {', '.join(grid.PointData.keys())}")

display = None
clock = simple.Text()
if bounds[2] == bounds[3]:
    view = simple.CreateView("XYChartView", ViewSize=[1280, 720], BottomAxisTitle="x")
    curve = simple.PlotOverLine(Input=grid, Point1=[bounds[0], 0, 0], Point2=[bounds[1], 0, 0])
    simple.Show(curve, view, XArrayName="Points_X").SeriesVisibility = [field]
else:
    is_flat = bounds[4] == bounds[5]
    view = simple.CreateView("RenderView", ViewSize=[1280, 960], OrientationAxesVisibility=not is_flat)
    display = simple.Show(grid, view, Representation="Surface With Edges", EdgeColor=[0.6, 0.6, 0.6])
    display.Ambient, display.Diffuse = (1, 0) if is_flat else (0.4, 0.7)
    display.NonlinearSubdivisionLevel = 2 if grid.GetDataInformation().GetNumberOfCells() < 5000 else 1
    simple.ColorBy(display, ("POINTS", field))
    display.LookupTable.ApplyPreset("Viridis (matplotlib)", True)
    display.SetScalarBarVisibility(view, True)
    simple.Show(clock, view, FontSize=24)
    view.CameraParallelProjection = is_flat
    view.CameraPosition = [0, 0, 1] if is_flat else [1, -1.6, 0.9]
    view.CameraViewUp = [0, 1, 0] if is_flat else [0, 0, 1]
    view.ResetCamera(False)

extractor = simple.CreateExtractor("PNG", view)
extractor.Writer.FileName = "image_{timestep:06d}.png"
extractor.Writer.ImageResolution = view.ViewSize

options = catalyst.Options()
options.ExtractsOutputDirectory = "extracts"


def catalyst_execute(info: Any) -> None:
    grid.UpdatePipeline(info.time)
    clock.Text = f"t = {info.time:.6g}"
    if display:
        display.RescaleTransferFunctionToDataRange(False, True)
