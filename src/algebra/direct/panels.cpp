#include "algebra/direct/panels.hpp"

#include <utility>

namespace ritz {
namespace {

/// Cuts the columns into panels. A panel takes in a column whose rows differ a little, and stores zeros for it.
template <class Scalar, class Column>
std::vector<Panel<Scalar>> cut_into_panels(std::span<const Integer> row_starts, const Column* columns) {
    constexpr Index widest = 32;
    const auto size = static_cast<Index>(row_starts.size() - 1);
    std::vector<Index> counts(size);
    std::vector<Index> shared_with_previous(size);
    for (Index row = 0; row < size; ++row) {
        for (Integer entry = row_starts[row]; entry < row_starts[row + 1]; ++entry) {
            ++counts[columns[entry]];
            if (entry > row_starts[row] && columns[entry - 1] == columns[entry] - 1)
                ++shared_with_previous[columns[entry]];
        }
    }
    std::vector<Panel<Scalar>> panels;
    double height = 0;
    double entries = 0;
    for (Index column = 0; column < size; ++column) {
        height += counts[column] - shared_with_previous[column];
        entries += counts[column];
        const double width = panels.empty() ? 0 : panels.back().width + 1;
        const double stored = width * height - width * (width - 1) / 2;
        if (shared_with_previous[column] > 0 && width <= widest && stored <= 1.1 * entries + 12) {
            ++panels.back().width;
        } else {
            panels.push_back({{.width = 1}, column});
            height = entries = counts[column];
        }
    }
    return panels;
}

} // namespace

template <class Scalar, class Column>
PanelMatrix<Scalar> gather_panels(std::span<const Integer> row_starts, const Column* columns, const Scalar* values) {
    PanelMatrix<Scalar> matrix{cut_into_panels<Scalar>(row_starts, columns)};
    const auto size = static_cast<Index>(row_starts.size() - 1);
    std::vector<Panel<Scalar>*> owners;
    for (Panel<Scalar>& panel : matrix.panels) owners.insert(owners.end(), panel.width, &panel);
    // Calls visit(panel, row, first entry, end) for the entries of each row in each panel.
    const auto for_each_piece = [&](auto visit) {
        for (Index row = 0; row < size; ++row) {
            for (Integer entry = row_starts[row]; entry < row_starts[row + 1];) {
                Panel<Scalar>& panel = *owners[columns[entry]];
                const Integer first = entry;
                while (entry < row_starts[row + 1] && columns[entry] < panel.first_column + panel.width) ++entry;
                visit(panel, row, first, entry);
            }
        }
    };
    for_each_piece(
        [&](Panel<Scalar>& panel, Index row, Integer, Integer) { panel.rows_below += owners[row] != &panel; });
    std::size_t row_count = 0;
    std::size_t value_count = 0;
    for (const Panel<Scalar>& panel : matrix.panels) value_count += panel.value_count();
    Arena& arena = matrix.storage.emplace_back(value_count * sizeof(Scalar));
    std::vector<Scalar*> targets;
    for (Panel<Scalar>& panel : matrix.panels) {
        panel.first_row = std::exchange(row_count, row_count + panel.rows_below);
        panel.values = targets.emplace_back(arena.take<Scalar>(panel.value_count()));
        std::fill_n(targets.back(), panel.value_count(), Scalar{});
    }
    matrix.rows.resize(row_count);
    std::vector<Index> rows_seen(matrix.panels.size());
    for_each_piece([&](Panel<Scalar>& panel, Index row, Integer first, Integer end) {
        Index place = row - panel.first_column;
        if (place >= panel.width) {
            Index& seen = rows_seen[&panel - matrix.panels.data()];
            matrix.rows[panel.first_row + seen] = row;
            place = panel.width + seen++;
        }
        Scalar* const target = targets[&panel - matrix.panels.data()];
        for (Integer entry = first; entry < end; ++entry)
            target[panel.position(place, static_cast<Index>(columns[entry] - panel.first_column))] = values[entry];
    });
    return matrix;
}

template PanelMatrix<double> gather_panels(std::span<const Integer>, const Index*, const double*);
template PanelMatrix<Complex> gather_panels(std::span<const Integer>, const Index*, const Complex*);
template PanelMatrix<double> gather_panels(std::span<const Integer>, const Integer*, const double*);
template PanelMatrix<Complex> gather_panels(std::span<const Integer>, const Integer*, const Complex*);

} // namespace ritz
