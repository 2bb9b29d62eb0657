// What `varf`, `problem` and `solve` compile to: a sum of terms, to be assembled with the values of the moment.
#pragma once

#include "compile/library.hpp"
#include "forms/integral_syntax.hpp"
#include "syntax/ast.hpp"

namespace ritz {

struct WeakForm {
    static std::string script_name() { return "varf"; }
    static constexpr std::string_view script_advice = "for a `varf a`, `a(Uh, Vh)` is its matrix and `a(0, Vh)` its "
                                                      "vector; in another form, `a` is a term as it stands";

    struct IntegralTerm {
        IntegralSyntax integral;
        double sign = 1;
    };
    /// A matrix or an array.
    struct AssembledTerm {
        NodePtr value;
        double sign = 1;
    };
    /// Its sides are numbers, which are linear in the trial function.
    struct Equation {
        NodePtr left, right;
    };
    struct Condition {
        std::vector<NodePtr> labels;
        /// For components of the unknown.
        std::vector<std::pair<int, NodePtr>> values;
        std::vector<Equation> equations;
    };

    bool has_complex_matrix() const;
    bool has_complex_vector() const;

    std::string name;
    std::vector<std::string> trial_names, test_names;
    std::vector<IntegralTerm> bilinear, linear;
    std::vector<AssembledTerm> matrices, vectors;
    std::vector<Condition> conditions;
    std::vector<NamedArgument> options;
    /// With `newton=true`, the components of the unknown. The linear terms are then the residual, which reads them.
    std::vector<NodePtr> unknowns;
    /// Whether an integral was left out for being zero, as one with `func f = 0` is.
    bool has_zero_terms = false;
};

/// The names between the parentheses of `varf a(u, v)`.
struct FormNames {
    std::vector<ast::Identifier> trial, test;
};

FormNames read_form_names(const ast::Declarator& declarator);
WeakForm compile_form(Compiler& compiler, const ast::Declarator& declarator, const FormNames& names,
                      const OptionList& allowed);

/// `on`
void declare_conditions(Library& library);

} // namespace ritz
