#include "algebra/system/balance.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>

namespace ritz {
namespace {

using Factors = std::vector<double>;

/// Scaling by it rounds nothing.
double power_of_two_near(double value) {
    return std::exp2(std::round(std::log2(value)));
}

bool has_bit(std::uint32_t bits, int number) {
    return (bits >> number & 1) != 0;
}

class Balancer {
public:
    explicit Balancer(const BlockSizes& blocks) : blocks_(blocks), fields_(blocks.count()), pivots_(blocks.count()) {
        std::iota(fields_.begin(), fields_.end(), 0);
        find_sources();
        find_pivots();
    }

    Balance result() const {
        Balance balance;
        for (const int field : fields_) {
            std::uint32_t& circle = balance.circles.emplace_back();
            for (const int other : fields_) circle |= std::uint32_t{share_circle(field, other)} << other;
        }
        const std::optional<Factors> ratios = mirroring_ratios();
        balance.is_mirrored = ratios.has_value();
        balance.columns = ratios ? Factors(fields_.size()) : balanced_units();
        for (const int field : fields_) {
            double& unit = balance.columns[field];
            unit = power_of_two_near(ratios ? 1 / (std::sqrt((*ratios)[field]) * std::sqrt(pivots_[field])) : unit);
            balance.rows.push_back(ratios ? (*ratios)[field] * unit : power_of_two_near(1 / (pivots_[field] * unit)));
        }
        if (!is_worthwhile(balance)) balance.rows = balance.columns = {};
        return balance;
    }

private:
    /// The mean, over the rows of a block, of their sums.
    double mean(int row_field, int column_field) const {
        return blocks_.sum(row_field, column_field) / std::max(blocks_.row_counts[row_field], 1.0);
    }

    bool share_circle(int a, int b) const { return has_bit(sources_[a], b) && has_bit(sources_[b], a); }

    void find_sources() {
        for (const int field : fields_) {
            std::uint32_t& sources = sources_.emplace_back(1U << field);
            for (const int other : fields_) sources |= std::uint32_t{blocks_.sum(field, other) > 0} << other;
        }
        for (const int middle : fields_)
            for (std::uint32_t& sources : sources_)
                if (has_bit(sources, middle)) sources |= sources_[middle];
    }

    /// The size of each diagonal block once the larger fields are eliminated: for a pressure, its Schur complement's.
    void find_pivots() {
        std::vector<int> order = fields_;
        std::ranges::stable_sort(order, std::greater(), [&](int field) { return blocks_.quantity_counts[field]; });
        for (std::size_t round = 0; round < order.size(); ++round)
            for (const int field : order) {
                if (pivots_[field] > 0) continue;
                double pivot = mean(field, field);
                for (const int other : fields_)
                    if (pivots_[other] > 0) pivot += mean(field, other) * (mean(other, field) / pivots_[other]);
                pivots_[field] = pivot;
            }
        for (const int field : fields_) {
            double row_size = 0;
            for (const int other : fields_) row_size += mean(field, other);
            if (!std::isnormal(pivots_[field])) pivots_[field] = std::isnormal(row_size) ? row_size : 1;
        }
    }

    /// Factors on the equations that give each block the sum of its mirror image, if there are any.
    std::optional<Factors> mirroring_ratios() const {
        constexpr double rounding = 1e-11;
        Factors ratios(fields_.size());
        std::vector<int> reached;
        for (std::size_t next = 0; next < fields_.size(); ++next) {
            if (next == reached.size()) {
                reached.push_back(static_cast<int>(std::ranges::find(ratios, 0.0) - ratios.begin()));
                ratios[reached.back()] = 1;
            }
            const int field = reached[next];
            for (const int other : fields_) {
                if (blocks_.sum(field, other) == 0 && blocks_.sum(other, field) == 0) continue;
                const double ratio = ratios[field] * (blocks_.sum(field, other) / blocks_.sum(other, field));
                if (!std::isnormal(ratio)) return std::nullopt;
                if (ratios[other] == 0) {
                    ratios[other] = std::abs(ratio - 1) < rounding ? 1 : ratio;
                    reached.push_back(other);
                }
                if (std::abs(ratios[other] / ratio - 1) > 2 * rounding) return std::nullopt;
            }
        }
        return ratios;
    }

    /// Of a block in these units, beside the pivot of its rows.
    double coupling(const Factors& units, int row_field, int column_field) const {
        return mean(row_field, column_field) / pivots_[row_field] * (units[column_field] / units[row_field]);
    }

    /// Osborne's iteration gives a field as much weight in the others of its circle as they have in it.
    bool equalise(Factors& units, int field) const {
        double received = 0;
        double given = 0;
        for (const int other : fields_)
            if (other != field && share_circle(field, other)) {
                received += coupling(units, field, other);
                given += coupling(units, other, field);
            }
        const double change = std::sqrt(received) / std::sqrt(given);
        if (!std::isnormal(change)) return false;
        units[field] *= change;
        return std::abs(change - 1) > 0.01;
    }

    Factors balanced_units() const {
        constexpr int most_sweeps = 100;
        // Pivots then stay within a circle, and rounding in a field never reaches those that drive it.
        constexpr double one_way_coupling = 1.0 / 1024;
        Factors units;
        for (const double pivot : pivots_) units.push_back(1 / std::sqrt(pivot));
        bool changing = true;
        for (int sweep = 0; changing && sweep < most_sweeps; ++sweep) {
            changing = false;
            for (const int field : fields_) changing |= equalise(units, field);
        }
        std::vector<int> sources_first = fields_;
        std::ranges::stable_sort(sources_first, {}, [&](int field) { return std::popcount(sources_[field]); });
        for (const int field : sources_first) {
            double driven = 0;
            for (const int member : fields_)
                for (const int source : fields_)
                    if (share_circle(field, member) && !share_circle(field, source))
                        driven = std::max(driven, coupling(units, member, source));
            for (const int member : fields_)
                if (std::isnormal(driven) && share_circle(field, member)) units[member] *= driven / one_way_coupling;
        }
        return units;
    }

    /// The components of a displacement differ by too little to repay a copy of the matrix.
    bool is_worthwhile(const Balance& balance) const {
        constexpr double harmless_spread = 4;
        double lowest = HUGE_VAL;
        double highest = 0;
        for (const int field : fields_) {
            if (!std::isnormal(balance.rows[field]) || !std::isnormal(balance.columns[field])) return false;
            if (blocks_.row_counts[field] == 0) continue;
            lowest = std::min(lowest, balance.columns[field]);
            highest = std::max(highest, balance.columns[field]);
        }
        return balance.rows != balance.columns || highest > harmless_spread * lowest;
    }

    const BlockSizes& blocks_;
    std::vector<int> fields_;
    /// For each field, a bit for each that it depends on, directly or not, and for itself.
    std::vector<std::uint32_t> sources_;
    std::vector<double> pivots_;
};

} // namespace

Balance balance_blocks(const BlockSizes& blocks) {
    return blocks.count() == 1 ? Balance{.circles = {1}} : Balancer(blocks).result();
}

} // namespace ritz
