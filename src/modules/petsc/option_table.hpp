// The options of one solver, apart from those of all others.
#pragma once

#include "modules/petsc/petsc_objects.hpp"

namespace ritz {

class OptionTable {
public:
    /// Later ones win. Those of the command line come after `options`, and before `last_options`.
    OptionTable(const std::vector<std::string>& options, const std::string& last_options);

    /// None if it is not given. Names have no dash.
    std::optional<std::string> find(const std::string& name) const;
    void set(const std::string& name, const std::string& value);
    void set_default(const std::string& name, const std::string& value);
    /// Unless another package is named, the factorisation of the solver with this prefix is MUMPS's. On one rank PETSc
    /// would take its own, which does not pivot.
    void prefer_mumps(const std::string& prefix);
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
    int uses_ = 0;
};

} // namespace ritz
