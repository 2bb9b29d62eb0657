#include "algebra/blocks/pace.hpp"

#include <algorithm>
#include <cmath>

namespace ritz {

void Pace::record(double residual) {
    lowest_.push_back(std::min(lowest_.back(), residual));
}

bool Pace::is_hopeless() const {
    const std::size_t count = lowest_.size() - 1;
    const double taken = static_cast<double>(spent_) + static_cast<double>(count);
    if (taken >= 2 * patience_.most - patience_.least) return true;
    constexpr std::size_t fewest_to_judge_by = 10;
    if (taken < patience_.least || count < fewest_to_judge_by) return false;
    const std::size_t recent = count / 2;
    const double rate = std::log(lowest_[count - recent] / lowest_.back()) / static_cast<double>(recent);
    return std::log(lowest_.back() / target_) > rate * (patience_.most - taken);
}

double Pace::decades() const {
    return std::log10(lowest_.front() / std::max(lowest_.back(), target_));
}

double Pace::share_done() const {
    return decades() / std::log10(lowest_.front() / target_);
}

} // namespace ritz
