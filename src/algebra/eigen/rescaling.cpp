#include "algebra/eigen/rescaling.hpp"

#include "algebra/system/scaling.hpp"
#include "algebra/vector_operations.hpp"
#include "base/error.hpp"

#include <random>

namespace ritz {
namespace {

/// Replaces M by D M D.
template <class Scalar>
void surround(VectorMap<Scalar>& map, const std::vector<double>& diagonal) {
    if (!map || diagonal.empty()) return;
    map = [inner = std::move(map), diagonal](std::span<const Scalar> x, std::span<Scalar> y) {
        std::vector<Scalar> scaled(x.begin(), x.end());
        multiply_by<Scalar>(diagonal, scaled);
        inner(scaled, y);
        multiply_by<Scalar>(diagonal, y);
    };
}

template <class Scalar>
double size_of_operator(const EigenProblem<Scalar>& problem) {
    std::minstd_rand random;
    std::vector<Scalar> probe(problem.size);
    for (Scalar& entry : probe) entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.25;
    std::vector<Scalar> image(problem.size);
    apply_iterated(problem, probe, image);
    return largest_magnitude<Scalar>(image);
}

} // namespace

template <class Scalar>
void apply_iterated(const EigenProblem<Scalar>& problem, VectorView<Scalar> x, VectorSpan<Scalar> y) {
    const bool shifted = static_cast<bool>(problem.shifted_inverse);
    const VectorMap<Scalar>& first = shifted ? problem.b : problem.a;
    const VectorMap<Scalar>& second = shifted ? problem.shifted_inverse : problem.b_inverse;
    std::vector<Scalar> between(first && second ? x.size() : 0);
    if (first) first(x, second ? between : y);
    if (second) second(first ? between : x, y);
    if (!all_finite<Scalar>(y)) fail("the operator of the eigenvalue problem gave a value that is not finite");
}

template <class Scalar>
RescaledProblem<Scalar>::RescaledProblem(const EigenProblem<Scalar>& original)
    : problem_(original), shift_(original.shift) {
    problem_.shift = 0;
    std::vector<double> reciprocals;
    for (const double unit : original.units) reciprocals.push_back(1 / unit);
    for (VectorMap<Scalar>* product : {&problem_.a, &problem_.b}) surround(*product, original.units);
    for (VectorMap<Scalar>* inverse : {&problem_.shifted_inverse, &problem_.b_inverse}) surround(*inverse, reciprocals);
    if (!problem_.start.empty()) multiply_by<Scalar>(reciprocals, problem_.start);

    // A large size may be a penalty's, beside which the wanted values are small, so only an overflow is avoided.
    constexpr double largest_left = 1e60;
    const double size = size_of_operator(problem_);
    if (!std::isnormal(size) || (size >= 1 && size <= largest_left)) return;
    const double gain = std::exp2(-std::ilogb(size));
    value_unit_ = original.shifted_inverse ? gain : 1 / gain;
    VectorMap<Scalar>& map = original.shifted_inverse ? problem_.shifted_inverse : problem_.a;
    map = [inner = std::move(map), gain](std::span<const Scalar> x, std::span<Scalar> y) {
        inner(x, y);
        for (Scalar& entry : y) entry *= gain;
    };
}

template <class Scalar>
EigenPairs<Scalar> RescaledProblem<Scalar>::in_original_units(EigenPairs<Scalar> pairs) const {
    for (std::size_t k = 0; k < pairs.values.size(); ++k) {
        pairs.values[k] *= value_unit_;
        if (problem_.shifted_inverse) pairs.values[k] += shift_;
        multiply_by<Scalar>(problem_.units, std::span(pairs.vectors).subspan(k * problem_.size, problem_.size));
    }
    return pairs;
}

template class RescaledProblem<double>;
template class RescaledProblem<Complex>;
template void apply_iterated(const EigenProblem<double>&, VectorView<double>, VectorSpan<double>);
template void apply_iterated(const EigenProblem<Complex>&, VectorView<Complex>, VectorSpan<Complex>);

} // namespace ritz
