"""Does what a user does in ParaView: opens results, adds two extractors and saves the Catalyst state."""

import sys

from paraview import catalyst, servermanager, simple
from paraview.detail import catalyst_export

series, script = sys.argv[1:]
reader = simple.PVDReader(registrationName="fields.pvd", FileName=series)
for time in reader.TimestepValues:
    reader.UpdatePipeline(time)
    print("cells", servermanager.Fetch(reader).GetNumberOfCells())

by_step = simple.CreateExtractor("VTU", reader)
by_step.Trigger.Frequency = 4
by_step.Writer.FileName = "fourth_{timestep}.pvtu"
shifted = simple.CreateExtractor("VTU", reader)
shifted.Trigger.Frequency = 10
shifted.Writer.FileName = "tenth_{timestep}.pvtu"
catalyst_export.save_catalyst_state(script, catalyst.Options())
