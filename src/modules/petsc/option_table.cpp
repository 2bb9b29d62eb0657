#include "modules/petsc/option_table.hpp"

#include <array>

namespace ritz {

OptionTable::OptionTable(const std::vector<std::string>& options, const std::string& last_options) {
    check(PetscOptionsCreate(options_.place()));
    for (const std::string& text : options) check(PetscOptionsInsertString(options_, text.c_str()));
    check(PetscOptionsInsertString(options_, petsc_process().options.c_str()));
    check(PetscOptionsInsertString(options_, last_options.c_str()));

    constexpr std::string_view type = "pc_type";
    for (const std::string& name : unused())
        if (name.ends_with(type) && (find(name) == PCLU || find(name) == PCCHOLESKY))
            prefer_mumps(name.substr(0, name.size() - type.size()));
}

std::optional<std::string> OptionTable::find(const std::string& name) const {
    std::array<char, 256> value{};
    PetscBool found = PETSC_FALSE;
    check(PetscOptionsGetString(options_, nullptr, ("-" + name).c_str(), value.data(), value.size(), &found));
    return found == PETSC_TRUE ? std::optional<std::string>(value.data()) : std::nullopt;
}

void OptionTable::set(const std::string& name, const std::string& value) {
    check(PetscOptionsSetValue(options_, ("-" + name).c_str(), value.c_str()));
}

void OptionTable::set_default(const std::string& name, const std::string& value) {
    if (!find(name)) set(name, value);
}

void OptionTable::prefer_mumps(const std::string& prefix) {
    set_default(prefix + "pc_factor_mat_solver_type", MATSOLVERMUMPS);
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
