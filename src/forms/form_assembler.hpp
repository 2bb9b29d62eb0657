// Turns a compiled form into a matrix or a vector, with the values that the script's variables have now.
#pragma once

#include "forms/weak_form.hpp"
#include "values/matrix.hpp"

#include <span>

namespace ritz {

/// A matrix that a script sees has FreeFEM's pattern. One that is only solved with leaves out the zero blocks.
enum class MatrixUse { script, solver };

/// A complex residual, such as |u|^2 u, may have another derivative along the imaginary axis than along the real one.
enum class JacobianAxis { real, imaginary };

/// Scalar is double or Complex.
template <class Scalar>
class FormAssembler {
public:
    /// `trial` is empty if only the vector is wanted.
    FormAssembler(Session& session, const WeakForm& form, std::vector<SpacePtr> trial, std::vector<SpacePtr> test,
                  const Options& options);

    /// With the conditions. For a residual, its Jacobian at the unknowns' present values.
    MatrixPtr<Scalar> matrix(MatrixUse use, JacobianAxis axis = JacobianAxis::real) const;
    /// The linear terms with the sign that they are written with, and no conditions.
    void linear_terms(std::span<Scalar> vector) const;
    /// Sets the constrained entries as a right side needs them.
    void apply_conditions(std::span<Scalar> vector) const;
    /// A constrained entry is the unknown less its boundary value. Gives those entries' numbers.
    std::vector<Index> residual(std::span<const Scalar> unknowns, std::span<Scalar> vector) const;

    /// Runs a solver on the form's matrix. If that fails for want of a term, the Error names the function that lacks
    /// one.
    void explain_failure(const std::function<void()>& solve) const;

    const SolverOptions& solver_options() const { return solver_; }

private:
    enum class Values { traced, zero };
    std::optional<std::string> describe_missing_terms() const;
    Form empty_form() const;
    Form bilinear_form(Tracer& tracer, JacobianAxis axis) const;
    void add_integrals(Tracer& tracer, const std::vector<WeakForm::IntegralTerm>& terms, Form& form) const;
    void add_conditions(Tracer& tracer, Values values, Form& form) const;

    Session& session_;
    const WeakForm& form_;
    std::vector<SpacePtr> trial_, test_;
    SolverOptions solver_;
};

extern template class FormAssembler<double>;
extern template class FormAssembler<Complex>;

} // namespace ritz
