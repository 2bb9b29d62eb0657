// Products, sums and edits of a `Mat`.
#include "builtins/petsc/petsc_names.hpp"

namespace ritz {
namespace {

template <class Scalar>
MatOperator<Scalar> inverse_of(const MatOperator<Scalar>& operand, Integer power) {
    if (power != -1) fail("the only power of a `Mat` is -1, and this one is {}", power);
    return {operand.matrix, operand.orientation, !operand.inverse};
}

/// Takes and gives local vectors.
template <class Scalar>
Array<Scalar> apply(Session& session, const MatOperator<Scalar>& operation, const Array<Scalar>& local) {
    Mat<Scalar>& matrix = *operation.matrix;
    const Orientation orientation = operation.orientation;
    const NumberingPtr source = operation.inverse ? matrix.rows(orientation) : matrix.columns(orientation);
    const NumberingPtr target = operation.inverse ? matrix.columns(orientation) : matrix.rows(orientation);
    const std::vector<Scalar> owned = source->to_owned<Scalar>(local.contiguous().span());
    std::vector<Scalar> result =
        target->to_local<Scalar>(operation.inverse ? matrix.solve(session, owned, {}, orientation)
                                                   : matrix.multiply(session, owned, orientation));
    target->copy_from_owners(result);
    return Array<Scalar>(std::move(result));
}

enum class Operation { product, solve };
enum class Mirror { none, transpose, adjoint };

template <class Scalar>
std::vector<Scalar> conjugated_if(bool wanted, std::vector<Scalar> entries) {
    for (Scalar& entry : entries) entry = wanted ? conjugate(entry) : entry;
    return entries;
}

/// On owned vectors. `guess` is for an iterative solver that is told to use one.
template <class Scalar>
std::vector<Scalar> apply_owned(Session& session, Mat<Scalar>& matrix, Operation operation, Mirror mirror,
                                const Array<Scalar>& given, const Array<Scalar>& guess) {
    // A^T x = conj(A^H conj(x))
    const bool conjugates = mirror == Mirror::transpose;
    const Orientation orientation = mirror == Mirror::none ? Orientation::plain : Orientation::adjoint;
    const std::vector<Scalar> x = conjugated_if(conjugates, given.to_vector());
    return conjugated_if(conjugates,
                         operation == Operation::product
                             ? matrix.multiply(session, x, orientation)
                             : matrix.solve(session, x, conjugated_if(conjugates, guess.to_vector()), orientation));
}

template <class Scalar>
void declare_application(const PetscNames<Scalar>& names, const std::string& name, std::string_view help,
                         Operation operation, Mirror mirror) {
    writing_to(2, names.function(name + "(A, x, y)", help,
                                 [=](Session& session, Mat<Scalar>& matrix, const Array<Scalar>& x, Array<Scalar>& y) {
                                     store(y, apply_owned(session, matrix, operation, mirror, x, y));
                                 }));
    writing_to(2, names.function(
                      name + "(A, X, Y)", "The same for each column of a table.",
                      [=](Session& session, Mat<Scalar>& matrix, const DenseMatrix<Scalar>& x, DenseMatrix<Scalar>& y) {
                          const bool has_rows = (mirror == Mirror::none) == (operation == Operation::product);
                          DenseMatrix<Scalar> result((has_rows ? matrix.rows() : matrix.columns())->owned_count(),
                                                     x.column_count());
                          for (Integer k = 0; k < x.column_count(); ++k)
                              result.column(k).assign(
                                  Array<Scalar>(apply_owned(session, matrix, operation, mirror, x.column(k), {})));
                          y.assign(result);
                      }));
}

template <class Scalar>
void declare_applications(const PetscNames<Scalar>& names) {
    using enum Operation;
    declare_application(names, "MatMult", "y = A x, on PETSc's vectors.", product, Mirror::none);
    declare_application(names, "MatMultTranspose", "y = A^T x, without conjugation.", product, Mirror::transpose);
    declare_application(names, "MatMultHermitianTranspose", "y = A' x.", product, Mirror::adjoint);
    declare_application(names, "KSPSolve", "Solves A y = x, on PETSc's vectors.", solve, Mirror::none);
    declare_application(names, "KSPSolveTranspose", "Solves A^T y = x, without conjugation.", solve, Mirror::transpose);
    declare_application(names, "KSPSolveHermitianTranspose", "Solves A' y = x.", solve, Mirror::adjoint);
}

template <class Scalar>
void scale(Mat<Scalar>& matrix, Scalar factor) {
    matrix.edit_rows([&](Index /*row*/, MatrixRow<Scalar>& entries) {
        for (Scalar& value : entries.values) value *= factor;
    });
}

template <class Scalar>
void add_multiple(Mat<Scalar>& matrix, Scalar factor, Mat<Scalar>& other) {
    if (matrix.rows()->starts() != other.rows()->starts() || matrix.columns()->starts() != other.columns()->starts())
        fail("these two `Mat` have different sizes or distributions");
    const DistributedMatrix<Scalar>& added = other.entries();
    matrix.edit_rows([&](Index row, MatrixRow<Scalar>& entries) {
        const std::size_t first = entries.values.size();
        added.read_row(row, entries);
        for (Scalar& value : std::span(entries.values).subspan(first)) value *= factor;
    });
}

template <class Scalar>
void shift(Mat<Scalar>& matrix, Scalar amount) {
    if (!matrix.is_square()) fail("only a square `Mat` can be shifted");
    matrix.edit_rows([&](Index row, MatrixRow<Scalar>& entries) { entries.add(matrix.rows()->first() + row, amount); });
}

template <class Scalar>
void zero_rows(Mat<Scalar>& matrix, const Array<Scalar>& marks) {
    require_owned(*matrix.rows(), marks.size());
    matrix.edit_rows([&](Index row, MatrixRow<Scalar>& entries) {
        if (marks[row] != 0.0) std::ranges::fill(entries.values, 0);
    });
}

void require_chain(const Numbering& columns, const Numbering& rows) {
    if (columns.starts() != rows.starts())
        fail("a `Mat` of {} columns cannot multiply one of {} rows, or with another distribution", columns.total(),
             rows.total());
}

template <class Scalar>
void multiply_matrices(Session& session, Mat<Scalar>& left, Mat<Scalar>& right, Mat<Scalar>& result) {
    require_chain(*left.columns(), *right.rows());
    result.take(Mat<Scalar>::holding(session, left.rows(), right.columns(), *left.entries().times(right.entries())));
}

template <class Scalar>
void project(Session& session, Mat<Scalar>& matrix, Mat<Scalar>& basis, Mat<Scalar>& result) {
    require_chain(*matrix.columns(), *basis.rows());
    require_chain(*matrix.rows(), *basis.rows());
    const DistributedPtr<Scalar> entries = basis.entries().adjoint()->times(*matrix.entries().times(basis.entries()));
    result.take(Mat<Scalar>::holding(session, basis.columns(), basis.columns(), *entries));
}

template <class Scalar>
void assign_adjoint(Session& session, Mat<Scalar>& target, const MatOperator<Scalar>& operand) {
    if (operand.inverse) throw Error("the inverse of a `Mat` cannot be stored", "solve with it: `u = A^-1*b`");
    Mat<Scalar>& source = *operand.matrix;
    target.take(Mat<Scalar>::holding(session, source.columns(), source.rows(), *source.entries().adjoint()));
}

template <class Scalar>
void declare_for(const PetscNames<Scalar>& names) {
    using M = Mat<Scalar>;
    using Operator = MatOperator<Scalar>;
    names.library.conversion(conversion_cost::reshaping,
                             [](MatPtr<Scalar> matrix) { return Operator{std::move(matrix)}; });
    names.function("'(A)", "The conjugate transpose.",
                   [](MatPtr<Scalar> matrix) { return Operator{std::move(matrix), Orientation::adjoint}; });
    names.function("^(A, power)", "`A^-1*b` solves a system with PETSc.", inverse_of<Scalar>);
    names.function("*(A, u)", "A product, or a solution, from a local array to a local array.", apply<Scalar>);
    declare_applications(names);

    names.function("=(A, transposed)", "Stores the conjugate transpose of a `Mat`.", assign_adjoint<Scalar>);
    for (const char* heading : {"*=(A, factor)", "MatScale(A, factor)"})
        names.function(heading, "Multiplies the entries.", scale<Scalar>);
    names.function("MatAXPY(A, factor, B)", "Adds a multiple of `B` to `A`.", add_multiple<Scalar>);
    names.function("+=(A, B)", "Adds `B`.", [](M& matrix, M& other) { add_multiple<Scalar>(matrix, 1, other); });
    names.function("-=(A, B)", "Subtracts `B`.", [](M& matrix, M& other) { add_multiple<Scalar>(matrix, -1, other); });
    names.function("MatShift(A, amount)", "Adds a multiple of the identity.", shift<Scalar>);
    names.function("MatZeroRows(A, marks)",
                   "Clears the rows where one of PETSc's vectors is not zero, with their diagonal.", zero_rows<Scalar>);
    names.function("MatMatMult(A, B, C)", "C = A B.", multiply_matrices<Scalar>);
    names.function("MatPtAP(A, P, C)", "C = P' A P.", project<Scalar>);
}

} // namespace

void declare_mat_algebra(MpiNames& names) {
    declare_for(PetscNames<double>(names));
    declare_for(PetscNames<Complex>(names));
}

} // namespace ritz
