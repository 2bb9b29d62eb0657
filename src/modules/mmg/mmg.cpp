// The Mmg module. Its process ends with the call (mesh/adapt/mmg_module.hpp), so nothing of Mmg's is freed.
#include "mesh/adapt/mmg_module.hpp"

#include <algorithm>
#include <cstdio>
#include <mmg/libmmg.h>

// Mmg's headers bring C's <complex.h>.
#undef I

namespace ritz {
namespace {

using MmgNumbers = std::vector<MMG5_int>;

struct MmgParameter {
    std::string_view name;
    int number;
    bool is_real;
};

#define WHOLE(PROGRAM, name)                                                                                           \
    MmgParameter {                                                                                                     \
        #name, PROGRAM##_IPARAM_##name, false                                                                          \
    }
#define REAL(PROGRAM, name)                                                                                            \
    MmgParameter {                                                                                                     \
        #name, PROGRAM##_DPARAM_##name, true                                                                           \
    }
// They are set in this order, in which `angle` comes before the angle that it would reset.
#define SHARED_PARAMETERS(PROGRAM)                                                                                     \
    WHOLE(PROGRAM, verbose), WHOLE(PROGRAM, mem), WHOLE(PROGRAM, debug), WHOLE(PROGRAM, angle), WHOLE(PROGRAM, iso),   \
        WHOLE(PROGRAM, optim), WHOLE(PROGRAM, noinsert), WHOLE(PROGRAM, noswap), WHOLE(PROGRAM, nomove),               \
        WHOLE(PROGRAM, nreg), WHOLE(PROGRAM, anisosize), WHOLE(PROGRAM, nosizreq), REAL(PROGRAM, angleDetection),      \
        REAL(PROGRAM, hmin), REAL(PROGRAM, hmax), REAL(PROGRAM, hsiz), REAL(PROGRAM, hausd), REAL(PROGRAM, hgrad),     \
        REAL(PROGRAM, hgradreq), REAL(PROGRAM, rmc)

constexpr MmgParameter plane_parameters[] = {SHARED_PARAMETERS(MMG2D), WHOLE(MMG2D, nofem), WHOLE(MMG2D, opnbdy),
                                             WHOLE(MMG2D, nosurf)};
constexpr MmgParameter surface_parameters[] = {SHARED_PARAMETERS(MMGS), WHOLE(MMGS, keepRef), WHOLE(MMGS, renum)};
constexpr MmgParameter solid_parameters[] = {SHARED_PARAMETERS(MMG3D), WHOLE(MMG3D, nofem), WHOLE(MMG3D, opnbdy),
                                             WHOLE(MMG3D, nosurf),     WHOLE(MMG3D, renum), WHOLE(MMG3D, optimLES),
                                             WHOLE(MMG3D, octree)};

struct MeshCounts {
    MMG5_int vertices = 0, cells = 0, borders = 0;
};

/// One of Mmg's three libraries. Each function returns 0 on failure, but for the two that remesh.
struct MmgProgram {
    std::span<const MmgParameter> parameters;
    int local_size_count;
    int local_size_entity;
    int (*set_counts)(MMG5_pMesh, MeshCounts);
    int (*get_counts)(MMG5_pMesh, MeshCounts&);
    decltype(&MMG3D_Set_tetrahedra) set_cells, set_borders;
    decltype(&MMG3D_Get_tetrahedra) get_cells, get_borders;
    decltype(&MMG3D_Set_requiredVertex) require_cell, require_border;
    decltype(&MMG3D_mmg3dlib) remesh;
    decltype(&MMG3D_mmg3dls) cut_and_remesh;

    decltype(&MMG3D_Init_mesh) start;
    decltype(&MMG3D_Set_iparameter) set_whole;
    decltype(&MMG3D_Set_dparameter) set_real;
    decltype(&MMG3D_Set_localParameter) set_local_sizes;
    decltype(&MMG3D_Set_vertices) set_vertices;
    decltype(&MMG3D_Get_vertices) get_vertices;
    decltype(&MMG3D_Set_requiredVertex) require_vertex;
    decltype(&MMG3D_Set_solSize) size_field;
    decltype(&MMG3D_Set_scalarSols) set_scalars, set_tensors;
};

/// One by one, since MMGS_Set_edges of Mmg 5.8 gives each edge the label of the next.
template <auto set_edge>
int set_edges(MMG5_pMesh mesh, MMG5_int* ends, MMG5_int* labels) {
    for (MMG5_int edge = 0; edge < mesh->na; ++edge, ends += 2)
        if (!set_edge(mesh, ends[0], ends[1], labels[edge], edge + 1)) return 0;
    return 1;
}

#define SHARED_FUNCTIONS(PROGRAM)                                                                                      \
    PROGRAM##_Init_mesh, PROGRAM##_Set_iparameter, PROGRAM##_Set_dparameter, PROGRAM##_Set_localParameter,             \
        PROGRAM##_Set_vertices, PROGRAM##_Get_vertices, PROGRAM##_Set_requiredVertex, PROGRAM##_Set_solSize,           \
        PROGRAM##_Set_scalarSols, PROGRAM##_Set_tensorSols

constexpr MmgProgram plane_program{
    plane_parameters,
    MMG2D_IPARAM_numberOfLocalParam,
    MMG5_Edg,
    [](MMG5_pMesh mesh, MeshCounts n) { return MMG2D_Set_meshSize(mesh, n.vertices, n.cells, 0, n.borders); },
    [](MMG5_pMesh mesh, MeshCounts& n) { return MMG2D_Get_meshSize(mesh, &n.vertices, &n.cells, nullptr, &n.borders); },
    MMG2D_Set_triangles,
    set_edges<MMG2D_Set_edge>,
    MMG2D_Get_triangles,
    [](MMG5_pMesh mesh, MMG5_int* ends, MMG5_int* labels, int* required) {
        return MMG2D_Get_edges(mesh, ends, labels, nullptr, required);
    },
    MMG2D_Set_requiredTriangle,
    MMG2D_Set_requiredEdge,
    MMG2D_mmg2dlib,
    MMG2D_mmg2dls,
    SHARED_FUNCTIONS(MMG2D)};

constexpr MmgProgram surface_program{
    surface_parameters,
    MMGS_IPARAM_numberOfLocalParam,
    MMG5_Triangle,
    [](MMG5_pMesh mesh, MeshCounts n) { return MMGS_Set_meshSize(mesh, n.vertices, n.cells, n.borders); },
    [](MMG5_pMesh mesh, MeshCounts& n) { return MMGS_Get_meshSize(mesh, &n.vertices, &n.cells, &n.borders); },
    MMGS_Set_triangles,
    set_edges<MMGS_Set_edge>,
    MMGS_Get_triangles,
    [](MMG5_pMesh mesh, MMG5_int* ends, MMG5_int* labels, int* required) {
        return MMGS_Get_edges(mesh, ends, labels, nullptr, required);
    },
    MMGS_Set_requiredTriangle,
    MMGS_Set_requiredEdge,
    MMGS_mmgslib,
    MMGS_mmgsls,
    SHARED_FUNCTIONS(MMGS)};

constexpr MmgProgram solid_program{
    solid_parameters,
    MMG3D_IPARAM_numberOfLocalParam,
    MMG5_Triangle,
    [](MMG5_pMesh mesh, MeshCounts n) { return MMG3D_Set_meshSize(mesh, n.vertices, n.cells, 0, n.borders, 0, 0); },
    [](MMG5_pMesh mesh, MeshCounts& n) {
        return MMG3D_Get_meshSize(mesh, &n.vertices, &n.cells, nullptr, &n.borders, nullptr, nullptr);
    },
    MMG3D_Set_tetrahedra,
    MMG3D_Set_triangles,
    MMG3D_Get_tetrahedra,
    MMG3D_Get_triangles,
    MMG3D_Set_requiredTetrahedron,
    MMG3D_Set_requiredTriangle,
    MMG3D_mmg3dlib,
    MMG3D_mmg3dls,
    SHARED_FUNCTIONS(MMG3D)};

/// Mmg numbers from 1.
template <class To, class From>
std::vector<To> shifted(const std::vector<From>& numbers, int shift) {
    std::vector<To> result;
    result.reserve(numbers.size());
    for (const From number : numbers) result.push_back(static_cast<To>(number + shift));
    return result;
}

class MmgRun {
public:
    explicit MmgRun(const MmgProgram& program) : program_(program) {}

    bool remesh(MeshData& mesh, const MmgJob& job) {
        if (!program_.start(MMG5_ARG_start, MMG5_ARG_ppMesh, &mesh_, MMG5_ARG_ppMet, &metric_, MMG5_ARG_ppLs, &level_,
                            MMG5_ARG_end))
            return false;
        if (!set_parameters(job) || !set_mesh(mesh) || !set_required(job) || !set_local_sizes(job) ||
            !set_field(metric_, job.metric) || !set_field(level_, job.level_set))
            return false;
        const int status =
            job.level_set.empty() ? program_.remesh(mesh_, metric_) : program_.cut_and_remesh(mesh_, level_, metric_);
        return status == MMG5_SUCCESS && get_mesh(mesh);
    }

private:
    bool set_parameters(const MmgJob& job) const {
        std::size_t known = 0;
        for (const auto& [name, number, is_real] : program_.parameters) {
            const auto given = job.parameters.find(name);
            if (given == job.parameters.end()) continue;
            ++known;
            if (!(is_real ? program_.set_real(mesh_, metric_, number, given->second)
                          : program_.set_whole(mesh_, metric_, number, static_cast<MMG5_int>(given->second))))
                return false;
        }
        if (known != job.parameters.size()) std::puts("an option does not apply to this kind of mesh");
        return known == job.parameters.size();
    }

    bool set_mesh(const MeshData& mesh) const {
        std::vector<double> coordinates;
        for (const Point& vertex : mesh.vertices)
            for (int axis = 0; axis < mesh.space_dimension; ++axis) coordinates.push_back(vertex[axis]);
        const auto set = [&](auto function, const std::vector<Index>& corners, const std::vector<int>& labels) {
            return labels.empty() ||
                   function(mesh_, shifted<MMG5_int>(corners, 1).data(), shifted<MMG5_int>(labels, 0).data());
        };
        return program_.set_counts(mesh_, {MMG5_int(mesh.vertices.size()), MMG5_int(mesh.regions.size()),
                                           MMG5_int(mesh.border_labels.size())}) &&
               program_.set_vertices(mesh_, coordinates.data(), nullptr) &&
               set(program_.set_cells, mesh.cells, mesh.regions) &&
               set(program_.set_borders, mesh.borders, mesh.border_labels);
    }

    bool set_required(const MmgJob& job) const {
        const auto require = [&](auto function, const std::vector<Index>& numbers) {
            return std::ranges::all_of(numbers, [&](Index number) { return function(mesh_, number + 1) != 0; });
        };
        return require(program_.require_vertex, job.required_vertices) &&
               require(program_.require_border, job.required_borders) &&
               require(program_.require_cell, job.required_cells);
    }

    bool set_local_sizes(const MmgJob& job) const {
        if (job.local_sizes.empty()) return true;
        return program_.set_whole(mesh_, metric_, program_.local_size_count, MMG5_int(job.local_sizes.size())) &&
               std::ranges::all_of(job.local_sizes, [&](const LocalSizes& local) {
                   return program_.set_local_sizes(mesh_, metric_, program_.local_size_entity, local.label,
                                                   local.min_size, local.max_size, local.distance) != 0;
               });
    }

    bool set_field(MMG5_pSol field, std::vector<double> values) const {
        if (values.empty()) return true;
        const std::size_t width = values.size() / mesh_->np;
        // Mmg stores the upper half of a tensor.
        if (width == 6)
            for (std::size_t first = 0; first < values.size(); first += width)
                std::swap(values[first + 2], values[first + 3]);
        return program_.size_field(mesh_, field, MMG5_Vertex, mesh_->np, width == 1 ? MMG5_Scalar : MMG5_Tensor) &&
               (width == 1 ? program_.set_scalars : program_.set_tensors)(field, values.data());
    }

    bool get_mesh(MeshData& mesh) const {
        MeshCounts counts;
        if (!program_.get_counts(mesh_, counts)) return false;
        std::vector<double> coordinates(std::size_t(counts.vertices) * mesh.space_dimension);
        if (!program_.get_vertices(mesh_, coordinates.data(), nullptr, nullptr, nullptr)) return false;
        mesh.vertices.assign(counts.vertices, {});
        for (std::size_t next = 0; Point & vertex : mesh.vertices)
            for (int axis = 0; axis < mesh.space_dimension; ++axis) vertex[axis] = coordinates[next++];
        const auto get = [&](auto function, std::size_t count, int width, auto& corners, auto& labels) {
            MmgNumbers their_corners(count * width), their_labels(count);
            if (count > 0 && !function(mesh_, their_corners.data(), their_labels.data(), nullptr)) return false;
            corners = shifted<Index>(their_corners, -1);
            labels = shifted<int>(their_labels, 0);
            return true;
        };
        return get(program_.get_cells, counts.cells, mesh.dimension + 1, mesh.cells, mesh.regions) &&
               get(program_.get_borders, counts.borders, mesh.dimension, mesh.borders, mesh.border_labels);
    }

    const MmgProgram& program_;
    MMG5_pMesh mesh_ = nullptr;
    MMG5_pSol metric_ = nullptr;
    MMG5_pSol level_ = nullptr;
};

bool remesh(MeshData& mesh, const MmgJob& job) {
    const MmgProgram& program = mesh.dimension == 3         ? solid_program
                                : mesh.space_dimension == 3 ? surface_program
                                                            : plane_program;
    return MmgRun(program).remesh(mesh, job);
}

} // namespace
} // namespace ritz

extern "C" const ritz::MmgModule ritz_mmg{ritz::remesh};
