// `problem` and `solve`: a form, with the functions that receive its solution.
#include "algebra/newton.hpp"
#include "builtins/fem/form_assembler.hpp"
#include "builtins/fem/functions.hpp"
#include "builtins/fem/topics.hpp"
#include "builtins/sparse/matrix_text.hpp"
#include "builtins/values/services.hpp"
#include "builtins/values/solver_options.hpp"
#include "compile/compiler.hpp"
#include "fem/assembly.hpp"

#include <algorithm>
#include <ostream>

namespace ritz {
namespace {

using Nodes = std::vector<NodePtr>;

/// The functions whose components a problem lists. Their coefficients follow one another in its vectors.
template <class Scalar>
class Unknowns {
public:
    explicit Unknowns(std::span<const NodePtr> components) {
        for (std::size_t count = 0; !components.empty(); components = components.subspan(count)) {
            count = components.front()->type->component_count;
            functions_.push_back(whole_function<Scalar>(components.first(count)));
            spaces_.push_back(functions_.back()->fespace().current());
        }
    }

    const std::vector<SpacePtr>& spaces() const { return spaces_; }
    const auto& functions() const { return functions_; }

    /// Zero for a function on an earlier mesh.
    std::vector<Scalar> gather() const {
        std::vector<Scalar> values(dof_count(spaces_));
        auto next = values.begin();
        for (std::size_t i = 0; i < spaces_.size(); next += spaces_[i++]->dof_count())
            if (functions_[i]->is_set() && *functions_[i]->space() == *spaces_[i])
                std::copy_n(functions_[i]->values()->span().begin(), spaces_[i]->dof_count(), next);
        return values;
    }

    void scatter(std::span<const Scalar> values) const {
        auto next = values.begin();
        for (std::size_t i = 0; i < spaces_.size(); next += spaces_[i++]->dof_count()) {
            functions_[i]->move_to(spaces_[i]);
            std::copy_n(next, spaces_[i]->dof_count(), functions_[i]->values()->span().begin());
        }
    }

private:
    std::vector<std::shared_ptr<Coefficients<Scalar>>> functions_;
    std::vector<SpacePtr> spaces_;
};

std::vector<SpacePtr> spaces_of(const Nodes& components) {
    return is_complex_function(*components.front()) ? Unknowns<Complex>(components).spaces()
                                                    : Unknowns<double>(components).spaces();
}

template <class Scalar>
class Problem {
public:
    Problem(Session& session, WeakForm form, Nodes trial, Nodes test)
        : session_(session), form_(std::move(form)), options_(form_.options), trial_(std::move(trial)),
          test_(std::move(test)) {}

    /// Each run of the declaration is a new problem, whatever `init=` says.
    void restart() { matrix_spaces_.clear(); }

    void solve() {
        const Unknowns<Scalar> unknowns(trial_);
        const std::vector<SpacePtr> test_spaces = spaces_of(test_);
        if (dof_count(test_spaces) != dof_count(unknowns.spaces()))
            fail("`{}` has {} unknown values but {} equations: its test functions need a space as large as its "
                 "unknowns'",
                 form_.name, dof_count(unknowns.spaces()), dof_count(test_spaces));
        const FormAssembler<Scalar> assembler(session_, form_, unknowns.spaces(), test_spaces, options_);
        if constexpr (!is_complex<Scalar>) {
            if (!form_.unknowns.empty()) return solve_nonlinear(unknowns, assembler);
        }
        solve_linear(unknowns, assembler);
    }

private:
    void solve_linear(const Unknowns<Scalar>& unknowns, const FormAssembler<Scalar>& assembler) {
        const bool same_spaces =
            std::equal(matrix_spaces_.begin(), matrix_spaces_.end(), unknowns.spaces().begin(), unknowns.spaces().end(),
                       [](const auto& a, const auto& b) { return *a == *b; });
        if (!options_.get("init", false) || !same_spaces) matrix_ = assembler.matrix(MatrixUse::solver);
        matrix_spaces_ = unknowns.spaces();

        std::vector<Scalar> solution = unknowns.gather();
        std::vector<Scalar> right_side(solution.size());
        assembler.linear_terms(right_side);
        for (Scalar& entry : right_side) entry = -entry;
        assembler.apply_conditions(right_side);
        if (const auto prefix = options_.find<std::string>("save")) save_system(*prefix, matrix_, right_side);
        solvers(session_).solve(matrix_, assembler.solver_options(), right_side, solution);
        unknowns.scatter(solution);
    }

    void solve_nonlinear(const Unknowns<double>& unknowns, const FormAssembler<double>& assembler) {
        for (const auto& function : unknowns.functions()) move_to_current_mesh(session_, *function);
        const SolverOptions& solver = assembler.solver_options();
        std::vector<Index> constrained;
        const NonlinearSystem<double> system{
            .residual =
                [&](std::span<const double> point, std::span<double> residual) {
                    session_.check_interruption();
                    unknowns.scatter(point);
                    constrained = assembler.residual(point, residual);
                },
            .solve_linearised =
                [&](std::span<const double> /*point*/, std::span<const double> residual, std::span<double> correction) {
                    std::vector<double> right_side(residual.begin(), residual.end());
                    for (const Index dof : constrained) right_side[dof] *= solver.tgv > 0 ? solver.tgv : 1;
                    matrix_ = assembler.matrix(MatrixUse::solver);
                    solvers(session_).solve(matrix_, solver, right_side, correction);
                }};
        const std::vector<double> start = unknowns.gather();
        std::vector<double> solution = start;
        try {
            solve_newton<double>(system, solution, newton_options());
        } catch (...) {
            unknowns.scatter(start);
            throw;
        }
        unknowns.scatter(solution);
    }

    NewtonOptions newton_options() const {
        NewtonOptions newton;
        newton.eps = options_.get("eps", newton.eps);
        newton.iteration_limit = options_.get("nbiter", newton.iteration_limit);
        newton.observe = [this](const NewtonStep& step) {
            if (session_.verbosity <= 0) return;
            session_.settings.output->flush();
            *session_.settings.errors << fmt::format(
                "{}: Newton step {}, residual {:.3e}{}\n", form_.name, step.number, step.residual,
                step.damping < 1 ? fmt::format(", damped to {:.3g}", step.damping) : "");
        };
        return newton;
    }

    Session& session_;
    WeakForm form_;
    Options options_;
    Nodes trial_, test_;
    /// Held from one run of the declaration to the next, so that an unchanged matrix is recognised.
    MatrixPtr<Scalar> matrix_;
    /// Those of `matrix_`, if `init=` may keep it.
    std::vector<SpacePtr> matrix_spaces_;
};

/// The functions that `names` stand for, which list each with all its components.
Nodes find_functions(Compiler& compiler, const std::vector<ast::Identifier>& names) {
    Nodes functions;
    for (const ast::Identifier& name : names) {
        functions.push_back(compiler.lookup(name));
        if (!is_function(*functions.back()))
            compile_error(name.location,
                          fmt::format("`{}` has the type `{}`, where a finite element function is needed", name.text,
                                      functions.back()->type->name),
                          fmt::format("declare it in a `fespace`: `Vh {};`", name.text));
        if (is_complex_function(*functions.back()) != is_complex_function(*functions.front()))
            compile_error(name.location, fmt::format("`{}` and `{}` must be both real or both complex",
                                                     names.front().text, name.text));
    }
    for (std::size_t i = 0; i < names.size(); i += functions[i]->type->component_count)
        if (i + functions[i]->type->component_count > names.size())
            compile_error(names[i].location,
                          fmt::format("`{}` belongs to a function with {} components, which must all be listed",
                                      names[i].text, functions[i]->type->component_count));
    return functions;
}

template <class Scalar>
std::pair<NodePtr, NodePtr> make_restart_and_solve(Problem<Scalar> initial, Location location) {
    const auto problem = std::make_shared<Problem<Scalar>>(std::move(initial));
    const auto action = [&](void (Problem<Scalar>::*act)()) {
        const auto node = make_computed(type_of<void>(), location, {}, [problem, act] {
            ((*problem).*act)();
            return Value();
        });
        node->traits.has_effects = true;
        return node;
    };
    return {action(&Problem<Scalar>::restart), action(&Problem<Scalar>::solve)};
}

StatementPtr declare_problem(Compiler& compiler, const ast::TypeName& keyword, const ast::Declarator& declarator) {
    const FormNames names = read_form_names(declarator);
    const ast::Identifier& name = declarator.names.front();
    const Nodes trial = find_functions(compiler, names.trial);
    const Nodes test = find_functions(compiler, names.test);
    OptionList allowed = solver_option_list();
    allowed.push_back(option<std::string>("save"));
    allowed.insert(allowed.end(), {option<bool>("init"), option<bool>("newton"), option<Integer>("nbiter")});
    WeakForm form = compile_form(compiler, declarator, names, allowed);

    const bool complex = is_complex_function(*trial.front());
    if (!complex && (form.has_complex_matrix() || form.has_complex_vector()))
        compile_error(
            names.trial.front().location,
            fmt::format("`{}` has complex terms, but its unknown `{}` is real", name.text, names.trial.front().text),
            "declare the unknowns as `Vh<complex>`");
    Session& session = compiler.session();
    const auto [restart, solve] =
        complex ? make_restart_and_solve(Problem<Complex>(session, std::move(form), trial, test), name.location)
                : make_restart_and_solve(Problem<double>(session, std::move(form), trial, test), name.location);
    compiler.declare_alias(name, solve);
    std::vector<StatementPtr> steps;
    steps.push_back(make_evaluation(session, restart, name.location));
    if (keyword.base.text == "solve") steps.push_back(make_evaluation(session, compiler.lookup(name), name.location));
    return make_block(std::move(steps));
}

} // namespace

void declare_problems(Library& library) {
    library.topic("Variational forms");
    library.declaration(
        "problem",
        "`problem p(u, v) = ...` declares an equation, whose terms sum to zero for every `v`; `p;` solves it. "
        "A true `init=` keeps the matrix. With `newton=true` the terms may be non-linear in `u`.",
        declare_problem);
    library.declaration("solve", "Declares a `problem`, and solves it.", declare_problem);
}

} // namespace ritz
