// The six types of arrays of numbers, described at run time so that one piece of code serves them all.
#pragma once

#include "values/arrays/dense_matrix.hpp"

namespace ritz {

class Session;

template <class T>
using ArrayPtr = std::shared_ptr<Array<T>>;
template <class T>
using TablePtr = std::shared_ptr<DenseMatrix<T>>;

/// Where the entries of an array lie. An array with one index is a single column. Steps are in bytes.
struct ArrayLayout {
    std::byte* at(Integer row, Integer column = 0) const { return first + row * row_step + column * column_step; }
    Integer size() const { return row_count * column_count; }

    std::byte* first;
    Integer row_count;
    Integer column_count;
    Integer row_step;
    Integer column_step;
    Integer entry_size;
    bool is_view;
};

struct ArrayKind {
    const Type* type;
    const Type* number;
    /// Has two indices.
    bool is_table;
    ArrayLayout (*layout)(const void* array);
    /// Replaces the entries by zeros.
    void (*reset)(void* array, Integer row_count, Integer column_count);
};

/// With one index, then with two; each of `int`, `real` and `complex`.
std::span<const ArrayKind> array_kinds();
/// Null for a type that is not an array of numbers.
const ArrayKind* kind_of(const Type& type);
const ArrayKind& kind_of(const Type& number, bool is_table);

/// Calls `action` with a zero of Integer, double or Complex.
template <class Action>
decltype(auto) with_number(const Type& number, Action&& action) {
    if (number.storage == Storage::integer) return action(Integer{});
    if (number.storage == Storage::real) return action(0.0);
    return action(Complex{});
}

/// Copies `count` entries that lie the given number of bytes apart.
void copy_entries(std::byte* to, Integer to_step, const std::byte* from, Integer from_step, Integer count,
                  Integer entry_size);

/// In print, five entries make a line.
inline const char* separator_after(Integer index) {
    return index % 5 == 4 ? "\n\t" : "\t";
}

/// For an array of size `given` where `needed` entries are used: warns if it is longer, and throws if it is shorter.
void check_size(Session& session, Integer needed, Integer given);

} // namespace ritz
