#include "algebra/sparse/real_parts.hpp"

#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/row_builder.hpp"

namespace ritz {
namespace {

std::vector<Index> both_parts(const std::vector<Index>& rows) {
    std::vector<Index> parts;
    for (const Index row : rows) parts.insert(parts.end(), {2 * row, 2 * row + 1});
    return parts;
}

/// The weight a + ib gives the real part a x - b y, and the imaginary part b x + a y.
std::vector<Tie> ties_of_parts(const std::vector<Tie>& ties) {
    std::vector<Tie> parts;
    for (const Tie& tie : ties)
        for (const int part : {0, 1}) {
            Tie& own = parts.emplace_back(Tie{.row = 2 * tie.row + part, .scale = tie.scale});
            for (const auto& [column, weight] : tie.terms) {
                own.terms.push_back({2 * column + part, weight.real()});
                if (weight.imag() != 0)
                    own.terms.push_back({2 * column + 1 - part, part == 0 ? -weight.imag() : weight.imag()});
            }
        }
    return parts;
}

OriginPtr origin_of_parts(const MatrixOrigin& whole) {
    const auto origin = std::make_shared<MatrixOrigin>();
    origin->penalised = both_parts(whole.penalised);
    origin->cleared = both_parts(whole.cleared);
    origin->ties = ties_of_parts(whole.ties);
    origin->form = whole.form;
    if (!whole.layout || 2 * whole.layout->count() > FieldLayout::most_fields) return origin;
    FieldLayout layout;
    for (const int field : whole.layout->fields)
        for (const int part : {0, 1}) layout.fields.push_back(2 * field + part);
    for (const int quantity : whole.layout->quantities) layout.quantities.insert(layout.quantities.end(), 2, quantity);
    layout.lone = both_parts(whole.layout->lone);
    origin->layout = std::make_shared<FieldLayout>(std::move(layout));
    return origin;
}

} // namespace

SparseMatrix<double> real_equivalent(const SparseMatrix<Complex>& along_real,
                                     const SparseMatrix<Complex>& along_imaginary) {
    const Integer entry_count = 2 * (std::ssize(along_real.values) + std::ssize(along_imaginary.values));
    RowBuilder<double> builder(2 * Integer{along_real.row_count()}, 2 * Integer{along_real.column_count()},
                               entry_count);
    std::vector<std::pair<Index, Complex>> entries;
    for (Index row = 0; row < along_real.row_count(); ++row) {
        entries.clear();
        for_each_in_row(along_real, row, [&](Index column, Complex value) { entries.emplace_back(2 * column, value); });
        for_each_in_row(along_imaginary, row, [&](Index column, Complex value) {
            entries.emplace_back(2 * column + 1, Complex(-value.imag(), value.real()));
        });
        std::ranges::sort(entries, {}, &std::pair<Index, Complex>::first);
        for (const bool imaginary : {false, true}) {
            for (const auto& [column, value] : entries) builder.append(column, imaginary ? value.imag() : value.real());
            builder.end_row();
        }
    }
    SparseMatrix<double> real = builder.finish();
    if (along_real.origin) real.origin = origin_of_parts(*along_real.origin);
    return real;
}

} // namespace ritz
