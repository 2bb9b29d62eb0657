// Starts MPI for a process that runs alone, as hypre needs it even then.
#pragma once

namespace ritz {

/// Unless it has been started. Open MPI is kept from starting a daemon, opening sockets, probing devices and leaving
/// files.
void start_lone_mpi();

} // namespace ritz
