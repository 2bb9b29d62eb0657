#include "algebra/sparse/row_builder.hpp"

#include "base/error.hpp"
#include "base/memory.hpp"

#include <limits>

namespace ritz {

void check_matrix_size(Integer row_count, Integer column_count, Integer entry_count) {
    constexpr Integer limit = std::numeric_limits<Index>::max() - 1;
    if (row_count < 0 || column_count < 0) fail("a matrix cannot have size {} x {}", row_count, column_count);
    if (row_count > limit || column_count > limit || entry_count > limit)
        fail("a {} x {} matrix with {} entries is too large: the limit on each is {}", row_count, column_count,
             entry_count, limit);
    const auto bytes = row_count * sizeof(Index) + entry_count * (sizeof(Index) + sizeof(double));
    require_memory(static_cast<double>(bytes), "this sparse matrix");
}

void fail_unset_matrix() {
    throw Error("this matrix is empty: its size is 0 x 0", "give it its entries first, as in `A = a(Vh, Vh);`");
}

} // namespace ritz
