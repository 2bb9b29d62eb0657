// Prints PETSc's objects, and writes and reads its files.
#include "modules/petsc/petsc_matrix.hpp"

namespace ritz {
namespace {

using OwnedViewer = Owned<PetscViewer, PetscViewerDestroy>;

OwnedViewer open_binary(const Communicator& ranks, const std::string& path, PetscFileMode mode) {
    OwnedViewer viewer;
    check(PetscViewerCreate(mpi_handle(ranks), viewer.place()));
    check(PetscViewerSetType(viewer, PETSCVIEWERBINARY));
    // The file beside it would hold options, and PETSc would follow them.
    check(PetscViewerBinarySetSkipInfo(viewer, PETSC_TRUE));
    check(PetscViewerBinarySetSkipOptions(viewer, PETSC_TRUE));
    check(PetscViewerFileSetMode(viewer, mode));
    check(PetscViewerFileSetName(viewer, path.c_str()));
    return viewer;
}

} // namespace

void view_object(const Communicator& ranks, PetscObject object, const PetscView& how) {
    if (how.format == "binary") return check(PetscObjectView(object, open_binary(ranks, how.path, FILE_MODE_WRITE)));
    OwnedViewer viewer;
    check(PetscViewerASCIIOpen(mpi_handle(ranks), how.path.empty() ? "stdout" : how.path.c_str(), viewer.place()));
    check(PetscViewerPushFormat(viewer, how.format == "info"     ? PETSC_VIEWER_ASCII_INFO
                                        : how.format == "matlab" ? PETSC_VIEWER_ASCII_MATLAB
                                                                 : PETSC_VIEWER_DEFAULT));
    check(PetscObjectView(object, viewer));
    check(PetscViewerPopFormat(viewer));
    check(PetscViewerFlush(viewer));
}

DistributedPtr<PetscScalar> load_petsc_matrix(CommunicatorPtr ranks, const std::string& path) {
    OwnedMatrix matrix;
    together(*ranks, [&] {
        check(MatCreate(mpi_handle(*ranks), matrix.place()));
        check(MatSetType(matrix, MATAIJ));
        check(MatLoad(matrix, open_binary(*ranks, path, FILE_MODE_READ)));
    });
    return std::make_shared<PetscMatrix>(std::move(ranks), std::move(matrix));
}

} // namespace ritz
