// `sensitivity`.
#include "builtins/fem/problems.hpp"
#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "forms/script_controls.hpp"

namespace ritz {
namespace {

void add_controls(const NodePtr& node, std::vector<NodePtr>& controls) {
    if (is_list(*node)) {
        for (const NodePtr& item : node->operands) add_controls(item, controls);
        return;
    }
    ScriptControls::check(*node);
    controls.push_back(node);
}

std::shared_ptr<const DeclaredProblem> problem_named_by(const Node& name) {
    if (name.operands.size() != 1 || name.operands.front()->type != &type_of<DeclaredProblem>())
        compile_error(name.location, "`sensitivity` takes the name of a `problem`");
    return value_of<DeclaredProblem>(*name.operands.front());
}

NodePtr make_sensitivity(const Call& call) {
    const NodePtr& objective = call.arguments[0];
    if (objective->traits.varies)
        compile_error(objective->location, "the objective must be one number, and this depends on the point",
                      "integrate it, or take its value at a point");
    const auto declared = problem_named_by(*call.arguments[1]);
    std::vector<NodePtr> controls;
    for (const NodePtr& argument : std::span(call.arguments).subspan(2)) add_controls(argument, controls);
    if (controls.empty()) compile_error(call.location, "`sensitivity` needs a control");

    const bool is_number = call.arguments.size() == 3 && call.arguments[2]->type->is_number();
    const Type& type = is_number ? type_of<double>() : type_of<Array<double>>();
    return make_action(type, call.location, {}, [=, &session = call.session, options = Options(call.options)] {
        const ScriptControls given(session, controls, options.get<Integer>("order", 1));
        std::vector<double> slopes =
            std::visit([&](const auto& problem) { return problem->sensitivity(*objective, given); }, declared->problem);
        return is_number ? Value(slopes.front()) : Value(Handle(std::make_shared<Array<double>>(std::move(slopes))));
    });
}

} // namespace

void declare_sensitivity(Library& library) {
    library.topic("Variational forms");
    library.form("sensitivity(J, problem, controls)",
                 "The derivatives of `J` at the problem's solution, by each `real`, array, finite element function or "
                 "mesh in turn: a `real` for one `real`, and otherwise a `real[int]`.",
                 {{&type_of<double>()}, {&type_of<ProblemName>()}, {&type_of<Anything>(), Passing::rest}},
                 make_sensitivity, {option<Integer>("order")});
}

} // namespace ritz
