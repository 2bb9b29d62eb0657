#include "forms/nonlinear.hpp"

#include "algebra/nonlinear/newton.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/shared_matrix.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "algebra/vector_operations.hpp"
#include "values/services.hpp"

#include <ostream>

namespace ritz {
namespace {

/// The real matrix that maps a + ib to `along_real` a + `along_imaginary` ib, with the two parts of each entry in turn.
MatrixPtr<double> in_real_parts(const MatrixPtr<Complex>& along_real, const MatrixPtr<Complex>& along_imaginary) {
    std::vector<Triplet<double>> entries;
    for (const int part : {0, 1})
        for_each_entry(*whole_matrix(part == 0 ? along_real : along_imaginary),
                       [&](Index row, Index column, Complex value) {
                           if (part == 1) value *= Complex(0, 1);
                           entries.push_back({2 * row, 2 * column + part, value.real()});
                           entries.push_back({2 * row + 1, 2 * column + part, value.imag()});
                       });
    const Integer size = 2 * Integer{along_real->row_count()};
    return std::make_shared<SparseMatrix<double>>(from_triplets(size, size, entries));
}

template <class Scalar>
std::span<double> real_parts(std::span<Scalar> values) {
    return {reinterpret_cast<double*>(values.data()), values.size() * (is_complex<Scalar> ? 2 : 1)};
}

/// The equations of a residual. Those of its conditions are a weight times the unknown less its boundary value.
template <class Scalar>
class Equations {
public:
    Equations(Session& session, const FormAssembler<Scalar>& assembler, const Unknowns<Scalar>& unknowns,
              MatrixPtr<Scalar>& jacobian)
        : session_(session), assembler_(assembler), unknowns_(unknowns), solver_(assembler.solver_options()),
          jacobian_(jacobian) {
        // `nbiter=` counts Newton's steps, not those of CG or GMRES.
        solver_.iteration_limit = SolverOptions().iteration_limit;
        if constexpr (is_complex<Scalar>) {
            // They describe the complex unknowns, not their two parts.
            solver_.coordinates = nullptr;
            solver_.fields = nullptr;
        }
    }

    /// Makes the conditions at least as stiff as the other equations. If they were much softer, the line search would
    /// refuse the step that meets them.
    void weigh_conditions(std::span<const Scalar> start) {
        constexpr double nudge = 1e-6;
        std::vector<Scalar> before(start.size());
        evaluate(start, before);
        std::vector<Scalar> nudged(start.begin(), start.end());
        std::vector<Scalar> shift;
        for (const Index dof : constrained_) nudged[dof] -= shift.emplace_back(nudge * before[dof]);
        const double distance = euclidean_norm<Scalar>(shift);
        if (!(distance > 0)) return;

        std::vector<Scalar> change(start.size());
        evaluate(nudged, change);
        add_multiple<Scalar>(-1, before, change);
        for (const Index dof : constrained_) change[dof] = 0;
        const double stiffness = euclidean_norm<Scalar>(change) / distance;
        if (std::isfinite(stiffness)) weight_ = std::max(weight_, stiffness);
    }

    void evaluate(std::span<const Scalar> point, std::span<Scalar> residual) {
        session_.check_interruption();
        unknowns_.scatter(point);
        constrained_ = assembler_.residual(point, residual);
        for (const Index dof : constrained_) residual[dof] *= weight_;
    }

    /// At the point that was last evaluated.
    void solve_linearised(std::span<const Scalar> residual, std::span<Scalar> correction) {
        std::vector<Scalar> right_side(residual.begin(), residual.end());
        for (const Index dof : constrained_) right_side[dof] *= (solver_.tgv > 0 ? solver_.tgv : 1) / weight_;
        jacobian_ = assembler_.matrix(MatrixUse::solver);
        MatrixPtr<double> matrix;
        if constexpr (is_complex<Scalar>)
            matrix = in_real_parts(jacobian_, assembler_.matrix(MatrixUse::solver, JacobianAxis::imaginary));
        else
            matrix = jacobian_;
        assembler_.explain_failure(
            [&] { solvers(session_).solve(matrix, solver_, real_parts<Scalar>(right_side), real_parts(correction)); });
    }

private:
    Session& session_;
    const FormAssembler<Scalar>& assembler_;
    const Unknowns<Scalar>& unknowns_;
    SolverOptions solver_;
    double weight_ = 1;
    std::vector<Index> constrained_;
    MatrixPtr<Scalar>& jacobian_;
};

NewtonOptions newton_options(Session& session, const WeakForm& form) {
    const Options options(form.options);
    NewtonOptions newton;
    newton.eps = options.get("eps", newton.eps);
    newton.iteration_limit = options.get("nbiter", newton.iteration_limit);
    newton.observe = [&session, &form](const NewtonStep& step) {
        if (session.verbosity <= 0) return;
        session.settings.output->flush();
        *session.settings.errors << fmt::format(
            "{}: Newton step {}, residual {:.3e}{}\n", form.name, step.number, step.residual,
            step.damping < 1 ? fmt::format(", damped to {:.3g}", step.damping) : "");
    };
    return newton;
}

} // namespace

template <class Scalar>
void solve_nonlinear(Session& session, const WeakForm& form, const FormAssembler<Scalar>& assembler,
                     const Unknowns<Scalar>& unknowns, MatrixPtr<Scalar>& jacobian) {
    for (const auto& function : unknowns.functions()) move_to_current_mesh(session, *function);
    Equations<Scalar> equations(session, assembler, unknowns, jacobian);
    const NonlinearSystem<Scalar> system{
        .residual = [&](std::span<const Scalar> point,
                        std::span<Scalar> residual) { equations.evaluate(point, residual); },
        .solve_linearised = [&](std::span<const Scalar> /*point*/, std::span<const Scalar> residual,
                                std::span<Scalar> correction) { equations.solve_linearised(residual, correction); }};
    const std::vector<Scalar> start = unknowns.gather();
    std::vector<Scalar> solution = start;
    try {
        if (!form.conditions.empty()) equations.weigh_conditions(start);
        solve_newton<Scalar>(system, solution, newton_options(session, form));
    } catch (...) {
        unknowns.scatter(start);
        throw;
    }
    unknowns.scatter(solution);
}

template void solve_nonlinear(Session&, const WeakForm&, const FormAssembler<double>&, const Unknowns<double>&,
                              MatrixPtr<double>&);
template void solve_nonlinear(Session&, const WeakForm&, const FormAssembler<Complex>&, const Unknowns<Complex>&,
                              MatrixPtr<Complex>&);

} // namespace ritz
