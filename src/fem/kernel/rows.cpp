#include "fem/kernel/rows.hpp"

#include "base/platform/clones.hpp"
#include "symbolic/operations.hpp"

#ifdef RITZ_HAS_CLONES
#define RITZ_FOR_EACH_PROCESSOR [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]

// The C library has vector forms of these (libmvec), which its headers announce only under -ffast-math.
extern "C" {
[[gnu::simd("notinbranch")]] double exp(double) noexcept;
[[gnu::simd("notinbranch")]] double log(double) noexcept;
[[gnu::simd("notinbranch")]] double sin(double) noexcept;
[[gnu::simd("notinbranch")]] double cos(double) noexcept;
[[gnu::simd("notinbranch")]] double pow(double, double) noexcept;
#ifdef RITZ_HAS_VECTOR_TANH_AND_ATAN
[[gnu::simd("notinbranch")]] double tanh(double) noexcept;
[[gnu::simd("notinbranch")]] double atan(double) noexcept;
#endif
}
#else
#define RITZ_FOR_EACH_PROCESSOR
#endif

#ifdef __clang__
#define RITZ_INDEPENDENT_LANES
#else
#define RITZ_INDEPENDENT_LANES _Pragma("GCC ivdep")
#endif

namespace ritz {
namespace {

template <class Function>
[[gnu::always_inline]] inline void apply_to_row(Function function, const Row& left, const Row& right, Row& result) {
    RITZ_INDEPENDENT_LANES
    for (int lane = 0; lane < lane_count; ++lane) result[lane] = function(left[lane], right[lane]);
}

/// The vectors are explicit because compilers otherwise keep the sums in memory, or vectorise the outer loop.
template <int Bytes>
[[gnu::always_inline]] inline void multiply_in_vectors(const RowMap::Entry* entries, std::span<const int> ends,
                                                       const Row* sources, Row* results) {
    using Vector [[gnu::vector_size(Bytes), gnu::may_alias]] = double;
    constexpr int count = sizeof(Row) / Bytes;
    const RowMap::Entry* entry = entries;
    for (const int end : ends) {
        Vector sums[count] = {};
        for (; entry != entries + end; ++entry) {
            const Vector* source = reinterpret_cast<const Vector*>(sources + entry->source);
#pragma GCC unroll 16
            for (int part = 0; part < count; ++part) sums[part] += entry->weight * source[part];
        }
        Vector* result = reinterpret_cast<Vector*>(results++);
#pragma GCC unroll 16
        for (int part = 0; part < count; ++part) result[part] = sums[part];
    }
}

RITZ_FOR_EACH_PROCESSOR
void multiply_rows(const RowMap::Entry* entries, std::span<const int> ends, const Row* sources, Row* results) {
#ifdef RITZ_HAS_CLONES
    if (__builtin_cpu_supports("avx512f")) return multiply_in_vectors<64>(entries, ends, sources, results);
    if (__builtin_cpu_supports("avx2")) return multiply_in_vectors<32>(entries, ends, sources, results);
#endif
    multiply_in_vectors<16>(entries, ends, sources, results);
}

} // namespace

RITZ_FOR_EACH_PROCESSOR
void apply_to_rows(Operation operation, RowView left, RowView right, int count, Row* results) {
    with_function(operation, [&](auto function) __attribute__((always_inline)) {
        for (int row = 0; row < count; ++row) apply_to_row(function, left[row], right[row], results[row]);
    });
}

RITZ_FOR_EACH_PROCESSOR
void select_rows(RowView condition, RowView if_true, RowView if_false, int count, Row* results) {
    for (int row = 0; row < count; ++row) {
        RITZ_INDEPENDENT_LANES
        for (int lane = 0; lane < lane_count; ++lane) {
            const double first = if_true[row][lane];
            const double second = if_false[row][lane];
            results[row][lane] = condition[row][lane] != 0 ? first : second;
        }
    }
}

RITZ_FOR_EACH_PROCESSOR
void add_products(RowView left, RowView right, int count, Row& sum) {
    for (int row = 0; row < count; ++row) {
        const Row& a = left[row];
        const Row& b = right[row];
        RITZ_INDEPENDENT_LANES
        for (int lane = 0; lane < lane_count; ++lane) sum[lane] += a[lane] * b[lane];
    }
}

RITZ_FOR_EACH_PROCESSOR
void add_magnitudes(RowView left, RowView right, int count, Row& sum) {
    for (int row = 0; row < count; ++row) {
        const Row& a = left[row];
        const Row& b = right[row];
        RITZ_INDEPENDENT_LANES
        for (int lane = 0; lane < lane_count; ++lane) sum[lane] += std::abs(a[lane] * b[lane]);
    }
}

RITZ_FOR_EACH_PROCESSOR
void find_entities(const Row* coordinates, Row& entities) {
    RITZ_INDEPENDENT_LANES
    for (int lane = 0; lane < lane_count; ++lane)
        entities[lane] = entity_at({coordinates[0][lane], coordinates[1][lane], coordinates[2][lane]});
}

RITZ_FOR_EACH_PROCESSOR
void clear_on_entities(const Row& entities, std::span<const EntitySet> zeros, Row* functions) {
    // With whole numbers as wide as the values, the loop vectorises.
    std::uint64_t bits[lane_count];
    for (int lane = 0; lane < lane_count; ++lane) bits[lane] = static_cast<int>(entities[lane]);
    for (const std::uint64_t vanishing : zeros) {
        Row& values = *functions++;
        for (int lane = 0; lane < lane_count; ++lane) {
            const double value = values[lane];
            values[lane] = (bits[lane] & vanishing) != 0 ? 0.0 : value;
        }
    }
}

void RowMap::apply(const Row* sources, Row* results) const {
    RITZ_ASSERT(entries_.empty() || (!ends_.empty() && ends_.back() == std::ssize(entries_)));
    multiply_rows(entries_.data(), ends_, sources, results);
}

} // namespace ritz
