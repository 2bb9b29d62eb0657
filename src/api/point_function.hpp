// An expression of the point, or a list of them, as a host samples it.
#pragma once

#include "api/ritz.hpp"
#include "compile/compiler.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// Whether it reads a finite element function at the current point.
bool is_field(const Node& node);

class PointFunction {
public:
    /// Throws a ScriptError unless `node` is a number, or a list of numbers.
    PointFunction(Compiler& compiler, const NodePtr& node);

    PointSamples at_points(std::span<const std::array<double, 3>> points, OutsideMesh outside) const;
    /// If `mesh` is null, on that of its first function.
    FieldArrays on_mesh(MeshPtr mesh, FieldSites sites) const;

private:
    /// Of the functions that it reads at the current point, each once.
    std::vector<MeshPtr> meshes() const;
    /// `parts` has, for each point and each component, the real part and, if it is complex, the imaginary one.
    PointSamples samples_of(std::vector<double> parts, Integer point_count) const;

    Session& session_;
    std::vector<NodePtr> components_;
    bool is_list_;
    bool is_complex_ = false;
};

} // namespace ritz
