"""A Catalyst script that prints what ParaView finds at given points: in the live grid, and in two files."""

from typing import Any

from paraview import catalyst, servermanager, simple
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkProbeFilter

grid = simple.TrivialProducer(registrationName="grid")
options = catalyst.Options()


def RequestDataDescription(description: Any) -> None:
    wish = description.GetInputDescriptionByName("grid")
    wish.GenerateMeshOn()
    for name in ("density", "velocity"):
        wish.AddField(name, 0)


def probe(label: str, data: Any, file: str) -> None:
    points = vtkPoints()
    points.SetDataTypeToDouble()
    with open(file) as stream:
        for line in stream:
            points.InsertNextPoint([float(word) for word in line.split(",")])
    places = vtkPolyData()
    places.SetPoints(points)
    sampler = vtkProbeFilter()
    sampler.SetInputData(places)
    sampler.SetSourceData(data)
    sampler.Update()
    found = sampler.GetOutput().GetPointData()
    for i in range(points.GetNumberOfPoints()):
        print(label, data.GetCellType(0), data.GetPointData().GetNumberOfArrays(),
              *(found.GetArray(name).GetComponent(i, 0) for name in ("density", "velocity", "level")))


def catalyst_execute(info: Any) -> None:
    grid.UpdatePipeline(info.time)
    probe("live", grid.GetClientSideObject().GetOutputDataObject(0), f"{info.timestep}.csv")
    for kind, points in (("lagrange", "csv"), ("linear", "centres")):
        reader = simple.XMLUnstructuredGridReader(FileName=[f"{info.timestep}.{kind}.vtu"])
        probe(kind, servermanager.Fetch(reader), f"{info.timestep}.{points}")
