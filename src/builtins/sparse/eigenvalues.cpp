
#include "algebra/eigen/pencil.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"
#include "values/arrays/array_function.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/arrays/object_array.hpp"
#include "values/fem/function.hpp"
#include "values/fem/services.hpp"

namespace ritz {
namespace {

/// The arrays that a script gives for the results.
template <class Scalar>
class Outputs {
public:
    explicit Outputs(const Options& options)
        : values_(options.find<Array<Scalar>>("value")), imaginary_parts_(options.find<Array<double>>("ivalue")),
          functions_(options.find<FunctionArray<Scalar>>("vector")),
          arrays_(options.find<ArrayOf<Array<Scalar>>>("vector")),
          table_(options.find<DenseMatrix<Scalar>>("rawvector")) {}

    /// The room in the shortest of them, or zero.
    Integer capacity() const {
        Integer least = 0;
        for (const Integer size : {values_ ? values_->size() : 0, functions_ ? functions_->size() : 0,
                                   arrays_ ? arrays_->size() : 0, table_ ? table_->column_count() : 0})
            if (size > 0 && (least == 0 || size < least)) least = size;
        return least;
    }

    void write(const EigenPairs<Scalar>& pairs, Integer size) const {
        for (Integer k = 0; k < std::ssize(pairs.values); ++k) {
            const Complex value = pairs.values[k];
            if (values_ && k < values_->size()) {
                if constexpr (is_complex<Scalar>)
                    (*values_)[k] = value;
                else
                    (*values_)[k] = value.real();
            }
            if (imaginary_parts_ && k < imaginary_parts_->size()) (*imaginary_parts_)[k] = value.imag();
            write_vector(k, Array<Scalar>(std::span(pairs.vectors).subspan(k * size, size)));
        }
    }

private:
    void write_vector(Integer k, Array<Scalar> vector) const {
        const auto fill = [&](Array<Scalar>&& target, const char* what) {
            if (target.size() != vector.size())
                fail("an eigenvector has {} entries, and {} has {}", vector.size(), what, target.size());
            target.assign(vector);
        };
        if (functions_ && k < functions_->size()) {
            Coefficients<Scalar>& function = *functions_->at(k).coefficients;
            function.move_to(function.fespace().current());
            fill(function.values()->contiguous(), "a function of `vector=`");
        }
        if (table_ && k < table_->column_count()) fill(table_->column(k), "a column of `rawvector=`");
        if (arrays_ && k < arrays_->size()) (*arrays_)[k] = std::move(vector);
    }

    std::shared_ptr<Array<Scalar>> values_;
    std::shared_ptr<Array<double>> imaginary_parts_;
    std::shared_ptr<FunctionArray<Scalar>> functions_;
    std::optional<ArrayOf<Array<Scalar>>> arrays_;
    std::shared_ptr<DenseMatrix<Scalar>> table_;
};

template <class Scalar>
Integer compute(Session& session, EigenProblem<Scalar> problem, const Options& options) {
    const Outputs<Scalar> outputs(options);
    problem.symmetric = options.get("sym", false);
    problem.shift = options.get<Scalar>("sigma", 0);
    // As in FreeFEM, the arrays are filled whatever `nev=` says.
    problem.count = std::max(options.get<Integer>("nev", 10), outputs.capacity());
    problem.basis_size = options.get<Integer>("ncv", 0);
    problem.restart_limit = options.get<Integer>("maxit", 0);
    problem.tolerance = options.get("tol", 0.0);
    problem.threads = &session.threads;
    problem.which = options.get<std::string>("which", "LM");
    if (const auto start = options.find<Array<Scalar>>("resid")) problem.start = start->to_vector();
    if (problem.shifted_inverse && problem.which == "SM")
        session.warn("`which=` speaks of the inverse, so \"SM\" asks for the eigenvalues farthest from `sigma`",
                     "leave it out to get the nearest ones");
    const EigenPairs<Scalar> pairs = solve_eigenproblem(problem);
    if (std::ssize(pairs.values) < std::min(problem.count, problem.size))
        session.warn(fmt::format("only {} of the {} eigenvalues were found", pairs.values.size(), problem.count),
                     "raise `maxit=` or `ncv=`, or move `sigma=` closer to them");
    outputs.write(pairs, problem.size);
    return std::ssize(pairs.values);
}

Integer mode_of(const Options& options, Integer fallback) {
    const Integer mode = options.get("mode", fallback);
    if (mode < 1 || mode > 3)
        throw Error(fmt::format("`mode={}` is not available", mode),
                    "the modes are 1 (A), 2 (B^-1 A) and 3 (shift and invert)");
    return mode;
}

template <class Scalar>
Integer of_matrices(Session& session, const Matrix<Scalar>& a, const Matrix<Scalar>& b, const Options& options) {
    Pencil<Scalar> pencil{a.share(), b.share(), a.solver, b.solver};
    pencil.a_solver.warn = pencil.b_solver.warn = session.warning_sink();
    const auto mode = static_cast<EigenMode>(mode_of(options, 3));
    EigenProblem<Scalar> problem =
        problem_of(pencil, mode, solvers(session), [&session] { session.check_interruption(); });
    if constexpr (!is_complex<Scalar>)
        if (options.get("sym", false) && (is_plainly_asymmetric(pencil.a) || is_plainly_asymmetric(pencil.b)))
            session.warn("`sym=true` is given, but these matrices are not both symmetric",
                         "leave it out; `ivalue=` then receives the imaginary parts");
    if (both_hold_conditions(pencil))
        session.warn("both matrices hold a boundary condition, which adds false eigenvalues",
                     "leave `on(...)` out of the second");
    return compute(session, std::move(problem), options);
}

/// `problem` holds the functions that were given without a name.
template <class Scalar>
Integer of_functions(Session& session, EigenProblem<Scalar> problem, const Options& options) {
    const auto read = [&](VectorMap<Scalar>& map, std::string_view name, const char* role, bool needed) {
        if (!map) map = vector_map_option<Scalar>(options, name, role);
        if (!map && needed) fail("this eigenvalue problem needs {}", role);
    };
    const bool shifted = problem.shifted_inverse || options.has("A1");
    const Integer mode = mode_of(options, shifted ? 3 : options.has("B1") ? 2 : 1);
    if (mode == 3)
        read(problem.shifted_inverse, "A1", "the function `A1=`, for (A - sigma B)^-1", true);
    else
        read(problem.a, "A", "the function `A=`", true);
    if (mode > 1) read(problem.b, "B", "the function `B=`", mode == 2);
    if (mode == 2) read(problem.b_inverse, "B1", "the function `B1=`, for B^-1", true);
    if (mode != 3) problem.shifted_inverse = nullptr;
    if (mode == 1) problem.b = nullptr;
    return compute(session, std::move(problem), options);
}

template <class Scalar>
void declare_for(Library& library, const std::string& matrix_free) {
    using Operator = ArrayFunction<Scalar>;
    OptionList options{option<bool>("sym"),
                       option<Scalar>("sigma"),
                       option<double>("tol"),
                       option<std::string>("which"),
                       option<Array<Scalar>>("value"),
                       option<Array<double>>("ivalue"),
                       option<FunctionArray<Scalar>>("vector"),
                       option<ArrayOf<Array<Scalar>>>("vector"),
                       option<DenseMatrix<Scalar>>("rawvector"),
                       option<Array<Scalar>>("resid")};
    for (const char* name : {"nev", "ncv", "maxit", "mode", "driver"}) options.push_back(option<Integer>(name));
    library
        .function(
            "EigenValue(shifted, B)",
            "The eigenvalues of A u = lambda B u nearest `sigma`, from the matrix A - sigma B; returns their number.",
            of_matrices<Scalar>, options)
        .with_effects();
    for (const char* name : {"A", "A1", "B", "B1"}) options.push_back(option<Operator>(name));
    const auto declare = [&](const char* parameters, std::string_view help, auto function) {
        library.function(matrix_free + parameters, help, function, options).with_effects();
    };
    declare("(n)", "The same, with the operators given as functions.",
            [](Session& session, Integer size, const Options& given) {
                return of_functions<Scalar>(session, {.size = size}, given);
            });
    declare("(n, inverse)", "The same, with a function for (A - sigma I)^-1.",
            [](Session& session, Integer size, Operator inverse, const Options& given) {
                return of_functions<Scalar>(session, {size, as_vector_map(inverse, "the inverse")}, given);
            });
    declare("(n, inverse, B)", "The same, with functions for (A - sigma B)^-1 and for B.",
            [](Session& session, Integer size, Operator inverse, Operator b, const Options& given) {
                return of_functions<Scalar>(
                    session, {size, as_vector_map(inverse, "the inverse"), as_vector_map(b, "the function for B")},
                    given);
            });
}

} // namespace

void declare_eigenvalues(Library& library) {
    library.topic("Eigenvalues");
    declare_for<double>(library, "EigenValue");
    declare_for<Complex>(library, "complexEigenValue");
}

} // namespace ritz
