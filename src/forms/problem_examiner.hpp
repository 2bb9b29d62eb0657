// Warns of a problem whose solution will mean nothing (problem/doubts/form_doubts.hpp), before it is solved.
#pragma once

#include "forms/form_tracer.hpp"
#include "problem/doubts/form_doubts.hpp"
#include "values/fem/services.hpp"

#include <bit>

namespace ritz {

/// It looks at solves 1, 2, 4, 8 and so on, which costs a loop next to nothing and still sees an inflow that grows.
class ProblemExaminer {
public:
    template <class Scalar>
    void examine(Session& session, const Problem<Scalar>& problem) {
        if (is_due()) report(session, examine_problem(workspace(session), problem.terms()));
    }

    /// For a residual, whose unknowns have the values `u`.
    template <class Scalar>
    void examine(Session& session, const FormTracer<Scalar>& tracer, const std::vector<Scalar>& u) {
        if constexpr (!is_complex<Scalar>) {
            if (is_due()) report(session, examine_problem(workspace(session), tracer.residual(), u));
        }
    }

private:
    bool is_due() { return std::has_single_bit(++solve_count_); }

    static void report(Session& session, const std::vector<FormDoubt>& doubts) {
        for (const FormDoubt& doubt : doubts) session.warn(doubt.message, doubt.help);
    }

    std::size_t solve_count_ = 0;
};

} // namespace ritz
