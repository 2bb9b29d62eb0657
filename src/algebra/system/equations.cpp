#include "algebra/system/equations.hpp"

#include "base/assert.hpp"

namespace ritz {

void warn_if_unexplained(double unexplained, const SolverOptions& options) {
    if (unexplained > most_unexplained && !options.accepts_singular && options.warn)
        options.warn("the matrix is singular or nearly so, and the result does not solve the system: "
                     "a boundary condition may be missing");
}

template <class Scalar>
Equations<Scalar>::Equations(const MatrixShare<Scalar>& matrix, RowSummary<Scalar> rows, ThreadPool& pool)
    : pool_(pool), reduction_(matrix, rows), fields_(matrix.origin()) {
    fields_.split_at_gaps(free().rows, rows.others);
    std::vector<double> pivots = std::move(rows.others);
    for (const Index row : free().rows) {
        pivots[row] = magnitude(rows.diagonal[row]);
        has_positive_diagonal_ &= std::real(rows.diagonal[row]) > 0;
    }
    fields_.split_at_gaps(free().rows, pivots);
    row_sums_ = sum_by_field(matrix, Orientation::plain);
    blocks_ = block_sizes();
    balance_ = balance_blocks(blocks_);
}

template <class Scalar>
std::vector<double> Equations<Scalar>::sum_by_field(const MatrixShare<Scalar>& matrix, Orientation orientation) const {
    const std::size_t width = fields_.count();
    std::vector<double> sums(matrix.row_count() * width);
    const auto add_rows = [&](std::span<const Index> rows) {
        const SparsityPattern& pattern = *matrix.part()->pattern;
        const Scalar* const values = matrix.part()->values.data();
        for (const Index row : rows)
            for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
                const Index column = pattern.columns[entry];
                const auto [own, other] =
                    orientation == Orientation::plain ? std::pair(row, column) : std::pair(column, row);
                if (free().contains(column)) sums[own * width + fields_.of(other)] += magnitude(values[entry]);
            }
    };
    constexpr std::size_t rows_in_task = 4096;
    const std::span rows(free().rows);
    if (orientation == Orientation::adjoint)
        add_rows(rows);
    else
        pool_.run((rows.size() + rows_in_task - 1) / rows_in_task, [&](std::size_t task, int /*worker*/) {
            const std::span rest = rows.subspan(task * rows_in_task);
            add_rows(rest.first(std::min(rest.size(), rows_in_task)));
        });
    matrix.sum(std::span(sums));
    return sums;
}

template <class Scalar>
const std::vector<double>& Equations<Scalar>::sums_for(const LinearSystem<Scalar>& system) {
    RITZ_ASSERT(std::ssize(free().places) == system.matrix.row_count());
    if (system.orientation == Orientation::plain) return row_sums_;
    if (column_sums_.empty()) column_sums_ = sum_by_field(system.matrix, Orientation::adjoint);
    return column_sums_;
}

template <class Scalar>
BlockSizes Equations<Scalar>::block_sizes() const {
    const int count = fields_.count();
    BlockSizes blocks{std::vector<double>(count), std::vector<double>(count), std::vector<double>(count * count)};
    for (const Index row : free().rows) {
        ++blocks.row_counts[fields_.of(row)];
        add_multiple<double>(1, field_sums(row), std::span(blocks.sums).subspan(fields_.of(row) * count));
    }
    for (int field = 0; field < count; ++field)
        for (int other = 0; other < count; ++other)
            if (fields_.quantity_of(field) == fields_.quantity_of(other))
                blocks.quantity_counts[field] += blocks.row_counts[other];
    return blocks;
}

template <class Scalar>
Scaling Equations<Scalar>::scaling() const {
    if (balance_.rows.empty()) return {};
    const auto size = static_cast<Index>(free().places.size());
    return {fields_.spread(balance_.rows, size), fields_.spread(balance_.columns, size)};
}

template <class Scalar>
double Equations<Scalar>::bytes() const {
    return static_cast<double>(row_sums_.size() * sizeof(double) + 2 * free().places.size() * sizeof(Index));
}

template <class Scalar>
std::vector<double> Equations<Scalar>::sizes_to_iterate_by(const LinearSystem<Scalar>& system,
                                                           std::span<const Scalar> x) {
    const std::vector<double> actual = fields_.largest<Scalar>(x);
    std::vector<double> sizes = actual;
    const auto block = [&](int a, int b) {
        return system.orientation == Orientation::plain ? blocks_.sum(a, b) : blocks_.sum(b, a);
    };
    for (int field = 0; field < fields_.count(); ++field) {
        double forces = 0;
        // A constraint has fewer unknowns than what it constrains, and next to nothing on its own diagonal.
        for (int other = 0; other < fields_.count(); ++other)
            if (blocks_.quantity_counts[other] < blocks_.quantity_counts[field] &&
                block(other, other) * block(field, field) < block(field, other) * block(other, field))
                forces += block(field, other) * actual[other];
        if (block(field, field) > 0) sizes[field] = std::max(sizes[field], forces / block(field, field));
    }
    return sizes;
}

template <class Scalar>
std::vector<double> Equations<Scalar>::terms(const LinearSystem<Scalar>& system, std::span<const double> sizes) {
    const std::vector<double>& table = sums_for(system);
    std::vector<double> result(system.right_side.size());
    for (const Index row : free().rows)
        result[row] = magnitude(system.right_side[row]) + inner_product<double>(sums_in(table, row), sizes);
    return result;
}

template <class Scalar>
Verdict<Scalar> Equations<Scalar>::judge(const LinearSystem<Scalar>& system, std::span<const Scalar> x,
                                         std::span<const double> sizes) {
    const std::vector<double>& table = sums_for(system);

    Verdict<Scalar> verdict{std::vector<Scalar>(x.size()), std::vector<double>(x.size())};
    system.matrix.multiply(x, verdict.residual, pool_, system.orientation);
    reduction_.clear_held(verdict.residual);
    // For each field, the largest residual and the largest source, each beside its row's terms. A source is the right
    // side, or a field that this one does not act on.
    std::vector<double> errors(sizes.size());
    std::vector<double> sources(sizes.size());
    for (const Index row : free().rows) {
        const int field = fields_.of(row);
        double source = magnitude(system.right_side[row]);
        double own_terms = 0;
        for (int other = 0; const double sum : sums_in(table, row)) {
            ((balance_.circles[field] >> other & 1) != 0 ? own_terms : source) += sum * sizes[other];
            ++other;
        }
        const double residual = magnitude(verdict.residual[row] = system.right_side[row] - verdict.residual[row]);
        const double terms = verdict.terms[row] = source + own_terms;
        if (!std::isfinite(residual))
            return {std::move(verdict.residual), std::move(verdict.terms), HUGE_VAL, HUGE_VAL};
        if (residual > errors[field] * terms) errors[field] = residual / terms;
        if (source > sources[field] * terms) sources[field] = source / terms;
    }
    for (int field = 0; field < fields_.count(); ++field) {
        double source = 0;
        for (int other = 0; other < fields_.count(); ++other)
            if ((balance_.circles[field] >> other & 1) != 0) source = std::max(source, sources[other]);
        verdict.backward_error = std::max(verdict.backward_error, errors[field]);
        if (source == 0) continue;
        constexpr double drowned_share = 1e-12;
        verdict.unexplained = std::max(verdict.unexplained, errors[field] / source);
        if (source < drowned_share) verdict.drowned = std::max(verdict.drowned, errors[field] / source);
    }
    return verdict;
}

template <class Scalar>
double Equations<Scalar>::componentwise_error(const LinearSystem<Scalar>& system, std::span<const Scalar> x,
                                              std::span<const Scalar> residual) const {
    std::vector<double> sizes(x.size());
    std::transform(x.begin(), x.end(), sizes.begin(), magnitude<Scalar>);
    const std::vector<double> terms = system.matrix.term_sizes(sizes, system.orientation);
    double error = 0;
    for (const Index row : free().rows)
        if (const double size = terms[row] + magnitude(system.right_side[row]); std::isnormal(size))
            error = std::max(error, magnitude(residual[row]) / size);
    return error;
}

template <class Scalar>
std::vector<double> Equations<Scalar>::drive(const LinearSystem<Scalar>& system, std::span<const Scalar> x,
                                             std::span<const double> sizes) {
    // A field's terms may cancel, as those of a divergence do. They still count for this share of their sizes.
    constexpr double least_share = 1e-3;
    const std::vector<double>& table = sums_for(system);

    std::vector<double> drives(x.size());
    std::transform(system.right_side.begin(), system.right_side.end(), drives.begin(), magnitude<Scalar>);
    if (fields_.count() == 1) return drives;
    std::vector<Scalar> alone(x.size());
    std::vector<Scalar> image(x.size());
    for (int field = 0; field < fields_.count(); ++field) {
        if (sizes[field] == 0) continue;
        for (Index unknown = 0; unknown < std::ssize(x); ++unknown)
            alone[unknown] = fields_.of(unknown) == field ? x[unknown] : 0;
        system.matrix.multiply(alone, image, pool_, system.orientation);
        for (const Index row : free().rows)
            if (fields_.of(row) != field)
                drives[row] += std::max(magnitude(image[row]), least_share * sums_in(table, row)[field] * sizes[field]);
    }
    return drives;
}

template class Equations<double>;
template class Equations<Complex>;

} // namespace ritz
