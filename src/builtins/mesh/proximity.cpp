// Distances and projections onto a mesh, and the plugin `ClosePoints`.
#include "builtins/mesh/binding.hpp"
#include "builtins/mesh/topics.hpp"
#include "compile/compiler.hpp"
#include "mesh/search/nearest.hpp"
#include "runtime/current_point.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/arrays/object_array.hpp"
#include "values/numbers/formal.hpp"

namespace ritz {
namespace {

Point here(Session& session) {
    return session.service<CurrentPoint>().position();
}

/// The assignments that `nu=` and `Phat=` stand for, which read `found`.
std::vector<NodePtr> compile_receivers(const Call& call, const std::shared_ptr<CellPoint>& found) {
    std::vector<NodePtr> assignments;
    const Options options(call.options);
    const auto receive = [&](std::string_view name, NodePtr value) {
        if (const NodePtr target = options.node(name))
            assignments.push_back(call.compiler.apply("=", {target, std::move(value)}, target->location));
    };
    receive("nu", make_action(type_of<Integer>(), call.location, {}, [found] { return Value(Integer{found->cell}); }));
    std::vector<NodePtr> reference;
    for (int axis = 0; axis < 3; ++axis)
        reference.push_back(
            make_action(type_of<double>(), call.location, {}, [found, axis] { return Value(found->reference[axis]); }));
    receive("Phat", make_list(std::move(reference), call.location, type_of<PointList>()));
    return assignments;
}

NodePtr compile_projection(const Call& call) {
    const auto found = std::make_shared<CellPoint>();
    const std::vector<NodePtr> assignments = compile_receivers(call, found);
    std::vector<NodePtr> coordinates;
    for (int axis = 0; axis < 3; ++axis) {
        const auto compute = [session = &call.session, mesh = call.arguments[0], found, assignments, axis] {
            const Foot foot = nearest_point(**value_of<MeshValue>(*mesh), here(*session));
            *found = foot.place;
            for (const NodePtr& assignment : assignments) assignment->run();
            return Value(foot.position[axis]);
        };
        const std::shared_ptr<Node> node = (assignments.empty() ? make_computed : make_action)(
            type_of<double>(), call.location, call.arguments, compute);
        node->traits.varies = true;
        coordinates.push_back(node);
    }
    return make_list(std::move(coordinates), call.location, type_of<PointList>());
}

void declare_distances(Library& library) {
    library
        .function("dist(mesh)", "The distance from the current point to a mesh: 0 within it.",
                  [](Session& session, const MeshValue& mesh) { return nearest_point(*mesh, here(session)).distance; })
        .varying();
    for (const MeshKind kind : {MeshKind::surface, MeshKind::curve})
        library
            .function("signeddist(mesh)",
                      "The same, positive on the side of a surface's `Ns` or on the right of a plane curve.",
                      [](Session& session, const MeshValue& mesh) { return signed_distance_to(*mesh, here(session)); })
            .varying()
            .parameters[0]
            .type = &mesh_type(kind);
    library.form("projection(mesh)", "The point of a mesh that is nearest to the current one.",
                 {{&type_of<MeshValue>()}}, compile_projection,
                 {{"nu", {&type_of<Anything>()}}, {"Phat", {&type_of<Anything>()}}});
}

using PointTable = DenseMatrix<double>;
enum class PointsIn { rows, columns };

std::vector<Point> points_of(const PointTable& table, PointsIn layout) {
    const bool in_rows = layout == PointsIn::rows;
    const Integer count = in_rows ? table.row_count() : table.column_count();
    const Integer width = in_rows ? table.column_count() : table.row_count();
    if (count > 0 && width != 2 && width != 3)
        fail("this needs a table with a {} of 2 or 3 coordinates for each point, but it is {} by {}",
             in_rows ? "row" : "column", table.row_count(), table.column_count());
    std::vector<Point> points(count);
    for (Integer point = 0; point < count; ++point) {
        for (int axis = 0; axis < width; ++axis)
            points[point][axis] = in_rows ? table(point, axis) : table(axis, point);
        if (!std::isfinite(dot(points[point], points[point]))) fail("point {} of the table is not finite", point);
    }
    return points;
}

double checked_radius(double radius) {
    if (!(radius >= 0)) fail("the distance within which points are close must be zero or more, but it is {}", radius);
    return radius;
}

Array<Integer> as_array(const std::vector<Index>& numbers) {
    return Array<Integer>(std::vector<Integer>(numbers.begin(), numbers.end()));
}

Array<Integer> nearest_among(std::vector<Point> candidates, const std::vector<Point>& points, double radius) {
    checked_radius(radius);
    const PointCloud cloud(std::move(candidates));
    std::vector<Index> nearest;
    for (const Point& point : points) nearest.push_back(cloud.nearest_within(point, radius));
    return as_array(nearest);
}

std::vector<Index> clusters_of(double radius, const PointTable& table) {
    return PointCloud(points_of(table, PointsIn::columns)).clusters(checked_radius(radius));
}

Array<Integer> first_of_clusters(double radius, const PointTable& table) {
    const std::vector<Index> clusters = clusters_of(radius, table);
    std::vector<Index> firsts;
    for (Index point = 0; point < std::ssize(clusters); ++point)
        if (clusters[point] == std::ssize(firsts)) firsts.push_back(point);
    return as_array(firsts);
}

Integer find_neighbourhoods(const PointTable& centres, const PointTable& others, double radius,
                            ArrayOf<Array<Integer>> lists) {
    checked_radius(radius);
    const PointCloud cloud(points_of(others, PointsIn::rows));
    const std::vector<Point> points = points_of(centres, PointsIn::rows);
    // FreeFEM makes as many lists as `others` has points, and scripts loop over those.
    lists.resize(std::max(centres.row_count(), others.row_count()));
    for (Integer list = 0; list < lists.size(); ++list)
        lists[list].replace(list < std::ssize(points) ? as_array(cloud.within(points[list], radius))
                                                      : Array<Integer>());
    return 0;
}

void declare_close_points(Library& library) {
    library.plugin("ClosePoints");
    library.function("ClosePoints(eps, points)",
                     "The columns that are left when each takes the place of the later ones within `eps` of it.",
                     first_of_clusters);
    library.function("ClosePoints1(eps, points)", "For each column, which of those has taken its place.",
                     [](double radius, const PointTable& table) { return as_array(clusters_of(radius, table)); });
    library.function("ClosePoints(eps, Th, points)", "For each row, the nearest vertex within `eps`, or -1.",
                     [](double radius, const MeshValue& mesh, const PointTable& table) {
                         return nearest_among(mesh->data().vertices, points_of(table, PointsIn::rows), radius);
                     });
    library.function("ClosePoints1(eps, Th, points)", "For each vertex, the nearest row within `eps`, or -1.",
                     [](double radius, const MeshValue& mesh, const PointTable& table) {
                         return nearest_among(points_of(table, PointsIn::rows), mesh->data().vertices, radius);
                     });
    library.function("ClosePoints2(eps, P, Q)", "For each column of `Q`, the nearest of `P` within `eps`, or -1.",
                     [](double radius, const PointTable& candidates, const PointTable& table) {
                         return nearest_among(points_of(candidates, PointsIn::columns),
                                              points_of(table, PointsIn::columns), radius);
                     });
    for (const std::string_view heading : {"Voisinage(P, Q, eps, lists)", "neighborhood(P, Q, eps, lists)"})
        library
            .function(heading, "Sets `lists[i]` to the rows of `Q` within `eps` of row i of `P`.", find_neighbourhoods)
            .with_effects();
}

} // namespace

void declare_proximity(Library& library) {
    library.topic("Distances and close points");
    declare_distances(library);
    declare_close_points(library);
}

} // namespace ritz
