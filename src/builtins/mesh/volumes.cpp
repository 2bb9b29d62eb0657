// Volumes from plane meshes, surfaces and points.
#include "builtins/mesh/maps.hpp"
#include "builtins/mesh/topics.hpp"
#include "io/meshes/geometry_file.hpp"
#include "legacy/mesh_sides.hpp"
#include "mesh/generate/enclosure.hpp"
#include "mesh/generate/hull.hpp"
#include "mesh/generate/layers.hpp"
#include "runtime/session.hpp"
#include "values/mesh/mesh_sides.hpp"
#include "values/streams/open_streams.hpp"

#include <algorithm>
#include <charconv>

namespace ritz {
namespace {

using Formula = PointExpression<double>;
using Map = PointExpressions<double>;

std::vector<LayerColumn> layer_columns(Session& session, const Mesh& base, const Options& options) {
    std::vector<LayerColumn> columns(base.vertex_count());
    if (const auto bounds = options.find<Map>("zbound")) {
        if (bounds->nodes.size() != 2) fail("`zbound=` is `[bottom, top]`, and has {} items", bounds->nodes.size());
        const std::vector<double> heights = values_at(session, base, MeshPlaces::vertices, bounds->nodes);
        for (std::size_t vertex = 0; vertex < columns.size(); ++vertex)
            columns[vertex] = {heights[2 * vertex], heights[2 * vertex + 1]};
    }
    if (const auto share = options.find<Formula>("coef")) {
        const std::vector<double> shares = values_at(session, base, MeshPlaces::vertices, {share->node});
        for (std::size_t vertex = 0; vertex < columns.size(); ++vertex) columns[vertex].share = shares[vertex];
    }
    return columns;
}

Handle build_layers(Session& session, const MeshValue& base, Integer layers, const Options& options) {
    warn_if_curved(session, *base, "buildlayers");
    const LayerLabels labels{
        pairs_option(options, {"reftet", "region"}), pairs_option(options, {"reffaceup", "labelup"}),
        pairs_option(options, {"reffacelow", "labeldown"}), pairs_option(options, {"reffacemid", "labelmid"})};
    const std::vector<LayerColumn> columns = layer_columns(session, *base, options);
    MeshData data = meshes_as_0_1(session) ? legacy::extrude_as_0_1(*base, layers, columns, labels)
                                           : extrude(*base, layers, columns, labels);
    settle_moved(data, {}, session.warning_sink());
    const std::vector<NodePtr> map = transfo_option(options);
    if (!map.empty()) data = moved_in_space(session, Mesh(std::move(data)), map, options);
    return mesh_value(with_settled_faces(session, std::move(data)));
}

/// What TetGen's switches ask for.
struct Switches {
    Switches(const Options& options, std::string_view fallback) {
        const auto given = options.find<std::string>("switch");
        const std::string_view text = given ? *given : fallback;
        keep_surface = text.find('Y') != std::string_view::npos;
        attributes = std::count(text.begin(), text.end(), 'A');
        for (std::size_t at = text.find('a'); at != std::string_view::npos; at = text.find('a', at + 1))
            if (std::from_chars(text.data() + at + 1, text.data() + text.size(), max_volume).ec != std::errc{})
                volumes_by_region = true;
    }

    bool keep_surface = false;
    /// Once, regions are those of `regionlist=`; twice, the other compartments are numbered too.
    std::ptrdiff_t attributes = 0;
    bool volumes_by_region = false;
    double max_volume = 0;
};

/// An array of records of `width` numbers, of which the option `counter` may say how many to use.
std::vector<double> records_option(const Options& options, std::string_view name, std::string_view counter,
                                   Integer width) {
    const auto array = options.find<Array<double>>(name);
    std::vector<double> values = array ? array->to_vector() : std::vector<double>{};
    const Integer count = options.get<Integer>(counter, (std::ssize(values) + width - 1) / width);
    if (count < 0 || count > std::ssize(values) / width)
        fail("`{}=` needs {} numbers for each of {} points, and has {} in all", name, width, count, values.size());
    values.resize(count * width);
    return values;
}

std::vector<CompartmentSeed> seeds_option(const Options& options, const Switches& switches) {
    std::vector<CompartmentSeed> seeds;
    const std::vector<double> values = records_option(options, "regionlist", "nbofregions", 5);
    for (auto seed = values.begin(); seed != values.end(); seed += 5)
        seeds.push_back({{seed[0], seed[1], seed[2]}, as_label(seed[3]), switches.volumes_by_region ? seed[4] : 0});
    return seeds;
}

Handle fill_with_tetrahedra(Session& session, const Mesh& surface, const Options& options) {
    warn_if_curved(session, surface, "tetg");
    if (options.has("facetcl"))
        session.warn("`facetcl=` is ignored", "split the surface first, with `trunc(S, 1, split=n)`");
    const Switches switches(options, "pqaAAYQ");
    VolumeOptions volume{.seeds = seeds_option(options, switches),
                         .region = label_option(options, "region", label_option(options, "reftet", 0)),
                         .distinct_regions =
                             switches.attributes > 1 && !options.has("region") && !options.has("reftet"),
                         .max_volume = switches.max_volume,
                         .keep_surface = switches.keep_surface,
                         .coarsen_inside = session.settings.release != Release::v0_1};
    if (switches.attributes == 0)
        for (CompartmentSeed& seed : volume.seeds) seed.region = volume.region;
    const std::vector<double> holes = records_option(options, "holelist", "nbofholes", 3);
    for (auto hole = holes.begin(); hole != holes.end(); hole += 3) volume.holes.push_back({hole[0], hole[1], hole[2]});
    MeshData data = fill_surface(surface, volume);
    relabel(data, {}, pairs_option(options, {"refface", "label"}));
    return mesh_value(with_settled_faces(session, std::move(data)));
}

Handle reconstruct(Session& session, const MeshValue& value, const Options& options) {
    const Mesh& mesh = *value;
    warn_if_curved(session, mesh, "tetgreconstruction");
    const Switches switches(options, "rqaAYQ");
    std::vector<double> volumes(mesh.cell_count(), switches.max_volume);
    if (const auto formula = options.find<Formula>("sizeofvolume"))
        volumes = values_at(session, mesh, MeshPlaces::cell_centres, {formula->node});
    else
        for (const CompartmentSeed& seed : seeds_option(options, switches))
            for (Index cell = 0; cell < mesh.cell_count(); ++cell)
                if (mesh.region(cell) == seed.region && seed.max_volume > 0) volumes[cell] = seed.max_volume;
    MeshData data = refill_volume(*mesh_operand(session, value.shared()), volumes, switches.keep_surface);
    relabel(data, options);
    return mesh_value(with_settled_faces(session, std::move(data)));
}

Handle convex_hull(std::vector<Point> points, const Options& options) {
    return mesh_value(hull_mesh(std::move(points), 3,
                                label_option(options, "region", label_option(options, "reftet", 0)),
                                label_option(options, "label", label_option(options, "refface", 1))));
}

Handle hull_of_arrays(const Array<double>& xs, const Array<double>& ys, const Array<double>& zs,
                      const Options& options) {
    if (xs.size() != ys.size() || xs.size() != zs.size())
        fail("`tetgconvexhull` got {} values of x, {} of y and {} of z", xs.size(), ys.size(), zs.size());
    std::vector<Point> points;
    for (Integer point = 0; point < xs.size(); ++point) points.push_back({xs[point], ys[point], zs[point]});
    return convex_hull(std::move(points), options);
}

} // namespace

void declare_volume_meshes(Library& library) {
    library.topic("Volumes");
    const auto solid = [](Overload& overload, MeshKind argument) { typed(overload, MeshKind::solid, argument); };
    const OptionList transfo = merge_options() + OptionList{option<Map>("transfo")};
    OptionList layers = transfo + OptionList{option<Map>("zbound"), option<Formula>("coef")};
    for (const std::string_view name :
         {"region", "labelup", "labeldown", "labelmid", "reftet", "reffaceup", "reffacelow", "reffacemid"})
        layers.push_back(option<Array<Integer>>(name));
    solid(library.function("buildlayers(mesh, layers)", "Extrudes a plane mesh along z.", build_layers, layers),
          MeshKind::plane);

    library.plugin("tetgen");
    library.plugin("TetGen");
    const OptionList switches{option<std::string>("switch")};
    const OptionList seeds = switches + OptionList{option<Array<double>>("regionlist"), option<Integer>("nbofregions")};
    const OptionList region{option<Integer>("region"), option<Integer>("reftet")};
    const OptionList filling =
        seeds + region + OptionList{option<Array<double>>("holelist"), option<Integer>("nbofholes"),
                                    option<Array<double>>("facetcl"),  option<Integer>("nboffacetcl"),
                                    option<Array<Integer>>("label"),   option<Array<Integer>>("refface")};
    solid(library.function(
              "tetg(surface)", "Fills a closed surface with tetrahedra.",
              [](Session& session, const MeshValue& surface, const Options& options) {
                  return fill_with_tetrahedra(session, *surface, options);
              },
              filling),
          MeshKind::surface);
    solid(library.function(
              "tetgtransfo(mesh)", "Fills the closed surface that `transfo=` makes of a plane mesh.",
              [](Session& session, const MeshValue& mesh, const Options& options) {
                  const Mesh surface(moved_in_space(session, *mesh, transfo_option(options), options));
                  return fill_with_tetrahedra(session, surface, options);
              },
              filling + transfo),
          MeshKind::plane);
    solid(library.function("tetgreconstruction(mesh)", "Meshes a volume anew, more finely where `sizeofvolume=` asks.",
                           reconstruct, seeds + relabel_options(3) + OptionList{option<Formula>("sizeofvolume")}),
          MeshKind::solid);
    const OptionList hull = switches + region + OptionList{option<Integer>("label"), option<Integer>("refface")};
    typed(library.function("tetgconvexhull(xs, ys, zs)", "The Delaunay mesh of the points' convex hull.",
                           hull_of_arrays, hull),
          MeshKind::solid);
    typed(library.function(
              "tetgconvexhull(file)", "The same, from a file with the number of points and their coordinates.",
              [](Session& session, const std::string& path, const Options& options) {
                  prepare_to_read(session);
                  return convex_hull(read_space_points(path), options);
              },
              hull),
          MeshKind::solid)
        .with_effects();
}

} // namespace ritz
