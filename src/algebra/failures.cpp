#include "algebra/failures.hpp"

namespace ritz {

void fail_singular(const std::string& cause) {
    throw SingularMatrix("the matrix is singular" + (cause.empty() ? cause : ": " + cause),
                         "the system has no unique solution: look for a missing boundary condition, or for an unknown "
                         "that no term of the form holds");
}

void fail_not_finite(Integer row) {
    throw NumericalFailure(fmt::format("row {} of the matrix has an entry that is not finite", row),
                           "a coefficient may divide by zero, or take the root or logarithm of a negative number");
}

} // namespace ritz
