// The coefficients of a function as the files of each release hold them.
#pragma once

#include "runtime/settings.hpp"
#include "values/fem/function.hpp"

namespace ritz {

class Session;
struct DofConvention;

/// As SpaceOptions takes it.
const DofConvention* dof_convention(Release release);

/// For coefficients that have just been read from a file: converts them, and warns, if they are clearly 0.1's.
template <class Scalar>
void convert_if_older(Session& session, Coefficients<Scalar>& function);

/// Sets the function from the coefficients that `release` gives it. Throws an Error if their number is wrong.
template <class Scalar>
void import_coefficients(Session& session, Coefficients<Scalar>& function, const Array<Scalar>& values,
                         Release release);

template <class Scalar>
Array<Scalar> export_coefficients(Session& session, Coefficients<Scalar>& function, Release release);

} // namespace ritz
