
#include "forms/function_values.hpp"

#include "fem/kernel/evaluation.hpp"
#include "fem/space/space.hpp"
#include "fem/transfer/interpolation.hpp"
#include "runtime/current_point.hpp"
#include "runtime/profile.hpp"
#include "runtime/script_error.hpp"
#include "runtime/tracer.hpp"
#include "values/fem/services.hpp"

#include <algorithm>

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

template <class Scalar>
void interpolate_into(Tracer& tracer, const std::vector<ComplexSymbol>& values, Coefficients<Scalar>& target,
                      DofVisits visits) {
    const Profile::During during(tracer.session, Phase::assembly);
    const SpacePtr space = target.fespace().current();
    const bool calls_script = std::any_of(values.begin(), values.end(), [&](const ComplexSymbol& value) {
        return tracer.graph.has_callback(value.real) || tracer.graph.has_callback(value.imaginary);
    });
    if (target.is_set() && *target.space() == *space && !calls_script)
        return interpolate<Scalar>(workspace(tracer.session), tracer.graph, values, *space, target.values()->span());
    // A script function among the values may read the target, which must stay as it is until the end.
    const Array<Scalar> result(space->dof_count());
    interpolate<Scalar>(workspace(tracer.session), tracer.graph, values, *space, result.span(), visits);
    target.move_to(space);
    target.values()->assign(result);
}

template <class Scalar>
std::shared_ptr<Coefficients<Scalar>> whole_function(std::span<const NodePtr> nodes) {
    std::shared_ptr<Coefficients<Scalar>> whole;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const auto function = value_of<Function<Scalar>>(*nodes[i]);
        if (i == 0) whole = function->coefficients;
        if (function->coefficients != whole || function->component != static_cast<int>(i))
            throw Error("these are not the components of one function, in their order",
                        "list them as they were declared: `[u1, u2]` after `Vh [u1, u2];`");
    }
    return whole;
}

template <class Scalar>
void move_to_current_mesh(Session& session, Coefficients<Scalar>& coefficients) {
    const SpacePtr earlier = coefficients.space();
    if (*earlier == *coefficients.fespace().current()) return;
    Tracer tracer(session);
    std::vector<ComplexSymbol> values;
    for (int component = 0; component < earlier->component_count(); ++component) {
        values.push_back(tracer.as_complex(tracer.graph.field(coefficients.field(), component)));
        if (is_complex<Scalar>) values.back().imaginary = tracer.graph.field(coefficients.field(1), component);
    }
    interpolate_into(tracer, values, coefficients);
}

template std::shared_ptr<Coefficients<double>> whole_function(std::span<const NodePtr>);
template std::shared_ptr<Coefficients<Complex>> whole_function(std::span<const NodePtr>);
template void move_to_current_mesh(Session&, Coefficients<double>&);
template void move_to_current_mesh(Session&, Coefficients<Complex>&);
template void interpolate_into(Tracer&, const std::vector<ComplexSymbol>&, Coefficients<double>&, DofVisits);
template void interpolate_into(Tracer&, const std::vector<ComplexSymbol>&, Coefficients<Complex>&, DofVisits);

} // namespace ritz
