#include "forms/weak_form.hpp"

#include "forms/equations.hpp"
#include "forms/function_values.hpp"
#include "forms/linearity.hpp"
#include "forms/slips.hpp"
#include "runtime/tracer.hpp"
#include "values/mesh/labels.hpp"
#include "values/sparse/matrix.hpp"

#include <algorithm>
#include <set>

namespace ritz {
namespace {

/// `on(1, u = g)`, before its names are matched with the unknowns. Always a constant.
struct ConditionSyntax {
    static std::string script_name() { return "boundary condition"; }
    static constexpr std::string_view script_advice = "`on` is a term of a `solve`, a `problem` or a `varf`: look for "
                                                      "a `;` before it, or for a misplaced parenthesis";

    std::vector<NodePtr> labels;
    std::vector<NamedArgument> values;
};

[[noreturn]] void report_incomplete_condition(Location location) {
    compile_error(location, "`on` takes labels, then values for the unknowns", "write `on(1, 2, u = 0)`");
}

NodePtr make_condition(const Call& call) {
    if (call.arguments.empty()) report_incomplete_condition(call.location);
    ConditionSyntax condition{.values = call.options};
    for (const NodePtr& label : call.arguments) condition.labels.push_back(compile_label(call.compiler, label));
    return make_constant(std::move(condition), call.location);
}

NodePtr make_argument(Role role, int component, const ast::Identifier& name) {
    const auto node = make_computed(type_of<double>(), name.location, {}, [text = name.text]() -> Value {
        fail("`{}` stands for every basis function here, so it has no single value", text);
    });
    node->traits = {.varies = true, .has_arguments = true};
    node->rule =
        std::make_shared<PointRule>(PointRule{[role, component](Tracer& tracer, const Node&) {
                                                  return tracer.as_complex(tracer.graph.argument(role, component));
                                              },
                                              role == Role::trial ? Linearity::trial : Linearity::test});
    return node;
}

/// Whether `node` is made from the leaf `argument`.
bool holds(const Node& node, const Node& argument) {
    return node.traits.has_arguments &&
           (node.rule == argument.rule ||
            std::ranges::any_of(node.operands, [&](const NodePtr& operand) { return holds(*operand, argument); }));
}

/// Null unless `expression` is an `on` that has more than labels and named values.
const ast::Call* condition_with_equations(const ast::Expression& expression) {
    const auto* call = std::get_if<ast::Call>(&expression.form);
    const auto* name = call != nullptr ? std::get_if<ast::Name>(&call->callee->form) : nullptr;
    return name != nullptr && name->text == "on" && std::ranges::any_of(call->arguments, equation_in) ? call : nullptr;
}

void collect_names(const ast::Expression& expression, std::vector<ast::Identifier>& names) {
    if (const auto* name = std::get_if<ast::Name>(&expression.form))
        names.push_back({name->text, expression.location});
    else if (const auto* list = std::get_if<ast::List>(&expression.form))
        for (const ast::ExpressionPtr& item : list->items) collect_names(*item, names);
    else
        compile_error(expression.location, "the unknowns and the test functions of a form are plain names");
}

std::string list_names(const std::vector<ast::Identifier>& names) {
    std::string list;
    for (const ast::Identifier& name : names) list += fmt::format("{}`{}`", list.empty() ? "" : ", ", name.text);
    return list;
}

class FormCompiler {
public:
    FormCompiler(Compiler& compiler, const FormNames& names, WeakForm& form)
        : compiler_(compiler), names_(names), form_(form) {}

    /// The sum is taken apart here, as its terms are of types that cannot be added elsewhere.
    void add(const ast::Expression& expression, double sign) {
        const auto sign_of = [&](const std::string& op) { return op == "+" ? sign : op == "-" ? -sign : 0; };
        if (const auto* sum = std::get_if<ast::Binary>(&expression.form); sum != nullptr && sign_of(sum->op) != 0) {
            add(*sum->left, sign);
            add(*sum->right, sign_of(sum->op));
        } else if (const auto* prefix = std::get_if<ast::Prefix>(&expression.form);
                   prefix != nullptr && sign_of(prefix->op) != 0) {
            add(*prefix->operand, sign_of(prefix->op));
        } else if ((sum != nullptr && sum->op == "==") || std::holds_alternative<ast::Assignment>(expression.form)) {
            compile_error(expression.location, "a form has no right side: its terms sum to zero",
                          "move the right side to the left, with a minus: `int2d(Th)(...) - int2d(Th)(f*v) + on(...)`");
        } else if (const ast::Call* condition = condition_with_equations(expression)) {
            add_condition_with_equations(condition->arguments, expression.location);
        } else {
            add_term(compiler_.compile(expression), sign, expression.location);
        }
    }

private:
    void add_term(const NodePtr& term, double sign, Location location) {
        if (term->constant && term->type == &type_of<IntegralSyntax>())
            return add_integral(*value_of<IntegralSyntax>(*term), sign);
        if (term->constant && term->type == &type_of<ConditionSyntax>())
            return add_condition(*value_of<ConditionSyntax>(*term), location);
        if (term->constant && term->type == &type_of<WeakForm>())
            return add_form(*value_of<WeakForm>(*term), sign, location);
        if (term->constant && term->type->is_number() && number_of(*term) == 0.0) return;
        if (term->type->is_number())
            compile_error(location,
                          fmt::format(fmt::runtime(term->traits.has_arguments ? "the term {} is outside any integral"
                                                                              : "the term {} has no test function"),
                                      compiler_.quote(location)),
                          "a weak form is a sum of integrals that hold a test function, and of `on` conditions");
        for (const Type* array : {&type_of<Array<double>>(), &type_of<Array<Complex>>()})
            if (compiler_.conversion_cost(*term, *array))
                return form_.vectors.push_back({compiler_.convert(term, *array), sign});
        for (const Type* matrix : {&type_of<Matrix<double>>(), &type_of<Matrix<Complex>>()})
            if (compiler_.conversion_cost(*term, *matrix))
                return form_.matrices.push_back({compiler_.convert(term, *matrix), sign});
        compile_error(location,
                      fmt::format("{} has the type `{}`, and cannot be a term of a form", compiler_.quote(location),
                                  term->type->name),
                      "a term is an integral, an `on` condition, a `varf`, a matrix or an array");
    }

    void add_integral(const IntegralSyntax& integral, double sign) {
        refuse_repeated_name(compiler_, integral, names_);
        const TermKind kind = classify(compiler_, integral, sign);
        form_.has_zero_terms |= kind == TermKind::zero;
        if (kind != TermKind::zero)
            (kind == TermKind::bilinear ? form_.bilinear : form_.linear).push_back({integral, sign});
    }

    void add_condition(const ConditionSyntax& syntax, Location location,
                       std::vector<WeakForm::Equation> equations = {}) {
        if (syntax.values.empty() && equations.empty()) report_incomplete_condition(location);
        WeakForm::Condition condition{.labels = syntax.labels, .equations = std::move(equations)};
        for (const NamedArgument& value : syntax.values) {
            if (value.value->traits.has_arguments)
                condition.equations.push_back(as_equation(value));
            else
                condition.values.emplace_back(component_named(value), value.value);
        }
        form_.conditions.push_back(std::move(condition));
    }

    /// `a = 2*b`. An unknown on both sides is far more likely to stand for its earlier value.
    WeakForm::Equation as_equation(const NamedArgument& value) const {
        const std::size_t component = component_named(value);
        const NodePtr unknown = component < names_.trial.size() ? compiler_.lookup(names_.trial[component]) : nullptr;
        if (!unknown || !form_.unknowns.empty() || holds(*value.value, *unknown))
            compile_error(value.location, "a boundary value cannot hold an unknown or a test function",
                          "copy the earlier value into another function, and use that one");
        return make_equation(compiler_, unknown, value.value);
    }

    void add_condition_with_equations(const ast::Arguments& arguments, Location location) {
        Call call{compiler_, compiler_.session(), location};
        std::vector<WeakForm::Equation> equations;
        for (const ast::Argument& argument : arguments) {
            const ast::Binary* sides = equation_in(argument);
            if (sides == nullptr && argument.name) {
                call.options.push_back(
                    {argument.name->text, argument.name->location, compiler_.compile(*argument.value)});
            } else if (sides == nullptr) {
                call.arguments.push_back(compiler_.compile(*argument.value));
            } else if (const auto named = compile_named_values(compiler_, *sides)) {
                call.options.insert(call.options.end(), named->begin(), named->end());
            } else {
                // Also in a residual, where the names otherwise stand for the functions.
                const Compiler::Scope scope(compiler_);
                for (int component = 0; const ast::Identifier& name : names_.trial)
                    compiler_.declare_alias(name, make_argument(Role::trial, component++, name));
                std::ranges::move(compile_equations(compiler_, *sides), std::back_inserter(equations));
            }
        }
        add_condition(*value_of<ConditionSyntax>(*compiler_.apply("on", call)), location, std::move(equations));
    }

    int component_named(const NamedArgument& value) const {
        for (const auto* names : {&names_.trial, &names_.test})
            for (std::size_t i = 0; i < names->size(); ++i)
                if ((*names)[i].text == value.name) return static_cast<int>(i);
        compile_error(value.location, fmt::format("`{}` is not an unknown of `{}`", value.name, form_.name),
                      fmt::format("`on` gives values to {}", list_names(names_.trial)));
    }

    void add_form(const WeakForm& other, double sign, Location location) {
        if (other.trial_names.size() > form_.trial_names.size() || other.test_names.size() > form_.test_names.size())
            compile_error(location,
                          fmt::format("`{}` has more unknowns or test functions than `{}`", other.name, form_.name));
        if (!other.unknowns.empty() && form_.unknowns.empty())
            compile_error(location,
                          fmt::format("`{}` is a residual, so `{}` needs `newton=true` too", other.name, form_.name));
        if (!other.bilinear.empty() && !form_.unknowns.empty())
            compile_error(location, fmt::format("`{}` needs `newton=true` to be part of a residual", other.name));
        for (std::size_t i = 0; i < other.unknowns.size(); ++i)
            if (variable_of(*other.unknowns[i]) != variable_of(*form_.unknowns[i]))
                compile_error(location,
                              fmt::format("`{}` is a residual at `{}`, but the unknown of `{}` is `{}`", other.name,
                                          other.trial_names[i], form_.name, form_.trial_names[i]),
                              "a residual reads the very functions that it names, so give both the same unknowns");
        const auto append = [sign](auto& terms, const auto& more) {
            for (auto term : more) {
                term.sign *= sign;
                terms.push_back(std::move(term));
            }
        };
        append(form_.bilinear, other.bilinear);
        append(form_.linear, other.linear);
        append(form_.matrices, other.matrices);
        append(form_.vectors, other.vectors);
        form_.conditions.insert(form_.conditions.end(), other.conditions.begin(), other.conditions.end());
    }

    Compiler& compiler_;
    const FormNames& names_;
    WeakForm& form_;
};

std::vector<NamedArgument> compile_options(Compiler& compiler, const ast::Declarator& declarator,
                                           const OptionList& allowed) {
    std::vector<NamedArgument> options;
    for (const auto& [name, value] : *declarator.arguments)
        if (name) options.push_back({name->text, name->location, compiler.compile(*value)});
    return compiler.convert_options(std::move(options), allowed, declarator.names.front().text);
}

bool is_residual(const Options& options) {
    const NodePtr newton = options.node("newton");
    if (newton && !newton->constant)
        compile_error(newton->location, "`newton=` takes `true` or `false`, as it changes how the form is read");
    return newton && value_of<bool>(*newton);
}

NodePtr find_unknown(Compiler& compiler, const ast::Identifier& name) {
    NodePtr unknown = compiler.lookup(name);
    if (!is_function(*unknown))
        compile_error(name.location,
                      fmt::format("with `newton=true`, `{}` must be a finite element function", name.text));
    return unknown;
}

std::vector<std::string> texts_of(const std::vector<ast::Identifier>& names) {
    std::vector<std::string> texts;
    for (const ast::Identifier& name : names) texts.push_back(name.text);
    return texts;
}

void require_distinct(const FormNames& names) {
    std::set<std::string> seen;
    for (const auto* list : {&names.trial, &names.test})
        for (const ast::Identifier& name : *list)
            if (!seen.insert(name.text).second)
                compile_error(name.location, fmt::format("`{}` is listed twice", name.text),
                              "each unknown and each test function needs a name of its own");
}

bool is_complex_term(const WeakForm::IntegralTerm& term) {
    return term.integral.integrand->type == &type_of<Complex>();
}

/// Whether an equation has a complex side, among all or among those that hold unknowns.
bool has_complex_side(const std::vector<WeakForm::Condition>& conditions, bool with_unknowns) {
    for (const WeakForm::Condition& condition : conditions)
        for (const auto& [left, right] : condition.equations)
            for (const NodePtr& side : {left, right})
                if (side->type == &type_of<Complex>() && (side->traits.has_arguments || !with_unknowns)) return true;
    return false;
}

} // namespace

bool WeakForm::has_complex_matrix() const {
    if (has_complex_side(conditions, true)) return true;
    return std::any_of(bilinear.begin(), bilinear.end(), is_complex_term) ||
           std::any_of(matrices.begin(), matrices.end(),
                       [](const AssembledTerm& term) { return term.value->type == &type_of<Matrix<Complex>>(); });
}

bool WeakForm::has_complex_vector() const {
    if (has_complex_side(conditions, false)) return true;
    for (const Condition& condition : conditions)
        for (const auto& [component, value] : condition.values)
            if (value->type == &type_of<Complex>()) return true;
    return std::any_of(linear.begin(), linear.end(), is_complex_term) ||
           std::any_of(vectors.begin(), vectors.end(),
                       [](const AssembledTerm& term) { return term.value->type->is_a(type_of<Array<Complex>>()); });
}

FormNames read_form_names(const ast::Declarator& declarator) {
    std::vector<const ast::Expression*> lists;
    if (declarator.arguments)
        for (const ast::Argument& argument : *declarator.arguments)
            if (!argument.name) lists.push_back(argument.value.get());
    if (!declarator.arguments && !declarator.initializer)
        compile_error(declarator.location, "this form has no unknowns and no terms",
                      fmt::format("a `problem` that is already declared is solved by its name alone: `{};`",
                                  declarator.names.front().text));
    if (lists.empty() || lists.size() % 2 != 0 || !declarator.initializer || declarator.bracketed)
        compile_error(declarator.location, "a form takes its unknowns, its test functions, then `=` and its terms",
                      "write `name(u, v) = ...`, or `name([u1, u2], [v1, v2]) = ...`");
    FormNames names;
    for (std::size_t i = 0; i < lists.size(); ++i)
        collect_names(*lists[i], 2 * i < lists.size() ? names.trial : names.test);
    if (names.trial.empty() || names.test.empty())
        compile_error(declarator.location, "a form cannot have an empty list of names");
    require_distinct(names);
    return names;
}

WeakForm compile_form(Compiler& compiler, const ast::Declarator& declarator, const FormNames& names,
                      const OptionList& allowed) {
    WeakForm form{declarator.names.front().text, texts_of(names.trial), texts_of(names.test)};
    form.options = compile_options(compiler, declarator, allowed);
    const bool residual = is_residual(Options(form.options));

    const Compiler::Scope scope(compiler);
    for (int component = 0; const ast::Identifier& name : names.trial) {
        if (residual)
            form.unknowns.push_back(find_unknown(compiler, name));
        else
            compiler.declare_alias(name, make_argument(Role::trial, component++, name));
    }
    for (int component = 0; const ast::Identifier& name : names.test)
        compiler.declare_alias(name, make_argument(Role::test, component++, name));
    FormCompiler(compiler, names, form).add(*declarator.initializer, 1);
    return form;
}

void declare_conditions(Library& library) {
    library.form("on(labels)",
                 "`on(1, 2, u = g)` gives the unknown `u` the value `g` on the borders with these labels. "
                 "It also takes lists, `[a, b] = [1, 2]`, and linear equations, `ux*N.x + uy*N.y = 0`.",
                 {{&type_of<Anything>(), Passing::rest}}, make_condition, {option<double>("*"), option<Complex>("*")});
}

} // namespace ritz
