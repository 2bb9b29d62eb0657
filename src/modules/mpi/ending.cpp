#include "modules/mpi/ending.hpp"

#include "modules/mpi/impasse.hpp"
#include "modules/mpi/mpi_communicator.hpp"

#include <chrono>
#include <cmath>
#include <cstdio>
#include <thread>

namespace ritz {
namespace {

/// For the other ranks to reach the same error, and to write out their files.
constexpr double patience_seconds = 1.5;
/// For a claim to reach every rank.
constexpr double claim_seconds = 0.2;
/// For the rank that reports to abort the run. It is only used up if that rank has died.
constexpr double abort_seconds = 10;

/// Between two tests, where MPI would spin: one rank may keep its plot up for long.
void rest() {
    std::this_thread::sleep_for(std::chrono::microseconds(200));
}

bool wait_until(double seconds, const std::function<bool()>& is_over) {
    const auto start = std::chrono::steady_clock::now();
    while (!is_over()) {
        if (std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > seconds) return false;
        rest();
    }
    return true;
}

void report(const std::string& message) {
    std::fputs(message.c_str(), stderr);
    std::fflush(nullptr);
}

/// A rank claims the report by telling all others. Of claims that cross, the lowest rank's wins.
bool wins_report(const Communicator& ranks) {
    const auto is_claimed = [&] { return ranks.has_message(Communicator::any_rank); };
    // Higher ranks hesitate for longer, which keeps the claims few.
    if (wait_until(claim_seconds / 4 * std::log2(ranks.rank() + 1), is_claimed)) return false;
    for (int other = 0; other < ranks.size(); ++other)
        if (other != ranks.rank()) ranks.send(std::to_string(ranks.rank()), other);
    return !wait_until(claim_seconds,
                       [&] { return is_claimed() && std::stoi(ranks.receive(Communicator::any_rank)) < ranks.rank(); });
}

} // namespace

int agree_on_ending(const Communicator& ranks, int exit_code, const std::string& message) {
    std::fflush(nullptr);
    MPI_Request meeting = MPI_REQUEST_NULL;
    MPI_Ibarrier(handle_of(ranks), &meeting);
    const auto all_came = [&] {
        int done = 0;
        MPI_Test(&meeting, &done, MPI_STATUS_IGNORE);
        return done != 0;
    };
    if (exit_code == 0) {
        // In a deadlock the ranks that are stuck give up, and so come too.
        while (!wait_unless_deadlocked([&] { return rest(), all_came(); })) {
        }
    } else if (!wait_until(patience_seconds, all_came)) {
        if (!wins_report(ranks)) wait_until(abort_seconds, [] { return false; });
        report(message);
        MPI_Abort(MPI_COMM_WORLD, exit_code);
    }
    // A rank that has something to say comes before one that only called `exit`.
    const Integer precedence = ranks.rank() + Integer{ranks.size()} * (exit_code == 0 ? 2 : message.empty() ? 1 : 0);
    if (ranks.combined(precedence, Combination::minimum) != precedence) return 0;
    report(message);
    return exit_code;
}

} // namespace ritz
