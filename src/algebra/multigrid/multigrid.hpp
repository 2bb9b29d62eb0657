// A multigrid cycle for a field that diffuses, or for a vector with its rigid motions, on all threads.
//
// An element of higher order is first coarsened to the linear one on the same mesh. Then aggregates of nodes become
// nodes, until few enough are left to factorise. Coarse matrices are P^T A P. The ranks of a team share the finest
// level, and each has the whole of the others.
#pragma once

#include "algebra/direct/factorisation.hpp"
#include "algebra/multigrid/aggregation.hpp"
#include "algebra/multigrid/smoother.hpp"

namespace ritz {

/// The nodes of the finest level, of all ranks.
struct FineNodes {
    /// In units of the mesh's size.
    std::span<const Point> positions;
    /// To the linear element; null if the nodes are those of one.
    const Coarsening* linear = nullptr;
    /// For each component of each node, whether a condition holds it.
    std::vector<bool> held;
    /// Those that this rank has, in the order of its matrix.
    std::vector<Index> own;
    Seam seam;
};

struct MultigridSettings {
    bool is_symmetric = true;
    /// The matrix has next to no energy in rotations, as one of symmetric gradients has.
    bool rotates = false;
    /// Without coarse levels, as for a mass matrix.
    bool only_smooths = false;
    /// A level of this many unknowns is factorised. Zero takes a size that costs little beside the finest level.
    Index most_factorised = 0;
};

/// Every rank of the seam must make the same calls.
class Multigrid {
public:
    /// The rows and columns of held components are zero. The diagonal may have either sign.
    Multigrid(BlockMatrix matrix, const FineNodes& nodes, MultigridSettings settings, ThreadPool& pool);

    /// A linear map near the inverse, and symmetric if the matrix is. Held components get any value.
    void apply(std::span<const double> b, std::span<double> x);
    /// y = A x, to single precision.
    void multiply(std::span<const double> x, std::span<double> y);
    /// Of the diagonal.
    double sign() const { return sign_; }
    /// For each unknown, a weight on its residual that evens out the sizes of the rows; 0 for a held one.
    std::span<const double> weights() const { return weights_; }
    double bytes() const;

private:
    struct Level {
        /// One of these two is set.
        std::unique_ptr<Smoother> smoother;
        std::unique_ptr<Factorisation<double>> factors;
        /// From and to the next level, if there is one.
        BlockMatrix prolongation;
        BlockMatrix restriction;
        std::vector<double> b, x, scratch;
        /// How many cycles it runs for each of the level above.
        int visits = 1;
    };

    void find_sign(BlockMatrix& matrix);
    BlockMatrix coarsen(Level& level, const BlockMatrix& matrix, const Seam& seam);
    void add_coarse_levels(BlockMatrix matrix, std::vector<Point> positions, double entries_above);
    void add_smoother(Level& level, const BlockMatrix& matrix, const Seam& seam);
    void correct(std::size_t number, std::span<double> residual, std::span<double> x);
    void cycle(std::size_t number, std::span<const double> b, std::span<double> x);

    MultigridSettings settings_;
    ThreadPool& pool_;
    Seam seam_;
    int components_;
    /// It is a vector, and no condition holds one of its components.
    bool may_drift_;
    /// The levels are those of the matrix times this.
    double sign_ = 1;
    std::vector<double> weights_;
    std::vector<Level> levels_;
};

} // namespace ritz
