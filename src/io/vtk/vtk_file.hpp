// Writes a mesh and fields for ParaView: VTK's legacy format and its XML format.
#pragma once

#include "base/error.hpp"
#include "mesh/core/mesh.hpp"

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

/// The extension, `.vtk` or `.vtu`, chooses the format. A `.vtk` with values that are not finite is always binary.
void write_vtk(const VtkContent& content, const std::string& path, const WarningSink& warn = {});

/// A whole XML file, whose one element of that `type` holds `body`.
std::string vtk_xml_file(std::string_view type, std::string_view body);

/// Gives a suffix to each field whose name an earlier array at the same places has, as VTK would drop one of them.
void make_names_distinct(std::vector<VtkField>& fields, const WarningSink& warn);

} // namespace ritz
