#include "algebra/nonlinear/nlopt_module.hpp"
#include "base/error.hpp"

#include <algorithm>
#include <exception>
#include <memory>
#include <nlopt.h>

namespace ritz {
namespace {

using Optimiser = std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)>;

void check(const Optimiser& optimiser, nlopt_result result) {
    if (result == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    if (result != NLOPT_INVALID_ARGS) return;
    const char* reason = nlopt_get_errmsg(optimiser.get());
    fail("NLopt's {} does not take this problem{}{}", nlopt_algorithm_to_string(nlopt_get_algorithm(optimiser.get())),
         reason != nullptr ? ": " : "", reason != nullptr ? reason : "");
}

Optimiser make_optimiser(const NloptMethod& method, std::size_t size) {
    Optimiser optimiser(nlopt_create(nlopt_algorithm_from_string(method.algorithm.c_str()), size), nlopt_destroy);
    if (!optimiser) fail("this build of NLopt has no algorithm {}", method.algorithm);
    nlopt_opt handle = optimiser.get();
    nlopt_set_stopval(handle, method.least_cost);
    nlopt_set_xtol_rel(handle, method.relative_step);
    if (!method.absolute_steps.empty()) nlopt_set_xtol_abs(handle, method.absolute_steps.data());
    nlopt_set_ftol_rel(handle, method.relative_change);
    nlopt_set_ftol_abs(handle, method.absolute_change);
    nlopt_set_maxeval(handle, method.most_evaluations);
    nlopt_set_maxtime(handle, method.most_seconds);
    nlopt_set_population(handle, method.population);
    nlopt_set_vector_storage(handle, method.stored_gradients);
    if (method.first_step > 0) check(optimiser, nlopt_set_initial_step1(handle, method.first_step));
    return optimiser;
}

/// An exception cannot pass through NLopt, so it waits here.
class Search {
public:
    Search(const NloptProblem& problem, std::size_t size)
        : problem_(problem), optimiser_(make_optimiser(problem.method, size)) {
        nlopt_opt handle = optimiser_.get();
        nlopt_set_min_objective(handle, cost, this);
        nlopt_set_lower_bounds(handle, problem.lower.data());
        nlopt_set_upper_bounds(handle, problem.upper.data());
        if (const auto& limits = problem.inequalities.tolerances; !limits.empty())
            check(optimiser_,
                  nlopt_add_inequality_mconstraint(handle, limits.size(), constraints<&NloptProblem::inequalities>,
                                                   this, limits.data()));
        if (const auto& limits = problem.equalities.tolerances; !limits.empty())
            check(optimiser_, nlopt_add_equality_mconstraint(
                                  handle, limits.size(), constraints<&NloptProblem::equalities>, this, limits.data()));
        if (!problem.inner.algorithm.empty())
            check(optimiser_, nlopt_set_local_optimizer(handle, make_optimiser(problem.inner, size).get()));
    }

    nlopt_result run(std::span<double> x, double& least) {
        const nlopt_result result = nlopt_optimize(optimiser_.get(), x.data(), &least);
        if (failure_) std::rethrow_exception(failure_);
        check(optimiser_, result);
        return result;
    }

private:
    template <class Action>
    void guarded(const Action& action) {
        try {
            if (!failure_) action();
        } catch (...) {
            failure_ = std::current_exception();
        }
        if (!failure_) return;
        nlopt_force_stop(optimiser_.get());
        // Some algorithms look only at their limits.
        nlopt_set_maxeval(optimiser_.get(), 1);
    }

    static double cost(unsigned size, const double* x, double* gradient, void* self) {
        auto& search = *static_cast<Search*>(self);
        double value = 0;
        if (gradient != nullptr) std::fill_n(gradient, size, 0);
        search.guarded([&] {
            value = search.problem_.cost({x, size});
            if (gradient != nullptr) search.problem_.gradient({x, size}, {gradient, size});
        });
        return value;
    }

    template <NloptConstraints NloptProblem::* kind>
    static void constraints(unsigned count, double* values, unsigned size, const double* x, double* jacobian,
                            void* self) {
        auto& search = *static_cast<Search*>(self);
        const std::span rows(jacobian, jacobian != nullptr ? std::size_t{count} * size : 0);
        std::fill_n(values, count, 0);
        std::ranges::fill(rows, 0);
        search.guarded([&] {
            (search.problem_.*kind).values({x, size}, {values, count});
            if (!rows.empty()) (search.problem_.*kind).jacobian({x, size}, rows);
        });
    }

    const NloptProblem& problem_;
    Optimiser optimiser_;
    std::exception_ptr failure_;
};

NloptEnd minimise(const NloptProblem& problem, std::span<double> x, double& cost) {
    // NLopt would take its seed from the clock, and ranks that run in step would part.
    nlopt_srand(1);
    switch (Search(problem, x.size()).run(x, cost)) {
    case NLOPT_MAXEVAL_REACHED: return NloptEnd::out_of_evaluations;
    case NLOPT_MAXTIME_REACHED: return NloptEnd::out_of_time;
    case NLOPT_ROUNDOFF_LIMITED: return NloptEnd::stopped_by_rounding;
    case NLOPT_FAILURE:
    case NLOPT_FORCED_STOP: return NloptEnd::failed;
    default: return NloptEnd::converged;
    }
}

} // namespace

extern "C" const NloptModule ritz_nlopt{minimise};

} // namespace ritz
