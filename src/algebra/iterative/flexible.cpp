#include "algebra/iterative/flexible.hpp"

#include "algebra/iterative/hessenberg.hpp"

namespace ritz {
namespace {

using Vector = std::vector<double>;

/// Saad's method (1993). The basis is orthonormal in the weighted inner product.
class FlexibleGmres {
public:
    explicit FlexibleGmres(const FlexibleSystem& system) : system_(system), space_(system.space) {}

    /// Adds to `x`, and gives whether another cycle is wanted.
    bool cycle(Vector next, std::span<double> x, std::size_t dimension) {
        double length = space_.norm(next, system_.weights);
        HessenbergSystem<double> hessenberg(length);
        basis_.clear();
        std::vector<Vector> directions;
        bool goes_on = length > 0;
        while (goes_on && basis_.size() < dimension) {
            space_.for_each_entry([&, factor = 1 / length](std::size_t i) { next[i] *= factor; });
            basis_.push_back(std::exchange(next, Vector(x.size())));
            system_.precondition(basis_.back(), directions.emplace_back(x.size()));
            system_.apply(directions.back(), next);
            Vector column = orthogonalise(next, length);
            goes_on =
                hessenberg.append(std::move(column), length) && system_.goes_on(hessenberg.residual()) && length > 0;
        }
        const Vector shares = hessenberg.solution();
        space_.sums(0, [&](std::size_t first, std::size_t count, std::span<double> /*sums*/) {
            for (std::size_t k = 0; k < shares.size(); ++k)
                add_multiple<double>(shares[k], std::span(directions[k]).subspan(first, count),
                                     x.subspan(first, count));
        });
        return goes_on;
    }

private:
    /// Takes `shares` of the basis from `vector`. Gives its new products with the basis, and last with itself.
    /// One pass over the basis does both, as a piece of it stays in the cache.
    Vector subtract_and_measure(const Vector& shares, Vector& vector) const {
        return space_.sums(basis_.size() + 1, [&](std::size_t first, std::size_t count, std::span<double> products) {
            const auto piece_of = [&](const Vector& whole) { return std::span(whole).subspan(first, count); };
            const std::span piece = std::span(vector).subspan(first, count);
            for (std::size_t k = 0; k < shares.size(); ++k)
                add_multiple<double>(-shares[k], piece_of(basis_[k]), piece);
            std::array<double, VectorSpace::piece_length> weighted;
            for (std::size_t i = 0; i < count; ++i)
                weighted[i] = system_.weights[first + i] * piece[i] * system_.weights[first + i];
            for (std::size_t k = 0; k < basis_.size(); ++k)
                products[k] = inner_product<double>({weighted.data(), count}, piece_of(basis_[k]));
            products.back() = inner_product<double>({weighted.data(), count}, piece);
        });
    }

    /// Classical Gram-Schmidt, repeated where rounding asks for it.
    Vector orthogonalise(Vector& vector, double& length) const {
        constexpr double orthogonal = 1e-10;
        constexpr int most_passes = 2;
        Vector column(basis_.size());
        Vector products = subtract_and_measure({}, vector);
        products.pop_back();
        for (int pass = 0; pass < most_passes; ++pass) {
            add_multiple<double>(1, products, column);
            products = subtract_and_measure(products, vector);
            length = std::sqrt(products.back());
            products.pop_back();
            if (largest_magnitude<double>(products) <= orthogonal * length) break;
        }
        return column;
    }

    const FlexibleSystem& system_;
    const VectorSpace& space_;
    std::vector<Vector> basis_;
};

} // namespace

void flexible_gmres(const FlexibleSystem& system, std::span<const double> residual, std::span<double> x,
                    std::size_t dimension) {
    FlexibleGmres method(system);
    Vector sum(x.size());
    Vector rest(residual.begin(), residual.end());
    while (method.cycle(rest, sum, dimension)) {
        system.apply(sum, rest);
        system.space.for_each_entry([&](std::size_t i) { rest[i] = residual[i] - rest[i]; });
    }
    system.space.for_each_entry([&](std::size_t i) { x[i] += sum[i]; });
}

/// Each direction is made conjugate to the last one explicitly, which forgives a preconditioner's rounding (Notay,
/// 2000).
void flexible_cg(const FlexibleSystem& system, Vector residual, std::span<double> x) {
    const VectorSpace& space = system.space;
    Vector preconditioned(x.size());
    Vector direction(x.size());
    Vector image(x.size());
    double energy = 0;
    do {
        system.precondition(residual, preconditioned);
        const double memory = energy != 0 ? space.product(preconditioned, image) / energy : 0;
        space.for_each_entry([&](std::size_t i) { direction[i] = preconditioned[i] - memory * direction[i]; });
        system.apply(direction, image);
        const double earlier = std::exchange(energy, space.product(direction, image));
        const double step = space.product(direction, residual) / energy;
        if (!std::isfinite(step) || (earlier != 0 && std::signbit(earlier) != std::signbit(energy))) return;
        space.for_each_entry([&](std::size_t i) {
            x[i] += step * direction[i];
            residual[i] -= step * image[i];
        });
    } while (system.goes_on(space.norm(residual, system.weights)));
}

} // namespace ritz
