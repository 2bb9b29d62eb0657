// The failures that come from the numbers or the size of a system, and not from a mistake in the call.
#pragma once

#include "base/error.hpp"
#include "base/numbers.hpp"

namespace ritz {

/// Other values might have succeeded.
struct NumericalFailure : Error {
    using Error::Error;
};

struct SingularMatrix : NumericalFailure {
    using NumericalFailure::NumericalFailure;
};

/// An iteration might have succeeded.
struct FactorsTooLarge : Error {
    using Error::Error;
};

/// `cause` may be empty.
[[noreturn]] void fail_singular(const std::string& cause = {});
[[noreturn]] void fail_not_finite(Integer row);

} // namespace ritz
