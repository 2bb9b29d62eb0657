#include "algebra/multigrid/multigrid.hpp"

#include "algebra/multigrid/coarsest.hpp"
#include "algebra/multigrid/transfers.hpp"
#include "algebra/multigrid/upwinding.hpp"
#include "algebra/vector_operations.hpp"

#include <numeric>

namespace ritz {
namespace {

/// The scalar matrix of all ranks' nodes.
BlockMatrix whole_of(BlockMatrix scalars, const FineNodes& nodes, ThreadPool& pool) {
    const auto count = static_cast<Index>(nodes.positions.size());
    std::vector<Index> rows(count, no_index);
    for (Index row = 0; const Index node : nodes.own) rows[node] = row++;
    scalars = {count, count, {}, pool, [&](Index node, RowSum& entries) {
                   if (rows[node] == no_index) return;
                   scalars.for_each_in_row(
                       rows[node], [&](Index column, const double* entry) { entries.add(nodes.own[column], entry); });
               }};
    return nodes.seam.added_up(std::move(scalars), pool);
}

bool has_free_component(const FineNodes& nodes, int components) {
    std::vector<bool> is_held(components);
    for (std::size_t place = 0; place < nodes.held.size(); ++place)
        if (nodes.held[place]) is_held[place % components] = true;
    return std::ranges::count(is_held, false) > 0;
}

double entries_of(const BlockMatrix& matrix) {
    return static_cast<double>(matrix.block_count()) * matrix.shape().size();
}

Index cheap_to_factorise(double finest_entries) {
    return static_cast<Index>(std::clamp(0.4 * std::sqrt(finest_entries), 200.0, 4000.0));
}

} // namespace

Multigrid::Multigrid(BlockMatrix matrix, const FineNodes& nodes, MultigridSettings settings, ThreadPool& pool)
    : settings_(settings), pool_(pool), seam_(nodes.seam), components_(matrix.shape().width),
      may_drift_(components_ > 1 && has_free_component(nodes, components_)) {
    find_sign(matrix);
    double entries = entries_of(matrix);
    seam_.add_up({&entries, 1});
    settings_.most_factorised = std::max(settings.most_factorised, cheap_to_factorise(entries));

    Level& finest = levels_.emplace_back();
    add_smoother(finest, matrix, seam_);
    if (settings.only_smooths) return;

    std::vector<Point> positions;
    if (nodes.linear != nullptr) {
        finest.prolongation = componentwise_prolongation(*nodes.linear, components_, nodes.held, nodes.own, pool);
        positions = nodes.linear->positions;
    } else {
        Coarsening coarsening =
            aggregate(whole_of(traces_of(matrix, components_, pool), nodes, pool), nodes.positions, pool);
        finest.prolongation = rigid_prolongation(coarsening, nodes.positions, components_, components_,
                                                 settings.rotates, nodes.own, pool);
        positions = std::move(coarsening.positions);
    }
    matrix = coarsen(finest, matrix, seam_);
    add_coarse_levels(std::move(matrix), std::move(positions), entries);
}

/// Makes most of the diagonal positive.
void Multigrid::find_sign(BlockMatrix& matrix) {
    weights_.resize(std::size_t(matrix.row_count()) * components_);
    double balance = 0;
    for (Index node = 0; node < matrix.row_count(); ++node)
        if (const double* block = matrix.find(node, node))
            for (int i = 0; i < components_; ++i) {
                const double entry = weights_[node * components_ + i] = block[i * (components_ + 1)];
                balance += entry > 0 ? 1 : entry < 0 ? -1 : 0;
            }
    seam_.complete(weights_, components_);
    for (double& weight : weights_) weight = weight != 0 ? 1 / std::sqrt(std::abs(weight)) : 0;
    seam_.add_up({&balance, 1});
    if (balance >= 0) return;
    sign_ = -1;
    scale_rows(matrix, std::vector<double>(matrix.row_count(), -1), pool_);
}

void Multigrid::add_smoother(Level& level, const BlockMatrix& matrix, const Seam& seam) {
    const std::vector<double> damping =
        settings_.is_symmetric ? std::vector<double>() : sweep_damping(matrix, components_, seam, pool_);
    level.smoother = make_smoother(matrix, damping, seam, pool_);
    level.scratch.resize(std::size_t(matrix.row_count()) * matrix.shape().width);
}

BlockMatrix Multigrid::coarsen(Level& level, const BlockMatrix& matrix, const Seam& seam) {
    level.restriction = transpose(level.prolongation, pool_);
    return seam.added_up(product(level.restriction, product(matrix, level.prolongation, pool_), pool_), pool_);
}

void Multigrid::add_coarse_levels(BlockMatrix matrix, std::vector<Point> positions, double entries_above) {
    while (matrix.row_count() > 0) {
        const int size = matrix.shape().width;
        if (!settings_.is_symmetric) add_upwind_diffusion(matrix, components_, pool_);
        Level& level = levels_.emplace_back();
        level.b.resize(std::size_t(matrix.row_count()) * size);
        level.x.resize(level.b.size());
        if (std::ssize(level.b) <= settings_.most_factorised)
            level.factors = factorise_coarsest(matrix, positions, settings_.is_symmetric, may_drift_, pool_);
        if (level.factors) return;
        add_smoother(level, matrix, {});
        // A second visit is worth it where it costs little beside the level above.
        level.visits = 3 * entries_of(matrix) < entries_above ? 2 : 1;
        entries_above = entries_of(matrix);
        Coarsening coarsening = aggregate(traces_of(matrix, components_, pool_), positions, pool_);
        if (4 * Integer{coarsening.weights.column_count()} > 3 * Integer{matrix.row_count()}) return;
        std::vector<Index> all(matrix.row_count());
        std::iota(all.begin(), all.end(), 0);
        level.prolongation =
            rigid_prolongation(coarsening, positions, size, components_, settings_.rotates, all, pool_);
        matrix = coarsen(level, matrix, {});
        positions = std::move(coarsening.positions);
    }
}

void Multigrid::apply(std::span<const double> b, std::span<double> x) {
    cycle(0, b, x);
    if (sign_ < 0) std::ranges::transform(x, x.begin(), std::negate());
}

void Multigrid::multiply(std::span<const double> x, std::span<double> y) {
    std::ranges::fill(y, 0);
    levels_.front().smoother->find_residual(y, x, y);
    if (sign_ > 0) std::ranges::transform(y, y.begin(), std::negate());
}

void Multigrid::cycle(std::size_t number, std::span<const double> b, std::span<double> x) {
    Level& level = levels_[number];
    if (level.factors) return level.factors->solve(b, x, Orientation::plain);
    if (settings_.only_smooths) return level.smoother->start(b, x, {});
    level.smoother->start(b, x, level.scratch);
    if (number + 1 < levels_.size()) correct(number, level.scratch, x);
    level.smoother->improve(b, x, level.scratch);
    for (int visit = 1; visit < level.visits; ++visit) {
        level.smoother->find_residual(b, x, level.scratch);
        if (number + 1 < levels_.size()) correct(number, level.scratch, x);
        level.smoother->improve(b, x, level.scratch);
    }
}

void Multigrid::correct(std::size_t number, std::span<double> residual, std::span<double> x) {
    Level& coarse = levels_[number + 1];
    if (number == 0 && !seam_.is_counted_here()) std::fill_n(residual.begin(), seam_.count * components_, 0);
    std::ranges::fill(coarse.b, 0);
    levels_[number].restriction.add_product(1, residual, coarse.b, pool_);
    if (number == 0) seam_.add_up(coarse.b);
    cycle(number + 1, coarse.b, coarse.x);
    levels_[number].prolongation.add_product(1, coarse.x, x, pool_);
}

double Multigrid::bytes() const {
    double sum = 0;
    for (const Level& level : levels_)
        sum += (level.factors ? level.factors->bytes() : level.smoother->bytes()) + 2 * level.prolongation.bytes();
    return sum;
}

} // namespace ritz
