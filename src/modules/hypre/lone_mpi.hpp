// Starts MPI for a process that runs alone, as hypre needs it even then.
#pragma once

namespace ritz {

/// Unless it has been started.
void start_lone_mpi();

} // namespace ritz
