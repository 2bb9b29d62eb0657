// Reads finite element functions at points.
#include "builtins/fem/functions.hpp"
#include "fem/evaluation.hpp"
#include "fem/space.hpp"
#include "runtime/current_point.hpp"
#include "runtime/script_error.hpp"
#include "runtime/tracer.hpp"

namespace ritz {
namespace {

template <class Scalar>
class FieldValue final : public Expression<Scalar> {
public:
    FieldValue(CurrentPoint& point, Derivative derivative) : point_(point), derivative_(derivative) {}

    Scalar evaluate() const override {
        const auto [coefficients, component] = function();
        if (!coefficients->is_set()) return 0;
        try {
            const CellPoint place = place_in(coefficients->space()->mesh(), point_.state(), coefficients->hint);
            const double real = evaluate_field(coefficients->field(), component, derivative_, place);
            if constexpr (is_complex<Scalar>)
                return {real, evaluate_field(coefficients->field(1), component, derivative_, place)};
            else
                return real;
        } catch (...) {
            rethrow_at(this->location);
        }
    }

    static ComplexSymbol trace(Tracer& tracer, const Node& node) {
        if (!tracer.is_uniform(*node.operands.front())) return tracer.point_by_point(node);
        const auto& self = static_cast<const FieldValue&>(node);
        const Function<Scalar> read = self.function();
        const auto part = [&](int number) {
            if (!read.coefficients->is_set() || (number == 1 && !is_complex<Scalar>)) return tracer.graph.constant(0);
            return tracer.graph.field(read.coefficients->field(number), read.component, self.derivative_);
        };
        return {part(0), part(1)};
    }

private:
    Function<Scalar> function() const { return *value_of<Function<Scalar>>(*this->operands.front()); }

    CurrentPoint& point_;
    Derivative derivative_;
};

template <class Scalar>
NodePtr make_field_value(Session& session, const NodePtr& function, Derivative derivative, Location location) {
    const auto node = make_node(std::make_unique<FieldValue<Scalar>>(session.service<CurrentPoint>(), derivative),
                                type_of<Scalar>(), location, {function});
    node->traits.varies = true;
    node->rule = std::make_shared<PointRule>(PointRule{FieldValue<Scalar>::trace});
    return node;
}

} // namespace

bool is_complex_function(const Node& node) {
    return node.type->is_a(type_of<Function<Complex>>());
}

bool is_function(const Node& node) {
    return node.type->is_a(type_of<Function<double>>()) || is_complex_function(node);
}

NodePtr make_field_value(Session& session, const NodePtr& function, Derivative derivative, Location location) {
    return is_complex_function(*function) ? make_field_value<Complex>(session, function, derivative, location)
                                          : make_field_value<double>(session, function, derivative, location);
}

} // namespace ritz
