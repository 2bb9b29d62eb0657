// The loops that add up or compare the entries of arrays, kept apart from the bindings to be optimised in full.
#pragma once

#include "values/arrays/dense_matrix.hpp"

namespace ritz {

/// T is Integer, double or Complex. The order of a sum depends only on the number of entries.
template <class T>
struct Reductions {
    static T sum(const Array<T>& a);
    static double l1_norm(const Array<T>& a);
    static double l2_norm(const Array<T>& a);
    static double maximum_norm(const Array<T>& a);
    /// Conjugates `a`. `b` is at least as long.
    static T scalar_product(const Array<T>& a, const Array<T>& b);
    /// Adds `table*x` to `y`, whose entries are adjacent.
    static void add_product(const DenseMatrix<T>& table, const Array<T>& x, const Array<T>& y);
};

/// T is Integer or double. An empty array gives the opposite end of T's range.
template <class T, bool largest>
T extreme_entry(const Array<T>& a);

} // namespace ritz
