#include "plot/scene/scene.hpp"

#include "mesh/core/boundary.hpp"
#include "plot/scene/pieces.hpp"

namespace ritz::plot {
namespace {

/// Such a field has no isolines.
bool is_constant_on_cells(const SampledField& field) {
    const std::span<const double> values = field.real[0];
    const std::size_t count = values.size() / std::max(field.mesh->cell_count(), 1);
    for (std::size_t first = 0; first < values.size(); first += count)
        if (!range_of(values.subspan(first, count)).is_point()) return false;
    return true;
}

/// Most of what happens to the field happens inside its volume.
bool is_hidden_by_boundary(const SampledField& field) {
    if (field.mesh->dimension() < 3) return false;
    Pieces pieces(*field.mesh, field.subdivision, field.real[0], std::nullopt);
    Range outside;
    for (const SkinFacet& facet : skin(*field.mesh))
        if (across(*field.mesh, facet.place).cell == no_index)
            pieces.for_each_on(facet.place, [&](const Piece& piece) { outside.include(piece[0].value); });
    constexpr double least_share_seen = 0.6;
    return outside.width() < least_share_seen * range_of(field.real[0]).width();
}

} // namespace

double complex_part(double real, double imaginary, ComplexPart part) {
    switch (part) {
    case ComplexPart::real: return real;
    case ComplexPart::imaginary: return imaginary;
    case ComplexPart::modulus: return std::hypot(real, imaginary);
    case ComplexPart::argument: break;
    }
    return std::atan2(imaginary, real);
}

BoundingBox content_box(const Scene& scene) {
    std::array<Range, 3> ranges;
    const auto include = [&](const Point& point) {
        if (!is_drawable(point.x) || !is_drawable(point.y) || !is_drawable(point.z)) return;
        for (int axis = 0; axis < 3; ++axis) ranges[axis].include(point[axis]);
    };
    for (const Mesh* mesh : meshes_of(scene)) {
        if (mesh->cell_count() == 0) continue;
        const BoundingBox box = mesh->bounding_box();
        include(box.lower);
        include(box.upper);
    }
    for (const Curve& curve : scene.curves)
        for (const Point& point : curve.points) include(point);
    for (const SlopeTriangle& slope : scene.slopes)
        for (const Point& point : {slope.from, slope.to}) include(point);
    if (ranges[0].empty()) return {{0, 0, 0}, {1, 1, 0}};
    return {{ranges[0].lower, ranges[1].lower, ranges[2].lower}, {ranges[0].upper, ranges[1].upper, ranges[2].upper}};
}

bool is_graph(const Scene& scene) {
    const auto is_border = [](const Curve& curve) { return curve.is_border; };
    return meshes_of(scene).empty() && std::none_of(scene.curves.begin(), scene.curves.end(), is_border) &&
           is_flat(content_box(scene));
}

void choose_defaults(Scene& scene) {
    const BoundingBox box = content_box(scene);
    View& view = scene.view;
    view.perspective = !is_flat(box);
    view.mesh = !scene.meshes.empty();
    view.fill |= !scene.contours.empty();
    for (const SampledField& field : scene.scalars) {
        view.fill |= (view.perspective && field.mesh->dimension() < 3) || is_constant_on_cells(field);
        view.cut |= is_hidden_by_boundary(field);
    }
    // The two axes of a graph have unrelated units.
    const auto is_border = [](const Curve& curve) { return curve.is_border; };
    scene.equal_axes = !meshes_of(scene).empty() || std::any_of(scene.curves.begin(), scene.curves.end(), is_border);
}

std::size_t own_bytes(const Scene& scene) {
    std::size_t numbers = scene.isovalues.size() + scene.arrow_values.size();
    for (const auto* fields : {&scene.scalars, &scene.vectors, &scene.contours})
        for (const SampledField& field : *fields)
            numbers += (field.real.size() + field.imaginary.size()) * field.real[0].size();
    for (const Curve& curve : scene.curves) numbers += 3 * curve.points.size() + curve.values.size();
    std::size_t bytes = sizeof(Scene) + scene.caption.size() + scene.title.size() + numbers * sizeof(double);
    for (const ScenePtr& panel : scene.panels) bytes += panel ? own_bytes(*panel) : 0;
    return bytes;
}

std::vector<const Mesh*> meshes_of(const Scene& scene) {
    std::vector<const Mesh*> meshes;
    const auto add = [&](const Mesh* mesh) {
        if (std::find(meshes.begin(), meshes.end(), mesh) == meshes.end()) meshes.push_back(mesh);
    };
    for (const MeshPtr& mesh : scene.meshes) add(mesh.get());
    for (const auto* fields : {&scene.scalars, &scene.vectors, &scene.contours})
        for (const SampledField& field : *fields) add(field.mesh.get());
    for (const ScenePtr& panel : scene.panels)
        if (panel) std::ranges::for_each(meshes_of(*panel), add);
    return meshes;
}

} // namespace ritz::plot
