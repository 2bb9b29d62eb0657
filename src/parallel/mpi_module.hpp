// What the mpi module offers: the ranks of a run, to Ritz and to the libraries that communicate by themselves.
#pragma once

#include "base/communicator.hpp"
#include "base/error.hpp"

namespace ritz {

/// Ends the run, and never returns, when the ranks can no longer work together. No exception is thrown for that, as a
/// script could catch it. The message is empty if another rank knows the cause.
using ImpasseHandler = std::function<void(const Error& cause)>;

struct MpiModule {
    /// Starts MPI, once, and gives all ranks.
    CommunicatorPtr (*start)(ImpasseHandler give_up);
    /// Ends this rank. If any rank failed, all end, and only one of those that failed prints its `message`.
    /// Returns the code to exit with, unless it has to abort the run.
    int (*stop)(int exit_code, const std::string& message);
    /// `finish` is called before MPI ends, unless a rank has failed.
    void (*before_stop)(void (*finish)());
    /// Makes one communicator of two groups that share no rank, and gives where this rank's group starts in it. All
    /// of both groups call it, with one `tag`. A group's `leader` reaches the other's among `peers`.
    std::pair<CommunicatorPtr, int> (*unite)(const Communicator& group, int leader, const Communicator& peers,
                                             int other_leader, Integer tag);

    /// What MPI_Comm_f2c takes. `ranks` come from `start` or from splitting those, or are this rank alone.
    int (*portable_handle)(const Communicator& ranks);
    /// Comes before a library's collective call, which would wait for ever for a rank that does not come.
    void (*meet)(const Communicator& ranks);
    /// Returns if all the ranks have met an error in that call, and otherwise ends the run with `message`.
    void (*meet_after_error)(const Communicator& ranks, const std::string& message);
};

} // namespace ritz
