#pragma once

namespace brezza {

/// Starts MPI, which p4est needs, unless the host program has. The first mesh does so too. It changes the
/// environment, so a program whose other threads read that must call it before they start.
void start_mpi();

/// Starts MPI as one of the processes of a job. False, with nothing done, unless a launcher has made several.
bool start_mpi_job();

}  // namespace brezza
