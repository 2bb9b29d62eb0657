#include "algebra/iterative/krylov.hpp"

#include "algebra/iterative/hessenberg.hpp"
#include "algebra/vector_operations.hpp"
#include "base/memory.hpp"

#include <utility>

namespace ritz {
namespace {

template <class Scalar>
using Vector = std::vector<Scalar>;

template <class Scalar>
void clear_held(const KrylovSystem<Scalar>& system, VectorSpan<Scalar> vector) {
    for (const Index row : system.held) vector[row] = 0;
}

/// apply(x) - b
template <class Scalar>
void evaluate_residual(const KrylovSystem<Scalar>& system, VectorView<Scalar> x, VectorSpan<Scalar> residual) {
    system.apply(x, residual);
    add_multiple<Scalar>(-1, system.b, residual);
    clear_held(system, residual);
}

template <class Scalar>
void precondition(const KrylovSystem<Scalar>& system, VectorView<Scalar> vector, VectorSpan<Scalar> result) {
    if (system.precondition)
        system.precondition(vector, result);
    else
        std::copy(vector.begin(), vector.end(), result.begin());
    clear_held(system, result);
}

/// From a residual to what GMRES measures.
template <class Scalar>
void precondition_on_left(const KrylovSystem<Scalar>& system, VectorView<Scalar> vector, VectorSpan<Scalar> result) {
    if (system.is_flexible)
        std::copy(vector.begin(), vector.end(), result.begin());
    else
        precondition(system, vector, result);
}

/// One cycle from the preconditioned residual `next`. Returns false on a breakdown.
template <class Scalar>
bool gmres_cycle(const KrylovSystem<Scalar>& system, Vector<Scalar> next, VectorSpan<Scalar> x, Integer steps,
                 KrylovResult& result) {
    HessenbergSystem<Scalar> hessenberg(result.residual);
    std::vector<Vector<Scalar>> basis;
    std::vector<Vector<Scalar>> preconditioned;
    const std::vector<Vector<Scalar>>& directions = system.is_flexible ? preconditioned : basis;
    Vector<Scalar> image(x.size());
    const auto advance = [&](std::span<Scalar> point) {
        const Vector<Scalar> weights = hessenberg.solution();
        for (std::size_t i = 0; i < weights.size(); ++i) add_multiple<Scalar>(-weights[i], directions[i], point);
    };
    double length = result.residual;
    bool advancing = true;
    while (advancing && std::ssize(basis) < steps && result.residual > result.threshold) {
        for (Scalar& entry : next) entry /= length;
        basis.push_back(next);
        if (system.is_flexible) precondition(system, basis.back(), preconditioned.emplace_back(x.size()));
        system.apply(directions.back(), image);
        clear_held(system, image);
        precondition_on_left(system, image, next);
        Vector<Scalar> column;
        for (const Vector<Scalar>& direction : basis) {
            column.push_back(system.product(direction, next));
            add_multiple<Scalar>(-column.back(), direction, next);
        }
        length = system.norm(next);
        advancing = hessenberg.append(std::move(column), length);
        result.residual = hessenberg.residual();
        ++result.iterations;
        if (system.is_hopeless && system.is_hopeless(result.iterations, result.residual)) advancing = false;
        if (!system.stop) continue;
        Vector<Scalar> candidate(x.begin(), x.end());
        advance(candidate);
        evaluate_residual(system, candidate, image);
        if (system.stop(result.iterations, candidate, image)) result.threshold = result.residual;
    }
    advance(x);
    return advancing;
}

} // namespace

template <class Scalar>
Scalar KrylovSystem<Scalar>::product(std::span<const Scalar> left, std::span<const Scalar> right) const {
    Scalar sum = inner_product<Scalar>(left, right);
    if (ranks) ranks->sum(std::span(&sum, 1));
    return sum;
}

template <class Scalar>
double KrylovSystem<Scalar>::norm(std::span<const Scalar> vector) const {
    return std::sqrt(std::real(product(vector, vector)));
}

template <class Scalar>
double KrylovSystem<Scalar>::largest(std::span<const Scalar> vector) const {
    double most = largest_magnitude<Scalar>(vector);
    if (ranks) ranks->combine(std::span(&most, 1), Combination::maximum);
    return most;
}

template <class Scalar>
bool KrylovSystem<Scalar>::holds_everywhere(bool claim) const {
    return ranks ? ranks->combined(claim, Combination::all) != 0 : claim;
}

template <class Scalar>
KrylovResult conjugate_gradients(const KrylovSystem<Scalar>& system, VectorSpan<Scalar> x, const KrylovLimits& limits,
                                 OperatorKind kind) {
    Vector<Scalar> gradient(x.size());
    Vector<Scalar> preconditioned(x.size());
    Vector<Scalar> direction(x.size());
    Vector<Scalar> image(x.size());
    const auto measure = [&] {
        precondition(system, gradient, preconditioned);
        return std::real(system.product(gradient, preconditioned));
    };
    evaluate_residual(system, x, gradient);
    double product = measure();
    KrylovResult result{.residual = std::abs(product)};
    result.threshold = limits.eps < 0 ? -limits.eps : limits.eps * limits.eps * result.residual;
    if (result.residual < result.threshold || result.residual == 0) result.status = KrylovStatus::solved_at_start;

    double step = 1;
    double memory = 0;
    while (result.status == KrylovStatus::not_converged && result.iterations < limits.iterations) {
        for (std::size_t i = 0; i < x.size(); ++i) direction[i] = memory * direction[i] - preconditioned[i];
        if (kind == OperatorKind::linear) {
            system.apply(direction, image);
            clear_held(system, image);
        } else {
            // The last step's length is the best guess at this one's.
            Vector<Scalar>& probe = preconditioned;
            const auto take_difference = [&] {
                for (std::size_t i = 0; i < x.size(); ++i) probe[i] = x[i] + step * direction[i];
                evaluate_residual(system, probe, image);
                for (std::size_t i = 0; i < x.size(); ++i) image[i] = (image[i] - gradient[i]) / step;
            };
            take_difference();
            // The first has no such guess, and in small units would be lost to rounding.
            constexpr double growth = 1e8;
            constexpr double longest_step = 1e100;
            while (result.iterations == 0 && step < longest_step &&
                   growth * step * system.largest(image) < system.largest(gradient)) {
                step *= growth;
                take_difference();
            }
        }
        step = -std::real(system.product(gradient, direction)) / std::real(system.product(direction, image));
        if (!std::isfinite(step) || step == 0) break;
        add_multiple<Scalar>(step, direction, x);
        add_multiple<Scalar>(step, image, gradient);
        const double previous = std::exchange(product, measure());
        memory = product / previous;
        ++result.iterations;
        result.residual = std::abs(product);
        if (result.residual < result.threshold || result.residual == 0 ||
            (system.stop && system.stop(result.iterations, x, gradient)))
            result.status = KrylovStatus::converged;
    }
    return result;
}

template <class Scalar>
KrylovResult gmres(const KrylovSystem<Scalar>& system, VectorSpan<Scalar> x, const KrylovLimits& limits) {
    Vector<Scalar> residual(x.size());
    Vector<Scalar> preconditioned(x.size());
    const auto measure_at = [&](std::span<const Scalar> point) {
        evaluate_residual(system, point, residual);
        precondition_on_left(system, residual, preconditioned);
        return system.norm(preconditioned);
    };
    // With only the held values in place, the residual is the right side of the other rows.
    Vector<Scalar> origin(x.size());
    for (const Index row : system.held) origin[row] = x[row];
    const double right_side = measure_at(origin);
    const bool starts_at_origin = system.holds_everywhere(std::equal(x.begin(), x.end(), origin.begin()));
    KrylovResult result{.residual = starts_at_origin ? right_side : measure_at(x)};
    result.threshold = limits.eps < 0 ? -limits.eps : limits.eps * (right_side > 0 ? right_side : result.residual);
    if (!std::isfinite(result.residual)) return result;

    const double affordable = memory_limit_bytes() / 2 / static_cast<double>(x.size_bytes() + 1);
    Integer dimension = std::max<Integer>(1, std::min(limits.dimension, static_cast<Integer>(affordable)));
    if (system.ranks) dimension = system.ranks->combined(dimension, Combination::minimum);
    while (result.residual > result.threshold && result.iterations < limits.iterations) {
        const Integer steps = std::min(dimension, limits.iterations - result.iterations);
        if (!gmres_cycle(system, preconditioned, x, steps, result)) break;
        if (result.residual > result.threshold) result.residual = measure_at(x);
    }
    if (result.residual <= result.threshold)
        result.status = result.iterations == 0 ? KrylovStatus::solved_at_start : KrylovStatus::converged;
    return result;
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template struct KrylovSystem<Scalar>;                                                                              \
    template KrylovResult conjugate_gradients(const KrylovSystem<Scalar>&, VectorSpan<Scalar>, const KrylovLimits&,    \
                                              OperatorKind);                                                           \
    template KrylovResult gmres(const KrylovSystem<Scalar>&, VectorSpan<Scalar>, const KrylovLimits&);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
