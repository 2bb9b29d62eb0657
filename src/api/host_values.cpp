#include "api/host_values.hpp"

#include "algebra/sparse/ties.hpp"
#include "runtime/script_error.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/mesh/mesh.hpp"
#include "values/sparse/matrix.hpp"

namespace ritz {
namespace {

using Coordinates = std::vector<std::array<double, 3>>;

Coordinates coordinates_of(const std::vector<Point>& points) {
    Coordinates coordinates;
    for (const Point& point : points) coordinates.push_back({point.x, point.y, point.z});
    return coordinates;
}

std::vector<Point> points_of(const Coordinates& coordinates, int space_dimension) {
    std::vector<Point> points;
    for (const auto& [x, y, z] : coordinates) points.push_back({x, y, space_dimension == 2 ? 0 : z});
    return points;
}

const Type& mesh_type(const MeshArrays& mesh) {
    if (mesh.space_dimension == 2) return type_of<PlaneMesh>();
    return mesh.dimension == 3   ? type_of<SolidMesh>()
           : mesh.dimension == 2 ? type_of<SurfaceMesh>()
                                 : type_of<CurveMesh>();
}

/// Gives the type that a new variable takes.
struct OwnType {
    template <class T>
    const Type& operator()(const T& /*number_or_text*/) const {
        return type_of<T>();
    }
    template <class T>
    const Type& operator()(const DenseArrays<T>& dense) const {
        if (dense.shape.size() == 1) return type_of<Array<T>>();
        if (dense.shape.size() == 2) return type_of<DenseMatrix<T>>();
        fail("an array has one index or two, and this one has {}", dense.shape.size());
    }
    template <class T>
    const Type& operator()(const SparseArrays<T>& /*sparse*/) const {
        return type_of<Matrix<T>>();
    }
    const Type& operator()(const MeshArrays& mesh) const { return mesh_type(mesh); }
    const Type& operator()(std::monostate /*nothing*/) const { fail("no value was given"); }
    const Type& operator()(const FieldArrays& /*field*/) const {
        throw Error("a field cannot be given to a script", "give it the mesh, and the coefficients as `u[]`");
    }
};

template <class To, class From>
To exactly(From value) {
    if constexpr (is_complex<To>) {
        return Complex(value);
    } else if constexpr (is_complex<From>) {
        if (value.imag() != 0) fail("`{}` cannot hold {}{:+}i", type_of<To>().name, value.real(), value.imag());
        return exactly<To>(value.real());
    } else if constexpr (std::is_same_v<To, double> || std::is_same_v<To, From>) {
        return static_cast<To>(value);
    } else {
        constexpr double too_large = 0x1p63;
        const auto number = static_cast<double>(value);
        if (std::abs(number) < too_large && static_cast<double>(static_cast<To>(value)) == number)
            return static_cast<To>(value);
        throw Error(fmt::format("`{}` cannot hold {}", type_of<To>().name, value),
                    "a variable keeps the type of its first value: give 1.0, and not 1, for a `real`");
    }
}

template <class T>
void check_shape(const DenseArrays<T>& dense) {
    double count = 1;
    for (const Integer size : dense.shape) count *= size < 0 ? NAN : static_cast<double>(size);
    if (count != static_cast<double>(dense.entries.size()))
        fail("the array has {} entries, which is not what its shape says", dense.entries.size());
}

// Each `fill` copies a host's value into one of the language's, and gives false if the two are of different kinds.

bool fill(auto& /*target*/, const auto& /*value*/) {
    return false;
}

template <class To, class From>
    requires(is_number<To> && is_number<From>)
bool fill(To& target, const From& value) {
    target = exactly<To>(value);
    return true;
}

bool fill(std::string& target, const std::string& value) {
    target = value;
    return true;
}

template <class To, class From>
bool fill(Array<To>& target, const DenseArrays<From>& dense) {
    if (dense.shape.size() != 1) return false;
    check_shape(dense);
    target = Array<To>(dense.shape[0]);
    std::ranges::transform(dense.entries, target.span().begin(), exactly<To, From>);
    return true;
}

template <class To, class From>
bool fill(DenseMatrix<To>& target, const DenseArrays<From>& dense) {
    if (dense.shape.size() != 2) return false;
    check_shape(dense);
    const Integer width = dense.shape[1];
    target = DenseMatrix<To>(dense.shape[0], width);
    for (Integer i = 0; i < std::ssize(dense.entries); ++i)
        target(i / width, i % width) = exactly<To>(dense.entries[i]);
    return true;
}

template <class To, class From>
bool fill(Matrix<To>& target, const SparseArrays<From>& sparse) {
    const std::vector<Index>& starts = sparse.row_starts;
    if (starts.empty() || std::ssize(starts) - 1 != sparse.row_count || starts.front() != 0 ||
        !std::ranges::is_sorted(starts) || starts.back() != std::ssize(sparse.columns) ||
        sparse.columns.size() != sparse.entries.size())
        fail("the rows, the columns and the entries of the sparse matrix do not agree");
    std::vector<Triplet<To>> entries;
    entries.reserve(sparse.entries.size());
    for (Index row = 0; row < sparse.row_count; ++row)
        for (Index entry = starts[row]; entry < starts[row + 1]; ++entry)
            entries.push_back({row, sparse.columns[entry], exactly<To>(sparse.entries[entry])});
    target.replace_entries(from_triplets(sparse.row_count, sparse.column_count, entries));
    return true;
}

template <MeshKind kind>
bool fill(MeshOf<kind>& target, const MeshArrays& mesh) {
    if (&mesh_type(mesh) != &type_of<MeshOf<kind>>()) return false;
    if (mesh.space_dimension == 2 && mesh.dimension != 2) fail("a mesh in the plane is made of triangles");
    target = MeshOf<kind>(MeshData{.dimension = mesh.dimension,
                                   .space_dimension = mesh.space_dimension,
                                   .vertices = points_of(mesh.vertices, mesh.space_dimension),
                                   .vertex_labels = mesh.vertex_labels.empty() ? std::vector<int>(mesh.vertices.size())
                                                                               : mesh.vertex_labels,
                                   .cells = mesh.cells,
                                   .regions = mesh.regions,
                                   .borders = mesh.borders,
                                   .border_labels = mesh.labels,
                                   .edge_nodes = points_of(mesh.edge_nodes, mesh.space_dimension)});
    return true;
}

HostValue copy_of(const std::string& text) {
    return text;
}

template <class T>
HostValue copy_of(const Array<T>& array) {
    return DenseArrays<T>{{array.size()}, array.to_vector()};
}

template <class T>
HostValue copy_of(const DenseMatrix<T>& table) {
    return DenseArrays<T>{{table.row_count(), table.column_count()}, table.transposed().entries().to_vector()};
}

template <class T>
HostValue copy_of(const Matrix<T>& matrix) {
    const auto& [pattern, values, origin] = *matrix.gather();
    require_no_ties(origin, "leave the script");
    return SparseArrays<T>{pattern->row_count, pattern->column_count, pattern->row_starts, pattern->columns, values};
}

HostValue copy_of(const MeshValue& mesh) {
    return arrays_of(mesh->data());
}

/// The types of one family differ in their numbers alone.
enum class Family { number, array, table, sparse, other };

struct ExchangedType {
    const Type* type;
    Family family;
    HostValue (*to_host)(const Node&);
    Value (*to_script)(const HostValue&);
};

template <class T>
ExchangedType exchanged(Family family = Family::other) {
    const auto read = [](const Node& node) -> HostValue {
        if constexpr (is_number<T>)
            return value_of<T>(node);
        else
            return copy_of(*value_of<T>(node));
    };
    const auto make = [](const HostValue& value) -> Value {
        T target{};
        if (!std::visit([&](const auto& held) { return fill(target, held); }, value))
            fail("a `{}` was given where a `{}` is expected", std::visit(OwnType(), value).name, type_of<T>().name);
        if constexpr (is_number<T>)
            return target;
        else
            return Handle(std::make_shared<T>(std::move(target)));
    };
    return {&type_of<T>(), family, read, make};
}

std::span<const ExchangedType> exchanged_types() {
    using enum Family;
    static const ExchangedType types[] = {exchanged<bool>(number),
                                          exchanged<Integer>(number),
                                          exchanged<double>(number),
                                          exchanged<Complex>(number),
                                          exchanged<Array<Integer>>(array),
                                          exchanged<Array<double>>(array),
                                          exchanged<Array<Complex>>(array),
                                          exchanged<DenseMatrix<Integer>>(table),
                                          exchanged<DenseMatrix<double>>(table),
                                          exchanged<DenseMatrix<Complex>>(table),
                                          exchanged<Matrix<double>>(sparse),
                                          exchanged<Matrix<Complex>>(sparse),
                                          exchanged<std::string>(),
                                          exchanged<PlaneMesh>(),
                                          exchanged<SolidMesh>(),
                                          exchanged<SurfaceMesh>(),
                                          exchanged<CurveMesh>()};
    return types;
}

const ExchangedType* find_exchanged(const Type& type) {
    for (const ExchangedType& candidate : exchanged_types())
        if (type.is_a(*candidate.type)) return &candidate;
    return nullptr;
}

} // namespace

const Type* exchanged_type_named(const std::string& name) {
    for (const ExchangedType& candidate : exchanged_types())
        if (candidate.type->name == name) return candidate.type;
    return nullptr;
}

NodePtr convert_for_host(Compiler& compiler, const NodePtr& node) {
    const Type* nearest = nullptr;
    int least_cost = conversion_cost::narrowing;
    for (const ExchangedType& candidate : exchanged_types())
        if (const auto cost = compiler.conversion_cost(*node, *candidate.type); cost && *cost < least_cost) {
            nearest = candidate.type;
            least_cost = *cost;
        }
    if (nearest == nullptr)
        compile_error(node->location, fmt::format("a `{}` cannot leave the script", node->type->name),
                      "numbers, strings, arrays of numbers, matrices, meshes and fields can");
    return compiler.convert(node, *nearest);
}

HostValue to_host(const Node& node) {
    return find_exchanged(*node.type)->to_host(node);
}

MeshArrays arrays_of(const MeshData& data) {
    return {data.dimension,     data.space_dimension, coordinates_of(data.vertices),
            data.cells,         data.regions,         data.borders,
            data.border_labels, data.vertex_labels,   coordinates_of(data.edge_nodes)};
}

const Type& type_to_hold(const HostValue& value, const Type* target) {
    const ExchangedType* own = find_exchanged(std::visit(OwnType(), value));
    const ExchangedType* wanted = target != nullptr ? find_exchanged(*target) : nullptr;
    if (wanted == nullptr || own->family == Family::other) return *own->type;
    if (wanted->family == own->family) return *wanted->type;
    // The language assigns a number to every entry, and a table to a sparse matrix, if their numbers agree.
    if (own->family == Family::number &&
        (wanted->type == &type_of<Array<Integer>>() || wanted->type == &type_of<DenseMatrix<Integer>>()))
        return type_of<Integer>();
    if (own->family == Family::table && wanted->family == Family::sparse)
        return wanted->type == &type_of<Matrix<double>>() ? type_of<DenseMatrix<double>>()
                                                          : type_of<DenseMatrix<Complex>>();
    return *own->type;
}

Value to_script(const HostValue& value, const Type& type) {
    return find_exchanged(type)->to_script(value);
}

std::vector<Integer> shape_of(const HostValue& value) {
    return std::visit(
        [](const auto& held) {
            if constexpr (requires { held.shape; })
                return held.shape;
            else
                return std::vector<Integer>();
        },
        value);
}

} // namespace ritz
