#include "syntax/missing.hpp"

#include <algorithm>

namespace ritz {
namespace {

constexpr std::string_view forms = "problem solve varf set";
constexpr std::string_view own_options = "`ritz --doc`, with the function's name, lists the options that it has";

// When Ritz gains one of these, its word goes from here: a test fails until it does.
constexpr MissingFeature features[] = {
    // Whole subjects.
    {.advice = "Ritz has no boundary element method",
     .plugins = "bem RadiativeTransfer_htool",
     .includes = "cobrameshcavity.idp",
     .types = "HMatrix BemKernel BemPotential",
     .names = "BEM POT int1dx1d int1dx2d int2dx1d int2dx2d intNxN CoherentGlobalMesh buildcobramesh",
     .owners = forms,
     .options = "compressor eta initialclustering maxblocksize minclustersize minsourcedepth mintargetdepth"},
    {.advice = "Ritz leaves out hpddm; `load \"PETSc\"` and its `Mat` solve on many ranks",
     .plugins = "hpddm hpddm_substructuring",
     .includes = "macro_ddm_substructuring.idp",
     .types = "schwarz bdd MatIS",
     .names =
         "AttachCoarseOperator attachCoarseOperator DestroyRecycling destroyRecycling IterativeMethod dmv getOption "
         "isSetOption OriginalNumbering originalNumbering buildSkeleton buildSubstructuring "
         "buildSubstructuringWithPartitioning partitionSubstructuring"},
    {.advice = "Ritz leaves out ffddm; `load \"PETSc\"` and its `Mat` solve on many ranks",
     .includes = "ffddm.idp ffddm_coarsemeshCS.idp ffddm_functions.idp ffddm_geneoCS.idp ffddm_geneoCS_3rdlvl.idp "
                 "ffddm_geneoCS_saddlepoint.idp ffddm_parameters.idp ffddm_partitioning.idp",
     .names =
         "ffddmbuild ffddmbuildDmesh ffddmbuildDfespace ffddmbuildrhs ffddmsetup ffddmsetupOperator "
         "ffddmsetupPrecond ffddmcoarsemeshsetup ffddmgeneosetup ffddmset ffddmplot "
         "ffddmbuildAug ffddmbuildEdge ffddmbuildNested ffddmbuildDmeshAug ffddmbuildDmeshNested ffddmbuildDfespaceAug "
         "ffddmbuildDfespaceEdge ffddmbuildDfespaceNested"},

    // Parallel runs and solvers.
    {.advice = "docs/petsc.md and docs/distributed.md say what Ritz has of PETSc and of macro_ddm.idp",
     .types = "DM",
     .names = "ChangeSchur changeSchur hasType augmentation PetscInitialized periodicity buildOverlapEdgePeriodic "
              "buildOverlapEdgePeriodicRecursive"},
    {.advice = "docs/parallel.md says what Ritz has of MPI", .names = "mpiAnyTag mpiMAXLOC mpiMINLOC splitComm"},
    {.advice = "remove it: Ritz's own direct solver is the default",
     .plugins = "NewSolver MUMPS_FreeFem hipre_FreeFem hips_FreeFem parms_FreeFem real_SuperLU_DIST_FreeFem "
                "real_pastix_FreeFem"},
    {.advice = "`--threads` sets the number of threads", .names = "ompsetnumthreads ompgetnumthreads ompgetmaxthreads"},
    {.advice = "docs/solvers.md lists the solvers' options",
     .owners = forms,
     .options = "kerneldim kerneln kernelt smap bmat cadna"},
    {.advice = "`cmaes` and `nloptMLSL` search for a global minimum", .plugins = "lgbmo", .names = "bmo"},
    {.advice = "give the parameters as options", .owners = "cmaes cmaesMPI", .options = "paramFile"},
    {.advice = "a `matrix` grows as its entries are set", .types = "mapmatrix Cmapmatrix"},

    // Meshes.
    {.advice = "`mmg3d` and `mmgs` adapt a mesh on one rank",
     .plugins = "parmmg mmg3d mmg3d-v4.0 freeyams",
     .names = "parmmg3d ParMmgCommunicators ParMmgCreateCommunicators createParMmgCommunicators mmg3dv4 freeyams"},
    {.advice = "`tetg` fills a surface, and `gmshload3` meshes a `.geo` file",
     .plugins = "netgen",
     .names = "netg netgstl netgload"},
    {.advice = "`adaptmesh` and `MetricPk` make anisotropic meshes", .plugins = "FreeFemQA", .names = "MeshGenQA"},
    {.advice = "keep its number in an `int`, and write `Th[k]` or `Th(i)`", .types = "element vertex"},
    {.advice = "docs/meshes.md and docs/adaptation.md say what Ritz has for meshes",
     .names = "BorderIntersect Dichotomy checkdist imaxKP1 iminKP1"},
    {.advice = own_options, .owners = "adaptmesh", .options = "warning"},
    {.advice = own_options, .owners = "extract", .options = "ridgeangle"},
    {.advice = own_options, .owners = "deplacement", .options = "boolsurface"},
    {.advice = own_options, .owners = "projection", .options = "outside"},
    {.advice = own_options, .owners = "mmg2d mmg3d", .options = "lag"},
    {.advice = own_options, .owners = "tetg", .options = "addpointlist metric"},
    {.advice = own_options, .owners = "tetgtransfo", .options = "mesuremesh"},
    {.advice = own_options, .owners = "tetgreconstruction", .options = "metric holelist nbofholes facetcl nboffacetcl"},

    // Elements and integrals.
    {.advice = "docs/assembly.md lists the finite elements",
     .plugins = "Element_P3pnc_3d",
     .names = "P3pnc3d Morley3d Edge03ds0 Edge13ds0 Edge23ds0"},
    {.advice = "`QF1`, `QF2` and `QF3` make a rule from a table", .names = "QF1d QF2d QF3d"},
    {.advice = "docs/forms.md describes the integrals, and `MatUpWind1` gives finite volumes",
     .plugins = "MatD-VFP0 Helmholtz_FD",
     .names = "intallVFedges intallBE0d MatVFD MatVFM01 OrderVF SlopeLimiterVF HelmholtzFD",
     .owners = "int1d int2d int3d intalledges intallfaces",
     .options = "binside mortar"},

    // Files.
    {.advice = "`savevtk` saves meshes and fields for ParaView",
     .plugins = "iohdf5 DxWriter VTK_writer VTK_writer_3d",
     .types = "DxWriter VtkWriter",
     .names = "savehdf5sol Dxaddmesh Dxaddsol2ts Dxaddtimeseries Vtkaddmesh Vtkaddscalar"},
    {.advice = "`plot` writes a PDF file with `pdf=`", .plugins = "plotPDF", .names = "plotPDF"},
    {.advice = "`plyloadS` reads a surface, and `checkmesh` mends it",
     .names = "plyload3 plyloadL",
     .owners = "plyloadS",
     .options = "cleanmesh precisvertice removeduplicate swap"},
    {.advice = "read the file with `ifstream`",
     .plugins = "pcm2rnm geophysics marmousi2",
     .types = "BPSalt Crustal Marmousi Overthrust",
     .names = "readpcm LoadFlag"},
    {.advice = "programs can exchange data through files, or `load \"pipe\"`",
     .plugins = "ff-mmap-semaphore",
     .types = "Pmmap Psemaphore",
     .names = "trywait msync"},

    // The rest.
    {.advice = "write it as a `func`",
     .plugins = "BEC biofunc vortextools",
     .includes = "Heat3d.idp",
     .names = "BECtrap GPvortex GPvortices dxGPvortex dyGPvortex fmonod dfmonod BSp ZeroLines curvatureL smoothCurve "
              "uZero uZero2D zero3"},
    {.advice = "it shows how to write a plugin in C++, and Ritz cannot load those",
     .plugins = "myfunction myfunction2 funcTemplate addNewType function-PETSc"},
};

bool has_word(std::string_view list, std::string_view word) {
    for (std::size_t first = 0; first < list.size();) {
        const std::size_t end = std::min(list.find(' ', first), list.size());
        if (list.substr(first, end - first) == word) return true;
        first = end + 1;
    }
    return false;
}

std::optional<Diagnostic> look_up(std::string_view MissingFeature::* list, std::string_view word, Location place,
                                  std::string_view noun) {
    for (const MissingFeature& feature : features)
        if (has_word(feature.*list, word))
            return Diagnostic{place, fmt::format("FreeFEM's {}`{}` is not built into Ritz", noun, word),
                              std::string(feature.advice)};
    return std::nullopt;
}

} // namespace

std::span<const MissingFeature> missing_features() {
    return features;
}

std::optional<Diagnostic> missing_plugin(std::string_view name, Location place) {
    std::optional<Diagnostic> diagnostic = look_up(&MissingFeature::plugins, name, place, "plugin ");
    if (diagnostic) diagnostic->kind = ErrorKind::plugin;
    return diagnostic;
}

std::optional<Diagnostic> missing_include(std::string_view name, Location place) {
    return look_up(&MissingFeature::includes, name, place, "include file ");
}

std::optional<Diagnostic> missing_type(std::string_view name, Location place) {
    return look_up(&MissingFeature::types, name, place, "type ");
}

std::optional<Diagnostic> missing_name(std::string_view name, Location place) {
    return look_up(&MissingFeature::names, name, place, "");
}

std::optional<Diagnostic> missing_option(std::string_view owner, std::string_view name, Location place) {
    for (const MissingFeature& feature : features)
        if (has_word(feature.owners, owner) && has_word(feature.options, name))
            return Diagnostic{place, fmt::format("FreeFEM's option `{}=` is not built into Ritz", name),
                              std::string(feature.advice)};
    return std::nullopt;
}

} // namespace ritz
