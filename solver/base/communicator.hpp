#pragma once

#include <mpi.h>

#include <cstddef>

namespace brezza::ranks {

/// For the libraries that talk to the other ranks themselves.
MPI_Comm communicator();
/// So many bytes as one item.
MPI_Datatype item_type(std::size_t bytes);

}  // namespace brezza::ranks
