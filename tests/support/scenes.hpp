// Scenes of known functions, for the tests and benchmarks of plots.
#pragma once

#include "mesh/generate/structured.hpp"
#include "plot/scene/lattice.hpp"
#include "plot/scene/scene.hpp"

namespace ritz::testing {

using PointFunction = double (*)(const Point&);

inline MeshPtr share(MeshData data) {
    return std::make_shared<const Mesh>(std::move(data));
}

inline plot::SampledField sample(const MeshPtr& mesh, int degree, const std::vector<PointFunction>& components) {
    plot::SampledField field{mesh, plot::choose_subdivision(*mesh, degree)};
    const plot::Lattice lattice(mesh->dimension(), field.subdivision);
    for (const PointFunction function : components) {
        std::vector<double>& values = field.real.emplace_back();
        for (Index cell = 0; cell < mesh->cell_count(); ++cell)
            for (const Point& point : lattice.points) values.push_back(function(mesh->position(cell, point)));
    }
    return field;
}

inline plot::Scene scene_of(const MeshPtr& mesh, int degree, PointFunction function, bool fill) {
    plot::Scene scene;
    scene.scalars.push_back(sample(mesh, degree, {function}));
    plot::choose_defaults(scene);
    scene.view.fill = fill;
    return scene;
}

} // namespace ritz::testing
