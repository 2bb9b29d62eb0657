#include "values/fem/function.hpp"

#include "base/error.hpp"
#include "base/memory.hpp"
#include "fem/space/space.hpp"

namespace ritz {
namespace {

/// Zero for a space whose mesh is still to come.
double dof_count_so_far(SpaceValue& fespace) {
    try {
        return fespace.current()->dof_count();
    } catch (const Error&) {
        return 0;
    }
}

} // namespace

const SpacePtr& SpaceValue::current() {
    const MeshPtr mesh = mesh_->shared();
    if (!space_ || space_->shared_mesh() != mesh) space_ = build_(mesh);
    return space_;
}

template <class Scalar>
const SpacePtr& Coefficients<Scalar>::space() {
    if (!is_set()) move_to(fespace_->current());
    return space_;
}

template <class Scalar>
const std::shared_ptr<Array<Scalar>>& Coefficients<Scalar>::values() {
    space();
    return values_;
}

template <class Scalar>
void Coefficients<Scalar>::move_to(const SpacePtr& space) {
    if (is_set() && *space_ == *space) return;
    values_ = std::make_shared<Array<Scalar>>(Array<Scalar>(space->dof_count()).contiguous());
    space_ = space;
}

template <class Scalar>
Field Coefficients<Scalar>::field(int part) {
    const std::shared_ptr<Scalar>& first = values()->shared_data();
    return {space_, {first, reinterpret_cast<const double*>(first.get()) + part}, is_complex<Scalar> ? 2 : 1};
}

template <class Scalar>
void FunctionArray<Scalar>::resize(Integer size) const {
    constexpr double bytes_without_values = 96;
    if (size < 0) fail("an array cannot have the negative size {}", size);
    const double bytes_per_function = bytes_without_values + sizeof(Scalar) * dof_count_so_far(*fespace);
    require_memory(static_cast<double>(size) * bytes_per_function, fmt::format("an array of {} functions", size));
    if (size < this->size()) items->resize(size);
    while (this->size() < size) items->push_back(std::make_shared<Coefficients<Scalar>>(fespace));
}

template class Coefficients<double>;
template class Coefficients<Complex>;
template struct FunctionArray<double>;
template struct FunctionArray<Complex>;

} // namespace ritz
