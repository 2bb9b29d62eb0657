// The loops that do the arithmetic. A row holds one number for each of a fixed count of cells, so every loop runs
// across cells, in the widest vector instructions that the processor has, whatever the element or the rule.
#pragma once

#include "element/vanishing.hpp"
#include "symbolic/expression.hpp"

#include <vector>

namespace ritz {

inline constexpr int lane_count = 32;

struct alignas(64) Row {
    double lanes[lane_count];

    double& operator[](int lane) { return lanes[lane]; }
    double operator[](int lane) const { return lanes[lane]; }
    bool operator==(const Row&) const = default;
};

/// Rows at a fixed distance from each other. With a distance of 0, one row stands for all.
struct RowView {
    const Row* first = nullptr;
    std::ptrdiff_t stride = 1;

    const Row& operator[](std::ptrdiff_t index) const { return first[index * stride]; }
};

// In all of these, the results must not overlap the operands.

void apply_to_rows(Operation operation, RowView left, RowView right, int count, Row* results);

void select_rows(RowView condition, RowView if_true, RowView if_false, int count, Row* results);

/// Adds `count` products to `sum`.
void add_products(RowView left, RowView right, int count, Row& sum);

/// The same with their absolute values.
void add_magnitudes(RowView left, RowView right, int count, Row& sum);

/// As entity_at(), of the points whose three reference coordinates are given.
void find_entities(const Row* coordinates, Row& entities);

/// Sets each function to 0 in the lanes whose entity is among its `zeros`.
void clear_on_entities(const Row& entities, std::span<const EntitySet> zeros, Row* functions);

/// A sparse matrix that maps rows to rows: a table of basis functions, or of their integrals.
class RowMap {
public:
    struct Entry {
        double weight;
        std::ptrdiff_t source;
    };

    /// Adds a term to the result that is being described.
    void add(std::ptrdiff_t source, double weight) {
        if (weight != 0) entries_.push_back({weight, source});
    }
    void end_result() { ends_.push_back(static_cast<int>(entries_.size())); }
    int result_count() const { return static_cast<int>(ends_.size()); }
    std::size_t bytes() const { return entries_.size() * sizeof(Entry) + ends_.size() * sizeof(int); }

    void apply(const Row* sources, Row* results) const;

private:
    std::vector<Entry> entries_;
    std::vector<int> ends_;
};

} // namespace ritz
