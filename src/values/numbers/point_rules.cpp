#include "values/numbers/point_rules.hpp"

#include "runtime/tracer.hpp"
#include "symbolic/strict.hpp"

namespace ritz {

PointRule rule_for(Operation operation, Linearity linearity) {
    return {[operation](Tracer& tracer, const Node& node) {
                const std::vector<Symbol> operands = tracer.real(node.operands);
                return tracer.as_complex(operands.size() == 1
                                             ? tracer.graph.apply(operation, operands[0])
                                             : apply_strictly(tracer.graph, operation, operands[0], operands[1]));
            },
            linearity};
}

PointRule rule_for(double (*function)(double)) {
    return {[function](Tracer& tracer, const Node& node) {
        return tracer.as_complex(tracer.graph.apply(function, tracer.real(*node.operands[0])));
    }};
}

PointRule rule_for(double (*function)(double, double)) {
    return {[function](Tracer& tracer, const Node& node) {
        const std::vector<Symbol> operands = tracer.real(node.operands);
        return tracer.as_complex(tracer.graph.apply(function, operands[0], operands[1]));
    }};
}

PointRule rule_for(ComplexSymbol (*build)(Graph&, ComplexSymbol), Linearity linearity) {
    return {[build](Tracer& tracer, const Node& node) { return build(tracer.graph, tracer.trace(*node.operands[0])); },
            linearity};
}

PointRule rule_for(ComplexSymbol (*build)(Graph&, ComplexSymbol, ComplexSymbol), Linearity linearity) {
    return {[build](Tracer& tracer, const Node& node) {
                const ComplexSymbol left = tracer.trace(*node.operands[0]);
                return build(tracer.graph, left, tracer.trace(*node.operands[1]));
            },
            linearity};
}

PointRule same_value_rule() {
    return {[](Tracer& tracer, const Node& node) { return tracer.trace(*node.operands[0]); }, Linearity::first_operand};
}

} // namespace ritz
