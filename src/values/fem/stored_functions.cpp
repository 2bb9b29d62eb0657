#include "values/fem/stored_functions.hpp"

#include "legacy/numbering.hpp"
#include "legacy/smoothness.hpp"
#include "runtime/session.hpp"
#include "values/fem/services.hpp"

#include <algorithm>

namespace ritz {

const DofConvention* dof_convention(Release release) {
    return release == Release::v0_1 ? &legacy::dofs_of_0_1 : nullptr;
}

template <class Scalar>
void convert_if_older(Session& session, Coefficients<Scalar>& function) {
    if (session.settings.release != Release::current) return;
    const Space& space = *function.space();
    const SpacePtr older = in_convention(workspace(session), space, dof_convention(Release::v0_1));
    const std::span<Scalar> values = function.values()->span();
    if (legacy::have_same_dofs(*older, space) || !legacy::is_clearly_smoother_in<Scalar>(*older, space, values)) return;
    std::ranges::copy(legacy::convert_dofs<Scalar>(*older, values, space), values.begin());
    session.warn("this array is far smoother in the numbering of Ritz 0.1, and has been converted from it",
                 "write the function again to keep it in today's; to take the entries as they are, read them into an "
                 "array first");
}

template <class Scalar>
void import_coefficients(Session& session, Coefficients<Scalar>& function, const Array<Scalar>& values,
                         Release release) {
    const SpacePtr space = function.fespace().current();
    const SpacePtr source = in_convention(workspace(session), *space, dof_convention(release));
    if (values.size() != source->dof_count())
        fail("the array has {} entries, and in that release the space has {} degrees of freedom", values.size(),
             source->dof_count());
    const std::vector<Scalar> converted = legacy::convert_dofs<Scalar>(*source, values.to_vector(), *space);
    function.move_to(space);
    std::ranges::copy(converted, function.values()->span().begin());
}

template <class Scalar>
Array<Scalar> export_coefficients(Session& session, Coefficients<Scalar>& function, Release release) {
    const SpacePtr target = in_convention(workspace(session), *function.space(), dof_convention(release));
    return Array<Scalar>(legacy::convert_dofs<Scalar>(*function.space(), function.values()->span(), *target));
}

template void convert_if_older(Session&, Coefficients<double>&);
template void convert_if_older(Session&, Coefficients<Complex>&);
template void import_coefficients(Session&, Coefficients<double>&, const Array<double>&, Release);
template void import_coefficients(Session&, Coefficients<Complex>&, const Array<Complex>&, Release);
template Array<double> export_coefficients(Session&, Coefficients<double>&, Release);
template Array<Complex> export_coefficients(Session&, Coefficients<Complex>&, Release);

} // namespace ritz
