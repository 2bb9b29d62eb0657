// Ranks that are threads of one process, so that what runs on a team can be tested without MPI.
#pragma once

#include "base/communicator.hpp"

#include <algorithm>
#include <barrier>
#include <stdexcept>
#include <thread>

namespace ritz {

/// It has the collective calls alone.
class ThreadRank final : public Communicator {
public:
    struct Board {
        explicit Board(int size) : meeting(size), letters(size) {}

        std::barrier<> meeting;
        /// By sender, then receiver.
        std::vector<std::vector<Bytes>> letters;
    };

    ThreadRank(Board& board, int rank) : board_(board), rank_(rank) {}

    int rank() const override { return rank_; }
    int size() const override { return static_cast<int>(board_.letters.size()); }
    void barrier() const override { board_.meeting.arrive_and_wait(); }

    std::vector<Bytes> exchange(const std::vector<Bytes>& messages) const override {
        board_.letters[rank_] = messages;
        barrier();
        std::vector<Bytes> received;
        for (const std::vector<Bytes>& letters : board_.letters) received.push_back(letters[rank_]);
        barrier();
        return received;
    }
    Bytes concatenate(std::string_view bytes) const override {
        Bytes all;
        for (const Bytes& part : exchange(std::vector(size(), Bytes(bytes)))) all += part;
        return all;
    }
    void broadcast(Bytes& bytes, int root) const override { bytes = exchange(std::vector(size(), bytes))[root]; }
    void combine(std::span<double> values, Combination how) const override { reduce(values, how); }
    void combine(std::span<Integer> values, Combination how) const override { reduce(values, how); }

    CommunicatorPtr split(int /*colour*/, int /*key*/) const override { refuse(); }
    void send(Bytes /*bytes*/, int /*target*/) const override { refuse(); }
    bool has_message(int /*source*/) const override { refuse(); }
    Bytes receive(int /*source*/) const override { refuse(); }
    void wait_until(const std::function<bool()>& /*is_over*/) const override { refuse(); }
    void confirm_shared_error(Integer /*place*/, const std::string& /*message*/) const override { refuse(); }

private:
    [[noreturn]] static void refuse() { throw std::logic_error("a ThreadRank has no such call"); }

    template <class Number>
    void reduce(std::span<Number> values, Combination how) const {
        const bool least = how == Combination::minimum || how == Combination::all;
        if (!least && how != Combination::maximum && how != Combination::any && how != Combination::sum) refuse();
        const std::vector<Number> all = from_bytes<Number>(concatenate(to_bytes<Number>(values)));
        for (std::size_t i = 0; i < all.size(); ++i) {
            Number& value = values[i % values.size()];
            if (i < values.size())
                value = all[i];
            else
                value = how == Combination::sum ? value + all[i]
                        : least                 ? std::min(value, all[i])
                                                : std::max(value, all[i]);
        }
    }

    Board& board_;
    int rank_;
};

inline void on_ranks(int size, const std::function<void(const CommunicatorPtr&)>& work) {
    ThreadRank::Board board(size);
    std::vector<std::jthread> threads;
    for (int rank = 0; rank < size; ++rank)
        threads.emplace_back([&, rank] { work(std::make_shared<ThreadRank>(board, rank)); });
}

} // namespace ritz
