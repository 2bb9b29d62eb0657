#include "compile/doubts/numbers.hpp"

#include "compile/resolution.hpp"
#include "runtime/tracer.hpp"

#include <cmath>

namespace ritz {
namespace {

/// `check` runs before each evaluation, until it has warned and returned true. It may evaluate the operands.
NodePtr watched(NodePtr node, std::function<bool()> check) {
    if (node->traits.varies || !node->traits.pure()) return node;
    const auto watcher =
        make_computed(*node->type, node->location, {node}, [node, check = std::move(check), warned = false]() mutable {
            warned = warned || check();
            return evaluate(*node);
        });
    watcher->rule = std::make_shared<PointRule>(
        PointRule{[](Tracer& tracer, const Node& self) { return tracer.trace(*self.operands.front()); }});
    return watcher;
}

NodePtr watch_whole_quotient(Session& session, const NodePtr& quotient) {
    return watched(quotient, [&session, quotient] {
        const auto top = value_of<Integer>(*quotient->operands[0]);
        const auto bottom = value_of<Integer>(*quotient->operands[1]);
        if (bottom == 0 || bottom == -1 || top % bottom == 0) return false;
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

/// A count such as `100*0.35` or `T/dt` is meant to lose its fraction, but `2.5` and `1./n` are not.
NodePtr watch_narrowing(Compiler& compiler, const NodePtr& real) {
    Session& session = compiler.session();
    if (real->constant) {
        const auto value = value_of<double>(*real);
        if (becomes_zero(value) || (value != std::trunc(value) && is_written_number(session.sources, real->location)))
            warn_of_fraction(session, real->location, value);
        return real;
    }
    if (!is_operation(compiler, *real, "/") || !real->operands.front()->constant) return real;
    return watched(real, [&session, real] {
        const auto value = value_of<double>(*real);
        if (becomes_zero(value)) warn_of_fraction(session, real->location, value);
        return becomes_zero(value);
    });
}

} // namespace

NodePtr watch_conversion(Compiler& compiler, NodePtr node, const Type& type) {
    if (node->type == &type_of<double>() && &type == &type_of<Integer>()) return watch_narrowing(compiler, node);
    const bool holds_fractions = &type == &type_of<double>() || &type == &type_of<Complex>();
    if (holds_fractions && node->type == &type_of<Integer>() && is_operation(compiler, *node, "/"))
        return watch_whole_quotient(compiler.session(), node);
    return node;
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
        return watched(std::move(power), [=] { return value_of<Integer>(*exponent) < 0 && !is_unit() && warn(); });
    warn();
    return power;
}

} // namespace ritz
