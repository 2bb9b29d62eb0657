// Turns a compiled form into the terms of a problem, with the values that the script's variables have now.
#pragma once

#include "forms/weak_form.hpp"
#include "problem/nonlinear_problem.hpp"

namespace ritz {

class TraceWatcher;

/// A script's code runs only in the terms that are wanted.
enum class WantedTerms { matrix, vector, both };

/// Scalar is double or Complex.
template <class Scalar>
class FormTracer {
public:
    /// `trial` is empty if only the vector is wanted.
    FormTracer(Session& session, const WeakForm& form, std::vector<SpacePtr> trial, std::vector<SpacePtr> test,
               const Options& options);

    /// For a residual, the matrix is its Jacobian at the unknowns' present values.
    Problem<Scalar> problem(WantedTerms wanted) const;
    /// Of a form with `newton=true`.
    ResidualTerms<Scalar> residual(WantedTerms wanted = WantedTerms::both) const;
    /// All the terms: the integrals are the form's bilinear ones, then its linear ones.
    ProblemTerms<Scalar> watched(TraceWatcher& watcher) const { return trace(WantedTerms::both, true, true, &watcher); }
    /// Warns where a residual passes its unknown to something that has no derivative.
    void warn_of_hidden_unknowns() const;

    const SolverOptions& solver_options() const { return solver_; }

private:
    ProblemTerms<Scalar> trace(WantedTerms wanted, bool with_bilinear, bool with_linear,
                               TraceWatcher* watcher = nullptr) const;
    void add_assembled_terms(WantedTerms wanted, ProblemTerms<Scalar>& terms) const;

    Session& session_;
    const WeakForm& form_;
    std::vector<SpacePtr> trial_, test_;
    SolverOptions solver_;
};

extern template class FormTracer<double>;
extern template class FormTracer<Complex>;

} // namespace ritz
