// Fields that a system fixes only up to a constant, or but for a tiny penalty: the pressure in a closed box, or the
// solution of a Neumann problem. No residual shows such a constant, so it is found from the sum of the equations.
//
// With e the constant on a connected piece, A e = a and A^T e = w lie in its own field. Then x = y + c e, where
// c = e.b / e.a,  A y = b - c a  and  w.y = 0. Where a is only rounding, c is 0 and y has the mean 0.
#pragma once

#include "algebra/blocks/packing.hpp"
#include "algebra/system/equations.hpp"

namespace ritz {

class FloatingConstants {
public:
    /// Every rank must call it.
    FloatingConstants(const LinearSystem<double>& system, const Equations<double>& equations, const Packing& packing,
                      ThreadPool& pool);

    /// Takes c a from `b`, and gives each piece's c.
    std::vector<double> balance(std::span<double> b) const;
    /// Makes `x` the y of these, plus the `levels` if there are any.
    void set_levels(std::span<double> x, std::span<const double> levels = {}) const;
    /// The same as balance, for a packed vector. Every rank must call it.
    void balance_packed(std::span<double> image, const Packing& packing) const;

private:
    struct Piece {
        std::vector<Index> unknowns;
        /// e; and a and w, each divided by its product with e.
        std::vector<double> constant, image, weights;
        /// e.a, or 0 if the matrix is singular.
        double energy = 0;
    };

    void add_pieces(const LinearSystem<double>& system, const Equations<double>& equations, const Packing& packing,
                    const ModelBlock& block, ThreadPool& pool);

    std::vector<Piece> pieces_;
};

} // namespace ritz
