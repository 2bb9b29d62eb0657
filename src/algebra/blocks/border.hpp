// Extends a preconditioner to the few unknowns that belong to the whole mesh, such as the multiplier of a mean.
//
// For [A b; c d] and M near A,  y = M^-1 b  and  s = d - c y  are found once. Then  z = M^-1 r  is corrected by
// t = (r' - c z) / s  times y, and t is the new unknown. Several are added one after another.
#pragma once

#include "algebra/blocks/packing.hpp"

namespace ritz {

/// Every rank must make the same calls. All vectors are packed.
class Bordering {
public:
    Bordering() = default;
    /// `inner` is M^-1, and leaves zeros for the border's unknowns.
    Bordering(const MatrixShare<double>& matrix, const Packing& packing, Orientation orientation,
              const VectorMap<double>& inner, ThreadPool& pool);

    /// `z` is what `inner` gave for `r`.
    void correct(std::span<const double> r, std::span<double> z, const VectorSpace& space) const;

private:
    struct Unknown {
        Index place = 0;
        /// c, y with -1 at its own place, and s.
        std::vector<double> row, response;
        double pivot = 0;
    };

    std::vector<Unknown> unknowns_;
};

} // namespace ritz
