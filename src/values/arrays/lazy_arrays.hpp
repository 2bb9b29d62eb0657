// What `a'`, `a*b'` and `I^-1` give: they refer to their arrays, and what is done with them decides the work.
// Every other expression of arrays has the type of a plain Array or DenseMatrix.
#pragma once

#include "values/arrays/array.hpp"

namespace ritz {

/// `a'`
template <class T>
struct TransposedArray {
    static std::string script_name() { return Array<T>::script_name() + "'"; }

    Integer size() const { return column->size(); }
    T operator[](Integer index) const { return conjugate((*column)[index]); }

    /// `a` itself, not conjugated.
    std::shared_ptr<Array<T>> column;
};

/// `a*b'`. It converts to a DenseMatrix.
template <class T>
struct OuterProduct {
    static std::string script_name() { return Array<T>::script_name() + "*" + TransposedArray<T>::script_name(); }

    T operator()(Integer row, Integer column) const { return (*left)[row] * right[column]; }

    std::shared_ptr<Array<T>> left;
    TransposedArray<T> right;
};

/// `I^-1`: takes `I[i]` to `i`. Negative entries of `I` are left out. It converts to an `int[int]`.
struct InverseNumbering {
    static std::string script_name() { return "int[int]^-1"; }

    /// `I` itself.
    std::shared_ptr<Array<Integer>> numbering;
};

} // namespace ritz
