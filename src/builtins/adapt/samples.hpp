// The functions that a mesh is adapted to, as values at its vertices.
#pragma once

#include "mesh/core/mesh.hpp"
#include "values/fem/fields.hpp"

namespace ritz {

/// For each component, its values at the vertices.
using VertexSamples = std::vector<std::vector<double>>;

/// Throws an Error that names `caller` if a value is not finite.
VertexSamples sample_fields(Session& session, const FieldNodes& fields, const Mesh& mesh, std::string_view caller);

/// Has a builder of metrics resolve each field.
template <class Builder>
void resolve_fields(Builder& builder, const FieldNodes& fields, std::span<const std::vector<double>> samples) {
    for (const int width : fields.widths) {
        builder.resolve(samples.first(width));
        samples = samples.subspan(width);
    }
}

} // namespace ritz
