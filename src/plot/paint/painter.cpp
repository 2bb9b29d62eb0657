#include "plot/paint/painter.hpp"

#include "mesh/core/simplex.hpp"
#include "plot/paint/arrows.hpp"
#include "plot/paint/curves.hpp"
#include "plot/paint/flow_lines.hpp"
#include "plot/scene/interpolant.hpp"

#include <unordered_map>

namespace ritz::plot {
namespace {

constexpr Colour bare_surface = 0xf0f2f5;
constexpr Colour mesh_ink = 0x39424e;

/// Calls `visit(isovalue, zero set)` for each isovalue that crosses the piece.
template <class Visit>
void for_each_level(const Piece& piece, const ColourScale& scale, Visit visit) {
    Range range{piece[0].value, piece[0].value};
    for (int i = 1; i < piece.size; ++i)
        range = {std::min(range.lower, piece[i].value), std::max(range.upper, piece[i].value)};
    const std::vector<double>& levels = scale.isovalues();
    for (auto level = std::upper_bound(levels.begin(), levels.end(), range.lower);
         level != levels.end() && *level <= range.upper; ++level) {
        std::array<double, 4> heights{};
        for (int i = 0; i < piece.size; ++i) heights[i] = piece[i].value - *level;
        visit(*level, zero_set(piece, heights));
    }
}

/// Calls `visit(cell, polygon)` for each piece of a volume that the plane crosses.
template <class Visit>
void for_each_section(Pieces& pieces, const Plane& plane, Visit visit) {
    const Mesh& mesh = pieces.mesh();
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        Range reach;
        for (const Index vertex : mesh.cell(cell)) reach.include(plane.distance(mesh.vertex(vertex)));
        if (mesh.geometry_order() == 1 && (reach.lower > 0 || reach.upper < 0)) continue;
        pieces.for_each_in(cell, [&](const Piece& piece) {
            std::array<double, 4> heights{};
            for (int i = 0; i < 4; ++i) heights[i] = plane.distance(piece[i].position);
            visit(cell, zero_set(piece, heights));
        });
    }
}

/// An edge of a cell, and the normal of a face that it bounds.
struct FaceEdge {
    Index cell;
    int edge;
    Point normal;
};

/// Cutting a cell of the plane into pieces shows nothing more if it is a speck, or lies off the frame.
struct DetailTest {
    const Camera& camera;
    bool is_height_view;

    bool operator()(const Mesh& mesh, Index cell) const {
        if (mesh.dimension() != 2) return true;
        const std::span<const Index> corners = mesh.cell(cell);
        const Point first = camera.project(mesh.vertex(corners[0]));
        double size = 0;
        for (const Index corner : corners.subspan(1)) {
            const Point side = camera.project(mesh.vertex(corner)) - first;
            size = std::max({size, std::abs(side.x), std::abs(side.y)});
        }
        if (!std::isfinite(first.x)) return true;
        const Rectangle& frame = camera.frame();
        const Rectangle near{frame.left - 2 * size, frame.top - 2 * size, frame.width + 4 * size,
                             frame.height + 4 * size};
        return size > 2 && (is_height_view || near.contains({first.x, first.y}));
    }
};

class Painter {
public:
    Painter(const Stage& stage, const Camera& camera, Canvas& canvas)
        : stage_(stage), camera_(camera), view_(stage.view), whole_(canvas),
          behind_cut_(canvas, stage.cut.value_or(Plane{})), canvas_(stage.cut ? behind_cut_ : canvas) {}

    void surfaces() {
        for (const MeshPtr& mesh : stage_.scene.meshes)
            if (!stage_.has_fields()) fill_mesh(*mesh);
        for (const ShownField& field : stage_.scalars) {
            if (view_.fill)
                fill_field(field, {.scale = &stage_.scalar_scale, .opacity = view_.opacity});
            else if (field.mesh().dimension() == 3)
                isosurfaces(field);
            else if (stage_.has_depth())
                fill_field(field, {bare_surface});
        }
        for (const ShownField& field : stage_.vectors)
            if (stage_.scalars.empty() && field.mesh().dimension() == 2 && stage_.has_depth())
                fill_field(field, {bare_surface});
    }

    void values() {
        for (const ShownField& field : stage_.scalars.empty() ? stage_.vectors : stage_.scalars) {
            if (field.mesh().dimension() == 3 && !view_.fill && !stage_.scalars.empty())
                isosurfaces(field);
            else
                fill_field(field, {});
        }
    }

    void lines() {
        const std::vector<const Mesh*> meshes = meshes_of(stage_.scene);
        for (const Mesh* mesh : meshes) {
            const auto& listed = stage_.scene.meshes;
            const bool is_listed =
                std::any_of(listed.begin(), listed.end(), [&](const MeshPtr& m) { return m.get() == mesh; });
            if (view_.mesh && (is_listed || listed.empty())) mesh_edges(*mesh);
        }
        for (const ShownField& field : stage_.scalars) {
            if (field.mesh().dimension() == 1) coloured_segments(field);
            if (field.mesh().dimension() == 2 && !view_.fill) isolines(field);
        }
        for (const ShownField& field : stage_.contours)
            for (const Pen& pen : stage_.overlay_pens()) contours(field, pen);
        // A filled volume hides its streamlines, so they are drawn where it has been cut away.
        if (view_.streamlines) paint_streamlines(stage_, camera_, view_.fill ? whole_ : canvas_);
        for (const Mesh* mesh : meshes) {
            if (view_.boundary && mesh->dimension() == 2) borders(*mesh);
            if (view_.boundary && mesh->dimension() == 3) outline(*mesh);
        }
        paint_curves(stage_, camera_, canvas_);
        if (!view_.streamlines) paint_arrows(stage_, camera_, whole_);
    }

private:
    DetailTest detail() const { return {camera_, stage_.value_axis.has_value()}; }

    /// In a height view, the lines of a field's mesh follow its surface.
    Pieces pieces_for_lines(const Mesh& mesh) const {
        for (const ShownField& field : stage_.scalars)
            if (stage_.value_axis && &field.mesh() == &mesh) return stage_.pieces(field);
        return stage_.pieces(mesh);
    }

    void fill_mesh(const Mesh& mesh) {
        Pieces pieces = stage_.pieces(mesh);
        const auto region = [&](Index cell) { return Paint{stage_.region_colour(mesh.region(cell))}; };
        if (mesh.dimension() == 2 && (stage_.has_depth() || !stage_.regions.empty()))
            for (Index cell = 0; cell < mesh.cell_count(); ++cell)
                pieces.for_each_in(cell, [&](const Piece& piece) { fill_polygon(canvas_, piece, region(cell)); });
        if (mesh.dimension() < 3) return;
        for (const SkinFacet& facet : skin(mesh)) {
            const Paint paint{blend(stage_.label_colour(facet.label), white, 70)};
            pieces.for_each_on(facet.place, [&](const Piece& piece) { fill_polygon(canvas_, piece, paint); });
        }
        if (stage_.cut)
            for_each_section(pieces, *stage_.cut,
                             [&](Index cell, const Piece& piece) { fill_polygon(whole_, piece, region(cell)); });
    }

    void fill_field(const ShownField& field, const Paint& paint) {
        if (paint.scale != nullptr && paint.scale->empty()) return;
        Pieces pieces = stage_.pieces(field);
        const auto fill = [&](const Piece& piece) { fill_polygon(canvas_, piece, paint); };
        if (field.mesh().dimension() < 3) return pieces.for_each(detail(), fill);
        for (const SkinFacet& facet : skin(field.mesh())) pieces.for_each_on(facet.place, fill);
        if (stage_.cut)
            for_each_section(pieces, *stage_.cut,
                             [&](Index, const Piece& piece) { fill_polygon(whole_, piece, paint); });
    }

    void isosurfaces(const ShownField& field) {
        const ColourScale& scale = stage_.scalar_scale;
        stage_.pieces(field).for_each(detail(), [&](const Piece& piece) {
            for_each_level(piece, scale, [&](double level, const Piece& polygon) {
                fill_polygon(canvas_, polygon, {.colour = scale.colour(level), .opacity = view_.opacity});
            });
        });
    }

    void isolines(const ShownField& field) {
        const ColourScale& scale = stage_.scalar_scale;
        stage_.pieces(field).for_each(detail(), [&](const Piece& piece) {
            for_each_level(piece, scale, [&](double level, const Piece& segment) {
                canvas_.line(segment[0].position, segment[1].position, {stage_.line_colour(scale, level), 1.3});
            });
        });
    }

    /// The field's own heights do not count: in a height view its lines lie on the first scalar's surface.
    void contours(const ShownField& field, const Pen& pen) {
        const Mesh& mesh = field.mesh();
        std::optional<Interpolant> surface;
        if (stage_.value_axis && stage_.scalars[0].mesh().cell_count() > 0)
            surface.emplace(stage_.scalars[0].samples());
        const auto lifted = [&](Point point) {
            if (surface) point[stage_.value_axis->axis] = surface->at(point).of(stage_.scalars[0].values());
            return point;
        };
        const auto draw = [&](const Piece& triangle, Canvas& canvas) {
            for_each_level(triangle, stage_.contour_scale, [&](double, const Piece& segment) {
                canvas.line(lifted(segment[0].position), lifted(segment[1].position), pen);
            });
        };
        const auto draw_behind_cut = [&](const Piece& triangle) { draw(triangle, canvas_); };
        Pieces pieces(mesh, field.samples().subdivision, field.values(), std::nullopt);
        if (mesh.dimension() == 2) pieces.for_each(detail(), draw_behind_cut);
        if (mesh.dimension() < 3) return;
        for (const SkinFacet& facet : skin(mesh)) pieces.for_each_on(facet.place, draw_behind_cut);
        if (stage_.cut)
            for_each_section(pieces, *stage_.cut, [&](Index, const Piece& polygon) {
                for (int i = 2; i < polygon.size; ++i) draw({{polygon[0], polygon[i - 1], polygon[i]}, 3}, whole_);
            });
    }

    void coloured_segments(const ShownField& field) {
        stage_.pieces(field).for_each(
            detail(), [&](const Piece& piece) { paint_coloured_segment(stage_, piece[0], piece[1], 2.6, canvas_); });
    }

    /// Thinner for smaller cells, so that a fine mesh is a shade and not a blot.
    Pen mesh_pen(const Mesh& mesh) const {
        const Index stride = std::max(1, mesh.cell_count() / 64);
        double sum = 0;
        int count = 0;
        for (Index cell = 0; cell < mesh.cell_count(); cell += stride, ++count) sum += mesh.cell_diameter(cell);
        const double on_page = sum / std::max(count, 1) / length(camera_.displacement(1, 0));
        const double width = std::clamp(on_page / 24, 0.12, 0.7);
        return {view_.black_and_white ? black : mesh_ink, stage_.has_fields() ? 0.7 * width : width};
    }

    void mesh_edges(const Mesh& mesh) {
        Pieces pieces = pieces_for_lines(mesh);
        const Pen pen = mesh_pen(mesh);
        if (mesh.dimension() == 3) return volume_edges(pieces, pen);
        for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
            if (mesh.dimension() == 1) {
                const Colour colour = stage_.regions.empty() ? mesh_ink : stage_.region_colour(mesh.region(cell));
                pieces.draw_edge(cell, 0, {colour, 1.6}, canvas_);
                for (const Vertex& end : {pieces.nodes(cell).front(), pieces.nodes(cell).back()})
                    canvas_.line(end.position, end.position, {mesh_ink, 4});
                continue;
            }
            const std::span<const CellFacet> neighbours = mesh.neighbours().subspan(3 * static_cast<std::size_t>(cell));
            for (int edge = 0; edge < 3; ++edge)
                if (neighbours[edge].cell < cell) pieces.draw_edge(cell, edge, pen, canvas_);
        }
    }

    /// Calls `visit(edge, its two vertices)` for the three edges of each face of a volume's skin.
    template <class Visit>
    static void for_each_skin_edge(const Mesh& mesh, Visit visit) {
        for (const SkinFacet& facet : skin(mesh)) {
            const auto [cell, face] = facet.place;
            const Point normal = mesh.facet_normal(facet.place);
            for (int edge = 0; edge < 6; ++edge) {
                const auto ends = entity_vertices(3, 1, edge);
                if (ends[0] != face && ends[1] != face)
                    visit(FaceEdge{cell, edge, normal},
                          std::minmax(mesh.cell(cell)[ends[0]], mesh.cell(cell)[ends[1]]));
            }
        }
    }

    void volume_edges(Pieces& pieces, Pen pen) {
        // Each edge is met twice.
        pen.width *= 0.7;
        for_each_skin_edge(pieces.mesh(),
                           [&](const FaceEdge& edge, auto) { pieces.draw_edge(edge.cell, edge.edge, pen, canvas_); });
        if (!stage_.cut) return;
        Pieces straight(pieces.mesh(), 1, {}, std::nullopt);
        for_each_section(straight, *stage_.cut, [&](Index, const Piece& polygon) {
            for (int i = 0; i < polygon.size; ++i)
                whole_.line(polygon[i].position, polygon[(i + 1) % polygon.size].position, pen);
        });
    }

    void borders(const Mesh& mesh) {
        Pieces pieces = pieces_for_lines(mesh);
        for (const SkinFacet& facet : skin(mesh)) {
            const Pen pen =
                facet.label && !stage_.labels.empty() ? Pen{stage_.label_colour(facet.label), 2.4} : Pen{ink, 1};
            pieces.draw_edge(facet.place.cell, facet.place.facet, pen, canvas_);
        }
    }

    /// The sharp edges of a volume, its silhouette, and the rim of its cut.
    void outline(const Mesh& mesh) {
        constexpr double sharp = 0.7;
        const Pen pen{ink, 0.9};
        Pieces pieces = stage_.pieces(mesh);
        std::unordered_map<Integer, Point> first_normals;
        for_each_skin_edge(mesh, [&](const FaceEdge& edge, std::pair<Index, Index> ends) {
            const auto [first, is_new] =
                first_normals.try_emplace(Integer{ends.first} << 32 | ends.second, edge.normal);
            const Point& place = mesh.vertex(ends.first);
            if (!is_new && (dot(first->second, edge.normal) < sharp ||
                            camera_.faces(place, first->second) != camera_.faces(place, edge.normal)))
                pieces.draw_edge(edge.cell, edge.edge, pen, canvas_);
        });
        if (!stage_.cut) return;
        for (const SkinFacet& facet : skin(mesh))
            pieces.for_each_on(facet.place, [&](const Piece& piece) {
                const auto height = [&](int i) { return stage_.cut->distance(piece[i].position); };
                const Piece rim = zero_set(piece, {height(0), height(1), height(2)});
                if (rim.size == 2) whole_.line(rim[0].position, rim[1].position, pen);
            });
    }

    const Stage& stage_;
    const Camera& camera_;
    const View& view_;
    Canvas& whole_;
    CutCanvas behind_cut_;
    Canvas& canvas_;
};

} // namespace

void paint_surfaces(const Stage& stage, const Camera& camera, Canvas& canvas) {
    Painter(stage, camera, canvas).surfaces();
}

void paint_lines(const Stage& stage, const Camera& camera, Canvas& canvas) {
    Painter(stage, camera, canvas).lines();
}

void paint_values(const Stage& stage, const Camera& camera, Canvas& canvas) {
    Painter(stage, camera, canvas).values();
}

} // namespace ritz::plot
