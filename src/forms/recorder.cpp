#include "forms/recorder.hpp"

#include "fem/assembly/assembly.hpp"
#include "runtime/script_error.hpp"
#include "runtime/symbolic_call.hpp"
#include "symbolic/active.hpp"
#include "values/fem/services.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Whole numbers and truths change by steps, so their derivative is zero wherever they have one.
bool is_continuous(const Node& node) {
    return node.type->storage == Storage::real || node.type->storage == Storage::complex;
}

/// Such as `conductivity[region]`: it depends on the point through whole numbers alone.
bool is_stepwise(const Node& node) {
    const auto varies = [](const NodePtr& operand) { return operand->traits.varies; };
    const auto varies_smoothly = [&](const NodePtr& operand) {
        return varies(operand) && (is_continuous(*operand) || !operand->type->is_number());
    };
    return node.transparent && std::ranges::any_of(node.operands, varies) &&
           std::ranges::none_of(node.operands, varies_smoothly);
}

std::shared_ptr<const IntegralSyntax> integral_of(const Node& node) {
    if (node.operands.empty() || node.operands.back()->type != &type_of<IntegralSyntax>()) return nullptr;
    return value_of<IntegralSyntax>(*node.operands.back());
}

Digest digest_of(Complex value, Digest earlier = {}) {
    return ritz::digest_of(std::as_bytes(std::span(&value, 1)), earlier);
}

/// Whether `node` reads a variable of the function that is being traced, whose value is active.
bool reads_active_local(Tracer& tracer, const Node& node) {
    if (const auto value = tracer.call->read(node)) return is_active(tracer.graph, *value);
    return std::ranges::any_of(node.operands, [&](const NodePtr& part) { return reads_active_local(tracer, *part); });
}

/// Inside a function, gives its variables the values with which a domain is evaluated.
void load_inputs(Tracer& tracer, const IntegralSyntax& integral) {
    const DomainSyntax& domain = *integral.domain;
    std::vector<NodePtr> inputs = domain.labels;
    for (const std::string_view name : {"qforder", "qfe", "qft", "qfV", "qfnbpE", "qfnbpT", "levelset"})
        if (const NodePtr option = domain.options.node(name)) inputs.push_back(option);
    inputs.insert(inputs.end(), {domain.mesh, integral.integrand});
    for (const NodePtr& input : inputs)
        if (!tracer.call->load_inputs(*input)) throw Untraceable{};
    if (reads_active_local(tracer, *domain.mesh)) throw Untraceable{};
}

} // namespace

std::optional<ComplexSymbol> Recorder::trace(Tracer& tracer, const Node& node) {
    if (node.traits.varies || node.constant || !is_continuous(node) || !node.traits.pure()) return std::nullopt;
    try {
        if (const auto integral = integral_of(node)) return record_integral(tracer, node, *integral);
        const bool is_point_value = node.rule && node.rule->reads_elsewhere;
        if (node.rule && !is_point_value) return node.rule->trace(tracer, node);
        if (!tracer.is_uniform(node)) return std::nullopt;
        if (is_point_value) return record(tracer.graph, {}, node.rule->trace(tracer, node), number_of(node));
        if (node.assignable && node.type->storage == Storage::real) {
            Handle owner;
            const double* place = as<double>(node).address(owner);
            if (probe_.holds(place)) return tracer.as_complex(tape.input(tracer.graph, place));
        }
        if (variable_of(node) == nullptr) require_fixed(tracer, node);
        return std::nullopt;
    } catch (...) {
        rethrow_at(node.location);
    }
}

ComplexSymbol Recorder::record_integral(Tracer& tracer, const Node& node, const IntegralSyntax& syntax) {
    if (tracer.call != nullptr) load_inputs(tracer, syntax);
    Workspace& work = workspace(session_);
    Integral integral{syntax.domain->trace(tracer), tracer.trace(*syntax.integrand)};
    settle_rule(work, tracer.graph, integral, {});
    const Complex result = integrate(work, tracer.graph, integral);
    const Measurement measurement{.where = integral.domain, .moves = moves(*syntax.domain)};
    const ComplexSymbol parts = record(tracer.graph, measurement, integral.integrand, result);
    return node.type->storage == Storage::complex ? parts : tracer.as_complex(parts.real);
}

ComplexSymbol Recorder::record(Graph& graph, Measurement measurement, ComplexSymbol value, Complex result) {
    const auto part = [&](Symbol symbol, double number) {
        if (graph.is_zero(symbol)) return symbol;
        measurement.value = symbol;
        return tape.record(graph, measurement, number);
    };
    return {part(value.real, result.real()), part(value.imaginary, result.imag())};
}

bool Recorder::moves(const DomainSyntax& domain) {
    const Node& node = *domain.mesh;
    const auto mesh = value_of<MeshValue>(node);
    if (mesh == value_of<MeshValue>(node)) return mesh.get() == moving_mesh_;
    // It is no variable, but is made anew at each use.
    if (moving_mesh_ != nullptr)
        refuse(node, "is no variable, so it is not known whether it moves", "integrate over a mesh variable");
    require_same(node, [&] {
        return ritz::digest_of(std::as_bytes(std::span(value_of<MeshValue>(node)->shared()->data().vertices)));
    });
    return false;
}

void Recorder::require_fixed(Tracer& tracer, const Node& node) {
    if (!is_continuous(node)) return;
    if (tracer.call != nullptr && reads_active_local(tracer, node)) refuse_hidden(node);
    require_same(node, [&] { return digest_of(number_of(node)); });
}

void Recorder::require_same(const Node& node, const std::function<Digest()>& digest) {
    const Digest before = digest();
    Digest after{};
    if (!probe_.run_changed([&] { after = digest(); }) || after != before) refuse_hidden(node);
}

PointCallback Recorder::watch(const Node& node, PointCallback call) {
    if (!node.traits.pure())
        refuse(node, "has side effects, so it has no derivative",
               "a function has one if it changes no variable outside itself, and neither prints nor solves");
    if (!is_continuous(node)) return call;
    if (moving_mesh_ != nullptr && !is_stepwise(node))
        refuse(node, "is evaluated point by point, so it has no derivative when the points move",
               "a function has one if it has no loop or index that depends on the point");
    return
        [call = std::move(call), &digest = callbacks_.emplace_back(Callback{&node}).digest](const PointState& state) {
            const Complex value = call(state);
            digest = digest_of(value, digest);
            return value;
        };
}

void Recorder::require_fixed_callbacks(Graph& graph, const std::function<void()>& evaluate_rest) {
    if (callbacks_.empty()) return;
    const auto evaluate_all = [&] {
        for (Callback& callback : callbacks_) callback.digest = {};
        for (const Tape::Entry& entry : tape.entries())
            if (const auto* measurement = std::get_if<Measurement>(&entry))
                measure(workspace(session_), graph, *measurement, measurement->value);
        evaluate_rest();
    };
    evaluate_all();
    const std::deque<Callback> before = callbacks_;
    // A failure leaves some digest short.
    probe_.run_changed(evaluate_all);
    for (std::size_t number = 0; number < before.size(); ++number)
        if (callbacks_[number].digest != before[number].digest) refuse_hidden(*before[number].node);
}

void Recorder::refuse(const Node& node, std::string_view cause, std::string help) const {
    throw ScriptError(
        {.location = node.location,
         .message = fmt::format("`sensitivity` cannot follow {}: it {}", quoted(session_, node.location), cause),
         .help = std::move(help),
         .notes = {{session_.location(), "the sensitivity is asked for here"}},
         .kind = ErrorKind::runtime});
}

void Recorder::refuse_hidden(const Node& node) const {
    refuse(node, "depends on a control or on the solution, and has no derivative",
           "write it with integrals, point values, entries of arrays, and functions of numbers that have no loop or "
           "index that depends on the point");
}

std::string quoted(const Session& session, Location location) {
    constexpr std::size_t longest = 60;
    const std::string_view text = session.sources.text(location);
    return text.empty() || text.size() > longest || text.find('\n') != text.npos ? "this expression"
                                                                                 : fmt::format("`{}`", text);
}

} // namespace ritz
