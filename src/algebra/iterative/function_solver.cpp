#include "algebra/iterative/function_solver.hpp"

#include "algebra/vector_operations.hpp"

namespace ritz {
namespace {

using Vector = std::vector<double>;

/// Going down from the largest magnitude, the last before a gap of many orders. Infinite if there is no gap.
template <class Scalar>
double size_above_gap(const std::vector<Scalar>& values) {
    constexpr double gap = 1e8;
    Vector sizes(values.size());
    std::ranges::transform(values, sizes.begin(), [](Scalar value) { return std::abs(value); });
    std::erase_if(sizes, [](double size) { return !std::isnormal(size); });
    std::ranges::sort(sizes, std::greater());
    const auto last = std::ranges::adjacent_find(sizes, [](double above, double below) { return above > gap * below; });
    return last == sizes.end() ? HUGE_VAL : *last;
}

/// The rows that are huge beside the others, and in which the other rows' unknowns count for nothing. Large units alone
/// do not pass.
template <class Scalar>
std::vector<bool> find_penalised_rows(const KrylovSystem<Scalar>& system, std::size_t size) {
    constexpr double rounding = 1e-14;
    // Irregular weights keep a row's entries from cancelling.
    std::vector<Scalar> weights(size);
    for (std::size_t row = 0; row < size; ++row) weights[row] = 1 + std::fmod(std::sqrt(2.0 + 7 * row), 1.0);
    std::vector<Scalar> sums(size);
    system.apply(weights, sums);
    // One rank may have penalised rows alone, or none.
    double penalty_size = size_above_gap(sums);
    if (system.ranks) system.ranks->combine(std::span(&penalty_size, 1), Combination::minimum);
    std::vector<bool> penalised(size);
    if (std::isinf(penalty_size)) return penalised;
    for (std::size_t row = 0; row < size; ++row)
        if (std::abs(sums[row]) >= penalty_size) {
            penalised[row] = true;
            weights[row] = 0;
        }
    std::vector<Scalar> spill(size);
    system.apply(weights, spill);
    for (std::size_t row = 0; row < size; ++row)
        if (std::abs(spill[row]) > rounding * std::abs(sums[row])) penalised[row] = false;
    return penalised;
}

/// A penalty in the right side would fill the method's measure. Its rows are solved first, and then held.
template <class Scalar>
void hold_penalised_rows(KrylovSystem<Scalar>& system, std::span<Scalar> x) {
    constexpr double penalty_size = 1e20;
    if (system.largest(system.b) < penalty_size) return;
    const std::vector<bool> penalised = find_penalised_rows(system, x.size());
    KrylovSystem<Scalar> alone{.apply = system.apply, .b = system.b, .ranks = system.ranks};
    std::vector<Index> rows;
    for (Index row = 0; row < std::ssize(x); ++row) (penalised[row] ? rows : alone.held).push_back(row);
    std::vector<Scalar> solution(x.begin(), x.end());
    if (system.holds_everywhere(rows.empty()) ||
        gmres(alone, solution, {1e-14, 300, 100}).status == KrylovStatus::not_converged)
        return;
    std::copy(solution.begin(), solution.end(), x.begin());
    system.held = std::move(rows);
}

} // namespace

KrylovResult solve_function_by_cg(KrylovSystem<double> system, std::span<double> x, const KrylovLimits& limits) {
    const Vector zeros(system.b.empty() ? x.size() : 0);
    if (system.b.empty()) system.b = zeros;
    hold_penalised_rows(system, x);
    // Each step then evaluates the true residual near the next iterate, so none drifts from it.
    return conjugate_gradients(system, x, limits, OperatorKind::affine);
}

template <class Scalar>
KrylovResult solve_function_by_gmres(KrylovSystem<Scalar> system, VectorSpan<Scalar> x, const KrylovLimits& limits) {
    std::vector<Scalar> b(x.size());
    if (system.holds_everywhere(system.b.empty())) {
        system.apply(std::vector<Scalar>(x.size()), b);
        for (Scalar& entry : b) entry = -entry;
        system.b = b;
        system.apply = [&b, function = system.apply](std::span<const Scalar> from, std::span<Scalar> to) {
            function(from, to);
            add_multiple<Scalar>(1, b, to);
        };
    }
    hold_penalised_rows(system, x);
    KrylovResult result = gmres(system, x, limits);
    if (result.status != KrylovStatus::converged || system.stop) return result;
    // The method only estimates its residual. A new start computes it, and goes on if the estimate was far out.
    constexpr double leeway = 10;
    constexpr double rounding = 1e-12;
    const double attainable = limits.eps > 0 ? rounding / limits.eps * result.threshold : 0;
    const KrylovResult rest = gmres(
        system, x,
        {-std::max(leeway * result.threshold, attainable), limits.iterations - result.iterations, limits.dimension});
    result.iterations += rest.iterations;
    result.residual = rest.residual;
    if (rest.status == KrylovStatus::not_converged) result.status = rest.status;
    return result;
}

template KrylovResult solve_function_by_gmres(KrylovSystem<double>, VectorSpan<double>, const KrylovLimits&);
template KrylovResult solve_function_by_gmres(KrylovSystem<Complex>, VectorSpan<Complex>, const KrylovLimits&);

} // namespace ritz
