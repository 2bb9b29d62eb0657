// What the built-ins that make meshes share. One C++ function serves all four types of mesh: it takes a MeshValue
// and returns a Handle, and `typed` gives each of its overloads the script's types.
#pragma once

#include "compile/library.hpp"
#include "mesh/core/editing.hpp"
#include "values/arrays/array.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {

const Type& mesh_type(MeshKind kind);
inline constexpr MeshKind all_mesh_kinds[] = {MeshKind::plane, MeshKind::solid, MeshKind::surface, MeshKind::curve};
inline constexpr MeshKind space_mesh_kinds[] = {MeshKind::solid, MeshKind::surface, MeshKind::curve};

/// Sets the type of the result, and of each parameter that is a MeshValue.
Overload& typed(Overload& overload, MeshKind result, MeshKind argument);
inline Overload& typed(Overload& overload, MeshKind kind) {
    return typed(overload, kind, kind);
}

/// A value of the type that fits the mesh's dimensions.
Handle mesh_value(MeshPtr mesh);
Handle mesh_value(MeshData data);

/// For an operation that reads only the vertices of a curved mesh.
void warn_if_curved(Session& session, const Mesh& mesh, std::string_view operation);

/// A label or a region as a script gave it. Throws an Error if it is too large to be one.
int as_label(double number);
int label_option(const Options& options, std::string_view name, int fallback);

/// The older names of `label=` and `region=` say what is numbered: "reftet", "refface" and so on.
std::span<const std::string_view> simplex_option_names(int dimension);
/// `label=`, `region=` and their older names, for a mesh of `dimension`.
OptionList relabel_options(int dimension);
/// From the arrays of old and new numbers that were given under any of `names`.
LabelMap pairs_option(const Options& options, std::span<const std::string_view> names);
LabelMap pairs_option(const Options& options, std::initializer_list<std::string_view> names);
/// Applies the options of relabel_options.
void relabel(MeshData& mesh, const Options& options);

OptionList operator+(OptionList options, const OptionList& more);

/// Expressions of the point, evaluated on a mesh: for each place in turn, one value for each expression.
enum class MeshPlaces { vertices, edge_middles, cell_centres, border_centres };
std::vector<double> values_at(Session& session, const Mesh& mesh, MeshPlaces places,
                              const std::vector<NodePtr>& expressions);

/// The mesh's arrays, with its points moved by `map`. A coordinate that the map leaves out stays as it is.
MeshData mapped(Session& session, const Mesh& mesh, const std::vector<NodePtr>& map);

} // namespace ritz
