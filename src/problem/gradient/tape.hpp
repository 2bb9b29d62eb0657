// How the active parameters of a graph came about, and the chain rule backwards through them. Inside one measurement
// the derivative is symbolic, so the tape has an entry for each integral, and none for each operation or cell.
#pragma once

#include "problem/gradient/controls.hpp"
#include "problem/gradient/measurement.hpp"

#include <map>

namespace ritz {

class Tape {
public:
    /// A number in memory, or the result of a measurement, which may read earlier entries.
    using Entry = std::variant<const double*, Measurement>;

    /// These give the entry's active parameter.
    Symbol input(Graph& graph, const double* place);
    Symbol record(Graph& graph, Measurement measurement, double result);

    const std::vector<Entry>& entries() const { return entries_; }

private:
    std::vector<Entry> entries_;
    std::map<const double*, Symbol> inputs_;
};

/// Tells what depends on some controls.
class Influence {
public:
    Influence(const Graph& graph, const Tape& tape, const Controls& controls);

    /// The entries, and the fields, through which the controls reach an expression.
    struct Paths {
        std::vector<int> entries;
        std::vector<Field> fields;

        bool any() const { return !entries.empty() || !fields.empty(); }
    };

    Paths paths_to(Symbol value) const;
    bool reaches(const Measurement& measurement) const;
    bool reaches_entry(int number) const { return reaches_entry_[number]; }

private:
    const Graph& graph_;
    const Controls& controls_;
    std::vector<bool> reaches_entry_;
};

/// Adds the derivatives of the sum of the `terms`.
void add_slopes(Workspace& workspace, Graph& graph, const Tape& tape, std::span<const Measurement> terms,
                const Controls& controls, std::span<Slope> slopes);

} // namespace ritz
