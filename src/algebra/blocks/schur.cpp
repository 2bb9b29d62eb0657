#include "algebra/blocks/schur.hpp"

#include "algebra/vector_operations.hpp"

namespace ritz {
namespace {

/// W, for each of this rank's nodes of the velocity.
std::vector<double> mobility_of(const SystemModel& model, const PackedBlock& velocity, Multigrid& cycle) {
    const NodeSet& set = *velocity.model.nodes;
    const FineNodes& nodes = velocity.nodes;
    const int width = velocity.model.components;
    const auto is_held = [&](std::size_t place) {
        return nodes.held[std::size_t(nodes.own[place / width]) * width + place % width];
    };
    std::vector<double> force(velocity.size());
    for (std::size_t place = 0; place < force.size(); ++place)
        force[place] = is_held(place) ? 0 : set.integrals[nodes.own[place / width]];
    std::vector<double> response(force.size());
    cycle.apply(force, response);

    std::vector<double> speeds(set.count());
    for (std::size_t place = nodes.seam.is_counted_here() ? 0 : nodes.seam.count * width; place < force.size(); ++place)
        if (!is_held(place)) speeds[nodes.own[place / width]] += std::abs(response[place]) / width;
    nodes.seam.add_up(speeds);
    const std::vector<double> all = model.mobility(speeds);
    std::vector<double> own;
    for (const Index node : nodes.own) own.push_back(cycle.sign() * all[node]);
    return own;
}

bool has_sound_diagonal(const BlockMatrix& matrix) {
    for (Index row = 0; row < matrix.row_count(); ++row)
        if (const double* entry = matrix.find(row, row); entry == nullptr || !std::isnormal(*entry)) return false;
    return true;
}

bool is_finite(const BlockMatrix& matrix) {
    double sum = 0;
    for (Index row = 0; row < matrix.row_count(); ++row)
        matrix.for_each_in_row(row, [&](Index /*column*/, const double* entry) { sum += *entry; });
    return std::isfinite(sum);
}

/// The matrices of the Schur complement, as they are for the system itself and not for its transpose.
class SchurParts {
public:
    SchurParts(const SparseMatrix<double>& matrix, const SystemModel& model, const Packing& packing,
               std::vector<double> mobility, ThreadPool& pool)
        : matrix_(matrix), packing_(packing), pressure_(packing.blocks().end()[-2]), velocity_(packing.blocks().back()),
          seam_(velocity_.nodes.seam), pool_(pool), mobility_(std::move(mobility)),
          divergence_(packing.block_of(matrix, pressure_, velocity_)),
          own_terms_(packing.block_of(matrix, pressure_, pressure_)) {
        if (const std::optional<MatrixShare<double>> terms = model.pressure_terms())
            terms_ = seam_.ranks ? terms->part() : terms->gather();
    }

    BlockMatrix laplacian() const { return less_own_terms(divergence_of(matrix_, mobility_)); }

    BlockMatrix convection() const {
        if (!terms_) return {};
        BlockMatrix matrix = seam_.added_up(divergence_of(*terms_, mobility_), pool_);
        return matrix.block_count() > 0 && is_finite(matrix) ? std::move(matrix) : BlockMatrix();
    }

    BlockMatrix mass() const {
        if (terms_)
            if (BlockMatrix matrix = less_own_terms(packing_.block_of(*terms_, pressure_, pressure_));
                has_sound_diagonal(matrix))
                return matrix;
        return less_own_terms(mass_from_entries());
    }

private:
    BlockMatrix less_own_terms(const BlockMatrix& share) const {
        return seam_.added_up(sum(share, -1, own_terms_, pool_), pool_);
    }

    /// This rank's share of D times the block of `source` that is where G is, with a weight on each of its rows.
    BlockMatrix divergence_of(const SparseMatrix<double>& source, std::span<const double> weights) const {
        BlockMatrix forces = seam_.completed(packing_.block_of(source, velocity_, pressure_), pool_);
        scale_rows(forces, weights, pool_);
        return product(divergence_, forces, pool_);
    }

    /// Where the form does not give the viscosity, the diagonal of D diag(F)^-1 G is near that of M.
    BlockMatrix mass_from_entries() const {
        const int width = velocity_.model.components;
        const std::vector<double> pivots = diagonal(matrix_);
        std::vector<double> weights(velocity_.node_count());
        for (std::size_t place = 0; place < velocity_.size(); ++place) {
            const std::size_t number = std::size_t(velocity_.nodes.own[place / width]) * width + place % width;
            const double pivot = velocity_.nodes.held[number] ? 0 : pivots[velocity_.model.unknowns[number]];
            if (double& weight = weights[place / width]; std::abs(pivot) > std::abs(weight)) weight = pivot;
        }
        seam_.complete(weights, 1);
        for (double& weight : weights) weight = weight != 0 ? 1 / weight : 0;
        const BlockMatrix full = divergence_of(matrix_, weights);
        return {full.row_count(), full.row_count(), {}, pool_, [&](Index row, RowSum& entries) {
                    if (const double* entry = full.find(row, row)) entries.add(row, entry);
                }};
    }

    const SparseMatrix<double>& matrix_;
    const Packing& packing_;
    const PackedBlock& pressure_;
    const PackedBlock& velocity_;
    const Seam& seam_;
    ThreadPool& pool_;
    std::vector<double> mobility_;
    /// This rank's shares of D and C.
    BlockMatrix divergence_;
    BlockMatrix own_terms_;
    MatrixPtr<double> terms_;
};

} // namespace

SchurInverse::SchurInverse(const SparseMatrix<double>& matrix, const SystemModel& model, const Packing& packing,
                           Multigrid& velocity_cycle, Orientation orientation, ThreadPool& pool)
    : pool_(pool), orientation_(orientation) {
    const SchurParts parts(matrix, model, packing, mobility_of(model, packing.blocks().back(), velocity_cycle), pool);
    const auto oriented = [&](BlockMatrix part) {
        return orientation == Orientation::plain ? std::move(part) : transpose(part, pool);
    };
    FineNodes nodes = packing.blocks().end()[-2].nodes;
    nodes.seam = {};
    mass_.emplace(parts.mass(), nodes, MultigridSettings{.only_smooths = true}, pool);
    laplacian_.emplace(oriented(parts.laplacian()), nodes, MultigridSettings{}, pool);
    convection_ = oriented(parts.convection());
    first_.resize(nodes.own.size());
}

void SchurInverse::apply(std::span<const double> r, std::span<double> z) {
    const bool is_plain = orientation_ == Orientation::plain;
    (is_plain ? mass_ : laplacian_)->apply(r, first_);
    source_.assign(r.begin(), r.end());
    if (convection_.row_count() > 0) convection_.add_product(1, first_, source_, pool_);
    (is_plain ? laplacian_ : mass_)->apply(source_, z);
    add_multiple<double>(1, first_, z);
}

} // namespace ritz
