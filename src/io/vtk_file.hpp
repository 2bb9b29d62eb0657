// Writes a mesh and fields for ParaView: VTK's legacy format, its XML format, and time series of the latter.
#pragma once

#include "mesh/core/mesh.hpp"

#include <optional>

namespace ritz {

struct VtkField {
    std::string name;
    /// The number of components. Two are written as three, as ParaView draws no other vectors.
    int width = 1;
    bool on_cells = false;
    /// Place after place: the cells, or the vertices and then, if the file is quadratic, Mesh::entities(1).
    std::vector<double> values;
};

struct VtkContent {
    const Mesh& mesh;
    bool quadratic = false;
    /// Whether the borders follow the cells. The array `Label` holds the regions and the labels.
    bool with_borders = true;
    bool binary = true;
    bool single_precision_points = false;
    bool single_precision_fields = false;
    std::vector<VtkField> fields;
};

/// The extension, `.vtk` or `.vtu`, chooses the format.
void write_vtk(const VtkContent& content, const std::string& path);

/// Which of the parts of a distributed mesh this process writes.
struct VtkPiece {
    int number = 0;
    int count = 1;
};

class VtkSeries {
public:
    /// For "flow.vtu", writes "flow_0000.vtu", then "flow_0001.vtu"..., and each time the index "flow.pvd".
    /// The time is the step's number unless it is given. Of several pieces, each has a file, "flow_0000_3.vtu",
    /// and the first writes the index of all.
    void add(const VtkContent& content, const std::string& path, std::optional<double> time, VtkPiece piece = {});

private:
    int steps_ = 0;
    std::string entries_;
};

} // namespace ritz
