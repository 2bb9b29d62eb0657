// A block-triangular preconditioner. The blocks are solved in turn, each with what the earlier ones exert on it:
// scalars such as a temperature by multigrid, a pressure by its Schur complement, and a velocity by multigrid.
#pragma once

#include "algebra/blocks/border.hpp"
#include "algebra/blocks/schur.hpp"

namespace ritz {

enum class Strength {
    usual,
    /// It factorises as fine a level as memory allows, and iterates on each block.
    great,
};

/// Every rank must make the same calls.
class BlockPreconditioner {
public:
    BlockPreconditioner(const MatrixShare<double>& matrix, const FreeUnknowns& free, const SystemModel& model,
                        Orientation orientation, Strength strength, ThreadPool& pool);

    const Packing& packing() const { return packing_; }
    Strength strength() const { return strength_; }
    /// The vectors are packed.
    void apply(std::span<const double> r, std::span<double> z);
    double bytes() const;

private:
    struct Stage {
        /// One of these two is set, except for a constant.
        std::optional<Multigrid> cycle;
        std::optional<SchurInverse> schur;
        /// With each earlier block.
        std::vector<BlockMatrix> couplings;
    };

    void apply_stages(std::span<const double> r, std::span<double> z);
    void iterate_on(const PackedBlock& block, Multigrid& cycle, std::span<const double> r, std::span<double> z) const;

    ThreadPool& pool_;
    Strength strength_;
    Packing packing_;
    std::vector<Stage> stages_;
    Bordering border_;
    std::vector<double> source_;
};

} // namespace ritz
