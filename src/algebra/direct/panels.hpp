// A sparse triangular factor as dense panels, laid out so that a solve reads its memory in one stream.
#pragma once

#include "algebra/direct/factor_memory.hpp"
#include "base/numbers.hpp"

#include <algorithm>
#include <span>

namespace ritz {

/// Adjacent columns of a lower triangular matrix: a triangle on the diagonal, and some rows below it. They are stored
/// in strips of four columns, each from its diagonal down in tiles of four rows, and each tile by columns.
/// The last strip may be narrower, and zeros fill the last tile.
struct PanelShape {
    static constexpr Index tile = 4;

    Index height() const { return width + rows_below; }
    Index padded_height() const { return (height() + tile - 1) & -tile; }
    Index strip_width(Index first) const { return std::min(tile, width - first); }
    std::size_t strip_start(Integer first) const { return first * padded_height() - first * (first - tile) / 2; }
    std::size_t position(Index row, Index column) const {
        const Index first = column & -tile;
        return strip_start(first) + Integer{(row & -tile) - first} * strip_width(first) + column % tile * tile +
               row % tile;
    }
    std::size_t value_count() const {
        const Index first = width & -tile;
        return strip_start(first) + Integer{padded_height() - first} * strip_width(first);
    }
    /// What it costs in a solve, counted in entries.
    double reads() const { return (width + 2.0) * (rows_below + width / 2.0 + 8); }

    Index width = 0;
    Index rows_below = 0;
};

template <class Scalar>
struct Panel : PanelShape {
    Index first_column = 0;
    /// Where the numbers of its rows below start.
    std::size_t first_row = 0;
    const Scalar* values = nullptr;
};

/// Its diagonal is taken to be 1, whatever is stored there and above.
template <class Scalar>
struct PanelMatrix {
    std::vector<Panel<Scalar>> panels;
    std::vector<Index> rows;
    std::vector<Arena> storage;
    /// Each panel's rows are columns or rows of the panel that has the least of them. UMFPACK's are not all.
    bool is_tree = false;
};

/// From a lower triangular matrix in compressed rows, with increasing columns and a full diagonal.
template <class Scalar, class Column>
PanelMatrix<Scalar> gather_panels(std::span<const Integer> row_starts, const Column* columns, const Scalar* values);

enum class Sweep { forward, backward };

/// Takes the panels' steps of x = L^-1 x, or backward those of x = L^-T x, without conjugation.
/// `scratch` has room for the padded height of each.
void sweep(Sweep direction, std::span<const Panel<double>> panels, const Index* rows, double* x, double* scratch);
void sweep(Sweep direction, std::span<const Panel<Complex>> panels, const Index* rows, Complex* x, Complex* scratch);

} // namespace ritz
