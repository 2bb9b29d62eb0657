#include "fem/constraints/elimination.hpp"

#include "algebra/vector_operations.hpp"
#include "base/assert.hpp"
#include "mesh/core/disjoint_sets.hpp"

#include <map>

namespace ritz {
namespace {

using Row = RowSpace::Row;

/// Sines of angles. The normals of a mesh are good to a few degrees, so the directions of two walls that are closer
/// than the first stand for one. Those of one wall differ unless they are equal but for rounding.
constexpr double apart_on_two_walls = 0.25;
constexpr double apart_on_one_wall = 1e-8;
/// Beside its operands, a difference this small is zero.
constexpr double cancelled = 1e-12;

bool are_of_one_wall(const NodeEquation& a, const NodeEquation& b) {
    return (a.family >= 0 && a.family == b.family) || std::ranges::find_first_of(a.labels, b.labels) != a.labels.end();
}

/// Gauss-Jordan elimination, one equation at a time. A row has the node's own unknowns, then those that are
/// everywhere, then the value.
class NodeSystem {
public:
    NodeSystem(std::vector<const NodeEquation*> equations, std::span<const Index> everywhere) {
        for (const NodeEquation* equation : equations)
            for (const Tie::Term& term : equation->terms)
                if (!std::ranges::binary_search(everywhere, term.column)) columns_.push_back(term.column);
        std::ranges::sort(columns_);
        columns_.erase(std::unique(columns_.begin(), columns_.end()), columns_.end());
        own_count_ = columns_.size();
        columns_.insert(columns_.end(), everywhere.begin(), everywhere.end());

        std::ranges::reverse(equations);
        std::ranges::stable_sort(equations, std::greater(), &NodeEquation::condition);
        while (!equations.empty()) {
            const auto next = most_independent(equations);
            offer(**next);
            equations.erase(next);
        }
    }

    void append_solution(std::vector<SolvedEquation>& solved) const {
        for (const auto& [equation, row, pivot] : kept_) {
            Tie tie{.row = columns_[pivot]};
            for (std::size_t place = 0; place < columns_.size(); ++place)
                if (place != pivot && row[place] != 0.0) tie.terms.push_back({columns_[place], -row[place]});
            solved.push_back({std::move(tie), row.back()});
        }
    }

private:
    struct Kept {
        const NodeEquation* equation;
        Row row;
        std::size_t pivot;
    };

    Row row_of(const NodeEquation& equation) const {
        Row row(columns_.size() + 1);
        for (const auto& [column, weight] : equation.terms)
            row[std::ranges::find(columns_, column) - columns_.begin()] += weight;
        row.back() = equation.value;
        return row;
    }

    /// Of unit length, in the node's own unknowns.
    Row direction_of(const NodeEquation& equation) const {
        Row row = row_of(equation);
        row.resize(own_count_);
        const double size = euclidean_norm<Complex>(row);
        for (Complex& entry : row) entry /= size;
        return row;
    }

    /// Among those of the latest condition, which come first.
    std::vector<const NodeEquation*>::iterator most_independent(std::vector<const NodeEquation*>& equations) const {
        const auto sine = [&](const NodeEquation* equation) { return directions_.distance(direction_of(*equation)); };
        auto best = equations.begin();
        for (auto other = best + 1; other != equations.end() && (*other)->condition == (*best)->condition; ++other)
            if (sine(*other) > sine(*best) + apart_on_one_wall) best = other;
        return best;
    }

    /// An angle means something only between directions: other weights have units.
    double least_sine(const NodeEquation& equation) const {
        double least = apart_on_one_wall;
        for (const Kept& kept : kept_) {
            if (!equation.is_direction || !kept.equation->is_direction) return 0;
            if (!are_of_one_wall(equation, *kept.equation)) least = apart_on_two_walls;
        }
        return least;
    }

    static void eliminate(const Kept& known, Row& row) {
        const Complex factor = row[known.pivot];
        for (std::size_t place = 0; factor != 0.0 && place < row.size(); ++place) {
            const Complex term = factor * known.row[place];
            row[place] -= term;
            if (place + 1 < row.size() && magnitude(row[place]) <= cancelled * magnitude(term)) row[place] = 0;
        }
    }

    void offer(const NodeEquation& equation) {
        const Row direction = direction_of(equation);
        if (directions_.distance(direction) < least_sine(equation)) return;
        Kept added{&equation, row_of(equation), 0};
        for (const Kept& known : kept_) eliminate(known, added.row);
        for (std::size_t place = 1; place < own_count_; ++place)
            if (std::abs(added.row[place]) > std::abs(added.row[added.pivot])) added.pivot = place;
        const Complex divisor = added.row[added.pivot];
        if (divisor == 0.0) return;
        for (Complex& entry : added.row) entry /= divisor;
        added.row[added.pivot] = 1;
        for (Kept& known : kept_) eliminate(added, known.row);
        kept_.push_back(std::move(added));
        directions_.add(direction);
    }

    std::vector<Index> columns_;
    std::size_t own_count_ = 0;
    std::vector<Kept> kept_;
    RowSpace directions_;
};

} // namespace

std::vector<SolvedEquation> solve_node_equations(std::span<const NodeEquation> equations, Index unknown_count,
                                                 std::span<const Index> everywhere) {
    const auto is_own = [&](const Tie::Term& term) { return !std::ranges::binary_search(everywhere, term.column); };
    const auto first_unknown = [&](const NodeEquation& equation) {
        RITZ_ASSERT(std::ranges::any_of(equation.terms, is_own));
        return std::ranges::find_if(equation.terms, is_own)->column;
    };
    // A node is whatever equations join, which periodic sides may spread over several points.
    DisjointSets sets(unknown_count);
    for (const NodeEquation& equation : equations)
        for (const Tie::Term& term : equation.terms)
            if (is_own(term)) sets.join(first_unknown(equation), term.column);
    std::map<Index, std::vector<const NodeEquation*>> nodes;
    for (const NodeEquation& equation : equations) nodes[sets.lowest(first_unknown(equation))].push_back(&equation);

    std::vector<SolvedEquation> solved;
    for (auto& [lowest, of_node] : nodes) NodeSystem(std::move(of_node), everywhere).append_solution(solved);
    std::ranges::sort(solved, {}, [](const SolvedEquation& equation) { return equation.tie.row; });
    return solved;
}

Row RowSpace::remainder(Row row) const {
    for (const Row& unit : basis_) add_multiple<Complex>(-inner_product<Complex>(unit, row), unit, row);
    return row;
}

double RowSpace::distance(const Row& row) const {
    return euclidean_norm<Complex>(remainder(row));
}

void RowSpace::add(const Row& row) {
    // The second pass removes what the rounding of the first has left.
    Row unit = remainder(remainder(row));
    const double size = euclidean_norm<Complex>(unit);
    if (size == 0) return;
    for (Complex& entry : unit) entry /= size;
    basis_.push_back(std::move(unit));
}

} // namespace ritz
