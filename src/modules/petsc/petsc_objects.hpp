// PETSc's objects, options and error codes, in the terms of C++.
#pragma once

#include "base/communicator.hpp"
#include "base/team.hpp"
#include "parallel/mpi_module.hpp"

#include <petscsnes.h>
#include <utility>

namespace ritz {

static_assert(std::is_same_v<PetscScalar, double>, "the petsc module needs a PETSc with real scalars");

/// Like PETSc itself, it belongs to the process.
struct PetscProcess {
    const MpiModule* mpi = nullptr;
    /// Those of the command line.
    std::string options;
};
PetscProcess& petsc_process();

/// Makes PETSc keep its message for `check`, where it would print a trace on every rank.
void collect_petsc_errors();
/// Throws an Error with PETSc's message unless `code` is zero.
void check(PetscErrorCode code);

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

/// A vector of the matrix's layout that works on the caller's array.
OwnedVector vector_over(MPI_Comm ranks, std::span<const double> entries, int block_size);

/// The entries of a vector, for as long as it lives.
class VectorReader {
public:
    explicit VectorReader(Vec vector);
    VectorReader(const VectorReader&) = delete;
    VectorReader& operator=(const VectorReader&) = delete;
    ~VectorReader() { VecRestoreArrayRead(vector_, &first_); }

    std::span<const double> entries() const { return {first_, static_cast<std::size_t>(size_)}; }

private:
    Vec vector_;
    const double* first_ = nullptr;
    PetscInt size_ = 0;
};

/// Options that belong to one matrix and its solvers.
class OptionTable {
public:
    /// `overriding` is inserted again after every addition.
    explicit OptionTable(std::string overriding);

    void add(const std::string& options);
    /// Empty if it is not given. The name has no dash.
    std::string find(const std::string& prefix, const std::string& name) const;
    void set(const std::string& prefix, const std::string& name, const std::string& value);
    void remove(const std::string& prefix, const std::string& name);
    std::vector<std::string> unused() const;

    /// PETSc reads this table, and not its global one, for as long as a Use lives. Uses may nest.
    class Use {
    public:
        explicit Use(OptionTable& table);
        Use(const Use&) = delete;
        Use& operator=(const Use&) = delete;
        ~Use();

    private:
        OptionTable& table_;
    };

private:
    Owned<PetscOptions, PetscOptionsDestroy> options_;
    std::string overriding_;
    int uses_ = 0;
};

} // namespace ritz
