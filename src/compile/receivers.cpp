#include "compile/receivers.hpp"

#include "compile/compiler.hpp"

namespace ritz {

Overload& writing_to(std::size_t parameter, Overload& overload) {
    overload.instantiate = [parameter, inner = std::move(overload.instantiate)](const Call& call) {
        const Node& array = *call.arguments[parameter];
        const Node* given = array.operands.size() == 1 ? array.operands.front().get() : nullptr;
        if (given != nullptr && given->location.begin == array.location.begin &&
            given->location.end == array.location.end && given->location.expansion == array.location.expansion &&
            given->type != array.type)
            compile_error(array.location, fmt::format("{} receives the result, so it must be a `{}`",
                                                      call.compiler.quote(array.location), array.type->name));
        return inner(call);
    };
    return overload;
}

} // namespace ritz
