#pragma once

namespace brezza {

/// Starts MPI, which p4est needs, unless the host program has. The first mesh does so too. It changes the
/// environment, so a program whose other threads read that must call it before they start.
void start_mpi();

}  // namespace brezza
