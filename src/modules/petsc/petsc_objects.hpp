// PETSc's objects, error codes and collective calls, in the terms of C++.
#pragma once

#include "base/team.hpp"
#include "parallel/mpi_module.hpp"

#include <petscksp.h>
#include <utility>

namespace ritz {

static_assert(std::is_same_v<PetscReal, double>, "Ritz needs a PETSc in double precision");

/// Like PETSc itself, it belongs to the process.
struct PetscProcess {
    const MpiModule* mpi = nullptr;
    /// Those of the command line.
    std::string options;
    /// Of the error on its way. An exception cannot pass through PETSc, so it waits here.
    std::string message;
    std::exception_ptr failure;
    bool is_preconditioning = false;
};
PetscProcess& petsc_process();

/// Makes PETSc keep its message for `check`, where it would print a trace on every rank.
void collect_petsc_errors();
/// Unless `code` is zero, throws what a callback threw, or else an Error with PETSc's message.
void check(PetscErrorCode code);

MPI_Comm mpi_handle(const Communicator& ranks);

/// Runs collective calls. PETSc would wait for ever for a rank that does not come, or that leaves by an error.
void together(const Communicator& ranks, const std::function<void()>& action);
/// Runs what PETSc calls back, on all of `ranks`.
PetscErrorCode guarded(const Communicator& ranks, const std::function<void()>& action);

template <class Object, PetscErrorCode (*destroy)(Object*)>
class Owned {
public:
    Owned() = default;
    Owned(Owned&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
    Owned& operator=(Owned&& other) noexcept {
        std::swap(object_, other.object_);
        return *this;
    }
    /// Destroying is collective, so a rank that is failing lets the object go.
    ~Owned() {
        if (object_ != nullptr && !is_failing()) destroy(&object_);
    }

    operator Object() const { return object_; }
    /// For PETSc to create it.
    Object* place() { return &object_; }

private:
    Object object_ = nullptr;
};

using OwnedVector = Owned<Vec, VecDestroy>;
using OwnedMatrix = Owned<Mat, MatDestroy>;

/// A vector that works on the caller's array, and one with entries of its own.
OwnedVector vector_over(const Communicator& ranks, std::span<const PetscScalar> entries, int block_size = 1);
OwnedVector vector_of(const Communicator& ranks, std::span<const PetscScalar> entries, int block_size = 1);

/// Empty for a null vector.
std::vector<PetscScalar> entries_of(Vec vector);
/// `fill` is given the vector's entries.
void write_vector(Vec vector, const std::function<void(std::span<PetscScalar>)>& fill);

/// The number of this rank's first item, if each has `count`.
PetscInt first_of(const Communicator& ranks, PetscInt count);

} // namespace ritz
