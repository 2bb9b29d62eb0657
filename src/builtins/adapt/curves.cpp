// The plugins `isoline` and `Curvature`.
#include "base/files/files.hpp"
#include "builtins/adapt/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "compile/compiler.hpp"
#include "io/scanning/text_writer.hpp"
#include "mesh/adapt/level_set.hpp"
#include "runtime/session.hpp"
#include "values/arrays/curve_table.hpp"
#include "values/numbers/formal.hpp"

#include <algorithm>
#include <numbers>

namespace ritz {
namespace {

using Table = CurveTable;

void replace(Table& target, Table value) {
    if (target.is_view()) fail("part of a table cannot receive a curve, as its size has to change");
    target = std::move(value);
}

NodePtr compile_point_along(const Call& call) {
    std::vector<NodePtr> coordinates;
    for (int axis = 0; axis < 3; ++axis)
        coordinates.push_back(
            make_computed(type_of<double>(), call.location, call.arguments, [given = call.arguments, axis] {
                const std::shared_ptr<Table> table = value_of<Table>(*given[0]);
                const bool whole = given.size() == 2;
                const Integer first = whole ? 0 : value_of<Integer>(*given[1]);
                const Integer last = whole ? table->column_count() - 1 : value_of<Integer>(*given[2]);
                return Value(point_along(*table, first, last, value_of<double>(*given[whole ? 1 : 3]))[axis]);
            }));
    return make_list(std::move(coordinates), call.location, type_of<PointList>());
}

/// Returns the number of lines. `table` is left as it is if there are none.
Integer find_isolines(const MeshValue& mesh, PointExpression<double> function, Table& table, const Options& options,
                      Session& session) {
    std::vector<double> values = values_at(session, *mesh, MeshPlaces::vertices, {function.node});
    const double level = options.get("iso", 0.0);
    double greatest = 0;
    for (double& value : values) greatest = std::max(greatest, std::abs(value -= level));
    const double negligible = options.get("eps", 1e-10) * greatest;
    for (double& value : values)
        if (std::abs(value) <= negligible) value = 0;
    std::vector<Polyline> lines = zero_lines(*mesh, values, options.get<Integer>("close", 1) != 0);

    const double smoothing = options.get("smoothing", 0.0);
    const double power = options.get("ratio", 1.0);
    std::vector<Integer> bounds;
    TextWriter text;
    for (Polyline& line : lines) {
        for (double steps = smoothing * std::pow(static_cast<double>(line.size()), power); steps >= 1; --steps) {
            session.check_interruption();
            smooth(line);
        }
        const Integer first = bounds.empty() ? 0 : bounds.back();
        bounds.insert(bounds.end(), {first, first + std::ssize(line)});
        for (const Point& point : line) text.row(Coordinates{point, mesh->space_dimension()}, std::ssize(bounds) / 2);
        text.row();
    }
    if (const auto path = options.find<std::string>("file")) session.team.once([&] { write_file(*path, text.text()); });
    if (lines.empty()) return 0;
    if (const auto wanted = options.find<Array<Integer>>("beginend")) {
        wanted->replace(Array<Integer>(std::move(bounds)));
    }
    replace(table, tabulate_curves(lines, mesh->space_dimension()));
    return std::ssize(lines);
}

Integer find_isolines_as_arrays(const PlaneMesh& mesh, PointExpression<double> function, Array<double>& xs,
                                Array<double>& ys, const Options& options, Session& session) {
    Table table(3, 0);
    const Integer count = find_isolines(mesh, std::move(function), table, options, session);
    for (const int axis : {0, 1}) {
        Array<double>& target = axis == 0 ? xs : ys;
        target.replace(table.row(axis));
    }
    return count;
}

std::vector<int> labels_of(const Array<Integer>& labels) {
    const std::vector<Integer> numbers = labels.to_vector();
    return {numbers.begin(), numbers.end()};
}

double extract_border(const PlaneMesh& mesh, const Array<Integer>& labels, Table& table) {
    const std::vector<Polyline> lines = border_lines(*mesh, labels_of(labels));
    if (lines.size() != 1) fail("`extractborder` needs labels that make one line, but these make {}", lines.size());
    replace(table, tabulate_curves(lines));
    return table(2, table.column_count() - 1);
}

template <bool axisymmetric>
Array<double> curvature(const PlaneMesh& mesh, const Array<Integer>& labels) {
    return Array<double>(border_curvature(*mesh, labels_of(labels), axisymmetric));
}

/// Makes `name(Th, label, ...)` stand for the same call with a list of one label.
void accept_one_label(Library& library, std::string_view heading, std::vector<Parameter> more = {}) {
    more.insert(more.begin(), {{&type_of<PlaneMesh>()}, {&type_of<Integer>()}});
    library.form(heading, "The same, for one label.", std::move(more), [heading](const Call& call) {
        std::vector<NodePtr> arguments = call.arguments;
        arguments[1] = call.compiler.convert(make_list({arguments[1]}, call.location), type_of<Array<Integer>>());
        return call.compiler.apply(heading.substr(0, heading.find('(')), std::move(arguments), call.location);
    });
}

double von_mises(double xx, double yy, double zz, double yz, double xz, double xy) {
    const Point differences{xx - yy, yy - zz, zz - xx};
    return std::sqrt(dot(differences, differences) / 2 + 3 * (yz * yz + xz * xz + xy * xy));
}

/// The greatest difference of principal stresses, from the invariants of the deviator and Lode's angle.
double tresca(double xx, double yy, double zz, double yz, double xz, double xy) {
    const double radius = von_mises(xx, yy, zz, yz, xz, xy) / 3;
    if (radius == 0) return 0;
    const double mean = (xx + yy + zz) / 3;
    const double determinant = dot({xx - mean, xy, xz}, cross({xy, yy - mean, yz}, {xz, yz, zz - mean}));
    const double angle = std::acos(std::clamp(determinant / (2 * radius * radius * radius), -1.0, 1.0)) / 3;
    return 2 * radius * (std::cos(angle) - std::cos(angle + 2 * std::numbers::pi / 3));
}

void declare_isolines(Library& library) {
    library.plugin("isoline");
    const OptionList options{option<double>("iso"),      option<Integer>("close"), option<double>("smoothing"),
                             option<double>("ratio"),    option<double>("eps"),    option<Array<Integer>>("beginend"),
                             option<std::string>("file")};
    for (const MeshKind kind : {MeshKind::plane, MeshKind::surface})
        library
            .function("isoline(Th, u, curve)", "Traces the lines where `u` equals `iso=`, and returns their number.",
                      find_isolines, options)
            .with_effects()
            .parameters[0]
            .type = &mesh_type(kind);
    library.function("isoline(Th, u, xs, ys)", "The same, into two arrays.", find_isolines_as_arrays, options)
        .with_effects();
    library.function("Area(curve, beginend)", "The area to the left of closed lines.", enclosed_area);

    const Parameter table{&type_of<Table>()};
    const Parameter column{&type_of<Integer>()};
    const Parameter fraction{&type_of<double>()};
    for (const std::string_view heading : {"Curve(curve, t)", "curves(curve, t)"})
        library.form(heading, "The point at the fraction `t` of a curve's length.", {table, fraction},
                     compile_point_along);
    library.form("Curve(curve, first, last, t)", "The same, between two columns.", {table, column, column, fraction},
                 compile_point_along);
    library.form("Curve(curve, first, last, t, hint)", "The same: no hint is needed.",
                 {table, column, column, fraction, column}, compile_point_along);
}

void declare_curvature(Library& library) {
    library.plugin("Curvature");
    library
        .function("extractborder(Th, labels, curve)", "Makes a curve of borders, and returns its length.",
                  extract_border)
        .with_effects();
    accept_one_label(library, "extractborder(Th, label, curve)", {{&type_of<Table>()}});
    library.function("curvature(Th, labels)", "The curvature of borders, at each vertex.", curvature<false>);
    accept_one_label(library, "curvature(Th, label)");
    library.function("raxicurvature(Th, labels)",
                     "x times the curvature of the surface that borders sweep about x = 0.", curvature<true>);
    accept_one_label(library, "raxicurvature(Th, label)");
    library
        .function("setcurveabcisse(curve)", "Fills in a curve's lengths, and returns the last.",
                  [](Table& table) {
                      check_curve(table);
                      return measure_curve(table, 0, table.column_count());
                  })
        .with_effects();
    library.function("equiparameter(curve, n)", "`n` points, evenly spaced along a curve.", space_evenly);

    library.function("VonMises(xx, yy, zz, yz, xz, xy)", "The von Mises stress.", von_mises);
    library.function("VonMises(xx, yy, xy)", "The same, in plane stress.",
                     [](double xx, double yy, double xy) { return von_mises(xx, yy, 0, 0, 0, xy); });
    library.function("Tresca(xx, yy, zz, yz, xz, xy)", "The greatest difference of principal stresses.", tresca);
    library.function("Tresca(xx, yy, xy)", "The same, in plane stress.",
                     [](double xx, double yy, double xy) { return tresca(xx, yy, 0, 0, 0, xy); });
}

Integer compute_distance(const MeshValue& mesh, PointExpression<double> function, Array<double>& result,
                         const Options& options, Session& session) {
    if (result.size() != mesh->vertex_count())
        fail("`distance` needs an array with one entry for each of the {} vertices, but it has {}",
             mesh->vertex_count(), result.size());
    const std::vector<double> values = values_at(session, *mesh, MeshPlaces::vertices, {function.node});
    const double limit = options.get("distmax", std::numeric_limits<double>::max());
    const std::vector<double> distances = signed_distance(*mesh, values, limit);
    result.assign(Array<double>(std::span(distances)));
    return std::count_if(distances.begin(), distances.end(), [&](double value) { return std::abs(value) < limit; });
}

} // namespace

void declare_curves(Library& library) {
    library.topic("Curves and level sets");
    declare_isolines(library);
    declare_curvature(library);
    library.plugin("distance");
    library
        .function("distance(Th, u, d)",
                  "Sets `d` to each vertex's signed distance, within the mesh, to where `u` is 0.", compute_distance,
                  {option<double>("distmax")})
        .with_effects();
}

} // namespace ritz
