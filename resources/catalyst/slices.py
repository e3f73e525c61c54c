# script-version: 2.0
"""Save slices and isosurfaces of a field, as pictures and as data.

Writes extracts/slices_STEP.png, slices_STEP.pvtp and isosurfaces_STEP.pvtp in the output folder at each
output time. The slices pass through the middle of the domain; in 2D they are lines, as are the isosurfaces.
The environment variable BREZZA_FIELD chooses the field.
"""

import os
from typing import Any

from paraview import catalyst, simple

# Without this line, the extractors' own triggers decide.
only_at_output_times = True

grid = simple.TrivialProducer(registrationName="grid")
grid.UpdatePipeline()
bounds = grid.GetDataInformation().GetBounds()
axes = [axis for axis in range(3) if bounds[2 * axis] < bounds[2 * axis + 1]]
is_at_rest = grid.PointData["speed"].GetRange()[1] == 0
field = os.environ.get("BREZZA_FIELD", "temperature" if is_at_rest else "speed")
if field not in grid.PointData.keys():
    raise ValueError(f"BREZZA_FIELD is {field!r}, but the fields are {', '.join(grid.PointData.keys())}")

planes = []
for axis in axes:
    plane = simple.Slice(Input=grid)
    # A plane that lay exactly on the faces of cells would miss them or meet them twice.
    plane.SliceType.Origin = [0.500001 * bounds[2 * k] + 0.499999 * bounds[2 * k + 1] for k in range(3)]
    plane.SliceType.Normal = [int(k == axis) for k in range(3)]
    planes.append(plane)
slices = simple.AppendGeometry(Input=planes)
isosurfaces = simple.Contour(Input=grid, ContourBy=["POINTS", field], ComputeScalars=True)

clock = simple.Text()
is_solid = len(axes) == 3
view = simple.CreateView("RenderView", ViewSize=[1280, 960], OrientationAxesVisibility=is_solid)
simple.Show(simple.Outline(Input=grid), view)
simple.Show(clock, view, FontSize=24)
colours = simple.GetColorTransferFunction(field)
colours.ApplyPreset("Viridis (matplotlib)", True)
for source, opacity in ((slices, 0.4), (isosurfaces, 1)):
    display = simple.Show(source, view, ColorArrayName=["POINTS", field], LookupTable=colours)
    display.Opacity = opacity if is_solid else 1
    display.LineWidth = 2
display.SetScalarBarVisibility(view, True)
view.CameraPosition = [1, -1.6, 0.9] if is_solid else [0, 0, 1]
view.CameraViewUp = [0, 0, 1] if is_solid else [0, 1, 0]
view.ResetCamera(False)

picture = simple.CreateExtractor("PNG", view)
picture.Writer.FileName = "slices_{timestep:06d}.png"
picture.Writer.ImageResolution = view.ViewSize
simple.CreateExtractor("VTP", slices).Writer.FileName = "slices_{timestep:06d}.pvtp"
simple.CreateExtractor("VTP", isosurfaces).Writer.FileName = "isosurfaces_{timestep:06d}.pvtp"

options = catalyst.Options()
options.ExtractsOutputDirectory = "extracts"


def catalyst_execute(info: Any) -> None:
    grid.UpdatePipeline(info.time)
    clock.Text = f"t = {info.time:.6g}"
    least, most = grid.PointData[field].GetRange(-1 if field == "velocity" else 0)
    count = 3 if is_solid else 11
    isosurfaces.Isosurfaces = [least + (most - least) * (i + 1) / (count + 1) for i in range(count)]
    colours.RescaleTransferFunction(least, most)
