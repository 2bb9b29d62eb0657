#include "forms/linearity.hpp"

#include "compile/compiler.hpp"
#include "runtime/tracer.hpp"

#include <bitset>

namespace ritz {
namespace {

/// The kinds of term that an expression expands to. A kind has a bit for the trial and one for the test function.
using Kinds = std::bitset<4>;
enum Kind : unsigned { coefficient = 0, trial = 1, test = 2, both = 3 };

Kinds only(Kind kind) {
    return Kinds().set(kind);
}

class Analysis {
public:
    explicit Analysis(const Compiler& compiler, bool in_equation = false)
        : compiler_(compiler), in_equation_(in_equation) {}

    /// None for a zero, which lists such as `[dx(u), 0]` bring into terms of any kind.
    Kinds kinds(const Node& node) {
        if (const auto found = known_.find(&node); found != known_.end()) return found->second;
        return known_[&node] = analyse(node);
    }

    /// The innermost whole term that has this kind alone.
    const Node& term_of(const Node& node, Kind kind) {
        if (kinds(node) == only(kind) && !is_sum(node)) return node;
        for (const NodePtr& operand : node.operands) {
            const bool leads_there = is_sum(node) || !node.traits.has_arguments
                                         ? kinds(*operand).test(kind)
                                         : kinds(*operand).count() > 1 && kinds(*operand).test(kind);
            if (leads_there) return term_of(*operand, kind);
        }
        return node;
    }

private:
    static Linearity linearity_of(const Node& node) { return node.rule ? node.rule->linearity : Linearity::none; }
    static bool is_sum(const Node& node) { return linearity_of(node) == Linearity::sum; }

    Kinds analyse(const Node& node) {
        if (node.constant) return node.type->is_number() && number_of(node) == 0.0 ? Kinds() : only(coefficient);
        switch (linearity_of(node)) {
        case Linearity::trial: return only(trial);
        case Linearity::test: return only(test);
        case Linearity::sum: return kinds(*node.operands[0]) | kinds(*node.operands[1]);
        case Linearity::product: return product(node);
        case Linearity::first_operand:
            require_coefficients(node, std::span(node.operands).subspan(1));
            return kinds(*node.operands[0]);
        case Linearity::branches:
            require_coefficients(node, std::span(node.operands).first(1));
            return kinds(*node.operands[1]) | kinds(*node.operands[2]);
        default: require_coefficients(node, node.operands); return only(coefficient);
        }
    }

    Kinds product(const Node& node) {
        const Kinds left = kinds(*node.operands[0]);
        const Kinds right = kinds(*node.operands[1]);
        Kinds result;
        for (unsigned i = 0; i < left.size(); ++i)
            for (unsigned j = 0; j < right.size(); ++j) {
                if (!left[i] || !right[j]) continue;
                if ((i & j) != 0) report_nonlinear(node, (i & j & test) != 0);
                result.set(i | j);
            }
        return result;
    }

    void require_coefficients(const Node& node, std::span<const NodePtr> operands) {
        for (const NodePtr& operand : operands)
            if (operand->traits.has_arguments) report_nonlinear(node, kinds(*operand)[test] || kinds(*operand)[both]);
    }

    [[noreturn]] void report_nonlinear(const Node& node, bool in_test) const {
        const std::string term = compiler_.quote(node.location);
        if (node.rule && node.rule->reads_elsewhere)
            compile_error(node.location, fmt::format("{} cannot hold an unknown or a test function", term),
                          "copy the value of the last step into another function, and use that one here");
        if (in_equation_)
            compile_error(node.location, fmt::format("the term {} is not linear in the unknowns, as `on` needs", term),
                          "impose it by a boundary integral, with a multiplier or a penalty");
        if (in_test) compile_error(node.location, fmt::format("the term {} is not linear in the test function", term));
        compile_error(
            node.location, fmt::format("the term {} is not linear in the unknown", term),
            "copy the earlier value into another function and use that one here, or add `newton=true` after the "
            "test functions to solve by Newton's method");
    }

    const Compiler& compiler_;
    bool in_equation_;
    std::unordered_map<const Node*, Kinds> known_;
};

bool follows_minus(const Sources& sources, Location location) {
    const std::string_view before = std::string_view(sources.file(location.file).text).substr(0, location.begin);
    const std::size_t last = before.find_last_not_of(" \t\n");
    return last != std::string_view::npos && before[last] == '-';
}

} // namespace

TermKind classify(const Compiler& compiler, const IntegralSyntax& integral, double sign) {
    Analysis analysis(compiler);
    const Node& integrand = *integral.integrand;
    const Kinds kinds = analysis.kinds(integrand);
    for (const Kind kind : {coefficient, trial}) {
        if (!kinds[kind]) continue;
        const Location place = analysis.term_of(integrand, kind).location;
        compile_error(place, fmt::format("the term {} has no test function", compiler.quote(place)),
                      "each term of a weak form is multiplied by a test function, or by one of its derivatives");
    }
    if (kinds[test] && kinds[both]) {
        const Sources& sources = compiler.session().sources;
        const Node& term = analysis.term_of(integrand, test);
        if (analysis.kinds(term) != only(test))
            compile_error(term.location,
                          fmt::format("{} mixes a bilinear term with a linear one", compiler.quote(term.location)),
                          "multiply it out, and give the linear term an integral of its own");
        compile_error(
            term.location,
            fmt::format("this integral mixes a bilinear term with the linear term {}", compiler.quote(term.location)),
            fmt::format("give it an integral of its own: `{} {}({})`",
                        follows_minus(sources, term.location) == (sign > 0) ? '-' : '+',
                        sources.text(integral.domain->location), sources.text(term.location)));
    }
    return kinds[both] ? TermKind::bilinear : kinds[test] ? TermKind::linear : TermKind::zero;
}

void check_side_of_equation(const Compiler& compiler, const Node& side) {
    if (const Kinds kinds = Analysis(compiler, true).kinds(side); kinds[test] || kinds[both])
        compile_error(side.location, "an equation of `on` cannot hold a test function",
                      "the test functions meet it by themselves, with 0 for its right side");
}

} // namespace ritz
