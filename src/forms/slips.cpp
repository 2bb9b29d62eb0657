#include "forms/slips.hpp"

#include "compile/compiler.hpp"

#include <algorithm>
#include <cctype>
#include <unordered_map>
#include <unordered_set>

namespace ritz {
namespace {

using Names = std::vector<ast::Identifier>;

Linearity linearity_of(const Node& node) {
    return node.rule ? node.rule->linearity : Linearity::none;
}

/// `text`, with the last or the first of the names in `from` exchanged for its partner in `to`. Empty if it has none.
std::string with_partner(const std::string& text, const Names& from, const Names& to, bool last) {
    const auto is_in_name = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
    std::string changed;
    for (auto begin = text.begin(); (begin = std::find_if(begin, text.end(), is_in_name)) != text.end();) {
        const auto end = std::find_if_not(begin, text.end(), is_in_name);
        const auto number = std::ranges::find(from, std::string(begin, end), &ast::Identifier::text) - from.begin();
        if (number < std::ssize(from) && number < std::ssize(to) && (last || changed.empty()))
            changed = std::string(text.begin(), begin) + to[number].text + std::string(end, text.end());
        begin = end;
    }
    return changed;
}

class RepeatedNameSearch {
public:
    RepeatedNameSearch(const Compiler& compiler, const FormNames& names) : compiler_(compiler), names_(names) {}

    /// `node` is a whole term, or a sum of them: no other unknown or test function multiplies it.
    void search(const Node& node) {
        if (!node.traits.has_arguments || !searched_.insert(&node).second) return;
        const Linearity linearity = linearity_of(node);
        const auto has_arguments = [](const NodePtr& operand) { return operand->traits.has_arguments; };
        if (linearity == Linearity::product && std::ranges::all_of(node.operands, has_arguments)) {
            if (roles(node) != (trial | test)) refuse(node, roles(node) == trial);
        } else if (linearity != Linearity::none) {
            for (const NodePtr& operand : node.operands) search(*operand);
        }
    }

private:
    static constexpr unsigned trial = 1, test = 2;

    unsigned roles(const Node& node) {
        if (!node.traits.has_arguments) return 0;
        if (const auto found = roles_.find(&node); found != roles_.end()) return found->second;
        unsigned held = linearity_of(node) == Linearity::trial  ? trial
                        : linearity_of(node) == Linearity::test ? test
                                                                : 0;
        for (const NodePtr& operand : node.operands) held |= roles(*operand);
        return roles_[&node] = held;
    }

    [[noreturn]] void refuse(const Node& product, bool of_unknowns) const {
        const std::string term = compiler_.quote(product.location);
        const std::string meant = of_unknowns ? with_partner(term, names_.trial, names_.test, true)
                                              : with_partner(term, names_.test, names_.trial, false);
        compile_error(product.location,
                      fmt::format("the term {} has {}", term,
                                  of_unknowns ? "an unknown twice, and no test function" : "a test function twice"),
                      meant.empty() ? "each term has one test function, and at most one unknown"
                                    : fmt::format("did you mean {}?", meant));
    }

    const Compiler& compiler_;
    const FormNames& names_;
    std::unordered_set<const Node*> searched_;
    std::unordered_map<const Node*, unsigned> roles_;
};

} // namespace

void refuse_repeated_name(const Compiler& compiler, const IntegralSyntax& integral, const FormNames& names) {
    RepeatedNameSearch(compiler, names).search(*integral.integrand);
}

void doubt_conditions(Session& session, const ast::Expression& terms, const FormNames& names) {
    if (const auto* sum = std::get_if<ast::Binary>(&terms.form)) {
        doubt_conditions(session, *sum->left, names);
        doubt_conditions(session, *sum->right, names);
    }
    const auto* call = std::get_if<ast::Call>(&terms.form);
    const auto* callee = call != nullptr ? std::get_if<ast::Name>(&call->callee->form) : nullptr;
    if (callee == nullptr || callee->text != "on") return;
    for (const ast::Argument& argument : call->arguments)
        for (std::size_t i = 0; argument.name && i < std::min(names.test.size(), names.trial.size()); ++i)
            if (names.test[i].text == argument.name->text)
                session.warn_at(argument.name->location,
                                fmt::format("`{}` is a test function, so this value goes to its unknown, `{}`",
                                            names.test[i].text, names.trial[i].text),
                                fmt::format("write `{} = ...`; the test function is then zero there by itself",
                                            names.trial[i].text));
}

void doubt_matrix_of(Session& session, const WeakForm& form, Location place) {
    if (form.has_zero_terms) return;
    if (form.linear.empty() || !form.bilinear.empty() || !form.matrices.empty() || !form.unknowns.empty()) return;
    session.warn_at(place,
                    fmt::format("`{}` has no bilinear term, so its integrals leave this matrix empty", form.name),
                    fmt::format("a term of a matrix holds both `{}` and `{}`; the vector is `{}(0, Vh)`",
                                form.trial_names.front(), form.test_names.front(), form.name));
}

void doubt_vector_of(Session& session, const WeakForm& form, Location place) {
    if (form.has_zero_terms) return;
    if (form.bilinear.empty() || !form.linear.empty() || !form.vectors.empty() || !form.conditions.empty()) return;
    session.warn_at(place, fmt::format("`{}` has no linear term, so this vector is zero", form.name),
                    fmt::format("a term of a vector holds `{}`, and not `{}`, which is the form's unknown",
                                form.test_names.front(), form.trial_names.front()));
}

} // namespace ritz
