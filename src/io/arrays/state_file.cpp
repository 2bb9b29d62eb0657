#include "io/arrays/state_file.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"

namespace ritz {
namespace {

/// Raised only when an earlier release could no longer read a file rightly.
constexpr Index state_version = 1;

template <class T>
std::string number_array(T value) {
    return encode_npy<T>({}, {&value, 1});
}

std::string list_array(const std::vector<Index>& values) {
    return encode_npy<Index>({values.size()}, values);
}

template <class T>
std::string table_array(const std::vector<T>& values, std::size_t width) {
    return encode_npy<T>({values.size() / width, width}, values);
}

std::string point_array(const std::vector<Point>& points) {
    std::vector<double> coordinates;
    coordinates.reserve(3 * points.size());
    for (const Point& point : points) coordinates.insert(coordinates.end(), {point.x, point.y, point.z});
    return table_array(coordinates, 3);
}

} // namespace

StateWriter::StateWriter(const Mesh& mesh) {
    const MeshData& data = mesh.data();
    archive_.add("ritz_state_version.npy", number_array(state_version));
    archive_.add("dimension.npy", number_array(data.dimension));
    archive_.add("space_dimension.npy", number_array(data.space_dimension));
    archive_.add("vertices.npy", point_array(data.vertices));
    archive_.add("vertex_labels.npy", list_array(data.vertex_labels));
    archive_.add("cells.npy", table_array(data.cells, data.dimension + 1));
    archive_.add("regions.npy", list_array(data.regions));
    archive_.add("borders.npy", table_array(data.borders, data.dimension));
    archive_.add("border_labels.npy", list_array(data.border_labels));
    archive_.add("edge_nodes.npy", point_array(data.edge_nodes));
    for (std::size_t number = 0; const GroupName& group : data.names) {
        const std::string stem = fmt::format("group{}_", ++number);
        archive_.add(stem + "name.npy", encode_npy_text(group.name));
        archive_.add(stem + "dimension.npy", number_array(group.dimension));
        archive_.add(stem + "number.npy", number_array(group.number));
    }
}

void StateWriter::add(const StateItem& item, std::string_view array) {
    const std::string stem = fmt::format("item{}", ++item_count_);
    archive_.add(stem + ".npy", array);
    archive_.add(stem + "_type.npy", encode_npy_text(item.type));
    if (item.release.empty()) return;
    archive_.add(stem + "_release.npy", encode_npy_text(item.release));
    archive_.add(stem + "_numbering.npy", number_array(item.numbering));
}

void StateWriter::write(const std::string& path) && {
    write_file(path, std::move(archive_).finish());
}

StateReader::StateReader(std::string path) : path_(std::move(path)), bytes_(read_bytes(path_)) {
    if (bytes_.starts_with("PK")) members_ = read_zip(path_, bytes_);
    if (!has("ritz_state_version"))
        throw Error(fmt::format("`{}` was not written by `savestate`", path_),
                    "`readmesh` reads a mesh, and `readnpy` an array");
    if (const Index version = number("ritz_state_version"); version != state_version)
        throw Error(
            fmt::format("`{}` is a state of version {}, and this Ritz reads version {}", path_, version, state_version),
            "read it with a later release of Ritz");
}

std::string_view StateReader::member(const std::string& name) const {
    if (!has(name)) fail("`{}` is damaged: it lacks `{}`", path_, name);
    return members_.at(name + ".npy");
}

Index StateReader::number(const std::string& name) const {
    const std::vector<Index> values = array<Index>(name).values;
    if (values.size() != 1) fail("`{}` is damaged: `{}` is not one number", path_, name);
    return values.front();
}

std::vector<Point> StateReader::points(const std::string& name) const {
    const auto [shape, values] = array<double>(name);
    if (shape.size() != 2 || shape[1] != 3) fail("`{}` is damaged: `{}` has not three columns", path_, name);
    std::vector<Point> all(shape[0]);
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = {values[3 * i], values[3 * i + 1], values[3 * i + 2]};
    return all;
}

MeshPtr StateReader::mesh() const {
    MeshData data{.dimension = number("dimension"),
                  .space_dimension = number("space_dimension"),
                  .vertices = points("vertices"),
                  .vertex_labels = array<Index>("vertex_labels").values,
                  .cells = array<Index>("cells").values,
                  .regions = array<Index>("regions").values,
                  .borders = array<Index>("borders").values,
                  .border_labels = array<Index>("border_labels").values,
                  .edge_nodes = points("edge_nodes")};
    while (has(fmt::format("group{}_name", data.names.size() + 1))) {
        const std::string stem = fmt::format("group{}_", data.names.size() + 1);
        data.names.push_back({text(stem + "name"), number(stem + "dimension"), number(stem + "number")});
    }
    try {
        return std::make_shared<const Mesh>(std::move(data));
    } catch (const Error& error) {
        fail("`{}` is damaged: {}", path_, error.what());
    }
}

std::size_t StateReader::item_count() const {
    std::size_t count = 0;
    while (has(fmt::format("item{}", count + 1))) ++count;
    return count;
}

StateItem StateReader::item(std::size_t number) const {
    const std::string stem = fmt::format("item{}_", number);
    if (!has(stem + "release")) return {text(stem + "type")};
    const std::vector<Integer> numbering = array<Integer>(stem + "numbering").values;
    return {text(stem + "type"), text(stem + "release"), numbering.empty() ? -1 : numbering.front()};
}

} // namespace ritz
