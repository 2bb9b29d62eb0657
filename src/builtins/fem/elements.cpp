// The names of the finite elements and of the quadrature rules.
#include "values/fem/elements.hpp"

#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "element/element.hpp"
#include "element/families.hpp"
#include "runtime/statement.hpp"
#include "runtime/variable.hpp"
#include "syntax/ast.hpp"
#include "values/arrays/dense_matrix.hpp"

namespace ritz {
namespace {

void declare_element(Library& library, const ElementName& element) {
    if (!element.plugin.empty()) library.plugin(element.plugin);
    if (!element.name.starts_with("Hierarchic")) {
        library.value_form(element.name, element.help, [&element](const Call& call) {
            return make_constant(ElementChoice{&element}, call.location);
        });
        return;
    }
    library.form(element.name + "(order)", element.help, {{&type_of<Integer>()}}, [&element](const Call& call) {
        return make_constant(ElementChoice{&element, call.arguments.front()}, call.location);
    });
}

template <int dimension>
QuadratureValue<dimension> rule_from_table(Integer degree, const DenseMatrix<double>& table) {
    if (table.column_count() != dimension + 1 || table.row_count() == 0)
        fail("a quadrature table needs a row for each point, with its weight and {} coordinates", dimension);
    std::vector<double> rows;
    for (Integer i = 0; i < table.row_count(); ++i)
        for (Integer j = 0; j <= dimension; ++j) rows.push_back(table(i, j));
    return {custom_quadrature(dimension, static_cast<int>(degree), rows)};
}

template <int dimension>
void declare_rules(Library& library) {
    using Rule = QuadratureValue<dimension>;
    library.type<Rule>("A quadrature rule on segments (QF1), triangles (QF2) or tetrahedra (QF3).");
    library.function(Rule::script_name() + "(degree, table)",
                     "A rule of the script's own. Each row holds a weight, then the point in the reference cell.",
                     rule_from_table<dimension>);
    library.function("=(a, b)", "Assigns.", [](Rule& a, const Rule& b) { a = b; });
    for (const QuadratureName& rule : quadrature_names()) {
        if (rule.dimension != dimension) continue;
        if (!rule.plugin.empty()) library.plugin(rule.plugin);
        library.value_form(rule.name, "A quadrature rule.", [&rule](const Call& call) {
            return make_constant(Rule{named_quadrature(rule.name)}, call.location);
        });
    }
}

/// The value of a variable that holds an element of the script's own.
struct OwnElement {
    static std::string script_name() { return "finite element of a rule"; }

    ElementPtr element;
};

OwnElement element_of_rule(const QuadraturePtr& rule, int dimension) {
    if (!rule) fail("this quadrature rule has not been given its points yet");
    const std::vector<Point>& points = rule->points;
    if (std::ssize(points) > max_functions)
        fail("this rule has {} points, and a finite element takes at most {}", points.size(), max_functions);
    for (std::size_t i = 0; i < points.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
            if (length(points[i] - points[j]) == 0) fail("the points {} and {} of this rule are the same", j, i);
    return {std::make_shared<const Element>(around_points(dimension, points), dimension)};
}

/// `FiniteElement2d name(rule)`
template <int dimension>
StatementPtr declare_own_element(Compiler& compiler, const ast::TypeName& type, const ast::Declarator& declarator) {
    static const ElementName name{dimension == 2 ? "FiniteElement2d" : "FiniteElement3d",
                                  {0, dimension == 2, dimension == 3, 0}};
    using Rule = QuadratureValue<dimension>;
    const Location location = declarator.location;
    static const ast::Arguments none;
    const Call call = compiler.compile(declarator.arguments ? *declarator.arguments : none, location);
    if (call.arguments.size() != 1 || !call.options.empty() || declarator.initializer || declarator.bracketed)
        compile_error(location, fmt::format("a `{}` is made from one quadrature rule", type.base.text),
                      fmt::format("write `{} Pq({});`", type.base.text, dimension == 2 ? "qf5pT" : "qfV5"));
    const NodePtr rule = compiler.convert(call.arguments.front(), type_of<Rule>());
    const NodePtr element = make_computed(type_of<OwnElement>(), location, {rule}, [rule] {
        return Value(Handle(std::make_shared<OwnElement>(element_of_rule(value_of<Rule>(*rule)->rule, dimension))));
    });
    const auto variable = std::make_shared<Variable>(declarator.names.front().text, type_of<OwnElement>());
    const auto read = [use = make_use(variable, location)] { return value_of<OwnElement>(*use)->element; };
    compiler.declare_alias(declarator.names.front(), make_constant(ElementChoice{&name, nullptr, read}, location));
    return make_evaluation(compiler.session(), make_initialization(variable, element, location), location);
}

} // namespace

void declare_elements(Library& library) {
    library.topic("Finite elements");
    for (const ElementName& element : element_names()) declare_element(library, element);
    library.declaration("FiniteElement2d",
                        "`FiniteElement2d Pq(rule)` has a value at each point of a rule on triangles.",
                        declare_own_element<2>);
    library.declaration("FiniteElement3d", "The same, on tetrahedra.", declare_own_element<3>);
    library.topic("Quadrature");
    declare_rules<1>(library);
    declare_rules<2>(library);
    declare_rules<3>(library);
    library.function("tripleQF(rule)", "The rule on each of the three triangles that join the centre to an edge.",
                     [](const QuadratureValue<2>& given) {
                         if (!given.rule) fail("this quadrature rule has not been given its points yet");
                         return QuadratureValue<2>{split_quadrature(*given.rule)};
                     });
}

} // namespace ritz
