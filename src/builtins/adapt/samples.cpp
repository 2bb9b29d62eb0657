#include "builtins/adapt/samples.hpp"

#include "builtins/mesh/binding.hpp"
#include "mesh/core/wording.hpp"

namespace ritz {

VertexSamples sample_fields(Session& session, const FieldNodes& fields, const Mesh& mesh, std::string_view caller) {
    VertexSamples samples(fields.components.size());
    if (samples.empty()) return samples;
    const std::vector<double> values = values_at(session, mesh, MeshPlaces::vertices, fields.components);
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!std::isfinite(values[i]))
            fail("`{}` was given a function that is not finite at {}", caller,
                 describe_point(mesh.vertex(static_cast<Index>(i / samples.size())), mesh.space_dimension()));
        samples[i % samples.size()].push_back(values[i]);
    }
    return samples;
}

} // namespace ritz
