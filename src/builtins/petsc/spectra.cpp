// SLEPc's `EPSSolve`, `PEPSolve`, `NEPSolve` and `SVDSolve`.
#include "builtins/petsc/petsc_names.hpp"
#include "values/fem/function.hpp"
#include "values/petsc/mat_settings.hpp"

namespace ritz {
namespace {

using Vectors = std::vector<std::vector<Complex>>;

/// Hands a spectrum to the script's variables, which may be real or complex.
class SpectrumWriter {
public:
    SpectrumWriter(Session& session, const Options& options) : session_(session), options_(options) {}

    void write_numbers(std::string_view name, const std::vector<Complex>& numbers) const {
        if (const auto reals = options_.find<Array<double>>(name)) store(*reals, narrowed<double>(name, numbers));
        if (const auto complexes = options_.find<Array<Complex>>(name)) store(*complexes, numbers);
    }

    /// As functions, and as the columns of a table of PETSc's vectors.
    void write_vectors(std::string_view functions, std::string_view table, const Vectors& vectors,
                       const Numbering& numbering) const {
        write_functions<double>(functions, vectors, numbering);
        write_functions<Complex>(functions, vectors, numbering);
        write_table<double>(table, vectors, numbering);
        write_table<Complex>(table, vectors, numbering);
    }

private:
    template <class Scalar>
    std::vector<Scalar> narrowed(std::string_view name, const std::vector<Complex>& numbers) const {
        if constexpr (is_complex<Scalar>) {
            return numbers;
        } else {
            constexpr double negligible = 1e-8;
            std::vector<double> reals;
            double largest = 0;
            double largest_lost = 0;
            for (const Complex number : numbers) {
                reals.push_back(number.real());
                largest = std::max(largest, std::abs(number));
                largest_lost = std::max(largest_lost, std::abs(number.imag()));
            }
            if (largest_lost > negligible * largest)
                session_.warn(fmt::format("`{}=` is real, and gets only the real parts of complex results", name),
                              "declare it complex");
            return reals;
        }
    }

    template <class Scalar>
    void write_functions(std::string_view name, const Vectors& vectors, const Numbering& numbering) const {
        const auto functions = options_.find<FunctionArray<Scalar>>(name);
        if (!functions) return;
        functions->resize(std::ssize(vectors));
        for (std::size_t k = 0; k < vectors.size(); ++k) {
            std::vector<Complex> local = numbering.to_local<Complex>(vectors[k]);
            numbering.copy_from_owners(local);
            // A rank that has none of these unknowns may have no mesh for them either.
            if (local.empty()) continue;
            Coefficients<Scalar>& function = *(*functions->items)[k];
            function.move_to(function.fespace().current());
            if (function.values()->size() != std::ssize(local))
                throw Error(fmt::format("the functions of `{}=` have {} unknowns, but the `Mat` has {} on this rank",
                                        name, function.values()->size(), local.size()),
                            "for a matrix of blocks, take PETSc's vectors with `array=`");
            store(*function.values(), narrowed<Scalar>(name, local));
        }
    }

    template <class Scalar>
    void write_table(std::string_view name, const Vectors& vectors, const Numbering& numbering) const {
        const auto table = options_.find<DenseMatrix<Scalar>>(name);
        if (!table) return;
        DenseMatrix<Scalar> columns(numbering.owned_count(), std::ssize(vectors));
        for (Integer k = 0; k < std::ssize(vectors); ++k)
            columns.column(k).assign(Array<Scalar>(narrowed<Scalar>(name, vectors[k])));
        table->assign(columns);
    }

    Session& session_;
    const Options& options_;
};

/// `kind` is such as "eps". Gives how many values have converged.
template <class Scalar>
Integer find_spectrum(Session& session, Mat<Scalar>& first, SpectralProblem<Scalar> problem, const std::string& kind,
                      const Options& options) {
    const PetscModule<Scalar>& module = petsc<Scalar>(session);
    if (module.find_spectrum == nullptr)
        throw Error("this needs SLEPc, and Ritz was built without it", "install slepc-dev, then build Ritz again",
                    ErrorKind::plugin);
    MatSettings<Scalar> settings;
    settings.krylov.last_options = options.get<std::string>("sparams", "");
    settings.krylov.options = options_so_far(session, settings.krylov.last_options);
    read_preconditioner(session, first, options, settings);
    const NumberingPtr rows = first.rows();
    const NumberingPtr columns = first.columns();
    if (const auto space = options.find<DenseMatrix<Scalar>>("deflation")) {
        require_owned(*rows, space->row_count());
        for (Integer k = 0; k < space->column_count(); ++k) problem.deflation.push_back(space->column(k).to_vector());
    }
    const PetscSpectrum spectrum = module.find_spectrum(problem, krylov_settings(first, settings, true));
    warn_of_unused(session, spectrum.outcome, options, kind + "_");
    if (spectrum.outcome.code < 0 && rows->ranks()->rank() == 0)
        session.warn(fmt::format("SLEPc stopped with {} values: {}", spectrum.values.size(), spectrum.outcome.reason),
                     fmt::format("raise `-{0}_ncv` or `-{0}_max_it`", kind));

    const SpectrumWriter writer(session, options);
    writer.write_numbers("values", spectrum.values);
    writer.write_numbers("errorestimate", {spectrum.errors.begin(), spectrum.errors.end()});
    writer.write_vectors("vectors", "array", spectrum.right, *columns);
    writer.write_vectors("rvectors", "rarray", spectrum.right, *columns);
    writer.write_vectors("lvectors", "larray", spectrum.left, *rows);
    return std::ssize(spectrum.values);
}

template <class Scalar>
Integer solve_polynomial(Session& session, ArrayOf<Mat<Scalar>> coefficients, const Options& options) {
    if (coefficients.size() < 2)
        fail("a polynomial problem needs two matrices or more, and this has {}", coefficients.size());
    SpectralProblem<Scalar> problem{SpectrumKind::polynomial};
    for (Integer k = 0; k < coefficients.size(); ++k) problem.matrices.push_back(coefficients[k].filled());
    return find_spectrum(session, coefficients[0], std::move(problem), "pep", options);
}

template <class Scalar>
using UpdateAt = Callback<Integer(Scalar)>;

template <class Scalar>
Integer solve_nonlinear(Session& session, Mat<Scalar>& matrix, UpdateAt<Scalar> update, Mat<Scalar>& derivative,
                        UpdateAt<Scalar> update_derivative, const Options& options) {
    const std::vector<DistributedPtr<Scalar>> matrices{matrix.current(), derivative.current()};
    const auto assign = [&](std::size_t which, Scalar value) {
        (which == 0 ? update : update_derivative)(value);
        if ((which == 0 ? matrix : derivative).filled() != matrices[which])
            fail("the function has given the `Mat` other sizes while SLEPc is using it");
    };
    return find_spectrum<Scalar>(session, matrix, {SpectrumKind::nonlinear, matrices, assign}, "nep", options);
}

OptionList result_options(std::initializer_list<std::pair<std::string_view, std::string_view>> vectors,
                          OptionList options) {
    options.insert(options.end(), {option<Array<double>>("values"), option<Array<Complex>>("values"),
                                   option<Array<double>>("errorestimate")});
    for (const auto& [functions, table] : vectors)
        options.insert(options.end(),
                       {option<FunctionArray<double>>(functions), option<FunctionArray<Complex>>(functions),
                        option<DenseMatrix<double>>(table), option<DenseMatrix<Complex>>(table)});
    return options;
}

template <class Scalar>
void declare_for(const PetscNames<Scalar>& names) {
    using M = Mat<Scalar>;
    const OptionList plain{option<std::string>("sparams"), option<std::string>("prefix")};
    OptionList linear =
        result_options({{"vectors", "array"}, {"lvectors", "larray"}}, preconditioner_options<Scalar>());
    linear.push_back(option<DenseMatrix<Scalar>>("deflation"));
    names.function(
        "EPSSolve(A)", "Solves A x = k x with SLEPc, and gives how many eigenvalues it has found.",
        [](Session& session, M& a, const Options& options) {
            return find_spectrum<Scalar>(session, a, {SpectrumKind::linear, {a.filled()}}, "eps", options);
        },
        linear);
    names.function(
        "EPSSolve(A, B)", "The same, for A x = k B x.",
        [](Session& session, M& a, M& b, const Options& options) {
            return find_spectrum<Scalar>(session, a, {SpectrumKind::linear, {a.filled(), b.filled()}}, "eps", options);
        },
        linear);
    names.function("PEPSolve(A)", "The same, for (A[0] + k A[1] + k^2 A[2] + ...) x = 0.", solve_polynomial<Scalar>,
                   result_options({{"vectors", "array"}}, preconditioner_options<Scalar>()));
    names.function("NEPSolve(T, assignT, D, assignD)",
                   "The same, for T(k) x = 0. The functions of k assign to `T`, and its derivative to `D`.",
                   solve_nonlinear<Scalar>, result_options({{"vectors", "array"}}, plain));
    names.function(
        "SVDSolve(A)", "Finds singular values with SLEPc, and gives their number.",
        [](Session& session, M& a, const Options& options) {
            return find_spectrum<Scalar>(session, a, {SpectrumKind::singular, {a.filled()}}, "svd", options);
        },
        result_options({{"rvectors", "rarray"}, {"lvectors", "larray"}}, plain));
}

} // namespace

void declare_spectra(MpiNames& names) {
    declare_for(PetscNames<double>(names));
    declare_for(PetscNames<Complex>(names));
}

} // namespace ritz
