#include "algebra/eigen/eigenvalues.hpp"

#include "algebra/dense/blas.hpp"
#include "algebra/eigen/krylov_schur.hpp"
#include "algebra/eigen/rescaling.hpp"
#include "algebra/vector_operations.hpp"
#include "base/error.hpp"
#include "base/memory.hpp"

#include <limits>

namespace ritz {
namespace {

/// An eigenvalue, or for a real problem a conjugate pair, with its one or two columns.
template <class Scalar>
struct Mode {
    Complex value;
    std::vector<Scalar> columns;
};

template <class Scalar>
void check(const EigenProblem<Scalar>& problem) {
    if (problem.size < 1 || problem.size > std::numeric_limits<int>::max() / 4)
        fail("an eigenvalue problem cannot have size {}", problem.size);
    if (problem.count < 1) fail("at least one eigenvalue must be asked for, and not {}", problem.count);
    if (!problem.start.empty() && std::ssize(problem.start) != problem.size)
        fail("the starting vector has size {}, and the problem has size {}", problem.start.size(), problem.size);
    const std::string_view choices = problem.symmetric ? "LM SM LA SA BE" : "LM SM LR SR LI SI";
    if (problem.which.size() != 2 || choices.find(problem.which) % 3 != 0 ||
        choices.find(problem.which) == std::string_view::npos)
        throw Error(fmt::format("`which=\"{}\"` does not suit a {} problem", problem.which,
                                problem.symmetric ? "symmetric" : "non-symmetric"),
                    fmt::format("the choices are {}", choices));
    require_memory(60.0 * sizeof(Scalar) * static_cast<double>(problem.size), "this eigenvalue problem");
}

/// Abandons Lanczos's method, whose inner product B has turned out not to be one.
struct IndefiniteProduct {};

template <class Scalar>
class EigenSolution {
public:
    explicit EigenSolution(EigenProblem<Scalar> problem) : problem_(std::move(problem)), size_(problem_.size) {

        problem_.count = std::min(problem_.count, size_);
        if (problem_.which == "BE" && problem_.count == 1) problem_.which = "LA";
        const Integer usual_basis = std::max<Integer>(2 * problem_.count + 1, 20);
        problem_.basis_size =
            std::min(problem_.basis_size > problem_.count + 1 ? problem_.basis_size : usual_basis, size_);
        if (problem_.restart_limit <= 0) problem_.restart_limit = std::max<Integer>(100 * problem_.count, 1000);
        problem_.restart_limit = std::min<Integer>(problem_.restart_limit, std::numeric_limits<int>::max());
        problem_.tolerance = std::max(problem_.tolerance, std::numeric_limits<double>::epsilon());
        const double entries =
            (static_cast<double>(size_) + 3.0 * problem_.basis_size) * (3.0 * problem_.basis_size + 8);
        require_memory(entries * sizeof(Scalar), "this eigenvalue problem");
        scratch_.resize(size_);
    }

    EigenPairs<Scalar> solve() {
        std::optional<EigenPairs<Scalar>> found;
        if (problem_.symmetric && problem_.count + 2 < size_) found = by_lanczos();
        used_lanczos_ = found.has_value();
        if (!found) found = by_arnoldi();
        std::vector<Mode<Scalar>> modes = select(split(found ? std::move(*found) : solve_densely()));
        for (Mode<Scalar>& mode : modes)
            if (problem_.shifted_inverse) invert(mode);
        if (problem_.symmetric)
            std::stable_sort(modes.begin(), modes.end(),
                             [](const auto& a, const auto& b) { return a.value.real() < b.value.real(); });
        EigenPairs<Scalar> pairs;
        for (Mode<Scalar>& mode : modes) {
            if (problem_.symmetric && !used_lanczos_ && std::ssize(mode.columns) == size_) orthogonalise(mode, pairs);
            normalise(mode.columns);
            pairs.values.push_back(mode.value);
            if (std::ssize(mode.columns) > size_) pairs.values.push_back(std::conj(mode.value));
            pairs.vectors.insert(pairs.vectors.end(), mode.columns.begin(), mode.columns.end());
        }
        return pairs;
    }

    bool used_lanczos() const { return used_lanczos_; }

private:
    std::optional<EigenPairs<Scalar>> run_arpack(const EigenProblem<Scalar>& problem) const {
        return solvers().few(problem, [this](auto x, auto y) { apply_iterated(problem_, x, y); });
    }

    /// None if the problem is not what the method needs.
    std::optional<EigenPairs<Scalar>> by_lanczos() const {
        EigenProblem<Scalar> watched = problem_;
        if (problem_.b)
            watched.b = [this](std::span<const Scalar> x, std::span<Scalar> y) {
                constexpr double rounding = 1e-8;
                problem_.b(x, y);
                double terms = 0;
                for (std::size_t i = 0; i < x.size(); ++i) terms += magnitude(x[i] * y[i]);
                if (std::real(inner_product<Scalar>(x, y)) < -rounding * terms) throw IndefiniteProduct{};
            };
        try {
            std::optional<EigenPairs<Scalar>> pairs = run_arpack(watched);
            return pairs && are_eigenpairs(*pairs) ? std::move(pairs) : std::nullopt;
        } catch (const IndefiniteProduct&) {
            return std::nullopt;
        }
    }

    /// Of the iterated operator. The largest value sets the rounding in the others.
    bool are_eigenpairs(const EigenPairs<Scalar>& pairs) const {
        const double tolerance = std::max(1e-5, 100 * problem_.tolerance);
        const double rounding = 1e-12 * largest_magnitude<Complex>(pairs.values);
        std::vector<Scalar> residual(size_);
        for (std::size_t k = 0; k < pairs.values.size(); ++k) {
            const std::span vector = std::span(pairs.vectors).subspan(k * size_, size_);
            apply_iterated(problem_, vector, residual);
            add_multiple<Scalar>(-pairs.values[k].real(), vector, residual);
            const double allowed = tolerance * std::abs(pairs.values[k]) + rounding;
            if (!(largest_magnitude<Scalar>(residual) <= allowed * largest_magnitude<Scalar>(vector))) return false;
        }
        return true;
    }

    /// None if the problem is too small for the method.
    std::optional<EigenPairs<Scalar>> by_arnoldi() const {
        const bool both_ends = problem_.which == "BE";
        if ((both_ends ? 2 : 1) * (problem_.count + 2) >= size_) return std::nullopt;
        EigenProblem<Scalar> general = problem_;
        general.symmetric = false;
        if (general.which[1] == 'A' || both_ends) general.which = general.which == "SA" ? "SR" : "LR";
        std::optional<EigenPairs<Scalar>> pairs;
        if (general.which == "LM") pairs = largest_by_krylov_schur(general, solvers());
        if (!pairs) pairs = run_arpack(general);
        if (!pairs || !both_ends) return pairs;
        general.which = "SR";
        const std::optional<EigenPairs<Scalar>> lowest = run_arpack(general);
        if (!lowest) return std::nullopt;
        pairs->vectors.resize(pairs->values.size() * size_);
        pairs->values.insert(pairs->values.end(), lowest->values.begin(), lowest->values.end());
        pairs->vectors.insert(pairs->vectors.end(), lowest->vectors.begin(), lowest->vectors.end());
        return pairs;
    }

    static const EigenSolvers<Scalar>& solvers() {
        const auto& module = load_blas_module<ArpackModule>("arpack");
        if constexpr (is_complex<Scalar>)
            return module.complex;
        else
            return module.real;
    }

    EigenPairs<Scalar> solve_densely() {
        constexpr Integer largest = 3000;
        if (size_ > largest)
            throw Error(fmt::format("cannot find {} eigenvalues of this problem", problem_.count),
                        "ask for fewer, or lower `ncv=`");
        std::vector<Scalar> matrix(size_ * size_);
        std::vector<Scalar> unit(size_);
        for (Integer column = 0; column < size_; ++column) {
            unit[column] = 1;
            apply_iterated(problem_, unit, std::span(matrix).subspan(column * size_, size_));
            unit[column] = 0;
        }
        return solvers().all(std::move(matrix), static_cast<int>(size_));
    }

    std::vector<Mode<Scalar>> split(EigenPairs<Scalar> pairs) const {
        // Rounding may turn a double eigenvalue into a pair, whose two columns are then both eigenvectors.
        constexpr double rounding = 1e-7;
        for (Complex& value : pairs.values)
            if (problem_.symmetric && std::abs(value.imag()) <= rounding * std::abs(value)) value.imag(0);
        std::vector<Mode<Scalar>> modes;
        for (std::size_t next = 0; next < pairs.values.size();) {
            const std::size_t width = !is_complex<Scalar> && pairs.values[next].imag() != 0 ? 2 : 1;
            if (next + width > pairs.values.size()) break;
            const auto first = pairs.vectors.begin() + next * size_;
            modes.push_back({pairs.values[next], {first, first + width * size_}});
            next += width;
        }
        return modes;
    }

    /// The modes that were asked for, the most wanted first.
    std::vector<Mode<Scalar>> select(std::vector<Mode<Scalar>> modes) const {
        double largest = 0;
        for (const Mode<Scalar>& mode : modes) largest = std::max(largest, std::abs(mode.value));
        // The inverse has a zero for each boundary condition, and for each null direction of B.
        if (problem_.shifted_inverse)
            std::erase_if(modes, [&](const auto& mode) { return std::abs(mode.value) <= 1e-22 * largest; });
        const auto rank = [&](Complex value) {
            const char part = problem_.which[1];
            const double imaginary = is_complex<Scalar> ? value.imag() : std::abs(value.imag());
            const double size = part == 'M' ? std::abs(value) : part == 'I' ? imaginary : value.real();
            return problem_.which[0] == 'S' ? size : -size;
        };
        std::stable_sort(modes.begin(), modes.end(),
                         [&](const auto& a, const auto& b) { return rank(a.value) < rank(b.value); });
        std::vector<Mode<Scalar>> chosen;
        auto front = modes.begin();
        auto back = modes.end();
        for (Integer columns = 0; columns < problem_.count && front != back;) {
            chosen.push_back(std::move(problem_.which == "BE" && columns % 2 == 1 ? *--back : *front++));
            columns += std::ssize(chosen.back().columns) / size_;
        }
        return chosen;
    }

    void invert(Mode<Scalar>& mode) const {
        mode.value = 1.0 / mode.value;
        if (std::ssize(mode.columns) == size_) {
            if (!is_complex<Scalar>) mode.value.imag(0);
        } else if (mode.value.imag() < 0) {
            mode.value = std::conj(mode.value);
            for (Scalar& entry : std::span(mode.columns).subspan(size_)) entry = -entry;
        }
    }

    std::span<const Scalar> times_b(std::span<const Scalar> column) {
        if (!problem_.b) return column;
        problem_.b(column, scratch_);
        return scratch_;
    }

    /// Against the vectors of the same value. Those of the others are orthogonal to it already.
    void orthogonalise(Mode<Scalar>& mode, const EigenPairs<Scalar>& earlier) {
        constexpr double same_value = 1e-7;
        for (std::size_t k = 0; k < earlier.values.size(); ++k) {
            if (std::abs(earlier.values[k] - mode.value) > same_value * std::abs(mode.value)) continue;
            const std::span vector = std::span(earlier.vectors).subspan(k * size_, size_);
            const std::span<const Scalar> weighted = times_b(vector);
            // An indefinite B may give a vector the square -1.
            const Scalar square = inner_product<Scalar>(weighted, vector);
            if (square != 0.0)
                add_multiple<Scalar>(-inner_product<Scalar>(weighted, mode.columns) / square, vector, mode.columns);
        }
    }

    void normalise(std::span<Scalar> columns) {
        Scalar square = 0;
        for (std::span<const Scalar> rest = columns; !rest.empty(); rest = rest.subspan(size_))
            square += inner_product<Scalar>(rest.first(size_), times_b(rest.first(size_)));
        const double length = square != 0.0 ? std::sqrt(std::abs(square)) : euclidean_norm<Scalar>(columns);
        for (Scalar& entry : columns) entry /= length;
    }

    EigenProblem<Scalar> problem_;
    Integer size_;
    std::vector<Scalar> scratch_;
    bool used_lanczos_ = false;
};

/// Also gives whether Lanczos's method found them.
template <class Scalar>
std::pair<EigenPairs<Scalar>, bool> solve_rescaled(const EigenProblem<Scalar>& problem) {
    const RescaledProblem<Scalar> rescaled(problem);
    EigenSolution<Scalar> solution(rescaled.problem());
    EigenPairs<Scalar> pairs = rescaled.in_original_units(solution.solve());
    return {std::move(pairs), solution.used_lanczos()};
}

} // namespace

template <class Scalar>
EigenPairs<Scalar> solve_eigenproblem(EigenProblem<Scalar> problem) {
    problem.symmetric &= !is_complex<Scalar>;
    check(problem);
    const auto [pairs, used_lanczos] = solve_rescaled(problem);
    if (!problem.move_shift || used_lanczos || pairs.values.empty()) return pairs;
    // With the shift on an eigenvalue, as for a free structure, the inverse is so large that rounding spoils the
    // others. Only the symmetric iteration keeps clear of that, by its inner product.
    constexpr double too_near = 1e-8;
    constexpr double safe_distance = 1e-4;
    double nearest = HUGE_VAL;
    double farthest = 0;
    for (const Complex value : pairs.values) {
        nearest = std::min(nearest, std::abs(value - problem.shift));
        farthest = std::max(farthest, std::abs(value - problem.shift));
    }
    if (!(nearest < too_near * farthest)) return pairs;
    problem.shift -= safe_distance * farthest;
    problem.shifted_inverse = problem.move_shift(-safe_distance * farthest);
    return solve_rescaled(problem).first;
}

template EigenPairs<double> solve_eigenproblem(EigenProblem<double>);
template EigenPairs<Complex> solve_eigenproblem(EigenProblem<Complex>);

} // namespace ritz
