#include "algebra/blocks/floating.hpp"

#include "algebra/sparse/row_builder.hpp"

namespace ritz {
namespace {

/// Beside the terms that it is the sum of, less than this is rounding.
constexpr double rounding = 1e-14;

/// A e and A^T e, for the constants `e` of one block on all pieces at once.
class ConstantImages {
public:
    ConstantImages(const LinearSystem<double>& system, const Equations<double>& equations, const ModelBlock& block,
                   ThreadPool& pool)
        : equations_(equations), constant_(system.right_side.size()), plain_(constant_.size()),
          adjoint_(constant_.size()), adjoint_sizes_(constant_.size()) {
        for (std::size_t node = 0; node < block.unknowns.size(); ++node) {
            const Index row = block.unknowns[node];
            if (!equations.free().contains(row)) continue;
            own_fields_ |= 1U << equations.fields().of(row);
            const double weight = constant_[row] = block.nodes->constant[node];
            for_each_in_row(*system.matrix.part(), row, [&](Index column, double value) {
                adjoint_[column] += weight * value;
                adjoint_sizes_[column] += std::abs(weight * value);
            });
        }
        system.matrix.multiply(constant_, plain_, pool);
        system.matrix.sum(std::span(adjoint_));
        system.matrix.sum(std::span(adjoint_sizes_));
    }

    double of(Orientation orientation, Index row) const {
        return orientation == Orientation::plain ? plain_[row] : adjoint_[row];
    }

    /// Of a row's entries in this block.
    double size_of(Index row) const {
        double sum = 0;
        for (int field = 0; const double size : equations_.field_sums(row))
            sum += (own_fields_ >> field++ & 1) != 0 ? size : 0;
        return sum;
    }

    bool reach(Index row, double share) const {
        return std::abs(plain_[row]) > share * size_of(row) || std::abs(adjoint_[row]) > share * adjoint_sizes_[row];
    }

private:
    const Equations<double>& equations_;
    std::uint32_t own_fields_ = 0;
    std::vector<double> constant_, plain_, adjoint_, adjoint_sizes_;
};

/// Whether each piece is without a condition on this scalar. A pressure that meets no free velocity holds no other.
std::vector<bool> unconditioned_pieces(const ModelBlock& block, const FreeUnknowns& free) {
    std::vector<bool> floats(block.nodes->piece_count, true);
    for (std::size_t node = 0; node < block.unknowns.size(); ++node)
        if (block.role != BlockRole::pressure && !free.contains(block.unknowns[node]))
            floats[block.nodes->pieces[node]] = false;
    return floats;
}

/// Strikes out the pieces on which another field feels the constant, as a velocity does at an outlet. A term in a
/// scalar's own rows does so only if it is more than a penalty.
void strike_out_felt(std::vector<bool>& floats, const ModelBlock& block, const ConstantImages& images,
                     const Packing& packing, const FreeUnknowns& free) {
    constexpr double penalty = 1e-7;
    for (const PackedBlock& packed : packing.blocks()) {
        const ModelBlock& other = packed.model;
        if (&other == &block && block.role == BlockRole::pressure) continue;
        for (std::size_t number = 0; number < other.unknowns.size(); ++number) {
            const Index row = other.unknowns[number];
            if (!free.contains(row) || !images.reach(row, &other == &block ? penalty : 100 * rounding)) continue;
            if (other.nodes->piece_count != block.nodes->piece_count) return floats.assign(floats.size(), false);
            floats[other.nodes->pieces[number / other.components]] = false;
        }
    }
}

double product_over(std::span<const Index> unknowns, std::span<const double> factors, std::span<const double> vector) {
    double sum = 0;
    for (std::size_t i = 0; i < unknowns.size(); ++i) sum += factors[i] * vector[unknowns[i]];
    return sum;
}

void add_over(std::span<const Index> unknowns, double factor, std::span<const double> values,
              std::span<double> vector) {
    for (std::size_t i = 0; i < unknowns.size(); ++i) vector[unknowns[i]] += factor * values[i];
}

} // namespace

FloatingConstants::FloatingConstants(const LinearSystem<double>& system, const Equations<double>& equations,
                                     const Packing& packing, ThreadPool& pool) {
    for (const PackedBlock& block : packing.blocks())
        if (block.model.role == BlockRole::scalar || block.model.role == BlockRole::pressure)
            add_pieces(system, equations, packing, block.model, pool);
}

void FloatingConstants::add_pieces(const LinearSystem<double>& system, const Equations<double>& equations,
                                   const Packing& packing, const ModelBlock& block, ThreadPool& pool) {
    std::vector<bool> floats = unconditioned_pieces(block, equations.free());
    if (std::ranges::count(floats, true) == 0) return;
    const ConstantImages images(system, equations, block, pool);
    strike_out_felt(floats, block, images, packing, equations.free());

    const NodeSet& nodes = *block.nodes;

    std::vector<std::vector<Index>> members(nodes.piece_count);
    for (Index node = 0; node < nodes.count(); ++node)
        if (floats[nodes.pieces[node]] && equations.free().contains(block.unknowns[node]))
            members[nodes.pieces[node]].push_back(node);
    for (const std::vector<Index>& own : members) {
        if (own.empty()) continue;
        Piece& piece = pieces_.emplace_back();
        double size = 0;
        for (const Index node : own) {
            piece.unknowns.push_back(block.unknowns[node]);
            piece.constant.push_back(nodes.constant[node]);
            piece.energy += nodes.constant[node] * images.of(system.orientation, block.unknowns[node]);
            size += images.size_of(block.unknowns[node]);
        }
        if (std::abs(piece.energy) <= rounding * size) piece.energy = 0;
        for (const Index node : own) {
            piece.image.push_back(piece.energy != 0 ? images.of(system.orientation, block.unknowns[node])
                                                    : nodes.integrals[node]);
            piece.weights.push_back(piece.energy != 0 ? images.of(opposite(system.orientation), block.unknowns[node])
                                                      : nodes.integrals[node]);
        }
        for (std::vector<double>* vector : {&piece.image, &piece.weights}) {
            const double total = inner_product<double>(piece.constant, *vector);
            for (double& entry : *vector) entry /= total;
        }
    }
}

std::vector<double> FloatingConstants::balance(std::span<double> b) const {
    std::vector<double> levels;
    for (const Piece& piece : pieces_) {
        const double excess = product_over(piece.unknowns, piece.constant, b);
        double size = 0;
        for (const Index unknown : piece.unknowns) size += std::abs(b[unknown]);
        add_over(piece.unknowns, -excess, piece.image, b);
        // If little is left, the rounding of that step is large beside it.
        add_over(piece.unknowns, -product_over(piece.unknowns, piece.constant, b), piece.image, b);
        levels.push_back(piece.energy != 0 && std::abs(excess) > rounding * size ? excess / piece.energy : 0);
    }
    return levels;
}

void FloatingConstants::set_levels(std::span<double> x, std::span<const double> levels) const {
    for (std::size_t number = 0; const Piece& piece : pieces_) {
        const double level = levels.empty() ? 0 : levels[number++];
        add_over(piece.unknowns, level - product_over(piece.unknowns, piece.weights, x), piece.constant, x);
    }
}

void FloatingConstants::balance_packed(std::span<double> image, const Packing& packing) const {
    if (pieces_.empty()) return;
    std::vector<double> excesses;
    for (const Piece& piece : pieces_) {
        double& excess = excesses.emplace_back();
        for (std::size_t i = 0; i < piece.unknowns.size(); ++i)
            if (const Index place = packing.place_of(piece.unknowns[i]);
                place != no_index && packing.space().counts(place))
                excess += piece.constant[i] * image[place];
    }
    packing.space().add_up(excesses);
    for (std::size_t number = 0; const Piece& piece : pieces_) {
        for (std::size_t i = 0; i < piece.unknowns.size(); ++i)
            if (const Index place = packing.place_of(piece.unknowns[i]); place != no_index)
                image[place] -= excesses[number] * piece.image[i];
        ++number;
    }
}

} // namespace ritz
