#include "modules/mpi/impasse.hpp"

#include <array>
#include <cstdlib>

namespace ritz {
namespace {

/// A rank that has waited for a while votes on whether it is still in the wait of its last vote. A poll ends when all
/// have voted. If all say yes, then all were waiting when the last poll ended, and none has had a message since.
class DeadlockPolls {
public:
    void open() {
        MPI_Comm_dup(MPI_COMM_WORLD, &ranks_);
        MPI_Comm_dup(MPI_COMM_WORLD, &closing_);
    }

    bool wait(const std::function<bool()>& is_over) {
        constexpr double seconds_before_vote = 0.5;
        bool has_voted = false;
        for (double since = MPI_Wtime(); !is_over();) {
            if (poll_ != MPI_REQUEST_NULL) {
                int ended = 0;
                MPI_Test(&poll_, &ended, MPI_STATUS_IGNORE);
                if (ended != 0 && has_voted && all_say_yes_ != 0) return false;
                since = MPI_Wtime();
            } else if (MPI_Wtime() - since > seconds_before_vote) {
                vote(std::exchange(has_voted, true));
            }
        }
        return true;
    }

    /// Leaves no poll open. A rank is at most one behind the others.
    void close() {
        int most_votes = vote_count_;
        MPI_Allreduce(MPI_IN_PLACE, &most_votes, 1, MPI_INT, MPI_MAX, closing_);
        MPI_Wait(&poll_, MPI_STATUS_IGNORE);
        if (vote_count_ < most_votes) vote(false);
        MPI_Wait(&poll_, MPI_STATUS_IGNORE);
    }

private:
    void vote(bool yes) {
        ++vote_count_;
        all_say_yes_ = yes ? 1 : 0;
        MPI_Iallreduce(MPI_IN_PLACE, &all_say_yes_, 1, MPI_INT, MPI_MIN, ranks_, &poll_);
    }

    MPI_Comm ranks_ = MPI_COMM_NULL;
    /// The same ranks, for a call that must not be taken for a vote.
    MPI_Comm closing_ = MPI_COMM_NULL;
    MPI_Request poll_ = MPI_REQUEST_NULL;
    int all_say_yes_ = 0;
    int vote_count_ = 0;
};

/// Like MPI itself, it belongs to the process.
struct Watch {
    DeadlockPolls polls;
    ImpasseHandler give_up;
};

Watch& watch() {
    static Watch state;
    return state;
}

[[noreturn]] void give_up(const Error& cause) {
    watch().give_up(cause);
    std::abort();
}

Error deadlock() {
    return Error("this waits for ever: each of the other ranks has ended, or is waiting too",
                 "a rank has skipped a message or a collective call, perhaps after an error that it caught");
}

/// The kind is in the high bits, so an error has the largest codes.
constexpr int detail_bits = 56;

Integer code_of(CallKind kind, Integer detail) {
    return (static_cast<Integer>(kind) << detail_bits) + detail % (Integer{1} << detail_bits);
}

/// The largest and the least of the ranks' codes.
class RollCall {
public:
    RollCall(MPI_Comm ranks, Integer code) : extremes_{code, -code} {
        MPI_Iallreduce(MPI_IN_PLACE, extremes_.data(), 2, MPI_INT64_T, MPI_MAX, ranks, &request_);
    }
    RollCall(const RollCall&) = delete;
    RollCall& operator=(const RollCall&) = delete;

    bool is_over() {
        int over = 0;
        MPI_Test(&request_, &over, MPI_STATUS_IGNORE);
        return over != 0;
    }
    bool agrees() const { return extremes_[0] == -extremes_[1]; }
    bool has_error() const { return extremes_[0] >= code_of(CallKind::error, 0); }

private:
    std::array<Integer, 2> extremes_;
    MPI_Request request_ = MPI_REQUEST_NULL;
};

} // namespace

void start_watching(ImpasseHandler give_up) {
    watch().give_up = std::move(give_up);
    watch().polls.open();
}

void stop_watching() {
    watch().polls.close();
}

bool wait_unless_deadlocked(const std::function<bool()>& is_over) {
    return watch().polls.wait(is_over);
}

void wait_or_give_up(const std::function<bool()>& is_over) {
    if (!wait_unless_deadlocked(is_over)) give_up(deadlock());
}

void roll_call(MPI_Comm ranks, CallKind kind, Integer detail) {
    RollCall call(ranks, code_of(kind, detail));
    wait_or_give_up([&] { return call.is_over(); });
    if (call.agrees()) return;
    if (call.has_error()) give_up(Error(""));
    give_up(
        Error("the ranks are out of step: another makes a different collective call, or gives another size or root",
              "every rank must make the same collective calls in the same order, also after an error that it caught"));
}

void roll_call_after_error(MPI_Comm ranks, Integer place, const std::string& message, double most_seconds) {
    RollCall call(ranks, code_of(CallKind::error, place));
    const double deadline = MPI_Wtime() + most_seconds;
    wait_unless_deadlocked([&] { return call.is_over() || MPI_Wtime() > deadline; });
    if (!call.is_over() || !call.agrees())
        give_up(Error(message, "only some of the ranks met this error, so the run cannot go on, even under `catch`"));
}

} // namespace ritz
