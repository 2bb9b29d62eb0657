#include "algebra/eigen/eigenvalues.hpp"

#include "algebra/dense/blas.hpp"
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
class EigenSolution {
public:
    explicit EigenSolution(EigenProblem<Scalar> problem) : problem_(std::move(problem)), size_(problem_.size) {
        problem_.symmetric &= !is_complex<Scalar>;
        check();
        problem_.count = std::min(problem_.count, size_);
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
        if (problem_.count + 2 < size_) found = solvers().few(problem_, [this](auto x, auto y) { iterate(x, y); });
        std::vector<Mode<Scalar>> modes = select(split(found ? *found : solve_densely()));
        for (Mode<Scalar>& mode : modes)
            if (problem_.shifted_inverse) invert(mode);
        if (problem_.symmetric)
            std::stable_sort(modes.begin(), modes.end(),
                             [](const auto& a, const auto& b) { return a.value.real() < b.value.real(); });
        EigenPairs<Scalar> pairs;
        for (Mode<Scalar>& mode : modes) {
            if (problem_.symmetric && !found) orthogonalise(mode.columns, pairs.vectors);
            normalise(mode.columns);
            pairs.values.push_back(mode.value);
            if (std::ssize(mode.columns) > size_) pairs.values.push_back(std::conj(mode.value));
            pairs.vectors.insert(pairs.vectors.end(), mode.columns.begin(), mode.columns.end());
        }
        return pairs;
    }

private:
    static const EigenSolvers<Scalar>& solvers() {
        const auto& module = load_blas_module<ArpackModule>("arpack");
        if constexpr (is_complex<Scalar>)
            return module.complex;
        else
            return module.real;
    }

    void check() const {
        if (size_ < 1 || size_ > std::numeric_limits<int>::max() / 4)
            fail("an eigenvalue problem cannot have size {}", size_);
        if (problem_.count < 1) fail("at least one eigenvalue must be asked for, and not {}", problem_.count);
        if (!problem_.start.empty() && std::ssize(problem_.start) != size_)
            fail("the starting vector has size {}, and the problem has size {}", problem_.start.size(), size_);
        const std::string_view choices = problem_.symmetric ? "LM SM LA SA BE" : "LM SM LR SR LI SI";
        if (problem_.which.size() != 2 || choices.find(problem_.which) % 3 != 0 ||
            choices.find(problem_.which) == std::string_view::npos)
            throw Error(fmt::format("`which=\"{}\"` does not suit a {} problem", problem_.which,
                                    problem_.symmetric ? "symmetric" : "non-symmetric"),
                        fmt::format("the choices are {}", choices));
    }

    void iterate(std::span<const Scalar> x, std::span<Scalar> y) {
        const bool shifted = static_cast<bool>(problem_.shifted_inverse);
        const VectorMap<Scalar>& first = shifted ? problem_.b : problem_.a;
        const VectorMap<Scalar>& second = shifted ? problem_.shifted_inverse : problem_.b_inverse;
        if (first) first(x, second ? scratch_ : y);
        if (second) second(first ? scratch_ : x, y);
        if (!all_finite<Scalar>(y)) fail("the operator of the eigenvalue problem gave a value that is not finite");
    }

    EigenPairs<Scalar> solve_densely() {
        constexpr Integer largest = 3000;
        if (size_ > largest)
            throw Error(fmt::format("cannot find {} eigenvalues of this problem", problem_.count),
                        "ask for fewer, or lower `ncv=`; with `sym=true`, B must be positive semi-definite");
        std::vector<Scalar> matrix(size_ * size_);
        std::vector<Scalar> unit(size_);
        for (Integer column = 0; column < size_; ++column) {
            unit[column] = 1;
            iterate(unit, std::span(matrix).subspan(column * size_, size_));
            unit[column] = 0;
        }
        EigenPairs<Scalar> all = solvers().all(std::move(matrix), static_cast<int>(size_));
        // Rounding may turn a double eigenvalue into a pair, whose two columns are then both eigenvectors.
        if (problem_.symmetric)
            for (Complex& value : all.values) value.imag(0);
        return all;
    }

    std::vector<Mode<Scalar>> split(const EigenPairs<Scalar>& pairs) const {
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
        mode.value = problem_.shift + 1.0 / mode.value;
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

    void orthogonalise(std::span<Scalar> column, std::span<const Scalar> earlier) {
        const std::span<const Scalar> weighted = times_b(column);
        for (; !earlier.empty(); earlier = earlier.subspan(size_))
            add_multiple<Scalar>(-inner_product<Scalar>(earlier.first(size_), weighted), earlier.first(size_), column);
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
};

} // namespace

template <class Scalar>
EigenPairs<Scalar> solve_eigenproblem(const EigenProblem<Scalar>& problem) {
    EigenPairs<Scalar> pairs = EigenSolution<Scalar>(problem).solve();
    if (!problem.move_shift || (problem.symmetric && !is_complex<Scalar>) || pairs.values.empty()) return pairs;
    // With the shift on an eigenvalue, as for a free structure, the inverse is so large that rounding spoils the
    // others. Only the symmetric iteration keeps clear of that, by its inner product.
    constexpr double too_near = 1e-8;
    constexpr double safe_distance = 1e-4;
    const double nearest = std::abs(pairs.values.front() - problem.shift);
    const double farthest = std::abs(pairs.values.back() - problem.shift);
    if (!(nearest < too_near * farthest)) return pairs;
    EigenProblem<Scalar> moved = problem;
    moved.shift -= safe_distance * farthest;
    moved.shifted_inverse = problem.move_shift(-safe_distance * farthest);
    return EigenSolution<Scalar>(std::move(moved)).solve();
}

template EigenPairs<double> solve_eigenproblem(const EigenProblem<double>&);
template EigenPairs<Complex> solve_eigenproblem(const EigenProblem<Complex>&);

} // namespace ritz
