#include "compile/arguments.hpp"

namespace ritz {

NodePtr Options::node(std::string_view name) const {
    // The last of a repeated name counts.
    for (auto argument = arguments_.rbegin(); argument != arguments_.rend(); ++argument)
        if (argument->name == name) return argument->value;
    return nullptr;
}

NodePtr Options::node(std::string_view name, const Parameter& parameter) const {
    for (auto argument = arguments_.rbegin(); argument != arguments_.rend(); ++argument)
        if (argument->name == name) return argument->parameter == parameter ? argument->value : nullptr;
    return nullptr;
}

} // namespace ritz
