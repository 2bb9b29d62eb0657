#include "compile/receivers.hpp"

namespace ritz {

Overload& writing_to(std::size_t parameter, Overload& overload) {
    overload.parameters.at(parameter).passing = Passing::reference;
    return overload;
}

} // namespace ritz
