# script-version: 2.0
"""Save the mesh with its density, velocity, pressure and temperature.

Writes extracts/data_STEP.pvtu in the output folder at each output time.
"""

from paraview import catalyst, simple

# Without this line, the extractor's own trigger decides.
only_at_output_times = True

grid = simple.TrivialProducer(registrationName="grid")
fields = ["density", "velocity", "pressure", "gauge_pressure", "temperature"]
chosen = simple.PassArrays(Input=grid, PointDataArrays=fields, CellDataArrays=["level"],
                           FieldDataArrays=["TimeValue", "step"])

extractor = simple.CreateExtractor("VTU", chosen)
extractor.Writer.FileName = "data_{timestep:06d}.pvtu"

options = catalyst.Options()
options.ExtractsOutputDirectory = "extracts"
