// Follows the residuals of an iteration, and foresees from their recent fall whether it is worth going on.
#pragma once

#include "base/numbers.hpp"

#include <vector>

namespace ritz {

/// In iterations.
struct Patience {
    /// GMRES may linger before it falls, so this many are granted in any case.
    double least = 0;
    /// After those, it stops if it foresees more than this in all.
    double most = 0;
};

class Pace {
public:
    /// `spent` iterations came before.
    Pace(double start, double target, Patience patience, Integer spent)
        : lowest_{start}, target_(target), patience_(patience), spent_(spent) {}

    void record(double residual);

    bool has_arrived() const { return lowest_.back() <= target_; }
    bool is_hopeless() const;
    /// Powers of ten so far, and their share of those that are needed.
    double decades() const;
    double share_done() const;

private:
    /// The lowest residual up to each iteration. That of CG may rise for a while.
    std::vector<double> lowest_;
    double target_;
    Patience patience_;
    Integer spent_;
};

} // namespace ritz
