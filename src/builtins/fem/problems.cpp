// `problem` and `solve`: a form, with the functions that receive its solution.
#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "fem/assembly/assembly.hpp"
#include "forms/form_assembler.hpp"
#include "forms/function_values.hpp"
#include "forms/nonlinear.hpp"
#include "values/matrix_text.hpp"
#include "values/services.hpp"
#include "values/solver_options.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Nodes = std::vector<NodePtr>;

bool are_numbered_alike(const SpacePtr& a, const SpacePtr& b) {
    return a->dof_count() == b->dof_count() && a->dofs_per_cell() == b->dofs_per_cell();
}

/// Test functions only lend their names, so the components of one space need not belong to one function.
template <class Scalar>
std::vector<SpacePtr> spaces_of_tests(std::span<const NodePtr> tests) {
    std::vector<SpacePtr> spaces;
    for (int component = 0; const NodePtr& test : tests) {
        const auto function = value_of<Function<Scalar>>(*test);
        const SpacePtr& space = function->coefficients->fespace().current();
        if (component == 0) spaces.push_back(space);
        if (function->component != component || !are_numbered_alike(space, spaces.back()))
            throw Error("the test functions are not the components of their space, in their order",
                        "list them as they were declared: `[v1, v2]` after `Vh [v1, v2];`");
        component = (component + 1) % space->component_count();
    }
    return spaces;
}

/// What a problem's name stands for. To evaluate it is to solve the problem.
struct ProblemName {
    static std::string script_name() { return "problem"; }
    static constexpr std::string_view script_advice =
        "a `problem` is solved by its name alone, with nothing between it and the `;`; a matrix comes from a `varf`";
};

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
        const std::vector<SpacePtr> test_spaces =
            is_complex_function(*test_.front()) ? spaces_of_tests<Complex>(test_) : spaces_of_tests<double>(test_);
        if (dof_count(test_spaces) != dof_count(unknowns.spaces()))
            fail("`{}` has {} unknown values but {} equations: its test functions need a space as large as its "
                 "unknowns'",
                 form_.name, dof_count(unknowns.spaces()), dof_count(test_spaces));
        if (!form_.conditions.empty() && !std::ranges::equal(test_spaces, unknowns.spaces(), are_numbered_alike))
            throw Error(fmt::format("the test functions of `{}` are not in the spaces of its unknowns, as `on` needs",
                                    form_.name),
                        "list them in the same order as the unknowns, each from the same `fespace`");
        const FormAssembler<Scalar> assembler(session_, form_, unknowns.spaces(), test_spaces, options_);
        if (form_.unknowns.empty())
            solve_linear(unknowns, assembler);
        else
            solve_nonlinear(session_, form_, assembler, unknowns, matrix_);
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
        assembler.explain_failure(
            [&] { solvers(session_).solve(matrix_, assembler.solver_options(), right_side, solution); });
        unknowns.scatter(solution);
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
        return make_action(type_of<ProblemName>(), location, {}, [problem, act] {
            ((*problem).*act)();
            return Value(Handle(std::make_shared<ProblemName>()));
        });
    };
    return {action(&Problem<Scalar>::restart), action(&Problem<Scalar>::solve)};
}

StatementPtr declare_problem(Compiler& compiler, const ast::TypeName& keyword, const ast::Declarator& declarator) {
    const FormNames names = read_form_names(declarator);
    const ast::Identifier& name = declarator.names.front();
    const Nodes trial = find_functions(compiler, names.trial);
    const Nodes test = find_functions(compiler, names.test);
    OptionList allowed = solver_option_list();
    allowed.insert(allowed.end(), {option<std::string>("save"), option<bool>("init"), option<bool>("newton")});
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
