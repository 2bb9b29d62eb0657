// A script's `problem`: a form, with the functions that receive its solution.
#pragma once

#include "forms/form_tracer.hpp"
#include "forms/problem_examiner.hpp"
#include "forms/unknowns.hpp"

namespace ritz {

class ScriptControls;

template <class Scalar>
class ScriptProblem {
public:
    /// `trial` and `test` list each function with all its components.
    ScriptProblem(Session& session, WeakForm form, std::vector<NodePtr> trial, std::vector<NodePtr> test)
        : session_(session), form_(std::move(form)), options_(form_.options), trial_(std::move(trial)),
          test_(std::move(test)) {}

    /// Each run of the declaration is a new problem, whatever `init=` says.
    void restart() { matrix_spaces_.clear(); }

    /// With the values that the script's variables have now. If it fails, the unknowns keep theirs.
    void solve();
    /// The derivatives of `objective` at the present solution, by one control after another (script_sensitivity.cpp).
    std::vector<double> sensitivity(const Node& objective, const ScriptControls& controls);

private:
    FormTracer<Scalar> tracer_for(const Unknowns<Scalar>& unknowns) const;
    void solve_linear(const Unknowns<Scalar>& unknowns, const FormTracer<Scalar>& tracer);
    void solve_nonlinear(const Unknowns<Scalar>& unknowns, const FormTracer<Scalar>& tracer);
    NewtonOptions newton_options() const;

    Session& session_;
    WeakForm form_;
    Options options_;
    std::vector<NodePtr> trial_, test_;
    /// The last matrix or Jacobian, which keeps its factors for the next run.
    MatrixShare<Scalar> matrix_;
    MatrixShare<double> jacobian_;
    /// Those of `matrix_`, if `init=` may keep it.
    std::vector<SpacePtr> matrix_spaces_;
    ProblemExaminer examiner_;
    /// Of the last linear system and its solution.
    Digest solved_{};
};

extern template class ScriptProblem<double>;
extern template class ScriptProblem<Complex>;

} // namespace ritz
