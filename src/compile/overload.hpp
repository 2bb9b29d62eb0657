// One signature of a function, an operator or a member, with all that is known about it.
#pragma once

#include "runtime/node.hpp"

#include <optional>
#include <string_view>

namespace ritz {

class Compiler;
class Session;

/// How an argument reaches its parameter.
enum class Passing {
    value,
    /// A number that is assigned to.
    reference,
    /// Unevaluated: the built-in chooses the points.
    expression,
    /// A list, whose items are converted to the type and left unevaluated.
    expressions,
    /// Any number of values, as the last parameter.
    rest,
};

struct Parameter {
    const Type* type = nullptr;
    Passing passing = Passing::value;

    bool operator==(const Parameter&) const = default;
};

/// A named parameter. A name may be listed once for each type that it takes.
struct Option {
    std::string_view name;
    Parameter parameter;
};
using OptionList = std::vector<Option>;

struct NamedArgument {
    std::string name;
    Location location;
    NodePtr value;
    /// The one that it was converted for.
    Parameter parameter;
};

/// A use of an overload, with its arguments converted.
struct Call {
    Compiler& compiler;
    Session& session;
    Location location;
    std::vector<NodePtr> arguments;
    std::vector<NamedArgument> options;
};

struct Overload {
    /// The name and the parameters' names: "square(nx, ny)".
    std::string heading;
    std::string_view help;
    const Type* result = nullptr;
    std::vector<Parameter> parameters;
    OptionList options;

    /// A built-in gives a bare node, which the compiler completes.
    std::function<std::unique_ptr<Node>(const Call&)> instantiate;
    /// A special form does all the work itself, or returns null to leave the call to the next best overload.
    std::function<NodePtr(const Call&)> expand;

    Traits traits;
    std::shared_ptr<const PointRule> rule;
    const Type& (*result_of)(const Call&) = nullptr;
    /// Constant arguments give a constant.
    bool foldable = false;
    bool assignable = false;

    std::string_view name() const;
    /// "mesh square(int nx, int ny)"
    std::string signature() const;

    /// For what is not a function of its arguments alone, such as a random number.
    Overload& with_effects();
    /// For what reads the current point.
    Overload& varying();
    Overload& traced(PointRule point_rule);
    /// For a result, given as a Handle, whose type depends on the arguments'.
    Overload& returning(const Type& (*type)(const Call&));
};

} // namespace ritz
