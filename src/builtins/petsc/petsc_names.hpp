// What the files that bind PETSc share.
#pragma once

#include "builtins/parallel/mpi_names.hpp"
#include "compile/receivers.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/arrays/object_array.hpp"
#include "values/petsc/mat.hpp"
#include "values/sparse/matrix.hpp"

namespace ritz {

/// Makes a use of `overload` start the PETSc for complex numbers before the script runs.
Overload& needing_complex_petsc(Overload& overload);

/// Declares the names of one kind of scalar.
template <class Scalar>
class PetscNames {
public:
    explicit PetscNames(MpiNames& names) : library(names.library), names_(names) {}

    template <class Function>
    Overload& function(std::string_view heading, std::string_view help, Function function,
                       OptionList options = {}) const {
        Overload& overload = names_.function(heading, help, std::move(function), std::move(options));
        return is_complex<Scalar> ? needing_complex_petsc(overload) : overload;
    }
    /// `parameters` is such as "(n, m)".
    template <class Function>
    void constructor(std::string_view parameters, std::string_view help, Function make, OptionList options = {}) const {
        function(Mat<Scalar>::script_name() + std::string(parameters), help, std::move(make), std::move(options));
    }

    Library& library;

private:
    MpiNames& names_;
};

/// `A'`, `A^-1` or `A'^-1`
template <class Scalar>
struct MatOperator {
    static std::string script_name() { return "operator of a " + Mat<Scalar>::script_name(); }

    MatPtr<Scalar> matrix;
    Orientation orientation = Orientation::plain;
    bool inverse = false;
};

template <class Scalar>
using VectorFunction = Callback<Array<Scalar>(Array<Scalar>)>;

/// What a script's function is given, and may overwrite.
template <class Scalar>
std::shared_ptr<Array<Scalar>> array_from(std::span<const Scalar> entries) {
    return std::make_shared<Array<Scalar>>(entries);
}

/// Takes what a script's function gave for one of PETSc's vectors.
template <class Scalar>
void copy_result(const Array<Scalar>& given, std::span<Scalar> result) {
    if (given.size() != std::ssize(result))
        throw Error(fmt::format("the function gave {} entries, but PETSc's vector has {} on this rank", given.size(),
                                result.size()),
                    "`ChangeNumbering(A, u[], x)` turns a local array into PETSc's");
    std::ranges::copy(given.contiguous().span(), result.begin());
}

template <class Scalar>
VectorMap<Scalar> map_of(const VectorFunction<Scalar>& function) {
    return [function](std::span<const Scalar> x, std::span<Scalar> y) { copy_result(*function(array_from(x)), y); };
}

template <class Scalar>
void store(Array<Scalar>& target, std::vector<Scalar> entries) {
    target.replace(Array<Scalar>(std::move(entries)));
}

/// This rank's unknowns, all of which it owns.
NumberingPtr plain_numbering(const CommunicatorPtr& ranks, Integer count);

/// The options with which `set` describes a preconditioner, and which the solvers of eigenvalues take too.
template <class Scalar>
OptionList preconditioner_options();
template <class Scalar>
void read_preconditioner(Session& session, const Mat<Scalar>& matrix, const Options& options,
                         MatSettings<Scalar>& settings);

/// Warns of the options in `sparams=` that start with `kind`, such as "snes_", and that the solver has not read.
void warn_of_unused(Session& session, const PetscOutcome& outcome, const Options& options, std::string_view kind);

void declare_mat_construction(MpiNames& names);
void declare_interpolation_mat(MpiNames& names);
void declare_mat_blocks(MpiNames& names);
void declare_mat_algebra(MpiNames& names);
void declare_petsc_vectors(MpiNames& names);
void declare_mat_solvers(MpiNames& names);
void declare_outer_solvers(MpiNames& names);
void declare_spectra(MpiNames& names);
void declare_petsc_views(MpiNames& names);

} // namespace ritz
