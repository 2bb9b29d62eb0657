// Inner products and loops for long real vectors, on all threads and ranks. Sums run over fixed pieces in a fixed
// order, so their bits do not depend on the number of threads.
#pragma once

#include "base/communicator.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

class VectorSpace {
public:
    /// `ranks` may be null.
    VectorSpace(CommunicatorPtr ranks, ThreadPool& pool) : ranks_(std::move(ranks)), pool_(pool) {}

    /// Entries that several ranks hold are `counted` by one of them.
    void append(std::size_t count, bool counted);
    std::size_t size() const { return pieces_.empty() ? 0 : pieces_.back().end; }
    bool counts(std::size_t entry) const;

    template <class Visitor>
    void for_each_entry(const Visitor& visit) const {
        for_each_piece([&](std::size_t number) {
            for (std::size_t entry = pieces_[number].first, end = pieces_[number].end; entry < end; ++entry)
                visit(entry);
        });
    }

    /// Is given a few hundred entries at a time, and writes its sums over them. It may change those entries too.
    using Summand = std::function<void(std::size_t first, std::size_t count, std::span<double> sums)>;

    // Every rank must call these.

    std::vector<double> sums(std::size_t count, const Summand& summand) const;
    double product(std::span<const double> a, std::span<const double> b) const;
    /// Of the entries, each times its weight.
    double norm(std::span<const double> vector, std::span<const double> weights) const;
    void add_up(std::span<double> values) const {
        if (ranks_) ranks_->sum(values);
    }

    static constexpr std::size_t piece_length = 512;

private:
    struct Piece {
        std::size_t first;
        std::size_t end;
        bool counted;
    };

    void for_each_piece(const std::function<void(std::size_t number)>& visit) const;

    CommunicatorPtr ranks_;
    ThreadPool& pool_;
    std::vector<Piece> pieces_;
};

} // namespace ritz
