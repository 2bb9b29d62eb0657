#include "modules/petsc/petsc_objects.hpp"

#include "base/error.hpp"

#include <array>

namespace ritz {
namespace {

std::string& last_message() {
    static std::string message;
    return message;
}

PetscErrorCode keep_message(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                            PetscErrorCode code, PetscErrorType type, const char* message, void* /*context*/) {
    if (type == PETSC_ERROR_INITIAL && message != nullptr) last_message() = message;
    return code;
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
    std::string message = std::exchange(last_message(), {});
    if (const char* general = nullptr; message.size() <= 1 && PetscErrorMessage(code, &general, nullptr) == 0)
        message = general != nullptr ? general : fmt::format("error {}", code);
    fail("PETSc failed: {}", message);
}

OwnedVector vector_over(MPI_Comm ranks, std::span<const double> entries, int block_size) {
    OwnedVector vector;
    check(VecCreateMPIWithArray(ranks, block_size, std::ssize(entries), PETSC_DECIDE, entries.data(), vector.place()));
    return vector;
}

VectorReader::VectorReader(Vec vector) : vector_(vector) {
    check(VecGetLocalSize(vector, &size_));
    check(VecGetArrayRead(vector, &first_));
}

OptionTable::OptionTable(std::string overriding) : overriding_(std::move(overriding)) {
    check(PetscOptionsCreate(options_.place()));
    add({});
}

void OptionTable::add(const std::string& options) {
    check(PetscOptionsInsertString(options_, options.c_str()));
    check(PetscOptionsInsertString(options_, overriding_.c_str()));
}

std::string OptionTable::find(const std::string& prefix, const std::string& name) const {
    std::array<char, 256> value{};
    PetscBool found = PETSC_FALSE;
    check(PetscOptionsGetString(options_, nullptr, ("-" + prefix + name).c_str(), value.data(), value.size(), &found));
    return value.data();
}

void OptionTable::set(const std::string& prefix, const std::string& name, const std::string& value) {
    check(PetscOptionsSetValue(options_, ("-" + prefix + name).c_str(), value.c_str()));
}

void OptionTable::remove(const std::string& prefix, const std::string& name) {
    check(PetscOptionsClearValue(options_, ("-" + prefix + name).c_str()));
}

std::vector<std::string> OptionTable::unused() const {
    PetscInt count = 0;
    char** names = nullptr;
    check(PetscOptionsLeftGet(options_, &count, &names, nullptr));
    std::vector<std::string> copies(names, names + count);
    check(PetscOptionsLeftRestore(options_, &count, &names, nullptr));
    return copies;
}

OptionTable::Use::Use(OptionTable& table) : table_(table) {
    // PETSc's stack is a list through the tables themselves, so none may be on it twice.
    if (table.uses_++ == 0) check(PetscOptionsPush(table.options_));
}

OptionTable::Use::~Use() {
    if (--table_.uses_ == 0) PetscOptionsPop();
}

} // namespace ritz
