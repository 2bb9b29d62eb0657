#include "algebra/dense/kernels.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <utility>

// A function takes the instructions of its caller only if it is inlined, and sums stay in registers only if the loops
// over them are unrolled.
#define RITZ_INLINE [[gnu::always_inline]] static inline
#define RITZ_UNROLL _Pragma("GCC unroll 8")

namespace ritz {
namespace {

/// GCC drops these attributes from a type whose size depends on a template's argument.
template <int Lanes>
struct VectorOf;
template <>
struct VectorOf<2> {
    using Type [[gnu::vector_size(16), gnu::may_alias, gnu::aligned(8)]] = double;
};
template <>
struct VectorOf<4> {
    using Type [[gnu::vector_size(32), gnu::may_alias, gnu::aligned(8)]] = double;
};
template <>
struct VectorOf<8> {
    using Type [[gnu::vector_size(64), gnu::may_alias, gnu::aligned(8)]] = double;
};

/// A complex column is a real one of twice the length, and a b = a Re(b) + (i a) Im(b). So a complex product is a
/// real one of twice the depth, and both share their innermost loop.
template <class Scalar, int Lanes>
struct VectorKernels {
    using Vector = typename VectorOf<Lanes>::Type;

    static constexpr int parts = is_complex<Scalar> ? 2 : 1;
    /// A tile of sums fills three quarters of the registers.
    static constexpr int tile_vectors = 3;
    static constexpr int tile_columns = Lanes == 8 ? 8 : 4;
    /// A strip of the left factor then stays in the first cache, and the right factor in the second.
    static constexpr Index most_depth = 128 / parts;

    RITZ_INLINE Vector* vectors(Scalar* values) { return reinterpret_cast<Vector*>(values); }
    RITZ_INLINE const Vector* vectors(const Scalar* values) { return reinterpret_cast<const Vector*>(values); }
    RITZ_INLINE Index vector_count(Index rows) { return (rows * parts + Lanes - 1) / Lanes; }

    template <int... Lane>
    RITZ_INLINE void multiply_by_i(Vector& value, std::integer_sequence<int, Lane...> /*lanes*/) {
        value = __builtin_shufflevector(value, value, (Lane ^ 1)...) * Vector{(Lane % 2 == 0 ? -1.0 : 1.0)...};
    }
    RITZ_INLINE void multiply_by_i(Vector& value) { multiply_by_i(value, std::make_integer_sequence<int, Lanes>()); }

    /// Lays out the right factor times minus the pivots, in the order in which the tiles read it.
    RITZ_INLINE void pack_right(const TrapezoidUpdate<Scalar>& update, Index first, Index depth, double* packed) {
        for (Index k = 0; k < depth; ++k) {
            const Scalar* const source = update.right + (first + k) * update.stride;
            const Scalar factor = -update.pivots[first + k];
            for (Index column = 0; column < update.columns; column += tile_columns) {
                double* const target = packed + (column * depth + k * tile_columns) * parts;
                if (column + tile_columns <= update.columns) {
                    pack_terms(source + column, tile_columns, factor, update.conjugates_right, target);
                } else {
                    std::fill_n(target, tile_columns * parts, 0.0);
                    pack_terms(source + column, update.columns - column, factor, update.conjugates_right, target);
                }
            }
        }
    }

    RITZ_INLINE void pack_terms(const Scalar* __restrict source, int count, Scalar factor, bool conjugates,
                                double* __restrict target) {
#pragma omp simd
        for (int j = 0; j < count; ++j) {
            if constexpr (is_complex<Scalar>) {
                // Written in single operations, which a loop and its remainder cannot round in different ways.
                const double real = source[j].real();
                const double imaginary = conjugates ? -source[j].imag() : source[j].imag();
                target[j] = fused(real, factor.real(), -(imaginary * factor.imag()));
                target[j + tile_columns] = fused(real, factor.imag(), imaginary * factor.real());
            } else {
                target[j] = source[j] * factor;
            }
        }
    }

    RITZ_INLINE double fused(double a, double b, double c) { return Lanes > 2 ? __builtin_fma(a, b, c) : a * b + c; }

    template <int Height>
    RITZ_INLINE void pack_left(const Scalar* source, std::size_t stride, Index depth, Vector* packed) {
        for (Index k = 0; k < depth; ++k, source += stride, packed += Height * parts) {
            RITZ_UNROLL
            for (int i = 0; i < Height; ++i) {
                __builtin_prefetch(vectors(source) + Height + i, 0, 2);
                packed[i] = vectors(source)[i];
                if constexpr (is_complex<Scalar>) multiply_by_i(packed[Height + i] = packed[i]);
            }
        }
    }

    template <int Height>
    RITZ_INLINE void add_tile(const Vector* left, const double* right, Index depth, Scalar* target, std::size_t stride,
                              int columns, bool is_fresh) {
        Vector sums[tile_columns][Height];
        RITZ_UNROLL
        for (int j = 0; j < tile_columns; ++j) {
            RITZ_UNROLL
            for (int i = 0; i < Height; ++i) {
                sums[j][i] = Vector{};
                if (j < columns) __builtin_prefetch(vectors(target + j * stride) + i, 1);
            }
        }
        for (Index k = 0; k < depth * parts; ++k, left += Height, right += tile_columns) {
            RITZ_UNROLL
            for (int j = 0; j < tile_columns; ++j) {
                RITZ_UNROLL
                for (int i = 0; i < Height; ++i) sums[j][i] += left[i] * right[j];
            }
        }
        RITZ_UNROLL
        for (int j = 0; j < tile_columns; ++j) {
            if (j >= columns) break;
            Vector* const column = vectors(target + j * stride);
            RITZ_UNROLL
            for (int i = 0; i < Height; ++i) column[i] = is_fresh ? sums[j][i] : column[i] + sums[j][i];
        }
    }

    /// Updates `Height` vectors of rows from `row` on, by `depth` pivots from `first` on.
    template <int Height>
    RITZ_INLINE void update_strip(const TrapezoidUpdate<Scalar>& update, Index row, Index first, Index depth,
                                  const double* right) {
        alignas(line_bytes) double storage[most_depth * parts * Height * Lanes];
        Vector* const left = reinterpret_cast<Vector*>(storage);
        pack_left<Height>(update.left + row + first * update.stride, update.stride, depth, left);
        const Index end = std::min(update.columns, row + Height * Lanes / parts);
        for (Index column = 0; column < end; column += tile_columns)
            add_tile<Height>(left, right + column * depth * parts, depth,
                             update.target + row + column * update.target_stride, update.target_stride, end - column,
                             update.is_fresh && first == 0);
    }

    RITZ_INLINE void update_trapezoid(const TrapezoidUpdate<Scalar>& update) {
        RITZ_ASSERT(update.columns <= update.most_columns && update.columns <= update.rows);
        alignas(line_bytes) double right[TrapezoidUpdate<Scalar>::most_columns * most_depth * parts];
        const Index count = vector_count(update.rows);
        for (Index first = 0; first == 0 || first < update.depth; first += most_depth) {
            const Index depth = std::min(most_depth, update.depth - first);
            pack_right(update, first, depth, right);
            // The short strip comes first, where the trapezoid is narrow.
            if (count % tile_vectors == 1) update_strip<1>(update, 0, first, depth, right);
            if (count % tile_vectors == 2) update_strip<2>(update, 0, first, depth, right);
            for (Index vector = count % tile_vectors; vector < count; vector += tile_vectors)
                update_strip<tile_vectors>(update, vector * Lanes / parts, first, depth, right);
        }
    }

    template <int Height>
    RITZ_INLINE void update_rows(const ColumnUpdate<Scalar>& update, Index first) {
        Vector sums[Height];
        [[maybe_unused]] Vector turned[Height];
        RITZ_UNROLL
        for (int i = 0; i < Height; ++i) {
            sums[i] = vectors(update.source)[first + i];
            turned[i] = Vector{};
        }
        for (Index k = 0; k < update.depth; ++k) {
            const Vector* const column = vectors(update.columns + k * update.stride) + first;
            RITZ_UNROLL
            for (int i = 0; i < Height; ++i) {
                sums[i] -= column[i] * std::real(update.factors[k]);
                if constexpr (is_complex<Scalar>) turned[i] -= column[i] * update.factors[k].imag();
            }
        }
        const Scalar scale = update.scale;
        Vector* const target = vectors(update.target) + first;
        RITZ_UNROLL
        for (int i = 0; i < Height; ++i) {
            if constexpr (is_complex<Scalar>) {
                multiply_by_i(turned[i]);
                multiply_by_i(turned[i] = sums[i] += turned[i]);
                target[i] = sums[i] * scale.real() + turned[i] * scale.imag();
            } else {
                target[i] = sums[i] * scale;
            }
        }
    }

    RITZ_INLINE void update_column(const ColumnUpdate<Scalar>& update) {
        const Index count = vector_count(update.rows);
        Index first = 0;
        for (; first + 4 <= count; first += 4) update_rows<4>(update, first);
        if (count - first == 3) update_rows<3>(update, first);
        if (count - first == 2) update_rows<2>(update, first);
        if (count - first == 1) update_rows<1>(update, first);
    }

    RITZ_INLINE double largest_weighted(const Scalar* values, const Scalar* weights, Index count) {
        Vector largest{};
        for (Index i = 0; i < vector_count(count); ++i) {
            const Vector product = vectors(values)[i] * vectors(weights)[i];
            const Vector size = product < 0 ? -product : product;
            largest = size > largest ? size : largest;
        }
        double result = 0;
        RITZ_UNROLL
        for (int lane = 0; lane < Lanes; ++lane) result = largest[lane] > result ? largest[lane] : result;
        return result;
    }
};

/// Defines a function that gives the kernels, compiled with some attributes.
#define RITZ_DEFINE_KERNELS(name, lanes, ...)                                                                          \
    template <class Scalar>                                                                                            \
    struct name {                                                                                                      \
        using Kernels = VectorKernels<Scalar, lanes>;                                                                  \
        __VA_ARGS__ static void trapezoid(const TrapezoidUpdate<Scalar>& update) {                                     \
            Kernels::update_trapezoid(update);                                                                         \
        }                                                                                                              \
        __VA_ARGS__ static void column(const ColumnUpdate<Scalar>& update) {                                           \
            Kernels::update_column(update);                                                                            \
        }                                                                                                              \
        __VA_ARGS__ static double largest(const Scalar* values, const Scalar* weights, Index count) {                  \
            return Kernels::largest_weighted(values, weights, count);                                                  \
        }                                                                                                              \
        static constexpr DenseKernels<Scalar> table{trapezoid, column, largest};                                       \
    }

RITZ_DEFINE_KERNELS(Portable, 2, [[gnu::noinline]]);
#ifdef __x86_64__
RITZ_DEFINE_KERNELS(Avx2, 4, [[gnu::target("avx2,fma")]]);
RITZ_DEFINE_KERNELS(Avx512, 8, [[gnu::target("avx512f,fma")]]);
#endif

} // namespace

template <class Scalar>
const std::vector<DenseKernels<Scalar>>& DenseKernels<Scalar>::available() {
    static const std::vector<DenseKernels> all = [] {
        std::vector<DenseKernels> sets;
#ifdef __x86_64__
        if (__builtin_cpu_supports("avx512f")) sets.push_back(Avx512<Scalar>::table);
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) sets.push_back(Avx2<Scalar>::table);
#endif
        sets.push_back(Portable<Scalar>::table);
        return sets;
    }();
    return all;
}

template struct DenseKernels<double>;
template struct DenseKernels<Complex>;

} // namespace ritz
