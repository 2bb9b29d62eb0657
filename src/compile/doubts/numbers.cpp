#include "compile/doubts/numbers.hpp"

#include "compile/resolution.hpp"
#include "runtime/tracer.hpp"

#include <cmath>

namespace ritz {
namespace {

/// `check` is given each value, until it has warned and returned true. It may evaluate the operands again.
NodePtr watched(NodePtr node, std::function<bool(const Value&)> check) {
    if (node->traits.varies || !node->traits.pure()) return node;
    const auto watcher =
        make_computed(*node->type, node->location, {node}, [node, check = std::move(check), warned = false]() mutable {
            const Value value = evaluate(*node);
            warned = warned || check(value);
            return value;
        });
    watcher->rule = std::make_shared<PointRule>(
        PointRule{[](Tracer& tracer, const Node& self) { return tracer.trace(*self.operands.front()); }});
    return watcher;
}

NodePtr watch_whole_quotient(Session& session, const NodePtr& quotient) {
    return watched(quotient, [&session, quotient](const Value& /*result*/) {
        const auto top = value_of<Integer>(*quotient->operands[0]);
        const auto bottom = value_of<Integer>(*quotient->operands[1]);
        if (bottom == -1 || top % bottom == 0) return false;
        session.warn_at(quotient->location, "this divides two `int`, and drops the fraction",
                        fmt::format("{}/{} is {}; write `real(a)/b` for a `real` quotient, or `int(a/b)` if this is "
                                    "meant",
                                    top, bottom, top / bottom));
        return true;
    });
}

void warn_of_fraction(Session& session, Location place, double value) {
    session.warn_at(place,
                    fmt::format("an `int` holds no fraction, so {:g} becomes {:g}", value, std::trunc(value) + 0),
                    "declare a `real`, or write `int(...)` or `lrint(...)` if a whole number is meant");
}

bool becomes_zero(double value) {
    return value != 0 && std::abs(value) < 1;
}

bool is_written_number(const Sources& sources, Location place) {
    return place.known() && sources.text(place).find_first_not_of("0123456789.eE+-") == std::string_view::npos;
}

NodePtr watch_fraction(Session& session, const NodePtr& real, bool (*is_doubtful)(double)) {
    return watched(real, [&session, place = real->location, is_doubtful](const Value& value) {
        const bool warns = is_doubtful(std::get<double>(value));
        if (warns) warn_of_fraction(session, place, std::get<double>(value));
        return warns;
    });
}

/// A count such as `100*0.35` or `T/dt` is meant to lose its fraction, and an index such as `x/h` may well be 0.
/// `2.5`, `1./n` and `sqrt(error)` are neither.
NodePtr watch_narrowing(Compiler& compiler, const NodePtr& real) {
    Session& session = compiler.session();
    if (real->constant) {
        const auto value = value_of<double>(*real);
        if (becomes_zero(value) || (value != std::trunc(value) && is_written_number(session.sources, real->location)))
            warn_of_fraction(session, real->location, value);
        return real;
    }
    const bool is_reciprocal = is_operation(compiler, *real, "/") && real->operands.front()->constant;
    const bool is_measure = real->operands.size() == 1 && !real->assignable;
    return is_reciprocal || is_measure ? watch_fraction(session, real, becomes_zero) : real;
}

} // namespace

NodePtr watch_conversion(Compiler& compiler, NodePtr node, const Type& type) {
    if (node->type == &type_of<double>() && &type == &type_of<Integer>()) return watch_narrowing(compiler, node);
    const bool holds_fractions = &type == &type_of<double>() || &type == &type_of<Complex>();
    if (holds_fractions && node->type == &type_of<Integer>() && is_operation(compiler, *node, "/"))
        return watch_whole_quotient(compiler.session(), node);
    return node;
}

NodePtr watch_update(Session& session, const Node& target, NodePtr step) {
    if (target.type != &type_of<Integer>() || step->type != &type_of<double>() || step->constant) return step;
    return watch_fraction(session, step,
                          [](double value) { return std::isfinite(value) && value != std::trunc(value); });
}

NodePtr watch_power(Session& session, NodePtr power, const NodePtr& base, const NodePtr& exponent) {
    const Type* whole = &type_of<Integer>();
    if (power->type != whole || base->type != whole || exponent->type != whole) return power;
    if (exponent->constant && value_of<Integer>(*exponent) >= 0) return power;
    const auto is_unit = [base] { return value_of<Integer>(*base) == 1 || value_of<Integer>(*base) == -1; };
    if (base->constant && is_unit()) return power;
    const auto warn = [&session, place = power->location] {
        session.warn_at(place, "a negative power of an `int` is an `int`, and so this is 0",
                        "make the base a `real`, as in `10.^-3` or `real(n)^-2`; 10^-3 is also written `1e-3`");
        return true;
    };
    if (!exponent->constant)
        return watched(std::move(power), [=](const Value& /*result*/) {
            return value_of<Integer>(*exponent) < 0 && !is_unit() && warn();
        });
    warn();
    return power;
}

} // namespace ritz
