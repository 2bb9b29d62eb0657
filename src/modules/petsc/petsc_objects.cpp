#include "modules/petsc/petsc_objects.hpp"

#include <algorithm>

namespace ritz {
namespace {

PetscErrorCode keep_message(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                            PetscErrorCode code, PetscErrorType type, const char* message, void* /*context*/) {
    if (type == PETSC_ERROR_INITIAL && message != nullptr) petsc_process().message = message;
    return code;
}

std::size_t local_size(Vec vector) {
    PetscInt size = 0;
    check(VecGetLocalSize(vector, &size));
    return size;
}

} // namespace

PetscProcess& petsc_process() {
    static PetscProcess process;
    return process;
}

void collect_petsc_errors() {
    PetscPushErrorHandler(keep_message, nullptr);
}

void check(PetscErrorCode code) {
    if (code == 0) return;
    std::string message = std::exchange(petsc_process().message, {});
    if (petsc_process().failure) std::rethrow_exception(std::exchange(petsc_process().failure, nullptr));
    if (const char* general = nullptr; message.size() <= 1 && PetscErrorMessage(code, &general, nullptr) == 0)
        message = general != nullptr ? general : fmt::format("error {}", static_cast<int>(code));
    fail("PETSc failed: {}", message);
}

MPI_Comm mpi_handle(const Communicator& ranks) {
    return MPI_Comm_f2c(petsc_process().mpi->portable_handle(ranks));
}

void together(const Communicator& ranks, const std::function<void()>& action) {
    petsc_process().mpi->meet(ranks);
    try {
        action();
    } catch (const std::exception& error) {
        petsc_process().mpi->meet_after_error(ranks, error.what());
        throw;
    }
}

PetscErrorCode guarded(const Communicator& ranks, const std::function<void()>& action) {
    try {
        action();
        petsc_process().mpi->meet(ranks);
        return {};
    } catch (...) {
        petsc_process().failure = std::current_exception();
        return PETSC_ERR_USER;
    }
}

OwnedVector vector_over(const Communicator& ranks, std::span<const PetscScalar> entries, int block_size) {
    OwnedVector vector;
    check(VecCreateMPIWithArray(mpi_handle(ranks), block_size, std::ssize(entries), PETSC_DECIDE, entries.data(),
                                vector.place()));
    return vector;
}

OwnedVector vector_of(const Communicator& ranks, std::span<const PetscScalar> entries, int block_size) {
    OwnedVector vector;
    check(VecCreate(mpi_handle(ranks), vector.place()));
    check(VecSetSizes(vector, std::ssize(entries), PETSC_DETERMINE));
    check(VecSetBlockSize(vector, block_size));
    check(VecSetType(vector, VECSTANDARD));
    write_vector(vector, [&](std::span<PetscScalar> place) { std::ranges::copy(entries, place.begin()); });
    return vector;
}

std::vector<PetscScalar> entries_of(Vec vector) {
    if (vector == nullptr) return {};
    const PetscScalar* first = nullptr;
    check(VecGetArrayRead(vector, &first));
    std::vector<PetscScalar> entries(first, first + local_size(vector));
    check(VecRestoreArrayRead(vector, &first));
    return entries;
}

void write_vector(Vec vector, const std::function<void(std::span<PetscScalar>)>& fill) {
    // The vector is not held meanwhile, as `fill` may throw.
    std::vector<PetscScalar> entries(local_size(vector));
    fill(entries);
    PetscScalar* first = nullptr;
    check(VecGetArrayWrite(vector, &first));
    std::ranges::copy(entries, first);
    check(VecRestoreArrayWrite(vector, &first));
}

PetscInt first_of(const Communicator& ranks, PetscInt count) {
    PetscInt end = 0;
    MPI_Scan(&count, &end, 1, MPIU_INT, MPI_SUM, mpi_handle(ranks));
    return end - count;
}

} // namespace ritz
