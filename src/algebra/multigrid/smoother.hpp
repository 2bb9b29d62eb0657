// Symmetric Gauss-Seidel by nodes, on all threads and ranks.
//
// With A = L + D + U in the order of the sweep, one step adds  M^-1 (b - A x)  to x, where  M = (E + L) E^-1 (E + U).
// E is D, enlarged where convection would make the sweep unstable. Runs of nodes are coloured so that those of one
// colour are not coupled, and the seam comes last. So the result is that of one serial sweep.
#pragma once

#include "algebra/multigrid/block_matrix.hpp"

namespace ritz {

/// Every rank of the seam must make the same calls. An unknown with a zero on the diagonal is left alone.
class Smoother {
public:
    virtual ~Smoother() = default;

    /// One step from zero. It also gives b - A x, unless `residual` is empty.
    virtual void start(std::span<const double> b, std::span<double> x, std::span<double> residual) = 0;
    virtual void improve(std::span<const double> b, std::span<double> x, std::span<double> scratch) = 0;
    /// `residual` may be `b`.
    virtual void find_residual(std::span<const double> b, std::span<const double> x, std::span<double> residual) = 0;
    virtual double bytes() const = 0;
};

/// The diagonal is positive. The entries are kept in single precision.
/// `damping`, which may be empty, has for each node the share by which E enlarges the diagonal.
std::unique_ptr<Smoother> make_smoother(const BlockMatrix& matrix, std::span<const double> damping, const Seam& seam,
                                        ThreadPool& pool);

} // namespace ritz
