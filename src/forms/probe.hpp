// Finds out whether script code depends on some numbers or on a mesh, by running it again with those slightly changed.
// Unlike a search of the code, that sees through functions, references and views.
#pragma once

#include "problem/gradient/controls.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {

class Probe {
public:
    /// `mesh` may be null.
    Probe(std::vector<NumberSpan> numbers, MeshValue* mesh) : numbers_(std::move(numbers)), mesh_(mesh) {}

    bool holds(const double* place) const;
    /// Runs `action` with the changed values, and restores them. False if that fails.
    bool run_changed(const std::function<void()>& action);

private:
    class Exchange;
    void prepare();

    std::vector<NumberSpan> numbers_;
    MeshValue* mesh_;
    /// The values that are not in their places at the moment. They are made on first use.
    std::vector<std::vector<double>> other_numbers_;
    MeshPtr other_mesh_;
};

} // namespace ritz
