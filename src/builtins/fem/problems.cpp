// `problem` and `solve`.
#include "builtins/fem/problems.hpp"

#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "forms/function_values.hpp"
#include "forms/slips.hpp"
#include "values/sparse/solver_options.hpp"

namespace ritz {
namespace {

using Nodes = std::vector<NodePtr>;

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
std::pair<NodePtr, NodePtr> make_restart_and_solve(ScriptProblem<Scalar> initial, Location location) {
    const auto problem = std::make_shared<ScriptProblem<Scalar>>(std::move(initial));
    const NodePtr declared = make_constant(DeclaredProblem{problem}, location);
    const auto action = [&](void (ScriptProblem<Scalar>::*act)()) {
        return make_action(type_of<ProblemName>(), location, {declared}, [problem, act] {
            ((*problem).*act)();
            return Value(Handle(std::make_shared<ProblemName>()));
        });
    };
    return {action(&ScriptProblem<Scalar>::restart), action(&ScriptProblem<Scalar>::solve)};
}

StatementPtr declare_problem(Compiler& compiler, const ast::TypeName& keyword, const ast::Declarator& declarator) {
    const FormNames names = read_form_names(declarator);
    const ast::Identifier& name = declarator.names.front();
    const Nodes trial = find_functions(compiler, names.trial);
    const Nodes test = find_functions(compiler, names.test);
    OptionList allowed = solver_option_list();
    allowed.insert(allowed.end(), {option<std::string>("save"), option<bool>("init"), option<bool>("newton")});
    WeakForm form = compile_form(compiler, declarator, names, allowed);
    doubt_conditions(compiler.session(), *declarator.initializer, names);

    const bool complex = is_complex_function(*trial.front());
    if (!complex && (form.has_complex_matrix() || form.has_complex_vector()))
        compile_error(
            names.trial.front().location,
            fmt::format("`{}` has complex terms, but its unknown `{}` is real", name.text, names.trial.front().text),
            "declare the unknowns as `Vh<complex>`");
    Session& session = compiler.session();
    const auto [restart, solve] =
        complex ? make_restart_and_solve(ScriptProblem<Complex>(session, std::move(form), trial, test), name.location)
                : make_restart_and_solve(ScriptProblem<double>(session, std::move(form), trial, test), name.location);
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
