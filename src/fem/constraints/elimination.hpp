// Solves the few equations that meet at each node for some of its unknowns, in terms of the others.
#pragma once

#include "algebra/sparse/origin.hpp"

#include <span>

namespace ritz {

/// What an `on` says at one node: the sum of the terms is the value.
struct NodeEquation {
    /// Their weights are not zero.
    std::vector<Tie::Term> terms;
    Complex value;
    /// The number of the `on` in its form.
    int condition = 0;
    /// The same for the equations that one statement gives on the walls of a corner. Plain conditions have none.
    int family = -1;
    /// Whether its weights are the components of a direction, so that it makes an angle with another such equation.
    bool is_direction = false;
    /// Of the borders that it comes from.
    std::vector<int> labels;
};

/// An unknown is its tie's terms, of which there may be none, plus a value.
struct SolvedEquation {
    Tie tie;
    Complex value;
};

/// By increasing unknown. An equation yields to those of later conditions if they determine its terms, or if it is
/// nearly parallel to them and of another wall. The unknown that weighs most is solved for, but never one of
/// `everywhere`, which increase and belong to all the nodes.
std::vector<SolvedEquation> solve_node_equations(std::span<const NodeEquation> equations, Index unknown_count,
                                                 std::span<const Index> everywhere);

/// Gram-Schmidt on short dense rows.
class RowSpace {
public:
    using Row = std::vector<Complex>;

    /// The length of the part of `row` that is outside the space.
    double distance(const Row& row) const;
    void add(const Row& row);

private:
    Row remainder(Row row) const;

    std::vector<Row> basis_;
};

} // namespace ritz
