// Notices when the ranks can no longer work together: they make different collective calls, or all of them wait.
#pragma once

#include "parallel/mpi_module.hpp"

#include <cmath>
#include <mpi.h>

namespace ritz {

/// All ranks call these two: once MPI has started, and when all have come to their end.
void start_watching(ImpasseHandler give_up);
void stop_watching();

/// Asks `is_over` again and again. False if every rank of the run is in such a wait, and none can get out.
bool wait_unless_deadlocked(const std::function<bool()>& is_over);
/// The same, but a deadlock ends the run.
void wait_or_give_up(const std::function<bool()>& is_over);

enum class CallKind { barrier, combine, broadcast, concatenate, exchange, split, library, error };

/// Comes before each collective call. It waits for all the ranks, and ends the run unless they give the same kind and
/// the same `detail`, which is not negative. The call itself then cannot wait for ever.
void roll_call(MPI_Comm ranks, CallKind kind, Integer detail = 0);

/// See Communicator::confirm_shared_error. Ranks that wait inside PETSc never answer, so for its errors there is a
/// limit.
void roll_call_after_error(MPI_Comm ranks, Integer place, const std::string& message, double most_seconds = INFINITY);

} // namespace ritz
