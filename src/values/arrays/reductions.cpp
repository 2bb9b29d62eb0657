#include "values/arrays/reductions.hpp"

#include "values/numbers/checked.hpp"

#include <algorithm>
#include <array>

namespace ritz {
namespace {

/// Combines `term(0)` to `term(count - 1)` in four separate chains, which do not wait for each other.
template <class R, class Term, class Combine>
R reduce(Integer count, R start, Term term, Combine combine) {
    constexpr Integer lanes = 4;
    std::array<R, lanes> partial{start, start, start, start};
    Integer i = 0;
    for (; i + lanes <= count; i += lanes)
        for (Integer lane = 0; lane < lanes; ++lane) partial[lane] = combine(partial[lane], term(i + lane));
    R result = combine(combine(partial[0], partial[1]), combine(partial[2], partial[3]));
    for (; i < count; ++i) result = combine(result, term(i));
    return result;
}

template <class Term>
auto add_up(Integer count, Term term) {
    using R = decltype(term(0));
    return reduce(count, R{}, term, [](R a, R b) { return checked::add(a, b); });
}

template <class T>
double modulus(T value) {
    if constexpr (is_complex<T>)
        return std::abs(value);
    else
        return std::abs(static_cast<double>(value));
}

} // namespace

template <class T>
T Reductions<T>::sum(const Array<T>& a) {
    return add_up(a.size(), [&](Integer i) { return a[i]; });
}

template <class T>
double Reductions<T>::l1_norm(const Array<T>& a) {
    return add_up(a.size(), [&](Integer i) { return modulus(a[i]); });
}

template <class T>
double Reductions<T>::l2_norm(const Array<T>& a) {
    return std::sqrt(add_up(a.size(), [&](Integer i) { return std::norm(a[i]); }));
}

template <class T>
double Reductions<T>::maximum_norm(const Array<T>& a) {
    // A NaN must show, or `if (residual.linfty < eps)` would take a failure for convergence.
    const auto larger = [](double p, double q) { return q > p || std::isnan(q) ? q : p; };
    return reduce(a.size(), 0.0, [&](Integer i) { return modulus(a[i]); }, larger);
}

template <class T>
T Reductions<T>::scalar_product(const Array<T>& a, const Array<T>& b) {
    return add_up(a.size(), [&](Integer i) { return checked::multiply(conjugate(a[i]), b[i]); });
}

template <class T>
void Reductions<T>::add_product(const DenseMatrix<T>& table, const Array<T>& x, const Array<T>& y) {
    const std::span<T> sums = y.span();
    // The table is gone through in the order in which it is stored.
    if (table.row_stride() == 1) {
        for (Integer j = 0; j < table.column_count(); ++j) {
            const T* column = table.data() + j * table.column_stride();
            const T factor = x[j];
            for (std::size_t i = 0; i < sums.size(); ++i)
                sums[i] = checked::add(sums[i], checked::multiply(column[i], factor));
        }
        return;
    }
    for (Integer i = 0; i < table.row_count(); ++i)
        sums[i] = checked::add(
            sums[i], add_up(table.column_count(), [&](Integer j) { return checked::multiply(table(i, j), x[j]); }));
}

template <class T, bool largest>
T extreme_entry(const Array<T>& a) {
    if (a.size() == 0) return largest ? std::numeric_limits<T>::lowest() : std::numeric_limits<T>::max();
    return reduce(
        a.size(), a[0], [&](Integer i) { return a[i]; },
        [](T p, T q) { return largest ? std::max(p, q) : std::min(p, q); });
}

template struct Reductions<Integer>;
template struct Reductions<double>;
template struct Reductions<Complex>;
template Integer extreme_entry<Integer, false>(const Array<Integer>&);
template Integer extreme_entry<Integer, true>(const Array<Integer>&);
template double extreme_entry<double, false>(const Array<double>&);
template double extreme_entry<double, true>(const Array<double>&);

} // namespace ritz
