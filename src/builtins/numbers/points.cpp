// `R3`: a variable that holds a point. In expressions it becomes a list of three coordinates, as `P` and `N` are.
#include "base/point.hpp"
#include "builtins/numbers/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/script_error.hpp"
#include "values/arrays/array.hpp"
#include "values/numbers/formal.hpp"
#include "values/streams/stream.hpp"

#include <ostream>

namespace ritz {
namespace {

struct StoredPoint : Point {
    static std::string script_name() { return "R3"; }
    static constexpr bool passed_by_copy = true;
};

constexpr int axis_count = 3;

NodePtr point_list(std::vector<NodePtr> coordinates, Location location) {
    return make_list(std::move(coordinates), location, type_of<PointList>());
}

NodePtr coordinates_of(const Call& call) {
    if (!call.arguments[0]->traits.pure())
        compile_error(call.location, "this point has side effects, which would happen once for each coordinate",
                      "put it in a variable first: `R3 A = ...;`");
    return point_list(
        {call.compiler.apply(".x", call), call.compiler.apply(".y", call), call.compiler.apply(".z", call)},
        call.location);
}

constexpr Passing listed = Passing::expressions;

std::optional<int> storing_cost(const Compiler& compiler, const Node& list) {
    const auto cost = compiler.conversion_cost(list, Parameter{&type_of<double>(), listed});
    if (!cost || list.operands.size() != axis_count) return std::nullopt;
    // `P` is a point before it is an array, and `[1, 2, 3]` the other way round.
    const int preference =
        list.type == &type_of<PointList>() ? -conversion_cost::to_base : 4 * conversion_cost::widening;
    return conversion_cost::reshaping + *cost + preference;
}

NodePtr store_list(const Call& call) {
    const auto coordinates = call.compiler.convert(call.arguments[0], Parameter{&type_of<double>(), listed})->operands;
    return make_computed(type_of<StoredPoint>(), call.location, coordinates, [coordinates] {
        const auto point = std::make_shared<StoredPoint>();
        for (int axis = 0; axis < axis_count; ++axis) (*point)[axis] = value_of<double>(*coordinates[axis]);
        return Value(Handle(point));
    });
}

NodePtr cross_product(const Call& call) {
    const std::vector<NodePtr>& a = call.arguments[0]->operands;
    const std::vector<NodePtr>& b = call.arguments[1]->operands;
    if (a.size() != axis_count || b.size() != axis_count) return nullptr;
    const auto product = [&](int i, int j) { return call.compiler.apply("*", {a[i], b[j]}, call.location); };
    const auto component = [&](int i, int j) {
        return call.compiler.apply("-", {product(i, j), product(j, i)}, call.location);
    };
    return point_list({component(1, 2), component(2, 0), component(0, 1)}, call.location);
}

NodePtr squared_length(const Call& call) {
    return call.compiler.apply(":", {call.arguments[0], call.arguments[0]}, call.location);
}

NodePtr largest_coordinate(const Call& call) {
    std::vector<NodePtr> sizes;
    for (const NodePtr& coordinate : call.arguments[0]->operands)
        sizes.push_back(call.compiler.apply("abs", {coordinate}, call.location));
    return call.compiler.apply("max", std::move(sizes), call.location);
}

/// Van Oosterom and Strackee's formula.
double solid_angle(const StoredPoint& from, const StoredPoint& first, const StoredPoint& second,
                   const StoredPoint& third) {
    const Point a = first - from;
    const Point b = second - from;
    const Point c = third - from;
    return 2 * std::atan2(dot(a, cross(b, c)), length(a) * length(b) * length(c) + dot(a, b) * length(c) +
                                                   dot(a, c) * length(b) + dot(b, c) * length(a));
}

Point point_of(const Array<double>& entries) {
    if (entries.size() != axis_count) fail("an array of size {} is no point, which has 3 coordinates", entries.size());
    return {entries[0], entries[1], entries[2]};
}

void declare_storage(Library& library) {
    const Type& stored = type_of<StoredPoint>();
    library.type<StoredPoint>("A point or a vector in space, like `P` and `N`.");
    library.conversion_form(type_of<List>(), stored, storing_cost, store_list);
    for (const Type* list : {&type_of<PointList>(), &type_of<List>()})
        library.conversion_form(
            stored, *list, [](const Compiler&, const Node&) { return conversion_cost::widening; }, coordinates_of);

    library.function(".x(point)", "A coordinate.", [](StoredPoint& point) -> double& { return point.x; });
    library.function(".y(point)", "A coordinate.", [](StoredPoint& point) -> double& { return point.y; });
    library.function(".z(point)", "A coordinate.", [](StoredPoint& point) -> double& { return point.z; });
    library.function("[](point, axis)", "A coordinate.", [](StoredPoint& point, Integer axis) -> double& {
        if (axis < 0 || axis >= axis_count) fail("the index {} is out of range: a point has 3 coordinates", axis);
        return point[static_cast<int>(axis)];
    });
    library.function("+(a, b)", "The sum.",
                     [](const StoredPoint& a, const StoredPoint& b) { return StoredPoint{a + b}; });
    library.function("-(a, b)", "The difference.",
                     [](const StoredPoint& a, const StoredPoint& b) { return StoredPoint{a - b}; });
    library.function(
        "./(a, b)", "Coordinate by coordinate; as for arrays, a zero divisor is no error.",
        [](const StoredPoint& a, const StoredPoint& b) { return StoredPoint{{a.x / b.x, a.y / b.y, a.z / b.z}}; });
    library.function("=(a, b)", "Assigns.", [](StoredPoint& a, const StoredPoint& b) { a = b; });
    library.function("+=(a, b)", "Adds.", [](StoredPoint& a, const StoredPoint& b) { a = {a + b}; });
    library.function("-=(a, b)", "Subtracts.", [](StoredPoint& a, const StoredPoint& b) { a = {a - b}; });
    library.function("+=(a, b)", "Adds.", [](StoredPoint& a, const Array<double>& b) { a = {a + point_of(b)}; });
    library.function("-=(a, b)", "Subtracts.", [](StoredPoint& a, const Array<double>& b) { a = {a - point_of(b)}; });
    library.function("*=(a, factor)", "Multiplies.", [](StoredPoint& a, double factor) { a = {factor * a}; });
    library.function("/=(a, divisor)", "Divides.", [](StoredPoint& a, double divisor) {
        if (divisor == 0) fail("division by zero");
        a = {{a.x / divisor, a.y / divisor, a.z / divisor}};
    });
    library
        .function("<<(stream, point)", "Prints the three coordinates.",
                  [](OutputPtr output, const StoredPoint& point) {
                      output->stream() << point.x << ' ' << point.y << ' ' << point.z;
                      return output;
                  })
        .with_effects();
}

} // namespace

void declare_points(Library& library) {
    library.topic("Points");
    declare_storage(library);
    const Parameter number{&type_of<double>()};
    const Parameter list{&type_of<List>()};
    const Parameter point{&type_of<PointList>()};
    library.form("R3(x, y, z)", "The point with these coordinates.", {number, number, number},
                 [](const Call& call) { return point_list(call.arguments, call.location); });
    library.form("R3(point)", "The same point.", {list}, [](const Call& call) -> NodePtr {
        if (!storing_cost(call.compiler, *call.arguments[0])) return nullptr;
        return point_list(call.arguments[0]->operands, call.location);
    });
    library.form("R3(from, to)", "The vector from one point to another.", {point, point}, [](const Call& call) {
        return call.compiler.apply("-", {call.arguments[1], call.arguments[0]}, call.location);
    });
    library.form("^(a, b)", "The cross product.", {list, list}, cross_product);
    library.form(".norm2(point)", "The square of the length.", {point}, squared_length);
    for (const std::string_view heading : {".norm(point)", ".length(point)", ".l2(point)"})
        library.form(heading, "The length.", {point}, [](const Call& call) {
            return call.compiler.apply("sqrt", {squared_length(call)}, call.location);
        });
    library.form(".linfty(point)", "The largest absolute value of a coordinate.", {point}, largest_coordinate);
    library.form("det(a, b, c)", "The determinant of three vectors: `(a^b)'*c`.", {list, list, list},
                 [](const Call& call) {
                     return call.compiler.apply("det", {make_list(call.arguments, call.location)}, call.location);
                 });
    library.function("solidangle(O, A, B, C)", "The signed solid angle of the triangle ABC, seen from O.", solid_angle);
    library.function("Volume(O, A, B, C)", "The signed volume of the tetrahedron OABC.",
                     [](const StoredPoint& o, const StoredPoint& a, const StoredPoint& b, const StoredPoint& c) {
                         return dot(a - o, cross(b - o, c - o)) / 6;
                     });
}

} // namespace ritz
