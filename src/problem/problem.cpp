#include "problem/problem.hpp"

#include "algebra/failures.hpp"
#include "algebra/sparse/constrain.hpp"
#include "algebra/sparse/products.hpp"
#include "algebra/sparse/ties.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/assembly/conditions.hpp"
#include "fem/assembly/form_origin.hpp"
#include "symbolic/complex_expression.hpp"

namespace ritz {
namespace {

template <class Scalar>
void solve_with_ties(Numerics& numerics, MatrixShare<Scalar> matrix, const SolverOptions& options, VectorView<Scalar> b,
                     VectorSpan<Scalar> x, Orientation orientation) {
    // The solvers say what is wrong with a size.
    if (ties_of(matrix.origin()).empty() || std::ssize(b) != matrix.row_count() || x.size() != b.size())
        return numerics.solvers().solve(matrix, options, b, x, orientation);
    if (options.summed_over) require_no_ties(matrix.origin(), "be summed over the ranks");
    if (options.warn && !numerics.whole_loads().are_kept<Scalar>(ties_of(matrix.origin()), b))
        options.warn(
            "this right side has changed since a `varf` gave it. Where an equation in `on` has a right side other than "
            "0, a load that is added afterwards is partly lost: make the load a term of that `varf`");
    const UntiedSystem<Scalar> system(matrix, b, orientation, numerics.workspace().threads());
    numerics.solvers().solve(untied_matrix(numerics, matrix), options, system.right_side(), x, orientation);
    system.complete(x);
}

} // namespace

template <class Scalar>
MatrixShare<Scalar> untied_matrix(Numerics& numerics, const MatrixShare<Scalar>& matrix) {
    if (ties_of(matrix.origin()).empty()) return matrix;
    Cache& cache = numerics.workspace().cache();
    CacheKey key(is_complex<Scalar> ? "complex untied matrix" : "real untied matrix");
    key.add_object(matrix.part());
    MatrixPtr<Scalar> untied = cache.find<const SparseMatrix<Scalar>>(key);
    if (!untied) {
        untied = std::make_shared<SparseMatrix<Scalar>>(eliminate_ties(*matrix.part()));
        const std::size_t bytes = untied->values.size() * (sizeof(Scalar) + sizeof(Index));
        cache.keep(std::move(key), untied, static_cast<double>(bytes), matrix.part());
    }
    return matrix.with_part(untied);
}

template <class Scalar>
Problem<Scalar>::Problem(Numerics& numerics, ProblemTerms<Scalar> terms)
    : numerics_(numerics), terms_(std::move(terms)) {
    const Index rows = dof_count(terms_.form.test);
    const Index columns = dof_count(terms_.form.trial);
    for (const auto& [matrix, factor] : terms_.matrices)
        if (matrix->row_count() != rows || matrix->column_count() != columns)
            fail("a matrix in this form is {} by {}, but the spaces need one of {} by {}", matrix->row_count(),
                 matrix->column_count(), rows, columns);
    for (const std::vector<Scalar>& vector : terms_.vectors)
        if (std::ssize(vector) != rows)
            fail("an array in this form has the size {}, but the test functions have {} degrees of freedom",
                 vector.size(), rows);
}

template <class Scalar>
const MatrixShare<Scalar>& Problem<Scalar>::matrix(MatrixUse use) {
    if (matrix_) return *matrix_;
    terms_.form.compact = use == MatrixUse::solver;
    const MatrixShare<Scalar> integrals = assemble_matrix<Scalar>(numerics_.workspace(), terms_.graph, terms_.form);
    return matrix_.emplace(terms_.matrices.empty() ? integrals : with_assembled_terms(integrals));
}

template <class Scalar>
MatrixShare<Scalar> Problem<Scalar>::with_assembled_terms(const MatrixShare<Scalar>& integrals) const {
    const MatrixPtr<Scalar> whole = integrals.gather();
    SparseMatrix<Scalar> sum;
    for (const SparseMatrix<Scalar>* so_far = whole.get(); const auto& [matrix, factor] : terms_.matrices) {
        sum = linear_combination<Scalar>(1, *so_far, factor, *matrix);
        so_far = &sum;
    }
    if (sum.row_count() == sum.column_count())
        constrain(sum, held_dofs(numerics_.workspace(), terms_.graph, terms_.form).fixed, terms_.form.penalty);
    return MatrixPtr<Scalar>(std::make_shared<SparseMatrix<Scalar>>(std::move(sum)));
}

template <class Scalar>
std::vector<Scalar> Problem<Scalar>::linear_terms() {
    std::vector<Scalar> sum(dof_count(terms_.form.test));
    assemble_vector<Scalar>(numerics_.workspace(), terms_.graph, terms_.form, sum);
    for (const std::vector<Scalar>& vector : terms_.vectors) add_multiple<Scalar>(1, vector, sum);
    return sum;
}

template <class Scalar>
std::vector<Scalar> Problem<Scalar>::vector(double sign) {
    std::vector<Scalar> sum = linear_terms();
    for (Scalar& entry : sum) entry *= sign;
    apply_conditions<Scalar>(numerics_.workspace(), terms_.graph, terms_.form, sum);
    numerics_.whole_loads().remember<Scalar>(sum);
    return sum;
}

template <class Scalar>
const std::vector<Scalar>& Problem<Scalar>::right_side() {
    return right_side_ ? *right_side_ : right_side_.emplace(vector(-1));
}

template <class Scalar>
std::vector<Scalar> Problem<Scalar>::residual(std::span<const Scalar> u) {
    Workspace& workspace = numerics_.workspace();
    std::vector<Scalar> sum = linear_terms();
    std::vector<Scalar> product(sum.size());
    if (has_bilinear_terms(terms_.graph, terms_.form)) {
        Form unconstrained = terms_.form;
        unconstrained.conditions.clear();
        assemble_matrix<Scalar>(workspace, terms_.graph, unconstrained).multiply(u, product, workspace.threads());
        add_multiple<Scalar>(1, product, sum);
    }
    for (const auto& [matrix, factor] : terms_.matrices) {
        multiply<Scalar>(*matrix, u, product, workspace.threads());
        add_multiple<Scalar>(factor, product, sum);
    }
    apply_conditions_to_residual<Scalar>(workspace, terms_.graph, terms_.form, u, sum);
    return sum;
}

template <class Scalar>
void Problem<Scalar>::solve(const SolverOptions& options, std::span<Scalar> u) {
    const MatrixShare<Scalar>& assembled = matrix();
    solve_system<Scalar>(numerics_, assembled, options, right_side(), u);
}

template <class Scalar>
void Problem<Scalar>::solve_adjoint(const SolverOptions& options, std::span<const Scalar> b, std::span<Scalar> z) {
    const std::vector<Index> constrained = held_dofs(numerics_.workspace(), terms_.graph, terms_.form).fixed;
    std::vector<Scalar> right_side(b.begin(), b.end());
    if (const OriginPtr& origin = matrix().origin()) pass_on_loads<Scalar>(*origin, right_side);
    for (const Index dof : constrained) right_side[dof] = 0;
    solve_system<Scalar>(numerics_, matrix(), options, right_side, z, Orientation::adjoint);
    for (const Index dof : constrained) z[dof] = 0;
}

template <class Scalar>
Problem<Scalar> Problem<Scalar>::linearised(std::span<const UnknownComponent> unknowns, Complex factor) const {
    ProblemTerms<Scalar> terms{terms_.graph, {}, terms_.matrices};
    terms.form = jacobian_form(terms.graph, terms_.form, unknowns);
    for (Integral& integral : terms.form.integrals)
        integral.integrand = multiply(terms.graph, complex_constant(terms.graph, factor), integral.integrand);
    return {numerics_, std::move(terms)};
}

template <class Scalar>
void solve_system(Numerics& numerics, const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                  VectorView<Scalar> b, VectorSpan<Scalar> x, Orientation orientation) {
    const OriginPtr origin = matrix.origin();
    try {
        const auto solve = [&] { solve_with_ties(numerics, matrix, options, b, x, orientation); };
        numerics.around_solve ? numerics.around_solve(solve) : solve();
    } catch (const NumericalFailure&) {
        const std::optional<std::string> missing =
            origin && origin->form ? describe_missing_terms(*origin->form) : std::nullopt;
        if (!missing) throw;
        throw SingularMatrix(fmt::format("the matrix is singular: {}", *missing),
                             "a term may be missing, or its coefficient may be 0, as `1/100` is between whole numbers");
    }
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template MatrixShare<Scalar> untied_matrix(Numerics&, const MatrixShare<Scalar>&);                                 \
    template class Problem<Scalar>;                                                                                    \
    template void solve_system(Numerics&, const MatrixShare<Scalar>&, const SolverOptions&, VectorView<Scalar>,        \
                               VectorSpan<Scalar>, Orientation);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
