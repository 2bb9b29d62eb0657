// The plugin `PETSc`: the operators on a `Mat`, and its solvers.
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "parallel/space_numbering.hpp"
#include "values/arrays/object_array.hpp"
#include "values/fem/function.hpp"
#include "values/sparse/matrix.hpp"
#include "values/sparse/petsc_matrix.hpp"

namespace ritz {
namespace {

using Vector = Array<double>;

using Residual = Callback<Vector(Vector)>;
using Jacobian = Callback<Integer(Vector)>;
using StopTest = Callback<Integer(Integer, double, double, double, Vector, Vector)>;

void store(Vector& target, std::vector<double> entries) {
    target.replace(Vector(std::move(entries)));
}

using MatPtr = std::shared_ptr<Mat>;

/// `A'`, `A^-1` or `A'^-1`
struct MatOperator {
    static std::string script_name() { return "operator of a Mat"; }

    MatPtr matrix;
    Orientation orientation = Orientation::plain;
    bool inverse = false;
};

MatOperator inverse_of(const MatOperator& operand, Integer power) {
    if (power != -1) fail("the only power of a `Mat` is -1, and this one is {}", power);
    return {operand.matrix, operand.orientation, !operand.inverse};
}

/// Takes and gives local vectors.
Vector apply(Session& session, const MatOperator& operation, const Vector& local) {
    Mat& matrix = *operation.matrix;
    const Orientation orientation = operation.orientation;
    const Numbering& source = operation.inverse ? *matrix.rows(orientation) : *matrix.columns(orientation);
    const Numbering& target = operation.inverse ? *matrix.columns(orientation) : *matrix.rows(orientation);
    const std::vector<double> owned = source.to_owned<double>(local.contiguous().span());
    std::vector<double> result = target.to_local<double>(
        operation.inverse ? matrix.solve(session, owned, {}, orientation) : matrix.multiply(owned, orientation));
    target.copy_from_owners(result);
    return Vector(std::move(result));
}

void number_unknowns(Session& session, const MeshValue& mesh, Mat& matrix, SpaceValue& fespace) {
    const auto subdomain = find_subdomain(session, mesh);
    if (!subdomain) throw Error("this mesh is not distributed", "call `DmeshCreate(Th)` first");
    if (&fespace.current()->mesh() != &*mesh) fail("this `fespace` is not on that mesh");
    const auto numbering = std::make_shared<const Numbering>(number_space(*subdomain, *fespace.current()));
    matrix = Mat(session, numbering, numbering);
}

Mat filled_like(Session& session, const Mat& rows, const Mat& columns, const Matrix<double>& local) {
    Mat matrix(session, rows.rows(), columns.columns());
    matrix.assign(*local.gather());
    return matrix;
}

void change_numbering(const Mat& matrix, Vector& local, Vector& owned, const Options& options) {
    const Numbering& numbering = *matrix.rows();
    if (!options.get("inverse", false)) return store(owned, numbering.to_owned<double>(local.contiguous().span()));
    Mat::require_owned(numbering, owned.size());
    std::vector<double> entries = numbering.to_local<double>(owned.contiguous().span());
    if (options.get("exchange", false)) numbering.copy_from_owners(entries);
    store(local, std::move(entries));
}

void exchange(const Mat& matrix, Vector& local, const Options& options) {
    std::vector<double> entries = local.to_vector();
    if (options.get("scaled", false))
        matrix.rows()->copy_from_owners(entries);
    else
        matrix.rows()->sum_copies(entries);
    store(local, std::move(entries));
}

double scalar_product(const Mat& matrix, const Vector& a, const Vector& b) {
    const Numbering& numbering = *matrix.rows();
    const std::vector<double> first = numbering.to_owned<double>(a.contiguous().span());
    const std::vector<double> second = numbering.to_owned<double>(b.contiguous().span());
    double sum = 0;
    for (std::size_t i = 0; i < first.size(); ++i) sum += first[i] * second[i];
    numbering.ranks()->sum({&sum, 1});
    return sum;
}

void solve_nonlinear(Session& session, Mat& matrix, Jacobian jacobian, Residual residual, const Vector& b, Vector& x,
                     const Options& options) {
    const NumberingPtr numbering = matrix.rows();
    Mat::require_owned(*numbering, x.size());
    if (b.size() != 0) Mat::require_owned(*numbering, b.size());
    const auto copy = [](std::span<const double> entries) { return std::make_shared<Vector>(entries); };
    NonlinearCallbacks callbacks{.residual =
                                     [&](std::span<const double> point, std::span<double> result) {
                                         const std::vector<double> values = residual(copy(point))->to_vector();
                                         Mat::require_owned(*numbering, values.size());
                                         std::copy(values.begin(), values.end(), result.begin());
                                     },
                                 .jacobian = [&](std::span<const double> point) { jacobian(copy(point)); }};
    if (const auto test = options.find<StopTest>("monitor"))
        callbacks.stop_test = [&, test](const NonlinearCallbacks::Progress& now) {
            return static_cast<int>((*test)(now.step, now.solution_norm, now.update_norm, now.residual_norm,
                                            copy(now.solution), copy(now.update)));
        };
    matrix.set(session, options);
    std::vector<double> solution = x.to_vector();
    const NonlinearOutcome outcome = matrix.shared()->solve_nonlinear(callbacks, b.to_vector(), solution);
    options.write_reference<Integer>("reason", outcome.code);
    if (outcome.code < 0 && !options.has("reason"))
        throw Error(
            "PETSc's non-linear solver did not converge: " + outcome.reason,
            "`-snes_monitor` in `sparams=` shows the residuals; with `reason=n` the script gets the code and goes on");
    store(x, std::move(solution));
}

template <Orientation orientation>
void multiply_owned(const Mat& matrix, const Vector& x, Vector& y) {
    store(y, matrix.multiply(x.contiguous().span(), orientation));
}

template <Orientation orientation>
void solve_owned(Session& session, Mat& matrix, const Vector& b, Vector& x) {
    store(x, matrix.solve(session, b.contiguous().span(), x.to_vector(), orientation));
}

void declare_matrices(MpiNames& names) {
    names.library.type<Mat>("A matrix whose rows are spread over the ranks.");
    names.function("distributeMat(Th, A, Vh)", "Gives `A` the unknowns of a space. `MatCreate` calls it.",
                   number_unknowns);
    names.function("Mat(A)", "A matrix with the distribution of `A`, and no entries.",
                   [](Session& session, const Mat& other) { return Mat(session, other.rows(), other.columns()); });
    names.function("Mat(A, local)", "The same, with the entries of each rank's local matrix.",
                   [](Session& session, const Mat& other, const Matrix<double>& local) {
                       return filled_like(session, other, other, local);
                   });
    names.function("Mat(A, B, local)", "The same, with the rows of `A` and the columns of `B`.", filled_like);
    names.function("=(A, local)", "Takes the rows that each rank owns from its local matrix.",
                   [](Mat& matrix, const Matrix<double>& local) { matrix.assign(*local.gather()); });
    names.function(".n(A)", "The number of rows that this rank owns.",
                   [](const Mat& matrix) -> Integer { return std::ssize(matrix.rows()->owned()); });
    names.function(".m(A)", "The number of columns that this rank owns.",
                   [](const Mat& matrix) -> Integer { return std::ssize(matrix.columns()->owned()); });
    names.function(
        ".D(A)", "1 for the local unknowns that this rank owns, and 0 for the others.", [](const Mat& matrix) {
            return Vector(matrix.rows()->to_local<double>(std::vector<double>(matrix.rows()->owned().size(), 1)));
        });
    names.function("()(A, u, v)", "The scalar product of two local arrays, over all ranks.", scalar_product);
    names.function("exchange(A, u)", "Gives each copy of an entry the sum of all or, if `scaled=`, its owner's value.",
                   exchange, {option<bool>("scaled")});
    for (const char* heading : {"ChangeNumbering(A, local, owned)", "changeNumbering(A, local, owned)"})
        names.function(heading,
                       "Copies a local array to PETSc's or, if `inverse=`, back; `exchange=` fills the overlap.",
                       change_numbering, {option<bool>("inverse"), option<bool>("exchange")});
    names.function("GlobalNumbering(A, numbers)", "PETSc's number of each local unknown.",
                   [](const Mat& matrix, Array<Integer>& numbers) {
                       const std::vector<Index>& all = matrix.rows()->numbers();
                       numbers.replace(Array<Integer>(std::vector<Integer>(all.begin(), all.end())));
                   });
}

void declare_operators(MpiNames& names) {
    names.library.conversion(conversion_cost::reshaping, [](MatPtr matrix) { return MatOperator{std::move(matrix)}; });
    names.function("'(A)", "The transpose.",
                   [](MatPtr matrix) { return MatOperator{std::move(matrix), Orientation::adjoint}; });
    names.function("^(A, power)", "`A^-1*b` solves a system with PETSc.", inverse_of);
    names.function("*(A, u)", "A product, or a solution, from a local array to a local array.", apply);
    names.function("MatMult(A, x, y)", "y = A x, on PETSc's vectors.", multiply_owned<Orientation::plain>);
    names.function("MatMultTranspose(A, x, y)", "y = A' x, on PETSc's vectors.", multiply_owned<Orientation::adjoint>);
    names.function("KSPSolve(A, b, x)", "Solves A x = b, on PETSc's vectors.", solve_owned<Orientation::plain>);
    names.function("KSPSolveTranspose(A, b, x)", "Solves A' x = b, on PETSc's vectors.",
                   solve_owned<Orientation::adjoint>);
    names.function("KSPGetIterationNumber(A)", "The iterations of the last solve.",
                   [](const Mat& matrix) { return matrix.shared()->iteration_count(); });
}

} // namespace

void declare_petsc(MpiNames& names) {
    names.library.plugin("PETSc");
    declare_matrices(names);
    declare_operators(names);
    names.function("set(A)", "Chooses PETSc's solver, by its own options in `sparams=`.",
                   [](Session& session, Mat& matrix, const Options& options) { matrix.set(session, options); },
                   {option<std::string>("sparams"), option<std::string>("prefix"), option<Vector>("fields"),
                    option<ArrayOf<std::string>>("names"), option<FunctionArray<double>>("nearnullspace"),
                    option<ArrayOf<Vector>>("nearnullspace")});
    const OptionList nonlinear{option<std::string>("sparams"), option<Integer&>("reason"), option<StopTest>("monitor")};
    names.function("SNESSolve(A, jacobian, residual, b, x)",
                   "Solves residual(x) = b on PETSc's vectors, from `x`. `jacobian` assigns to `A`.", solve_nonlinear,
                   nonlinear);
    names.function(
        "SNESSolve(A, jacobian, residual, x)", "The same, with b = 0.",
        [](Session& session, Mat& matrix, Jacobian jacobian, Residual residual, Vector& x, const Options& options) {
            solve_nonlinear(session, matrix, std::move(jacobian), std::move(residual), {}, x, options);
        },
        nonlinear);
    names.function("HasType(kind, name)", "Whether PETSc has this \"KSP\", \"PC\" or \"MATSOLVER\".",
                   [](Session& session, const std::string& kind, const std::string& name) {
                       return petsc(session).has_type(kind, name);
                   });
    names.function("PetscMemoryGetCurrentUsage()", "The bytes of memory that this rank holds.",
                   [](Session& session) { return petsc(session).resident_bytes(); });
}

} // namespace ritz
