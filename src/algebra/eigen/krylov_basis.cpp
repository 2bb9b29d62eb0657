#include "algebra/eigen/krylov_basis.hpp"

#include "algebra/vector_operations.hpp"
#include "base/assert.hpp"

namespace ritz {
namespace {

constexpr Index rows_in_block = 512;

Index block_count(Index row_count) {
    return (row_count + rows_in_block - 1) / rows_in_block;
}

/// As inner_product(). Complex numbers go as pairs of parts, which compilers do not see for themselves.
template <class Scalar>
Scalar block_product(const Scalar* a, const Scalar* b, Index size) {
    if constexpr (is_complex<Scalar>) {
        using Pair [[gnu::vector_size(sizeof(Complex)), gnu::may_alias]] = double;
        const auto* const left = reinterpret_cast<const Pair*>(a);
        const auto* const right = reinterpret_cast<const Pair*>(b);
        Pair straight[2] = {};
        Pair crossed[2] = {};
        // A column is filled up with zeros to a whole line.
        for (Index first = 0; first < size; first += 2)
            for (int k = 0; k < 2; ++k) {
                straight[k] += left[first + k] * right[first + k];
                crossed[k] += left[first + k] * Pair{right[first + k][1], right[first + k][0]};
            }
        const Pair real = straight[0] + straight[1];
        const Pair imaginary = crossed[0] + crossed[1];
        return {real[0] + real[1], imaginary[0] - imaginary[1]};
    } else {
        return inner_product<Scalar>({a, a + size}, {b, b + size});
    }
}

} // namespace

template <class Scalar>
KrylovBasis<Scalar>::KrylovBasis(Index row_count, Index column_count, ThreadPool& threads)
    : row_count_(row_count), stride_(round_up_to_line<Scalar>(row_count)),
      lines_(stride_ / line_length<Scalar> * column_count), threads_(threads) {}

template <class Scalar>
template <class Visit>
void KrylovBasis<Scalar>::for_each_block(const Visit& visit) {
    threads_.run(block_count(row_count_), [&](std::size_t block, int worker) {
        const Index first = static_cast<Index>(block) * rows_in_block;
        visit(first, std::min(rows_in_block, row_count_ - first), worker);
    });
}

template <class Scalar>
std::vector<Scalar> KrylovBasis<Scalar>::subtract_and_project(Index number, std::span<const Scalar> multiples) {
    const std::size_t width = number + 1;
    std::vector<Scalar> parts(block_count(row_count_) * width);
    for_each_block([&](Index first, Index rows, int) {
        Scalar* const own = at(first, number);
        if (!multiples.empty())
            kernels_.update_column({own, own, rows, 1, at(first, 0), stride_, multiples.data(), number});
        for (Index other = 0; other <= number; ++other)
            parts[first / rows_in_block * width + other] = block_product(at(first, other), own, rows);
    });
    std::vector<Scalar> sums(width);
    for (std::size_t first = 0; first < parts.size(); first += width)
        add_multiple<Scalar>(1, std::span(parts).subspan(first, width), sums);
    return sums;
}

/// Classical Gram-Schmidt, twice. The second time takes so little away that Pythagoras gives the length.
template <class Scalar>
std::vector<Scalar> KrylovBasis<Scalar>::orthonormalise(Index number) {
    std::vector<Scalar> multiples = subtract_and_project(number, {});
    const std::vector<Scalar> rest = subtract_and_project(number, std::span(multiples).first(number));
    double square = std::real(rest.back());
    for (Index other = 0; other < number; ++other) {
        multiples[other] += rest[other];
        square -= std::norm(rest[other]);
    }
    const double length = square > 0 ? std::sqrt(square) : 0;
    multiples.back() = length;
    for_each_block([&](Index first, Index rows, int) {
        Scalar* const own = at(first, number);
        kernels_.update_column(
            {own, own, rows, length > 0 ? 1 / length : 0, at(first, 0), stride_, rest.data(), number});
    });
    return multiples;
}

template <class Scalar>
void KrylovBasis<Scalar>::combine(std::span<const Scalar> weights, Index depth) {
    RITZ_ASSERT(weights.size() % depth == 0 && std::ssize(weights) / depth <= depth);
    const auto count = static_cast<Index>(weights.size() / depth);
    constexpr Index lines_in_block = rows_in_block / line_length<Scalar>;
    const std::vector<Line> zeros(lines_in_block);
    std::vector<std::vector<Line>> scratch(threads_.size());
    for_each_block([&](Index first, Index rows, int worker) {
        scratch[worker].resize(std::size_t(count) * lines_in_block);
        const auto result = [&](Index number) { return scratch[worker][number * lines_in_block].entries; };
        for (Index number = 0; number < count; ++number)
            kernels_.update_column({result(number), zeros.front().entries, rows, -1, at(first, 0), stride_,
                                    &weights[std::size_t(number) * depth], depth});
        for (Index number = 0; number < count; ++number) std::copy_n(result(number), rows, at(first, number));
    });
}

template class KrylovBasis<double>;
template class KrylovBasis<Complex>;

} // namespace ritz
