// The latest plots of one window, in bounded memory. The script adds to it while the window reads it.
#pragma once

#include "plot/scene/scene.hpp"

#include <deque>
#include <mutex>
#include <unordered_map>

namespace ritz::plot {

class History {
public:
    /// Plots are numbered from 1, and keep their number when older ones are dropped.
    struct Entry {
        ScenePtr scene;
        Integer number = 0;
    };

    explicit History(std::size_t most_bytes = std::size_t{256} << 20) : most_bytes_(most_bytes) {}

    /// Drops the oldest plots until the rest fit. The newest always stays.
    void add(ScenePtr scene);

    /// The plot of this number, or the nearest that is still held. No scene if there is none.
    Entry nearest(Integer number) const;
    Integer oldest() const { return nearest(0).number; }
    Integer newest() const;
    std::size_t bytes() const;

private:
    void drop_oldest();

    mutable std::mutex mutex_;
    std::deque<Entry> entries_;
    /// A mesh is counted once, however many plots share it.
    std::unordered_map<const Mesh*, int> uses_;
    std::size_t bytes_ = 0;
    std::size_t most_bytes_;
};

} // namespace ritz::plot
