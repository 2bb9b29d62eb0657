#include "algebra/sparse/digests.hpp"

#include "algebra/sparse/origin.hpp"

namespace ritz {
namespace {

template <class Compute>
Digest remembered(Cache& cache, std::string_view kind, const std::shared_ptr<const void>& object,
                  const Compute& compute) {
    CacheKey key(kind);
    key.add_object(object);
    if (const auto known = cache.find<const Digest>(key)) return *known;
    const Digest digest = compute();
    cache.keep(std::move(key), std::make_shared<Digest>(digest), sizeof digest, object);
    return digest;
}

template <class Item>
Digest chained(Digest earlier, const std::vector<Item>& items) {
    return digest_of(std::as_bytes(std::span(items)), earlier);
}

} // namespace

Digest pattern_digest(Cache& cache, const PatternPtr& pattern) {
    return remembered(cache, "digest of a pattern", pattern,
                      [&] { return chained(chained({}, pattern->row_starts), pattern->columns); });
}

template <class Scalar>
Digest matrix_digest(Cache& cache, const MatrixPtr<Scalar>& matrix) {
    return remembered(cache, "digest of a matrix", matrix, [&] {
        const Digest entries = chained(pattern_digest(cache, matrix->pattern), matrix->values);
        const OriginPtr& origin = matrix->origin;
        if (!origin) return entries;
        Digest conditions = chained(chained(entries, origin->penalised), origin->cleared);
        for (const Tie& tie : origin->ties)
            for (const auto& [column, weight] : tie.terms)
                conditions = chained(conditions, std::vector{Complex(tie.row, column), weight, tie.scale});
        return origin->layout ? chained(conditions, origin->layout->fields) : conditions;
    });
}

template Digest matrix_digest(Cache&, const MatrixPtr<double>&);
template Digest matrix_digest(Cache&, const MatrixPtr<Complex>&);

} // namespace ritz
