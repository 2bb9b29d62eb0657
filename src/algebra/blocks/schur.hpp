// An inverse for the Schur complement  S = D F^-1 G - C  of a flow's matrix  [F G; D C].
//
// With viscosity nu, a mass term a and a wind b, S^-1 has the symbol  nu + (a + i b.k) / k^2.  So
//     S^-1 r  ~  y + L^-1 (r + K y),   y = M^-1 r,
// where M is the pressure's mass matrix over nu, L = D W G its Laplacian with a mobility W, and K = D W E the
// divergence of W b y / nu. This joins the preconditioners of Cahouet and Chabart and of pressure convection-diffusion.
// W is the speed that a unit force gives. That is 1/a in a short time step, and in a narrow duct the mobility of
// lubrication theory, which the mass matrix alone misses. As products, L and K get their boundary conditions from G and
// D.
#pragma once

#include "algebra/blocks/packing.hpp"

namespace ritz {

/// Every rank must make it, and then has the whole of it.
class SchurInverse {
public:
    /// `velocity_cycle` is near the inverse of F. With Orientation::adjoint, it and the result are for the transpose.
    SchurInverse(const SparseMatrix<double>& matrix, const SystemModel& model, const Packing& packing,
                 Multigrid& velocity_cycle, Orientation orientation, ThreadPool& pool);

    void apply(std::span<const double> r, std::span<double> z);
    double bytes() const { return mass_->bytes() + laplacian_->bytes() + convection_.bytes(); }

private:
    ThreadPool& pool_;
    Orientation orientation_;
    std::optional<Multigrid> mass_;
    std::optional<Multigrid> laplacian_;
    /// K, or its transpose.
    BlockMatrix convection_;
    std::vector<double> first_, source_;
};

} // namespace ritz
