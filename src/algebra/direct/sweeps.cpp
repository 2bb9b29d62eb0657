// The inner loops of a triangular solve. They wait for memory, so vectors of four numbers are wide enough.
#include "algebra/direct/panels.hpp"

#include "base/platform/clones.hpp"

#include <array>

#ifdef RITZ_HAS_CLONES
#define RITZ_WIDE_VECTORS __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define RITZ_WIDE_VECTORS
#endif

namespace ritz {
namespace {

using Vector [[gnu::vector_size(32), gnu::may_alias, gnu::aligned(8)]] = double;

constexpr Index tile = PanelShape::tile;

/// `Width` columns of a panel, from their diagonal down, and the entries of `x` in those rows.
template <class Scalar, int Width>
struct Strip {
    /// In a column of a tile.
    static constexpr int vectors = tile * sizeof(Scalar) / sizeof(Vector);

    const Scalar* values;
    Scalar* x;
    Index tile_count;

    const Vector* tile_at(Index number) const {
        return reinterpret_cast<const Vector*>(values) + number * Width * vectors;
    }
    Vector* x_at(Index number) const { return reinterpret_cast<Vector*>(x) + number * vectors; }

    /// The processor's own prefetching starts anew at each page, and does not look far enough ahead.
    static void prefetch(const Vector* entries, int direction) {
        constexpr int distance = 3072 / sizeof(Vector);
        for (int i = 0; i < Width * vectors; i += 2) __builtin_prefetch(entries + direction * distance + i, 0, 3);
    }

    void eliminate() const {
        prefetch(tile_at(0), 1);
        std::array<Scalar, tile> head;
        for (int row = 0; row < tile; ++row) {
            head[row] = x[row];
            for (int k = 0; k < std::min(row, Width); ++k) head[row] -= values[k * tile + row] * head[k];
            x[row] = head[row];
        }
        for (Index number = 1; number < tile_count; ++number) {
            const Vector* const entries = tile_at(number);
            prefetch(entries, 1);
            for (int part = 0; part < vectors; ++part) {
                Vector rest = x_at(number)[part];
                for (int k = 0; k < Width; ++k) rest -= entries[k * vectors + part] * std::real(head[k]);
                if constexpr (is_complex<Scalar>) {
                    Vector turned = entries[part] * head[0].imag();
                    for (int k = 1; k < Width; ++k) turned += entries[k * vectors + part] * head[k].imag();
                    rest += Vector{turned[1], turned[0], turned[3], turned[2]} * Vector{1, -1, 1, -1};
                }
                x_at(number)[part] = rest;
            }
        }
    }

    /// The transpose of `eliminate`.
    void substitute() const {
        Vector straight[Width] = {};
        [[maybe_unused]] Vector crossed[Width] = {};
        for (Index number = tile_count - 1; number > 0; --number) {
            const Vector* const entries = tile_at(number);
            prefetch(entries, -1);
            for (int part = 0; part < vectors; ++part) {
                const Vector known = x_at(number)[part];
                for (int k = 0; k < Width; ++k) {
                    straight[k] += entries[k * vectors + part] * known;
                    if constexpr (is_complex<Scalar>)
                        crossed[k] += entries[k * vectors + part] * Vector{known[1], known[0], known[3], known[2]};
                }
            }
        }
        prefetch(tile_at(0), -1);
        std::array<Scalar, tile> head;
        std::copy_n(x, tile, head.begin());
#pragma GCC unroll 4
        for (int k = Width - 1; k >= 0; --k) {
            const Vector& a = straight[k];
            const Vector& b = crossed[k];
            if constexpr (is_complex<Scalar>)
                head[k] -= Complex((a[0] + a[2]) - (a[1] + a[3]), (b[0] + b[2]) + (b[1] + b[3]));
            else
                head[k] -= (a[0] + a[2]) + (a[1] + a[3]);
            for (int row = tile - 1; row > k; --row) head[k] -= values[k * tile + row] * head[row];
        }
        std::copy_n(head.begin(), tile, x);
    }
};

template <Sweep Direction, int Width, class Scalar>
void sweep_strip(const Panel<Scalar>& panel, Index first, Scalar* column) {
    const Strip<Scalar, Width> strip{panel.values + panel.strip_start(first), column + first,
                                     (panel.padded_height() - first) / tile};
    if constexpr (Direction == Sweep::forward)
        strip.eliminate();
    else
        strip.substitute();
}

template <Sweep Direction, class Scalar>
void sweep_narrow_strip(const Panel<Scalar>& panel, Scalar* column) {
    const Index first = panel.width & -tile;
    switch (panel.width - first) {
    case 1: return sweep_strip<Direction, 1>(panel, first, column);
    case 2: return sweep_strip<Direction, 2>(panel, first, column);
    case 3: return sweep_strip<Direction, 3>(panel, first, column);
    default: return;
    }
}

/// A real panel of one strip, as most are. It is applied to `x` in place: copying its rows would cost more than the
/// arithmetic.
template <int Width>
struct NarrowPanel {
    const Panel<double>& panel;
    const Index* rows;
    double* x;

    const Vector* tile_at(Index first_row) const {
        return reinterpret_cast<const Vector*>(panel.values + first_row * Width);
    }
    /// Rows of the panel that do not exist stand for the last, and `below_triangle` clears what they add.
    double& entry(Index row) const { return x[rows[std::min(row - Width, panel.rows_below - 1)]]; }
    Vector below_triangle(Index first_row, Vector values) const {
        const Vector row = Vector{0, 1, 2, 3} + static_cast<double>(first_row);
        return row < static_cast<double>(Width + panel.rows_below) ? values : Vector{};
    }

    void eliminate() const {
        Strip<double, Width>::prefetch(tile_at(0), 1);
        double* const own = x + panel.first_column;
        std::array<double, Width> head;
        for (int row = 0; row < Width; ++row) {
            head[row] = own[row];
            for (int k = 0; k < row; ++k) head[row] -= panel.values[k * tile + row] * head[k];
            own[row] = head[row];
        }
        const auto update = [&](Index first_row, int first_lane) {
            Vector sum = tile_at(first_row)[0] * head[0];
            for (int k = 1; k < Width; ++k) sum += tile_at(first_row)[k] * head[k];
            sum = below_triangle(first_row, sum);
            for (int lane = first_lane; lane < tile; ++lane) entry(first_row + lane) -= sum[lane];
        };
        update(0, Width);
        for (Index first_row = tile; first_row < Width + panel.rows_below; first_row += tile) {
            Strip<double, Width>::prefetch(tile_at(first_row), 1);
            update(first_row, 0);
        }
    }

    void substitute() const {
        Vector sums[Width] = {};
        const auto add = [&](Index first_row, int first_lane) {
            Strip<double, Width>::prefetch(tile_at(first_row), -1);
            const auto known = [&](int lane) { return lane < first_lane ? 0 : entry(first_row + lane); };
            const Vector all = below_triangle(first_row, Vector{known(0), known(1), known(2), known(3)});
            for (int k = 0; k < Width; ++k) sums[k] += tile_at(first_row)[k] * all;
        };
        for (Index first_row = panel.padded_height() - tile; first_row > 0; first_row -= tile) add(first_row, 0);
        std::array<double, Width> head;
        double* const own = x + panel.first_column;
        for (int k = Width - 1; k >= 0; --k) {
            head[k] = own[k] - ((sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]));
            for (int row = tile - 1; row >= Width; --row)
                if (row < panel.height()) head[k] -= panel.values[k * tile + row] * entry(row);
            for (int row = Width - 1; row > k; --row) head[k] -= panel.values[k * tile + row] * head[row];
            own[k] = head[k];
        }
    }
};

/// False if the panel is not one.
template <Sweep Direction, class Scalar>
bool sweep_narrow_panel(const Panel<Scalar>& panel, const Index* rows, Scalar* x) {
    if constexpr (!is_complex<Scalar>) {
        const auto apply = [](const auto& narrow) {
            Direction == Sweep::forward ? narrow.eliminate() : narrow.substitute();
            return true;
        };
        switch (panel.rows_below > 0 ? panel.width : 0) {
        case 1: return apply(NarrowPanel<1>{panel, rows, x});
        case 2: return apply(NarrowPanel<2>{panel, rows, x});
        case 3: return apply(NarrowPanel<3>{panel, rows, x});
        case 4: return apply(NarrowPanel<4>{panel, rows, x});
        default: break;
        }
    }
    return false;
}

/// Both work on a dense copy of the panel's rows.
template <class Scalar>
void eliminate(const Panel<Scalar>& panel, const Index* rows, Scalar* x, Scalar* column) {
    if (sweep_narrow_panel<Sweep::forward>(panel, rows, x)) return;
    Scalar* const head = x + panel.first_column;
    std::fill_n(column, panel.padded_height(), Scalar{});
    std::copy_n(head, panel.width, column);
    for (Index first = 0; first + tile <= panel.width; first += tile)
        sweep_strip<Sweep::forward, tile>(panel, first, column);
    sweep_narrow_strip<Sweep::forward>(panel, column);
    std::copy_n(column, panel.width, head);
    for (Index i = 0; i < panel.rows_below; ++i) x[rows[i]] += column[panel.width + i];
}

template <class Scalar>
void substitute(const Panel<Scalar>& panel, const Index* rows, Scalar* x, Scalar* column) {
    if (sweep_narrow_panel<Sweep::backward>(panel, rows, x)) return;
    Scalar* const head = x + panel.first_column;
    std::fill_n(column + panel.padded_height() - tile, tile, Scalar{});
    std::copy_n(head, panel.width, column);
    for (Index i = 0; i < panel.rows_below; ++i) column[panel.width + i] = x[rows[i]];
    sweep_narrow_strip<Sweep::backward>(panel, column);
    for (Index first = panel.width & -tile; (first -= tile) >= 0;)
        sweep_strip<Sweep::backward, tile>(panel, first, column);
    std::copy_n(column, panel.width, head);
}

template <class Scalar>
void sweep_panels(Sweep direction, std::span<const Panel<Scalar>> panels, const Index* rows, Scalar* x,
                  Scalar* scratch) {
    if (direction == Sweep::forward)
        for (const Panel<Scalar>& panel : panels) eliminate(panel, rows + panel.first_row, x, scratch);
    else
        for (std::size_t i = panels.size(); i-- > 0;) substitute(panels[i], rows + panels[i].first_row, x, scratch);
}

} // namespace

RITZ_WIDE_VECTORS void sweep(Sweep direction, std::span<const Panel<double>> panels, const Index* rows, double* x,
                             double* scratch) {
    sweep_panels(direction, panels, rows, x, scratch);
}

RITZ_WIDE_VECTORS void sweep(Sweep direction, std::span<const Panel<Complex>> panels, const Index* rows, Complex* x,
                             Complex* scratch) {
    sweep_panels(direction, panels, rows, x, scratch);
}

} // namespace ritz
