// Compiles expressions. Nearly every form becomes a call of the library's function of that name.
#include "compile/compiler.hpp"
#include "compile/doubts/names.hpp"
#include "compile/doubts/numbers.hpp"
#include "compile/doubts/points.hpp"
#include "compile/doubts/slips.hpp"
#include "compile/resolution.hpp"
#include "compile/scopes.hpp"
#include "runtime/branching.hpp"

namespace ritz {
namespace {

class ExpressionCompiler {
public:
    ExpressionCompiler(Compiler& compiler, Location location) : compiler_(compiler), location_(location) {}

    NodePtr operator()(const ast::Literal& literal) const {
        return std::visit([&](const auto& value) { return constant(value); }, literal.value);
    }

    NodePtr operator()(const ast::Name& name) const { return compiler_.lookup({name.text, location_}); }

    NodePtr operator()(const ast::Prefix& prefix) const { return apply(prefix.op, {compile(prefix.operand)}); }

    NodePtr operator()(const ast::Postfix& postfix) const {
        return apply(postfix.op == "'" ? postfix.op : postfix.op + "after", {compile(postfix.operand)});
    }

    NodePtr operator()(const ast::Binary& binary) const {
        if (binary.op == "=")
            compile_error(location_, "only an `on` that is a term of a form takes an equation",
                          "an option is written `name = value`, and a comparison `==`");
        NodePtr left = compile(binary.left);
        NodePtr right = compile(binary.right);
        if (binary.op == ",") return make_sequence(left, right, location_);
        if (binary.op == "&&") return make_and(truth(left), truth(right), location_);
        if (binary.op == "||") return make_or(truth(left), truth(right), location_);
        NodePtr result = apply(binary.op, {left, right});
        doubt_operation(compiler_.session(), binary, *result);
        if (binary.op == ">>") note_assignment(compiler_, *right);
        return binary.op == "^" ? watch_power(compiler_.session(), result, left, right) : result;
    }

    NodePtr operator()(const ast::Assignment& assignment) const {
        NodePtr value = compile(assignment.value);
        const std::optional<Access> access = access_of(*assignment.target);
        if (!access) {
            NodePtr target = compile(assignment.target);
            note_assignment(compiler_, *target);
            if (assignment.op != "=") value = watch_update(compiler_.session(), *target, value);
            return apply(assignment.op, {target, value});
        }
        // `P.x = 1` moves the point too.
        if (is_list(*access->call.arguments.front())) note_assignment(compiler_, *access->call.arguments.front());
        if (NodePtr through_setter = assign_through_setter(*access, assignment.op, value)) return through_setter;
        return apply(assignment.op, {compiler_.apply(access->name, access->call), value});
    }

    NodePtr operator()(const ast::Conditional& conditional) const {
        NodePtr condition = compile(conditional.condition);
        NodePtr if_true = compile(conditional.if_true);
        if (!conditional.if_false) return apply("?", {condition, if_true});
        NodePtr if_false = compile(conditional.if_false);
        if (!compiler_.conversion_cost(*condition, type_of<bool>())) return apply("?", {condition, if_true, if_false});
        return choose(truth(condition), if_true, if_false);
    }

    NodePtr operator()(const ast::Range& range) const {
        std::vector<NodePtr> parts;
        for (const ast::ExpressionPtr* part : {&range.first, &range.step, &range.last})
            if (*part) parts.push_back(compile(*part));
        return apply(":", std::move(parts));
    }

    NodePtr operator()(const ast::Call& call) const {
        if (const auto* name = std::get_if<ast::Name>(&call.callee->form))
            if (const OverloadSet* overloads = functions_named(name->text))
                return call_function(name->text, *overloads, call.arguments);
        if (const auto* member = std::get_if<ast::Member>(&call.callee->form)) return call_member(*member, call);
        return compiler_.apply("()", with_object(compile(call.callee), call.arguments));
    }

    NodePtr operator()(const ast::Subscript& subscript) const {
        return compiler_.apply("[]", with_object(compile(subscript.base), subscript.indices));
    }

    NodePtr operator()(const ast::Member& member) const {
        return apply("." + member.name.text, {compile(member.base)});
    }

    NodePtr operator()(const ast::List& list) const {
        std::vector<NodePtr> items;
        for (const ast::ExpressionPtr& item : list.items) items.push_back(compile(item));
        return list.angled ? apply("<>", std::move(items)) : make_list(std::move(items), location_);
    }

private:
    NodePtr compile(const ast::ExpressionPtr& expression) const { return compiler_.compile(*expression); }
    NodePtr truth(NodePtr node) const { return compiler_.convert(std::move(node), type_of<bool>()); }
    NodePtr apply(std::string_view name, std::vector<NodePtr> arguments) const {
        return compiler_.apply(name, std::move(arguments), location_);
    }

    template <class T>
    NodePtr constant(T number) const {
        return make_constant(number, location_);
    }
    /// A new string each time, as whatever receives it may change it.
    NodePtr constant(const std::string& text) const {
        return make_computed(type_of<std::string>(), location_, {},
                             [text] { return Value(Handle(std::make_shared<std::string>(text))); });
    }

    Call with_object(NodePtr object, const ast::Arguments& arguments) const {
        Call call = compiler_.compile(arguments, location_);
        call.arguments.insert(call.arguments.begin(), std::move(object));
        return call;
    }

    /// Null if the name is not a function's here.
    const OverloadSet* functions_named(const std::string& name) const {
        if (const Binding* binding = compiler_.scopes().find(name)) {
            const auto* functions = std::get_if<ScriptFunctions>(&binding->meaning);
            return functions != nullptr ? &functions->overloads : nullptr;
        }
        const OverloadSet& overloads = compiler_.library().catalogue().functions_named(name);
        return overloads.empty() ? nullptr : &overloads;
    }

    NodePtr call_function(const std::string& name, const OverloadSet& overloads,
                          const ast::Arguments& arguments) const {
        const Call call = compiler_.compile(arguments, location_);
        if (NodePtr node = resolve_call(overloads, call)) return node;
        report_mismatch(name, overloads, call);
    }

    /// `a.resize(n)` passes the arguments to the member, and `A.diag(i)` to its value.
    NodePtr call_member(const ast::Member& member, const ast::Call& syntax) const {
        const std::string name = "." + member.name.text;
        Call call = with_object(compile(member.base), syntax.arguments);
        if (NodePtr node = compiler_.try_apply(name, call)) return node;
        NodePtr value =
            compiler_.try_apply(name, {compiler_, call.session, syntax.callee->location, {call.arguments[0]}});
        if (!value) return compiler_.apply(name, call);
        call.arguments.front() = value;
        return compiler_.apply("()", call);
    }

    /// `a.name`, `a[i]` or `a(i)`, with its object and its indices compiled.
    struct Access {
        std::string name;
        Call call;
    };

    std::optional<Access> access_of(const ast::Expression& target) const {
        const ExpressionCompiler inner(compiler_, target.location);
        if (const auto* member = std::get_if<ast::Member>(&target.form))
            return Access{"." + member->name.text, inner.with_object(compile(member->base), {})};
        if (const auto* subscript = std::get_if<ast::Subscript>(&target.form))
            return Access{"[]", inner.with_object(compile(subscript->base), subscript->indices)};
        const auto* call = std::get_if<ast::Call>(&target.form);
        if (call == nullptr) return std::nullopt;
        const auto* name = std::get_if<ast::Name>(&call->callee->form);
        if (name != nullptr && functions_named(name->text) != nullptr) return std::nullopt;
        return Access{"()", inner.with_object(compile(call->callee), call->arguments)};
    }

    /// `A(i, j) = v` and `A.diag = d` call `()=` and `.diag=`, where the library has them. Null where it has not.
    NodePtr assign_through_setter(const Access& target, std::string_view assignment, NodePtr value) const {
        const std::string setter = target.name + "=";
        if (compiler_.library().catalogue().functions_named(setter).empty()) return nullptr;
        if (const std::string_view operation = assignment.substr(0, assignment.size() - 1); !operation.empty()) {
            const NodePtr old_value = compiler_.apply(target.name, target.call);
            value = compiler_.try_apply(operation, {compiler_, compiler_.session(), location_, {old_value, value}});
            if (!value) return nullptr;
        }
        Call call = target.call;
        call.location = location_;
        call.arguments.push_back(std::move(value));
        return compiler_.try_apply(setter, call);
    }

    NodePtr choose(const NodePtr& condition, const NodePtr& if_true, const NodePtr& if_false) const {
        if (is_list(*if_true) && is_list(*if_false) && if_true->operands.size() == if_false->operands.size()) {
            std::vector<NodePtr> items;
            for (std::size_t i = 0; i < if_true->operands.size(); ++i)
                items.push_back(choose(condition, if_true->operands[i], if_false->operands[i]));
            return make_list(std::move(items), location_);
        }
        const Type& type = common_type(*if_true, *if_false);
        return make_conditional(type, condition, compiler_.convert(if_true, type), compiler_.convert(if_false, type),
                                location_);
    }

    const Type& common_type(const Node& a, const Node& b) const {
        const Type* best = nullptr;
        int lowest = 0;
        // Numbers come first: two finite element functions are chosen between at each point.
        for (const Type* type :
             {&type_of<bool>(), &type_of<Integer>(), &type_of<double>(), &type_of<Complex>(), a.type, b.type}) {
            const auto cost_a = compiler_.conversion_cost(a, *type);
            const auto cost_b = compiler_.conversion_cost(b, *type);
            if (!cost_a || !cost_b || type->is_a(type_of<List>())) continue;
            if (best == nullptr || (type->is_number() && *cost_a + *cost_b < lowest)) {
                best = type;
                lowest = *cost_a + *cost_b;
            }
        }
        if (best == nullptr)
            compile_error(location_,
                          fmt::format("the two results of this `?` have the types `{}` and `{}`, which do not agree",
                                      a.type->name, b.type->name));
        return *best;
    }

    Compiler& compiler_;
    Location location_;
};

} // namespace

NodePtr Compiler::compile(const ast::Expression& expression) {
    doubt_component_array(*this, expression);
    return scopes_->track([&] { return std::visit(ExpressionCompiler(*this, expression.location), expression.form); });
}

Call Compiler::compile(const ast::Arguments& arguments, Location location) {
    Call call{*this, session_, location};
    for (const ast::Argument& argument : arguments) {
        NodePtr value = compile(*argument.value);
        if (argument.name)
            call.options.push_back({argument.name->text, argument.name->location, std::move(value)});
        else
            call.arguments.push_back(std::move(value));
    }
    return call;
}

} // namespace ritz
