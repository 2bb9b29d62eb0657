// The plugins `MetricPk` and `MetricKuate`: metrics of the plane for elements of higher degree.
#include "builtins/adapt/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "fem/kernel/evaluation.hpp"
#include "mesh/adapt/high_order_metric.hpp"
#include "mesh/core/wording.hpp"
#include "runtime/current_point.hpp"
#include "runtime/tracer.hpp"
#include "values/fem/fields.hpp"
#include "values/fem/services.hpp"

#include <algorithm>
#include <numbers>

namespace ritz {
namespace {

int whole_option(const Options& options, std::string_view name, int fallback, int least, int greatest) {
    const auto value = options.get<Integer>(name, fallback);
    if (value < least || value > greatest)
        fail("`{}=` of `MetricPk` must be from {} to {}, but it is {}", name, least, greatest, value);
    return static_cast<int>(value);
}

double positive_option(const Options& options, std::string_view name, double fallback) {
    const double value = options.get(name, fallback);
    if (!(value > 0)) fail("`{}=` of `MetricPk` must be positive, but it is {}", name, value);
    return value;
}

HighOrderOptions high_order_options(const Options& options) {
    const HighOrderOptions usual;
    const int degree = whole_option(options, "kDeg", usual.degree, 1, HighOrderOptions::highest_degree);
    const int triangulation = whole_option(options, "TriangulationType", 0, 0, 3);
    return {.degree = degree,
            .derivative = whole_option(options, "rDeg", usual.derivative, 0, degree),
            .exponent = positive_option(options, "pExp", usual.exponent),
            .mass = positive_option(options, "mass", usual.mass),
            .acute = whole_option(options, "MetricType", 1, 0, 2) == 0 || triangulation > 0,
            .derivative_averaging = whole_option(options, "iterJacobiDeriv", usual.derivative_averaging, 0, 1000),
            .metric_averaging = whole_option(options, "iterJacobiMetric", usual.metric_averaging, 0, 1000),
            .max_size = positive_option(options, "rmax", usual.max_size)};
}

Array<double> metric_for_degree(Session& session, const PlaneMesh& value, PointExpression<double> function,
                                const Options& options) {
    const MeshPtr mesh = value.shared();
    const HighOrderOptions settings = high_order_options(options);
    Tracer tracer(session);
    const std::vector<Symbol> symbols = tracer.real(std::vector{function.node});
    const std::vector<double> samples =
        evaluate_in_cells(workspace(session), tracer.graph, symbols, *mesh, sample_points(settings.degree));
    if (!std::ranges::all_of(samples, [](double sample) { return std::isfinite(sample); }))
        fail("`MetricPk` was given a function that is not finite");
    const std::vector<TopDerivatives> derivatives = top_derivatives(*mesh, samples, settings);
    if (const auto wanted = options.find<Array<double>>("Derivatives")) {
        std::vector<double> all;
        for (const TopDerivatives& at_vertex : derivatives) all.insert(all.end(), at_vertex.begin(), at_vertex.end());
        wanted->replace(Array<double>(std::move(all)));
    }
    return Array<double>(field_entries(high_order_metric(*mesh, derivatives, settings)));
}

/// `MetricKuate(Th, n, hmin, hmax, error, [m11, m12, m22], [x0, y0])`.
class ErrorFormMetric {
public:
    explicit ErrorFormMetric(const Call& call) : session_(&call.session), arguments_(call.arguments) {
        const std::vector<NodePtr>& targets = call.arguments[5]->operands;
        const std::vector<NodePtr>& step = call.arguments[6]->operands;
        if (targets.size() != 3 || step.size() != 2)
            compile_error(call.location, "`MetricKuate` ends with three arrays and two variables",
                          "write `[m11[], m12[], m22[]], [x0, y0]`");
        for (const NodePtr& target : targets)
            targets_.push_back(call.compiler.convert(target, type_of<Array<double>>()));
        for (const NodePtr& variable : step)
            step_.push_back(call.compiler.convert(variable, Parameter{&type_of<double>(), Passing::reference}));
    }

    Value operator()() const {
        const MeshPtr mesh = value_of<MeshValue>(*arguments_[0])->shared();
        const auto count = value_of<Integer>(*arguments_[1]);
        const auto least = value_of<double>(*arguments_[2]);
        const auto greatest = value_of<double>(*arguments_[3]);
        if (count < 8 || count > 100'000) fail("`MetricKuate` takes from 8 to 100000 directions, not {}", count);
        if (!(least > 0 && least <= greatest && std::isfinite(greatest))) fail("`MetricKuate` needs 0 < hmin <= hmax");
        TensorField field;
        for (Index vertex = 0; vertex < mesh->vertex_count(); ++vertex) {
            session_->check_interruption();
            const CurrentPoint::Visit visit(session_->service<CurrentPoint>(), {.position = mesh->vertex(vertex)});
            field.push_back(largest_ellipse(radii(count / 2, least, greatest)));
        }
        const Array<double> entries(field_entries(field));
        for (int entry = 0; entry < 3; ++entry)
            value_of<Array<double>>(*targets_[entry])->replace(entries.view(entry, mesh->vertex_count(), 3));
        return Value(true);
    }

private:
    double error_at(const Point& step) const {
        Handle owner;
        for (int axis = 0; axis < 2; ++axis) *as<double>(*step_[axis]).address(owner) = step[axis];
        const double error = std::abs(value_of<double>(*arguments_[4]));
        if (!std::isfinite(error))
            fail("the error is not finite at {}", describe_point(session_->service<CurrentPoint>().position(), 2));
        return error;
    }

    /// How far the error stays below 1 in each direction. It is homogeneous, and its largest value shows the degree.
    std::vector<double> radii(Integer count, double least, double greatest) const {
        const auto step = [&](Integer number) {
            const double angle = std::numbers::pi * double(number) / double(count);
            return greatest * Point{std::cos(angle), std::sin(angle)};
        };
        std::vector<double> values;
        for (Integer number = 0; number < count; ++number) values.push_back(error_at(step(number)));
        const auto worst = std::ranges::max_element(values);
        const double degree = *worst > 0 ? std::log2(*worst / error_at(0.5 * step(worst - values.begin()))) : 1;
        if (!(degree > 0.1)) fail("the error that `MetricKuate` is given must grow with its two variables");
        for (double& value : values) value = std::clamp(greatest * std::pow(value, -1 / degree), least, greatest);
        return values;
    }

    Session* session_;
    std::vector<NodePtr> arguments_, targets_, step_;
};

} // namespace

void declare_high_order_metrics(Library& library) {
    library.plugin("MetricPk");
    OptionList options{option<Array<double>>("Derivatives"), option<double>("mass"), option<double>("pExp"),
                       option<double>("rmax")};
    for (const char* name : {"kDeg", "rDeg", "iterJacobiDeriv", "iterJacobiMetric", "TriangulationType", "MetricType"})
        options.push_back(option<Integer>(name));
    library
        .function("MetricPk(Th, u)",
                  "For each vertex, m11, m12 and m22 of the best metric for `u` in elements of the degree `kDeg=`.",
                  metric_for_degree, options)
        .with_effects();

    library.plugin("MetricKuate");
    const Parameter number{&type_of<double>()};
    const Parameter list{&type_of<List>()};
    library.form("MetricKuate(Th, directions, hmin, hmax, error, metric, step)",
                 "Sets three arrays to the coarsest metric in whose unit ball `error` is at most 1. That is a "
                 "homogeneous polynomial in the two variables of `step`.",
                 {{&type_of<PlaneMesh>()}, {&type_of<Integer>()}, number, number, number, list, list},
                 [](const Call& call) { return make_field_call(call, type_of<bool>(), ErrorFormMetric(call)); });
}

} // namespace ritz
