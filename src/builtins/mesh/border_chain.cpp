// Sums of borders, and the meshes that are built from borders or from points.
#include "builtins/mesh/border_chain.hpp"

#include "base/memory.hpp"
#include "builtins/mesh/binding.hpp"
#include "builtins/mesh/topics.hpp"
#include "compile/compiler.hpp"
#include "io/meshes/geometry_file.hpp"
#include "legacy/buildmesh.hpp"
#include "mesh/generate/buildmesh.hpp"
#include "mesh/generate/hull.hpp"
#include "runtime/session.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/streams/open_streams.hpp"

namespace ritz {
namespace {

using Middles = BorderChain::Middles;

SampledBorder sample_piece(const Border& border, int piece, Integer signed_count, Middles middles) {
    const double segments = std::max(std::abs(double(signed_count)), 1.0);
    // What the outline and its triangulation hold for each point.
    constexpr double bytes_a_point = 400;
    require_memory(bytes_a_point * segments, fmt::format("border `{}` with {:g} segments", border.name, segments));
    SampledBorder sampled{border.index ? fmt::format("{}[{}]", border.name, piece) : border.name};
    if (signed_count == 0)
        border.session.warn(
            fmt::format("border `{}` is given 0 segments, and gets 1", sampled.name),
            "a count is rounded towards zero: write `max(1., count)`, with the sign that it should have");
    // As in FreeFEM, which lets the count of a hole's short side round to zero.
    sampled.reversed = signed_count <= 0;
    sampled.undirected = signed_count == 0;
    sampled.piece = piece;
    const auto [from, to] = border.range(piece);
    const auto last = static_cast<Integer>(segments);
    for (Integer step = 0; step <= last; ++step) {
        const Border::Sample sample =
            border.at(step == last ? to : from + double(step) * (to - from) / segments, piece);
        sampled.points.push_back(sample.position);
        sampled.labels.push_back(sample.label);
        if (middles == Middles::nothing || step == last) continue;
        const Border::Sample middle = border.at(from + (double(step) + 0.5) * (to - from) / segments, piece);
        if (middles == Middles::positions) sampled.middles.push_back(middle.position);
        if (middles == Middles::regions) sampled.regions.push_back(middle.region);
    }
    return sampled;
}

BorderChain joined(const BorderChain& first, const BorderChain& second) {
    BorderChain chain = first;
    chain.terms.insert(chain.terms.end(), second.terms.begin(), second.terms.end());
    return chain;
}

BuildOptions build_options(Session& session, const Options& options) {
    BuildOptions result{.max_vertices = options.get<Integer>("nbvx", 0), .warn = session.warning_sink()};
    result.split_spanning_edges = options.get("splitpbedge", false);
    const auto points = options.find<DenseMatrix<double>>("points");
    if (!points) return result;
    if (points->row_count() > 0 && points->column_count() != 2 && points->column_count() != 3)
        throw Error(fmt::format("`points=` has {} columns", points->column_count()),
                    "give a row for each point: x, y and, if you wish, the size of the triangles there");
    for (Integer row = 0; row < points->row_count(); ++row)
        result.points.push_back(
            {{(*points)(row, 0), (*points)(row, 1)}, points->column_count() == 3 ? (*points)(row, 2) : 0});
    return result;
}

DomainFiller domain_filler(const Session& session) {
    return session.settings.release == Release::v0_1 ? legacy::fill_domain : fill_domain;
}

Handle mesh_inside(Session& session, const BorderChain& chain, const Options& options) {
    const auto order = options.get<Integer>("order", 1);
    if (order != 1 && order != 2) fail("`order=` is 1 for straight edges or 2 for curved ones, not {}", order);
    return mesh_value(build_mesh(chain.sample(order == 2 ? Middles::positions : Middles::nothing),
                                 build_options(session, options), domain_filler(session)));
}

/// Each run of segments that follow each other in one region is a border, with that region as its label.
std::vector<SampledBorder> borders_of_curve(const Mesh& curve) {
    std::vector<SampledBorder> borders;
    double twice_area = 0;
    const auto add_point = [&](Index cell, int end) {
        const Point& point = curve.vertex(curve.cell(cell)[end]);
        borders.back().points.push_back({point.x, point.y});
        borders.back().labels.push_back(curve.region(cell));
    };
    for (Index cell = 0; cell < curve.cell_count(); ++cell) {
        if (cell == 0 || curve.cell(cell)[0] != curve.cell(cell - 1)[1] ||
            curve.region(cell) != curve.region(cell - 1)) {
            borders.push_back({.name = fmt::format("segments from {}", cell)});
            add_point(cell, 0);
        }
        add_point(cell, 1);
        const Point& origin = curve.vertex(0);
        twice_area += cross(curve.vertex(curve.cell(cell)[0]) - origin, curve.vertex(curve.cell(cell)[1]) - origin).z;
    }
    // A curve cannot be reversed by a negative count, so one that runs clockwise is turned here.
    for (SampledBorder& border : borders) border.reversed = twice_area < 0;
    return borders;
}

Handle mesh_inside_curve(Session& session, const CurveMesh& curve, const Options& options) {
    if (curve->cell_count() == 0) fail("`buildmesh` was given a curve without segments");
    if (const auto [lower, upper] = curve->bounding_box(); upper.z - lower.z > 1e-6 * length(upper - lower))
        session.warn("this curve is not level, and `buildmesh` drops its z", "`buildmeshS` of buildmeshS.idp spans it");
    return mesh_value(build_mesh(borders_of_curve(*curve), build_options(session, options), domain_filler(session)));
}

Handle mesh_geometry_file(Session& session, const std::string& path, const Options& options) {
    prepare_to_read(session);
    const PlaneGeometry geometry = read_geometry(path);
    BuildOptions build = build_options(session, options);
    build.faces = geometry.faces;
    return mesh_value(build_mesh(geometry.borders, build, domain_filler(session)));
}

void require_table(std::string_view items, Integer count, Integer rows, Integer columns, Integer width) {
    if (count < 0 || rows < count || (count > 0 && columns < width))
        fail("{} {} need a table of as many rows and {} columns, not {} by {}", count, items, width, rows, columns);
}

void read_simplices(const DenseMatrix<Integer>& table, Integer count, int width, std::vector<Index>& vertices,
                    std::vector<int>& labels) {
    require_table(width == 3 ? "triangles" : "edges", count, table.row_count(), table.column_count(), width + 1);
    for (Integer row = 0; row < count; ++row) {
        for (int corner = 0; corner < width; ++corner)
            vertices.push_back(
                static_cast<Index>(std::clamp<Integer>(table(row, corner), -1, std::numeric_limits<Index>::max())));
        labels.push_back(as_label(double(table(row, width))));
    }
}

Handle mesh_from_tables(Integer vertex_count, Integer cell_count, Integer border_count,
                        const DenseMatrix<double>& vertices, const DenseMatrix<Integer>& cells,
                        const DenseMatrix<Integer>& borders) {
    require_table("vertices", vertex_count, vertices.row_count(), vertices.column_count(), 3);
    MeshData mesh;
    for (Integer row = 0; row < vertex_count; ++row)
        add_vertex(mesh, {vertices(row, 0), vertices(row, 1)}, as_label(vertices(row, 2)));
    read_simplices(cells, cell_count, 3, mesh.cells, mesh.regions);
    read_simplices(borders, border_count, 2, mesh.borders, mesh.border_labels);
    return mesh_value(std::move(mesh));
}

Handle triangulate(const Array<double>& xs, const Array<double>& ys) {
    if (xs.size() != ys.size()) fail("`triangulate` got {} values of x and {} of y", xs.size(), ys.size());
    std::vector<Point> points;
    for (Integer point = 0; point < xs.size(); ++point) points.push_back({xs[point], ys[point]});
    return mesh_value(hull_mesh(std::move(points), 2, 0, 1));
}

NodePtr refuse_uncounted(const Call& call) {
    const NodePtr& bare = call.arguments[call.arguments[0]->type == &type_of<Border>() ? 0 : 1];
    compile_error(call.location,
                  fmt::format("border {} needs its number of segments", call.compiler.quote(bare->location)),
                  "write it in parentheses after the name, as in `a(10) + b(10)`");
}

/// What beginners write in place of `a(10) + b(-5)`.
void declare_mistakes(Library& library) {
    const Parameter chain{&type_of<BorderChain>()};
    const Parameter border{&type_of<Border>()};
    constexpr std::string_view help = "An error: give each border its number of segments.";
    library.form("+(a, b)", help, {chain, border}, refuse_uncounted);
    library.form("+(a, b)", help, {border, chain}, refuse_uncounted);
    library.form("buildmesh(border)", help, {border}, refuse_uncounted);
    library.form("-(a, b)", "An error: write `a(10) + b(-10)`.", {chain, chain}, [](const Call& call) -> NodePtr {
        compile_error(call.location, "borders cannot be subtracted",
                      "to make a hole, add its border with a negative count: `outer(50) + hole(-20)`");
    });
}

} // namespace

std::vector<SampledBorder> BorderChain::sample(Middles middles) const {
    std::vector<SampledBorder> sampled;
    for (const Term& term : terms)
        for (int piece = 0; piece < std::ssize(term.counts); ++piece)
            sampled.push_back(sample_piece(*term.border, piece, term.counts[piece], middles));
    return sampled;
}

void declare_border_meshes(Library& library) {
    library.topic("Meshes from borders and points");
    library.function(
        "()(border, n)", "The border cut into n segments; a negative n reverses it.",
        [](std::shared_ptr<Border> border, Integer count) { return BorderChain{{{std::move(border), {count}}}}; });
    library.function("()(border, counts)", "The pieces of a multi-border, each with its number of segments.",
                     [](std::shared_ptr<Border> border, const Array<Integer>& counts) {
                         return BorderChain{{{std::move(border), counts.to_vector()}}};
                     });
    library.function("+(a, b)", "Both sets of borders.", joined);

    const auto plane = [](Overload& overload) { typed(overload, MeshKind::plane).with_effects(); };
    // The points of the borders never move, so there is nothing for `fixedborder=` and `alea=` to prevent.
    const OptionList options{option<Integer>("nbvx"),     option<DenseMatrix<double>>("points"),
                             option<bool>("splitpbedge"), option<bool>("fixedborder"),
                             option<bool>("fixeborder"),  option<double>("alea")};
    plane(library.function("buildmesh(borders)", "Meshes what lies on the left of the borders, and keeps their points.",
                           mesh_inside, options + OptionList{option<Integer>("order")}));
    plane(library.function("buildmesh(curve)", "Meshes the inside of a closed curve, whose regions become labels.",
                           mesh_inside_curve, options));
    plane(library.function("buildmesh(file)", "Meshes the geometry in a file of Bamg's format.", mesh_geometry_file,
                           options));
    plane(library.function("buildmesh(nv, nt, nbe, vertices, triangles, edges)",
                           "The mesh that three tables list, with a label in the last column of each.",
                           mesh_from_tables));
    plane(library.function("buildmeshborder(borders)", "The domain's triangles when it has no points but the borders'.",
                           [](const BorderChain& chain) { return mesh_value(build_coarsest(chain.sample())); }));
    typed(library.function(
              "buildmeshL(borders)", "The borders' segments as a curve.",
              [](const BorderChain& chain) { return mesh_value(build_curve(chain.sample(Middles::regions))); }),
          MeshKind::curve)
        .with_effects();
    plane(library.function("triangulate(xs, ys)", "The Delaunay mesh of the points' convex hull.", triangulate));
    plane(library.function("triangulate(file)", "The same, for the first two columns of a file.",
                           [](Session& session, const std::string& path) {
                               prepare_to_read(session);
                               return mesh_value(hull_mesh(read_plane_points(path), 2, 0, 1));
                           }));
    declare_mistakes(library);
}

} // namespace ritz
