// The names of the finite elements and of the quadrature rules.
#include "values/fem/elements.hpp"

#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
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

} // namespace

void declare_elements(Library& library) {
    library.topic("Finite elements");
    for (const ElementName& element : element_names()) declare_element(library, element);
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
