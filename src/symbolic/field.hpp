// A real finite element function: a space and a view of its coefficients.
#pragma once

#include <cstddef>
#include <memory>

namespace ritz {

class Space;

struct Field {
    std::shared_ptr<const Space> space;
    /// May share the ownership of a larger block, so that the coefficients outlive every evaluation.
    std::shared_ptr<const double> coefficients;
    /// 2 for the real or the imaginary part of a complex function.
    std::ptrdiff_t stride = 1;
};

} // namespace ritz
