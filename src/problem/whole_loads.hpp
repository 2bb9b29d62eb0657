// Tells whether a right side that gives ties their values is still as a form gave it.
//
// Such a value hides any load that is added to its row afterwards, and the rows that it is tied to then lack their
// share.
#pragma once

#include "algebra/sparse/origin.hpp"

#include <set>

namespace ritz {

class WholeLoads {
public:
    template <class Scalar>
    void remember(std::span<const Scalar> vector);

    /// False if `b` has a value for one of the ties, and holds no multiple of a remembered vector.
    template <class Scalar>
    bool are_kept(std::span<const Tie> ties, std::span<const Scalar> b) const;

private:
    std::set<double> signatures_;
};

} // namespace ritz
