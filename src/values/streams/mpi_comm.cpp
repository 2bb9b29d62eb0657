#include "values/streams/mpi_comm.hpp"

#include "parallel/job.hpp"
#include "runtime/session.hpp"

namespace ritz {

const CommunicatorPtr& MpiComm::ranks(const Session& session) const {
    if (!has_this_rank()) throw Error("this rank is not one of that `mpiComm`", "test it first: `if (comm) ...`");
    if (bridge) refuse_intercommunicator();
    return members ? *members : session.job->world();
}

void refuse_intercommunicator() {
    throw Error("an intercommunicator serves messages and `mpiBarrier`, but not this",
                "merge its two groups first: `mpiComm both(intercommunicator, high)`");
}

} // namespace ritz
