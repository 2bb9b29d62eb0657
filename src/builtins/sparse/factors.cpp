// The plugins `IncompleteCholesky`, `ilut` and `Schur-Complement`: parts for a script's own solvers.
#include "algebra/iterative/incomplete.hpp"
#include "algebra/sparse/ties.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"
#include "runtime/session.hpp"
#include "values/arrays/complement.hpp"
#include "values/arrays/dense_matrix.hpp"

namespace ritz {
namespace {

/// With zeros wherever a factor that is already there has an entry, which is how a script asks for fill.
template <class Scalar>
SparseMatrix<Scalar> with_room(const Matrix<Scalar>& matrix, std::initializer_list<const Matrix<Scalar>*> factors) {
    const SparseMatrix<Scalar>& given = *matrix.gather();
    require_no_ties(given.origin, "be factorised incompletely");
    std::vector<Triplet<Scalar>> entries;
    for_each_entry(given, [&](Index row, Index column, Scalar value) { entries.push_back({row, column, value}); });
    bool is_lower = true;
    for (const Matrix<Scalar>* factor : factors) {
        if (factor->row_count() == given.row_count() && factor->column_count() == given.column_count() &&
            given.row_count() == given.column_count())
            for_each_entry(*factor->gather(), [&](Index row, Index column, Scalar /*value*/) {
                if ((column < row) != is_lower) std::swap(row, column);
                entries.push_back({row, column});
            });
        is_lower = false;
    }
    return from_triplets(given.row_count(), given.column_count(), entries);
}

template <class Scalar>
Integer factorise_lu(const Matrix<Scalar>& matrix, Matrix<Scalar>& lower, Matrix<Scalar>& upper) {
    IncompleteFactors<Scalar> factors = incomplete_lu(with_room(matrix, {&lower, &upper}));
    lower.replace_entries(std::move(factors.lower));
    upper.replace_entries(std::move(factors.upper));
    return 0;
}

template <class Scalar>
Integer factorise_cholesky(const Matrix<Scalar>& matrix, Matrix<Scalar>& lower) {
    lower.replace_entries(incomplete_cholesky(with_room(matrix, {&lower})));
    return 0;
}

template <class Scalar>
bool solve_lu(const Matrix<Scalar>& lower, const Matrix<Scalar>& upper, Array<Scalar>& b) {
    const Array<Scalar> x(b);
    solve_lower(*lower.gather(), x.span());
    solve_upper(*upper.gather(), x.span());
    b.assign(x);
    return true;
}

template <class Scalar>
bool solve_cholesky(const Matrix<Scalar>& lower, Array<Scalar>& b) {
    const Array<Scalar> x(b);
    solve_lower(*lower.gather(), x.span());
    solve_lower(*lower.gather(), x.span(), Orientation::adjoint);
    b.assign(x);
    return true;
}

struct ThresholdFactors : Service {
    std::optional<IncompleteFactors<double>> factors;
};

Integer make_threshold_factors(Session& session, const Matrix<double>& matrix) {
    constexpr FillRule fill{.most_entries = 5, .threshold = 1e-6};
    session.service<ThresholdFactors>().factors = incomplete_lu(with_room(matrix, {}), fill);
    return 0;
}

Array<double> apply_threshold_factors(Session& session, const Array<double>& b) {
    const auto& factors = session.service<ThresholdFactors>().factors;
    if (!factors) throw Error("there are no factors to apply yet", "call `makeIlutPrecond` first");
    Array<double> x(b);
    const std::span<double> head = x.span().first(std::min<Integer>(x.size(), factors->lower.row_count()));
    solve_lower(factors->lower, head);
    solve_upper(factors->upper, head);
    return x;
}

/// Column k of the extension is 1 on the unknowns that have the number k, and solves the equations of the eliminated
/// ones. It is kept only if `extension` is given.
template <class Scalar>
Integer schur_complement(Session& session, DenseMatrix<Scalar>& complement, const Matrix<Scalar>& matrix,
                         const Array<Integer>& kept, DenseMatrix<Scalar>* extension) {
    const Integer order = matrix.row_count();
    if (order != matrix.column_count())
        fail("this matrix has {} rows and {} columns, and must be square", order, matrix.column_count());
    const auto [numbers, count] = ComplementNumbers(kept, order);
    std::vector<Integer> eliminated;
    for (Integer i = 0; i < order; ++i)
        if (numbers[i] < 0) eliminated.push_back(i);
    const Matrix<Scalar> block(submatrix(*matrix.gather(), eliminated, eliminated));
    const DenseMatrix<Scalar> result(count, count);
    const DenseMatrix<Scalar> columns(order, extension != nullptr ? count : 0);
    std::vector<Scalar> column(order), image(order), load(eliminated.size()), inner(eliminated.size());
    for (Integer k = 0; k < count; ++k) {
        for (Integer i = 0; i < order; ++i) column[i] = numbers[i] == k ? 1 : 0;
        matrix.multiply(column, image, session.threads, Orientation::plain);
        for (std::size_t i = 0; i < eliminated.size(); ++i) load[i] = -image[eliminated[i]];
        if (!eliminated.empty()) solve_with<Scalar>(session, block, load, inner);
        for (std::size_t i = 0; i < eliminated.size(); ++i) column[eliminated[i]] = inner[i];
        matrix.multiply(column, image, session.threads, Orientation::plain);
        for (Integer i = 0; i < order; ++i) {
            if (numbers[i] >= 0) result(numbers[i], k) += image[i];
            if (extension != nullptr) columns(i, k) = column[i];
        }
    }
    complement.assign(result);
    if (extension != nullptr) extension->assign(columns);
    return count;
}

template <class Scalar>
Integer copy_to_table(DenseMatrix<Scalar>& table, const Matrix<Scalar>& matrix) {
    require_no_ties(matrix.gather()->origin, "be copied to a table");
    const DenseMatrix<Scalar> entries(matrix.row_count(), matrix.column_count());
    for_each_entry(*matrix.gather(), [&](Index row, Index column, Scalar value) { entries(row, column) = value; });
    table.assign(entries);
    return 1;
}

template <class Scalar>
void declare_factors_of(Library& library) {
    using M = Matrix<Scalar>;
    using Table = DenseMatrix<Scalar>;
    const auto declare = [&](std::string_view heading, std::string_view help, auto function) {
        library.function(heading, help, function).with_effects();
    };
    const std::string_view any_penalty = "The same: the factors need not be told the penalty.";
    declare("iLU(A, L, U)", "Sets `L` and `U` to incomplete factors, with entries where they or `A` have them.",
            factorise_lu<Scalar>);
    declare("iLU(A, L, U, tgv)", any_penalty, [](const M& a, M& l, M& u, double) { return factorise_lu(a, l, u); });
    declare("iluSolve(L, U, b)", "Replaces `b` by the solution of `L U x = b`.", solve_lu<Scalar>);
    declare("ichol(A, L)", "Sets `L` to the incomplete Cholesky factor, with entries where it or `A` has them.",
            factorise_cholesky<Scalar>);
    declare("ichol(A, L, tgv)", any_penalty, [](const M& a, M& l, double) { return factorise_cholesky(a, l); });
    declare("icholSolve(L, b)", "Replaces `b` by the solution of `L L' x = b`.", solve_cholesky<Scalar>);
    declare("SchurComplement(S, A, I, V)",
            "Eliminates the unknowns that `I` does not keep. `V` extends the others to them.",
            [](Session& session, Table& s, const M& a, const Array<Integer>& kept, Table& extension) {
                return schur_complement(session, s, a, kept, &extension);
            });
    declare("SchurComplement(S, A, I)", "Eliminates the unknowns that `I` does not keep, and gives how many are left.",
            [](Session& session, Table& s, const M& a, const Array<Integer>& kept) {
                return schur_complement<Scalar>(session, s, a, kept, nullptr);
            });
    declare("copy(table, A)", "Sets a dense matrix to a sparse one.", copy_to_table<Scalar>);
}

} // namespace

void declare_factors(Library& library) {
    library.topic("Incomplete factors and Schur complements");
    for (const char* plugin : {"IncompleteCholesky", "ilut", "Schur-Complement"}) library.plugin(plugin);
    declare_factors_of<double>(library);
    declare_factors_of<Complex>(library);
    const std::string_view help = "Keeps incomplete factors, with up to five more entries in each row of each.";
    library.function("makeIlutPrecond(A)", help, make_threshold_factors).with_effects();
    library
        .function("makeIlutPrecond(I, J, C)", help,
                  [](Session& session, const Array<Integer>& rows, const Array<Integer>& columns,
                     const Array<double>& values) {
                      return make_threshold_factors(session, from_arrays(rows, columns, values));
                  })
        .with_effects();
    library
        .function("applyIlutPrecond(b)", "Solves with those factors. Entries beyond their order stay as they are.",
                  apply_threshold_factors)
        .with_effects();
}

} // namespace ritz
