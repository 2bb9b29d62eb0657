#include "plot/scene/pieces.hpp"

namespace ritz::plot {

std::vector<SkinFacet> skin(const Mesh& mesh) {
    const std::size_t sides = mesh.dimension() + 1;
    const std::span<const CellFacet> neighbours = mesh.neighbours();
    const std::span<const CellFacet> borders = mesh.border_facets();
    std::vector<bool> labelled(neighbours.size());
    std::vector<SkinFacet> facets;
    for (Index border = 0; border < mesh.border_count(); ++border) {
        const CellFacet place = borders[border];
        if (place.cell == no_index) continue;
        labelled[place.cell * sides + place.facet] = true;
        facets.push_back({place, mesh.border_label(border)});
    }
    for (std::size_t i = 0; i < neighbours.size(); ++i)
        if (neighbours[i].cell == no_index && !labelled[i])
            facets.push_back({{static_cast<Index>(i / sides), static_cast<int>(i % sides)}, std::nullopt});
    return facets;
}

Pieces::Pieces(const Mesh& mesh, int subdivision, std::span<const double> values, std::optional<ValueAxis> value_axis)
    : mesh_(mesh), lattice_(mesh.dimension(), subdivision), values_(values), value_axis_(value_axis),
      nodes_(lattice_.points.size()) {}

std::span<const Vertex> Pieces::nodes(Index cell) {
    if (cell == loaded_) return nodes_;
    loaded_ = cell;
    const std::span<const Index> corners = mesh_.cell(cell);
    const std::size_t count = nodes_.size();
    const bool curved = mesh_.geometry_order() > 1;
    const Point& origin = mesh_.vertex(corners[0]);
    std::array<Point, 3> sides;
    for (std::size_t i = 1; i < corners.size(); ++i) sides[i - 1] = mesh_.vertex(corners[i]) - origin;
    for (std::size_t i = 0; i < count; ++i) {
        Vertex& node = nodes_[i];
        const Point& at = lattice_.points[i];
        node.position = count == corners.size() ? mesh_.vertex(corners[i])
                        : curved                ? mesh_.position(cell, at)
                                                : origin + at.x * sides[0] + at.y * sides[1] + at.z * sides[2];
        if (!values_.empty()) node.value = values_[cell * count + i];
        if (value_axis_) node.position[value_axis_->axis] = values_.empty() ? value_axis_->floor : node.value;
    }
    return nodes_;
}

void Pieces::draw_edge(Index cell, int edge, const Pen& pen, Canvas& canvas) {
    const std::span<const Vertex> all = nodes(cell);
    const std::vector<int>& path = lattice_.edges[edge];
    const bool straight = mesh_.geometry_order() == 1 && !value_axis_;
    const std::size_t stride = straight ? path.size() - 1 : 1;
    for (std::size_t i = stride; i < path.size(); i += stride)
        canvas.line(all[path[i - stride]].position, all[path[i]].position, pen);
}

} // namespace ritz::plot
