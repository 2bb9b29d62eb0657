// The plugin `lapack`: inverses, eigenvalues, singular values, least squares and Schur complements of dense matrices.
#include "algebra/dense/blas.hpp"
#include "algebra/dense/dense_module.hpp"
#include "builtins/numbers/topics.hpp"
#include "compile/library.hpp"
#include "runtime/session.hpp"
#include "values/arrays/complement.hpp"
#include "values/arrays/dense_matrix.hpp"

#include <algorithm>

namespace ritz {
namespace {

using RealTable = DenseMatrix<double>;
using ComplexTable = DenseMatrix<Complex>;

const Lapack& lapack() {
    return load_blas_module<Lapack>("lapack");
}

int lapack_size(Integer size) {
    if (size > std::numeric_limits<int>::max()) fail("LAPACK cannot work on {} rows or columns", size);
    return static_cast<int>(size);
}

template <class T>
int order_of(const DenseMatrix<T>& a) {
    if (a.row_count() != a.column_count())
        fail("this matrix has {} rows and {} columns, and must be square", a.row_count(), a.column_count());
    return lapack_size(a.row_count());
}

template <class T>
int order_of(const DenseMatrix<T>& a, const DenseMatrix<T>& b) {
    if (order_of(a) != order_of(b))
        fail("these matrices have the orders {} and {}, which do not agree", order_of(a), order_of(b));
    return order_of(a);
}

/// LAPACKE gives a negative `info` for entries that are not numbers. A positive one is for the script to look at.
Integer checked_info(int info) {
    if (info < 0) fail("this matrix holds entries that are not numbers, or is too large for the memory");
    return info;
}

Integer reported(Session& session, int info) {
    if (checked_info(info) > 0)
        session.warn(
            fmt::format("LAPACK failed, with the code {}: the results have no meaning", info),
            "check that the entries are finite, and that a symmetric problem's second matrix is positive definite");
    return info;
}

/// Results go to the start of an array that is larger than they are.
template <class T>
void deliver(Array<T>& target, const Array<T>& result) {
    if (target.size() < result.size()) target.resize(result.size());
    target.view(0, result.size()).assign(result);
}

template <class T>
Integer solve_in_place(DenseMatrix<T> a, const DenseMatrix<T>& b) {
    return checked_info(lapack().of<T>().solve(order_of(a), a.data(), lapack_size(b.column_count()), b.data()));
}

template <class T>
DenseMatrix<T> inverse(const DenseMatrix<T>& a, Integer power) {
    if (power != -1) fail("a dense matrix has no power {}, only the inverse `A^-1`", power);
    auto result = DenseMatrix<T>::identity(order_of(a), order_of(a));
    if (solve_in_place(a, result) != 0) fail("this matrix is singular, so it has no inverse");
    return result;
}

template <class T>
Integer invert(Session& session, DenseMatrix<T>& a) {
    const auto result = DenseMatrix<T>::identity(order_of(a), order_of(a));
    const Integer info = solve_in_place(a, result);
    if (info == 0)
        a.assign(result);
    else
        session.warn("this matrix is singular, so `inv` leaves it as it is");
    return info;
}

template <class T>
Integer eigen(Session& session, const DenseMatrix<T>& a, Array<Complex>& values, ComplexTable& vectors) {
    const int n = order_of(a);
    const Array<Complex> found(n);
    const ComplexTable columns(n, n);
    const int info = lapack().of<T>().eigen(n, DenseMatrix<T>(a).data(), found.span().data(), columns.data());
    deliver(values, found);
    vectors.assign(columns);
    return reported(session, info);
}

template <class T>
Integer generalised_eigen(Session& session, const DenseMatrix<T>& a, const DenseMatrix<T>& b,
                          Array<Complex>& numerators, Array<T>& denominators, ComplexTable& vectors) {
    const int n = order_of(a, b);
    const Array<Complex> above(n);
    const Array<T> below(n);
    const ComplexTable columns(n, n);
    const int info = lapack().of<T>().generalised_eigen(n, DenseMatrix<T>(a).data(), DenseMatrix<T>(b).data(),
                                                        above.span().data(), below.span().data(), columns.data());
    deliver(numerators, above);
    deliver(denominators, below);
    vectors.assign(columns);
    return reported(session, info);
}

template <class T>
Integer hermitian_pencil(Session& session, const DenseMatrix<T>& a, T* b, Array<double>& values,
                         DenseMatrix<T>& vectors) {
    const Array<double> found(order_of(a));
    const DenseMatrix<T> columns(a);
    const int info = lapack().of<T>().hermitian_eigen(order_of(a), columns.data(), b, found.span().data());
    deliver(values, found);
    vectors.assign(columns);
    return reported(session, info);
}

template <class T>
Integer hermitian_eigen(Session& session, const DenseMatrix<T>& a, Array<double>& values, DenseMatrix<T>& vectors) {
    return hermitian_pencil<T>(session, a, nullptr, values, vectors);
}

template <class T>
Integer generalised_hermitian_eigen(Session& session, const DenseMatrix<T>& a, const DenseMatrix<T>& b,
                                    Array<double>& values, DenseMatrix<T>& vectors) {
    order_of(a, b);
    return hermitian_pencil(session, a, DenseMatrix<T>(b).data(), values, vectors);
}

Integer singular_values(Session& session, const RealTable& a, RealTable& u, Array<double>& values, RealTable& v) {
    const int n = lapack_size(a.row_count());
    const int m = lapack_size(a.column_count());
    const RealTable left(n, n);
    const RealTable right(m, m);
    const Array<double> found(std::min(n, m));
    const int info =
        lapack().singular_values(n, m, RealTable(a).data(), left.data(), found.span().data(), right.data());
    u.assign(left);
    v.assign(right.transposed());
    values.replace(found);
    return reported(session, info);
}

/// Gives the rank.
Integer least_squares(const RealTable& a, RealTable& b) {
    const int n = lapack_size(a.row_count());
    const int m = lapack_size(a.column_count());
    if (b.row_count() != n) fail("this matrix has {} rows, and the right side {}", n, b.row_count());
    const RealTable work(std::max(n, m), b.column_count());
    work.corner(n, b.column_count()).assign(b);
    int rank = 0;
    checked_info(lapack().least_squares(n, m, RealTable(a).data(), lapack_size(b.column_count()), work.data(), &rank));
    b.assign(work.corner(m, b.column_count()));
    return rank;
}

Integer least_squares_of_vector(const RealTable& a, Array<double>& b) {
    RealTable column(b.size(), 1);
    column.column(0).assign(b);
    const Integer rank = least_squares(a, column);
    b.replace(column.column(0));
    return rank;
}

/// Each column of `extension` is 1 on the unknowns with its number, and solves the equations of the eliminated ones.
template <class T>
Integer schur_complement(DenseMatrix<T>& complement, const DenseMatrix<T>& a, const Array<Integer>& kept,
                         DenseMatrix<T>& extension) {
    const int n = order_of(a);
    const auto [numbers, count] = ComplementNumbers(kept, n);
    DenseMatrix<T> system(a);
    const DenseMatrix<T> columns(n, count);
    for (Integer i = 0; i < n; ++i) {
        if (numbers[i] < 0) continue;
        system.row(i).fill(0);
        system(i, i) = columns(i, numbers[i]) = 1;
    }
    if (solve_in_place(std::move(system), columns) != 0) fail("the block of the unknowns to eliminate is singular");
    const DenseMatrix<T> result(count, count);
    for (Integer k = 0; k < count; ++k)
        for (Integer i = 0; i < n; ++i)
            for (Integer j = 0; j < n && numbers[i] >= 0; ++j) result(numbers[i], k) += a(i, j) * columns(j, k);
    complement.assign(result);
    extension.assign(columns);
    return count;
}

template <class T>
void add_selected(const DenseMatrix<T>& target, const DenseMatrix<T>& source, const Array<Integer>& rows,
                  const Array<Integer>& columns) {
    if (rows.size() != target.row_count() || columns.size() != target.column_count())
        fail("{} by {} indices cannot select what is added to a matrix of {} by {}", rows.size(), columns.size(),
             target.row_count(), target.column_count());
    const DenseMatrix<T> entries(source);
    for (Integer j = 0; j < columns.size(); ++j)
        for (Integer i = 0; i < rows.size(); ++i)
            if (rows[i] >= 0 && columns[j] >= 0) target(i, j) += entries.at(rows[i], columns[j]);
}

template <class T>
void declare_for(Library& library) {
    using Table = DenseMatrix<T>;
    const std::string letter = is_complex<T> ? "z" : "d";
    const auto declare = [&](const std::string& heading, std::string_view help, auto function) {
        library.function(heading, help, function).with_effects();
    };
    library.function("^(A, power)", "`A^-1`: the inverse of a dense matrix.", inverse<T>);
    declare("inv(A)", "Inverts `A` in place. Gives 0 unless it is singular.", invert<T>);
    for (const std::string& name : {letter + "geev", std::string("geev")})
        declare(name + "(A, values, vectors)", "The eigenvalues, with their vectors as columns.", eigen<T>);
    declare(letter + "ggev(A, B, alpha, beta, vectors)", "The eigenvalues `alpha./beta` of `A x = value B x`.",
            generalised_eigen<T>);
    declare(letter + (is_complex<T> ? "heev" : "syev") + "(A, values, vectors)",
            "The increasing eigenvalues of a Hermitian matrix, from its upper triangle.", hermitian_eigen<T>);
    declare(letter + (is_complex<T> ? "hegv" : "sygvd") + "(A, B, values, vectors)",
            "The same for `A x = value B x`, where `B` is positive definite.", generalised_hermitian_eigen<T>);
    declare("SchurComplement(S, A, I, V)",
            "Eliminates the unknowns that `I` does not keep. `V` extends the others to them.", schur_complement<T>);
    declare("SchurComplement(S, A, I)", "Eliminates the unknowns that `I` does not keep, and gives how many are left.",
            [](Table& complement, const Table& a, const Array<Integer>& kept) {
                Table extension;
                return schur_complement(complement, a, kept, extension);
            });
    declare("Add(A, B, I, J)", "Adds `B(I[i], J[j])` to `A(i, j)`, skipping negative indices.", add_selected<T>);
    declare("Add(A, B, I)", "The same as `Add(A, B, I, I)`.",
            [](const Table& target, const Table& source, const Array<Integer>& indices) {
                add_selected(target, source, indices, indices);
            });
}

} // namespace

void declare_dense_algebra(Library& library) {
    library.topic("Dense linear algebra");
    library.plugin("lapack");
    library.plugin("fflapack");
    declare_for<double>(library);
    declare_for<Complex>(library);
    library
        .function("dgesdd(A, U, values, V)", "The singular value decomposition `A = U diag(values) V'`.",
                  singular_values)
        .with_effects();
    const std::string_view help =
        "Replaces `b` by the shortest `x` that minimises `|A x - b|`, and gives the rank of `A`.";
    library.function("dgelsy(A, b)", help, least_squares_of_vector).with_effects();
    library.function("dgelsy(A, b)", help, least_squares).with_effects();
}

} // namespace ritz
