// `assert`, which shows the values that it has compared.
#include "builtins/core/topics.hpp"
#include "compile/compiler.hpp"
#include "compile/resolution.hpp"
#include "runtime/variable.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Evaluates a condition, once. If it is false, adds what its comparisons have found.
using Check = std::function<bool(std::vector<std::string>& findings)>;

std::string text_of(const Value& value, bool in_full) {
    const auto digits = [&](double number) {
        return in_full ? fmt::format("{}", number) : fmt::format("{:g}", number);
    };
    if (const auto* whole = std::get_if<Integer>(&value)) return std::to_string(*whole);
    if (const auto* real = std::get_if<double>(&value)) return digits(*real);
    if (const auto* both = std::get_if<Complex>(&value))
        return fmt::format("({},{})", digits(both->real()), digits(both->imag()));
    return fmt::format("\"{:.200}\"", *std::static_pointer_cast<std::string>(std::get<Handle>(value)));
}

/// What is written out, as `0.01` and `"a"` are, explains itself.
bool is_literal(const Compiler& compiler, const Node& side) {
    const std::string_view text = compiler.session().sources.text(side.location);
    return side.operands.empty() && text.find_first_of("0123456789.\"-") == 0 &&
           (!side.constant || text.find_first_of("*/^(") == std::string_view::npos);
}

Check check_comparison(Compiler& compiler, const NodePtr& comparison, std::string_view operation) {
    std::array<VariablePtr, 2> copies;
    std::array<std::string, 2> words;
    std::vector<NodePtr> uses;
    for (int side = 0; side < 2; ++side) {
        const Node& operand = *comparison->operands[side];
        copies[side] = std::make_shared<Variable>("", *operand.type);
        uses.push_back(make_use(copies[side], operand.location));
        if (!is_literal(compiler, operand)) words[side] = compiler.quote(operand.location);
    }
    return [comparison, copies, words,
            compare = compiler.apply(operation, uses, comparison->location)](std::vector<std::string>& findings) {
        // From right to left, as any operator does.
        const Value right = evaluate(*comparison->operands[1]);
        const std::array<Value, 2> values{evaluate(*comparison->operands[0]), right};
        for (int side = 0; side < 2; ++side) copies[side]->value = values[side];
        if (value_of<bool>(*compare)) return true;
        const bool look_alike = text_of(values[0], false) == text_of(values[1], false);
        for (int side = 0; side < 2; ++side)
            if (!words[side].empty())
                findings.push_back(fmt::format("{} is {}", words[side], text_of(values[side], look_alike)));
        return false;
    };
}

/// "==" or "!=" if that is what stands between two strings, and otherwise nothing.
std::string_view operation_on_texts(const Compiler& compiler, const Node& condition) {
    const auto is_text = [](const NodePtr& part) { return part->type == &type_of<std::string>(); };
    if (condition.operands.size() != 2 || !std::ranges::all_of(condition.operands, is_text)) return {};
    const Location left = condition.operands[0]->location;
    const Location right = condition.operands[1]->location;
    if (left.file != right.file || left.expansion != right.expansion || left.end > right.begin ||
        condition.location.begin != left.begin || condition.location.end != right.end)
        return {};
    std::string between(compiler.session().sources.text({left.file, left.end, right.begin}));
    std::erase(between, ' ');
    return between == "==" ? "==" : between == "!=" ? "!=" : "";
}

bool is_constant(const Node& node, bool value) {
    return node.constant && value_of<bool>(node) == value;
}

Check check_of(Compiler& compiler, const NodePtr& condition) {
    const std::vector<NodePtr>& parts = condition->operands;
    // `a && b` is `a ? b : false`, and `a || b` is `a ? true : b`.
    const bool branches = condition->rule && condition->rule->linearity == Linearity::branches;
    if (branches && is_constant(*parts[2], false))
        return [first = check_of(compiler, parts[0]), second = check_of(compiler, parts[1])](auto& findings) {
            return first(findings) && second(findings);
        };
    if (branches && is_constant(*parts[1], true))
        return [first = check_of(compiler, parts[0]), second = check_of(compiler, parts[2])](auto& findings) {
            const std::size_t earlier = findings.size();
            const bool holds = first(findings) || second(findings);
            if (holds) findings.resize(earlier);
            return holds;
        };
    if (const std::string_view operation = operation_on_texts(compiler, *condition); !operation.empty())
        return check_comparison(compiler, condition, operation);
    for (const std::string_view operation : {"<", "<=", ">", ">=", "==", "!="})
        if (is_operation(compiler, *condition, operation)) return check_comparison(compiler, condition, operation);
    return [condition](std::vector<std::string>& /*findings*/) { return value_of<bool>(*condition); };
}

NodePtr make_assertion(const Call& call) {
    const NodePtr& condition = call.arguments.front();
    const auto run = [condition, check = check_of(call.compiler, condition),
                      words = call.compiler.quote(condition->location)] {
        // What has no effects can be evaluated quickly, and again if it has to be explained.
        if (condition->traits.pure() && value_of<bool>(*condition)) return Value(true);
        std::vector<std::string> findings;
        if (check(findings)) return Value(true);
        std::string message = fmt::format("the assertion {} failed", words);
        for (std::size_t i = 0; i < findings.size(); ++i) message += (i == 0 ? ": " : ", ") + findings[i];
        throw Error(message);
    };
    return make_action(type_of<bool>(), call.location, {condition}, run);
}

} // namespace

void declare_assertion(Library& library) {
    library.topic("The run");
    library.form("assert(condition)",
                 "Stops with an error, which shows the values compared, unless the condition holds.",
                 {{&type_of<bool>()}}, make_assertion);
}

} // namespace ritz
