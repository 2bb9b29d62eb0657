#include "problem/gradient/adjoint.hpp"

#include "algebra/sparse/products.hpp"
#include "algebra/sparse/real_parts.hpp"
#include "algebra/vector_operations.hpp"
#include "fem/assembly/conditions.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Vector = std::vector<double>;

Vector joined(const std::vector<Slope>& slopes) {
    Vector all;
    for (const Slope& slope : slopes) all.insert(all.end(), slope.values.begin(), slope.values.end());
    return all;
}

/// Adds `change`, and says whether that was negligible.
bool add_and_compare(const Vector& change, std::span<double> sum) {
    constexpr double negligible = 1e-11;
    add_multiple<double>(1, change, sum);
    return largest_magnitude<double>(change) <= negligible * largest_magnitude<double>(sum);
}

template <class Scalar>
class AdjointMethod {
public:
    AdjointMethod(Workspace& workspace, TapedProblem<Scalar>& problem, const Linearisation& linearisation)
        : workspace_(workspace), problem_(problem), graph_(problem.terms.graph), form_(problem.terms.form),
          linearisation_(linearisation), z_(dof_count(form_.test)), m_(z_.size() * parts),
          adjoint_(functions_in(real_parts(std::span(z_)), form_.test, parts)),
          integrals_(weighted_integrals(workspace, graph_, form_, problem.moving, problem.solution, adjoint_)) {
        for (const Field& function : problem.solution) unknowns_.numbers.push_back(NumberSpan::of_function(function));
    }

    Gradient run(TapedObjective& objective, Controls controls) {
        require_exact_conditions();
        if (controls.motion) add_carried_functions(*controls.motion);
        for (const Controls* changing : {&controls, &unknowns_})
            require_fixed_equations(workspace_, graph_, form_, problem_.moving,
                                    Influence(graph_, problem_.tape, *changing), changing->motion.has_value());
        const std::array<Measurement, 1> value{{{objective.value}}};
        std::vector<Slope> by_solution = zero_slopes(unknowns_);
        add_slopes(workspace_, objective.graph, objective.tape, value, unknowns_, by_solution);
        Gradient gradient{zero_slopes(controls)};
        add_slopes(workspace_, objective.graph, objective.tape, value, controls, gradient.slopes);
        const bool reads_solution = std::ranges::any_of(by_solution, &Slope::is_reached);
        gradient.objective_is_fixed = !reads_solution && std::ranges::none_of(gradient.slopes, &Slope::is_reached);
        if (reads_solution) find_multipliers(joined(by_solution), controls);
        add_slopes(workspace_, graph_, problem_.tape, weighted_equations(), controls, gradient.slopes);
        return gradient;
    }

private:
    static constexpr int parts = is_complex<Scalar> ? 2 : 1;

    void add_carried_functions(MeshMotion& motion) const {
        for (std::size_t space = 0; space < problem_.solution.size(); ++space)
            if (problem_.moving.trial[space]) motion.carried.push_back(unknowns_.numbers[space]);
        for (std::size_t space = 0; space < adjoint_.size(); ++space)
            if (problem_.moving.test[space]) motion.carried.push_back(NumberSpan::of_function(adjoint_[space]));
    }

    /// L takes the conditions to hold, which under a small penalty they do not.
    void require_exact_conditions() const {
        constexpr double negligible = 1e-9;
        if (problem_.is_residual || form_.penalty < 0 || form_.penalty >= Form().penalty) return;
        Vector u;
        for (const NumberSpan& range : unknowns_.numbers) u.insert(u.end(), range.first, range.first + range.size);
        const double size = largest_magnitude<double>(u);
        for (const auto& [dof, value] : constraints<Scalar>(workspace_, graph_, form_))
            if (std::abs(reinterpret_cast<const Scalar*>(u.data())[dof] - value) > negligible * size)
                throw Error(fmt::format("`tgv={:g}` is too small to impose the conditions exactly", form_.penalty),
                            "leave it out, or write the penalty as an integral over the border");
    }

    std::vector<Measurement> weighted_equations() const {
        std::vector<Measurement> terms = weighted_conditions(workspace_, form_, problem_.moving, m_, parts);
        terms.insert(terms.end(), integrals_.begin(), integrals_.end());
        return terms;
    }

    bool conditions_depend_on(const Controls& controls) const {
        const Influence influence(graph_, problem_.tape, controls);
        return std::ranges::any_of(weighted_conditions(workspace_, form_, problem_.moving, m_, parts),
                                   [&](const Measurement& term) { return influence.reaches(term); });
    }

    /// Whether the matrix is all of dR/du. It leaves out the numbers that are made from the whole unknown, such as its
    /// mean, and cuts off a function where another mesh goes beyond its own.
    bool matrix_is_exact() const {
        // The tape sees into some functions that an ordinary trace calls point by point: those that hold an integral.
        if (linearisation_.omits_callbacks) return false;
        const Influence influence(graph_, problem_.tape, unknowns_);
        for (const auto& [domain, integrand] : form_.integrals)
            for (const Symbol symbol : {integrand.real, integrand.imaginary, domain.level_set,
                                        domain.argument_positions[0], domain.argument_positions[1]}) {
                if (!symbol) continue;
                const Influence::Paths paths = influence.paths_to(symbol);
                const auto is_left_out = [&, own = domain.mesh](const Field& field) {
                    return !problem_.is_residual || field.space->shared_mesh() != own;
                };
                if (!paths.entries.empty() || std::ranges::any_of(paths.fields, is_left_out)) return false;
            }
        return !conditions_depend_on(unknowns_);
    }

    /// dL/du + m
    Vector imbalance(Vector of_objective) const {
        std::vector<Slope> slopes = zero_slopes(unknowns_);
        add_slopes(workspace_, graph_, problem_.tape, weighted_equations(), unknowns_, slopes);
        add_multiple<double>(1, joined(slopes), of_objective);
        std::vector<Scalar> product(z_.size());
        for (const auto& [matrix, factor] : problem_.terms.matrices) {
            multiply<Scalar>(*matrix, z_, product, workspace_.threads(), Orientation::adjoint);
            add_multiple<double>(-factor, real_parts(std::span(product)), of_objective);
        }
        return of_objective;
    }

    /// One solve gives z, if the matrix is exact. Otherwise it corrects z, as it corrected u in Newton's method, and
    /// converges as fast.
    void find_multipliers(const Vector& of_objective, const Controls& controls) {
        constexpr int most_corrections = 200;
        const bool is_exact = matrix_is_exact();
        const std::vector<Index> constrained = held_dofs(workspace_, graph_, form_).fixed;
        Vector left = of_objective;
        for (int count = 0; count < most_corrections && all_finite<double>(left); ++count) {
            Vector change(m_.size());
            linearisation_.solve_adjoint(left, change);
            const bool z_has_settled = add_and_compare(change, real_parts(std::span(z_)));
            if (is_exact && !conditions_depend_on(controls)) return;
            left = imbalance(of_objective);
            std::ranges::fill(change, 0);
            for (const std::size_t dof : constrained)
                for (std::size_t entry = dof * parts; entry < (dof + 1) * parts; ++entry)
                    change[entry] = left[entry] - m_[entry];
            const bool m_has_settled = add_and_compare(change, m_);
            if (is_exact || (z_has_settled && m_has_settled && count > 0)) return;
        }
        if (!all_finite<double>(of_objective)) fail("the derivative of the objective by the solution is not finite");
        throw Error("the adjoint equations did not converge, as the problem depends too strongly on a number that is "
                    "computed from its solution",
                    "make that number an unknown of the problem");
    }

    Workspace& workspace_;
    TapedProblem<Scalar>& problem_;
    Graph& graph_;
    const Form& form_;
    const Linearisation& linearisation_;
    Controls unknowns_;
    std::vector<Scalar> z_;
    Vector m_;
    /// These two read `z_` where it lies.
    std::vector<Field> adjoint_;
    std::vector<Measurement> integrals_;
};

} // namespace

template <class Scalar>
Gradient total_derivative(Workspace& workspace, TapedObjective& objective, TapedProblem<Scalar>& problem,
                          const Linearisation& linearisation, Controls controls) {
    return AdjointMethod<Scalar>(workspace, problem, linearisation).run(objective, std::move(controls));
}

template Gradient total_derivative(Workspace&, TapedObjective&, TapedProblem<double>&, const Linearisation&, Controls);
template Gradient total_derivative(Workspace&, TapedObjective&, TapedProblem<Complex>&, const Linearisation&, Controls);

} // namespace ritz
