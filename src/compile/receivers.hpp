// Arguments that receive a built-in's result.
#pragma once

#include "compile/overload.hpp"

namespace ritz {

/// Refuses an array that would reach this parameter as a converted copy, as the result would be lost.
Overload& writing_to(std::size_t parameter, Overload& overload);

} // namespace ritz
