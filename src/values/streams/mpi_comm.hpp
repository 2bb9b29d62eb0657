// `mpiComm`: ranks that communicate, or two groups of them that face each other.
#pragma once

#include "base/communicator.hpp"

namespace ritz {

class Session;

/// It is all ranks until it is given others, and none on a rank that a split left out.
struct MpiComm {
    static std::string script_name() { return "mpiComm"; }

    /// One of the two groups of an intercommunicator, as a run of the `members`.
    struct Side {
        int first = 0;
        int size = 0;
    };
    struct Bridge {
        Side own;
        Side other;
    };

    MpiComm() = default;
    explicit MpiComm(CommunicatorPtr given) : members(std::move(given)) {}

    bool has_this_rank() const { return !members || *members; }
    /// Throws an Error on a rank that is not a member, and for an intercommunicator.
    const CommunicatorPtr& ranks(const Session& session) const;

    /// None for all.
    std::optional<CommunicatorPtr> members;
    /// Only an intercommunicator has one.
    std::optional<Bridge> bridge;
};

[[noreturn]] void refuse_intercommunicator();

} // namespace ritz
