#include "compile/overload.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace ritz {
namespace {

std::string describe(const Parameter& parameter, std::string_view name) {
    const std::string& type = parameter.type->name;
    if (parameter.passing == Passing::expressions) return fmt::format("[{}, ...] {}", type, name);
    if (parameter.passing == Passing::rest) return fmt::format("{} {}...", type, name);
    return fmt::format("{}{} {}", type, parameter.passing == Passing::reference ? "&" : "", name);
}

} // namespace

std::string_view Overload::name() const {
    return std::string_view(heading).substr(0, heading.rfind('('));
}

std::string Overload::signature() const {
    const std::string prefix = result == &type_of<void>() || result == &type_of<Anything>() ? "" : result->name + " ";
    if (name().size() == heading.size()) return prefix + heading;

    std::string_view names = std::string_view(heading).substr(name().size() + 1);
    std::string list;
    for (const Parameter& parameter : parameters) {
        const std::size_t end = std::min(names.find_first_of(",)"), names.size());
        list += (list.empty() ? "" : ", ") + describe(parameter, names.substr(0, end));
        names.remove_prefix(std::min(end + 2, names.size()));
    }
    return fmt::format("{}{}({})", prefix, name(), list);
}

Overload& Overload::with_effects() {
    traits.has_effects = true;
    foldable = false;
    return *this;
}

Overload& Overload::varying() {
    traits.varies = true;
    foldable = false;
    return *this;
}

Overload& Overload::traced(PointRule point_rule) {
    rule = std::make_shared<PointRule>(std::move(point_rule));
    return *this;
}

Overload& Overload::returning(const Type& (*type)(const Call&)) {
    result_of = type;
    return *this;
}

} // namespace ritz
