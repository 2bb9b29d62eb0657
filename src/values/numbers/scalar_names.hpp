// How the names of types spell their scalar.
#pragma once

#include "runtime/type.hpp"

namespace ritz {

/// "matrix" for real, "matrix<complex>" for complex.
template <class Scalar>
std::string with_scalar(const std::string& name) {
    return is_complex<Scalar> ? name + "<complex>" : name;
}

} // namespace ritz
