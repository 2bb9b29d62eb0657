#include "algebra/iterative/vector_space.hpp"

#include "algebra/vector_operations.hpp"

namespace ritz {

void VectorSpace::append(std::size_t count, bool counted) {
    for (const std::size_t end = size() + count; size() < end;)
        pieces_.push_back({size(), std::min(size() + piece_length, end), counted});
}

bool VectorSpace::counts(std::size_t entry) const {
    return std::ranges::upper_bound(pieces_, entry, {}, &Piece::end)->counted;
}

void VectorSpace::for_each_piece(const std::function<void(std::size_t number)>& visit) const {
    constexpr std::size_t pieces_in_task = 16;
    pool_.run((pieces_.size() + pieces_in_task - 1) / pieces_in_task, [&](std::size_t task, int /*worker*/) {
        for (std::size_t number = task * pieces_in_task; number < std::min(pieces_.size(), (task + 1) * pieces_in_task);
             ++number)
            visit(number);
    });
}

std::vector<double> VectorSpace::sums(std::size_t count, const Summand& summand) const {
    std::vector<double> table(pieces_.size() * count);
    const auto of_piece = [&](std::size_t number) { return std::span(table).subspan(number * count, count); };
    for_each_piece([&](std::size_t number) {
        summand(pieces_[number].first, pieces_[number].end - pieces_[number].first, of_piece(number));
    });
    std::vector<double> totals(count);
    for (std::size_t number = 0; number < pieces_.size(); ++number)
        if (pieces_[number].counted) add_multiple<double>(1, of_piece(number), totals);
    add_up(totals);
    return totals;
}

double VectorSpace::product(std::span<const double> a, std::span<const double> b) const {
    return sums(1, [&](std::size_t first, std::size_t count, std::span<double> sum) {
        sum[0] = inner_product<double>(a.subspan(first, count), b.subspan(first, count));
    })[0];
}

double VectorSpace::norm(std::span<const double> vector, std::span<const double> weights) const {
    return std::sqrt(sums(1, [&](std::size_t first, std::size_t count, std::span<double> sum) {
        std::array<double, piece_length> weighted;
        for (std::size_t i = 0; i < count; ++i) weighted[i] = weights[first + i] * vector[first + i];
        sum[0] = inner_product<double>({weighted.data(), count}, {weighted.data(), count});
    })[0]);
}

} // namespace ritz
