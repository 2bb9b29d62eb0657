// A Communicator on MPI.
#pragma once

#include "base/communicator.hpp"

#include <mpi.h>

namespace ritz {

/// Takes over `handle`, and frees it.
CommunicatorPtr make_communicator(MPI_Comm handle);

/// Of a communicator that was made here, or of any that has a single rank.
MPI_Comm handle_of(const Communicator& ranks);

} // namespace ritz
