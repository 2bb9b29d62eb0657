// The plugins `PETSc` and `PETSc-complex`.
#include "builtins/petsc/petsc_names.hpp"

#include "builtins/petsc/topics.hpp"
#include "compile/compiler.hpp"
#include "parallel/job.hpp"

#include <sstream>

namespace ritz {
namespace {

/// Calls `action` with the module of the script's scalars.
template <class Action>
auto with_petsc(Session& session, const Action& action) {
    return session.job->needs_complex_petsc ? action(petsc<Complex>(session)) : action(petsc<double>(session));
}

void declare_process(MpiNames& names) {
    names.function("HasType(kind, name)", "Whether PETSc has this \"KSP\", \"PC\" or \"MATSOLVER\".",
                   [](Session& session, const std::string& kind, const std::string& name) {
                       return with_petsc(session, [&](const auto& module) { return module.has_type(kind, name); });
                   });
    names.function("PetscMemoryGetCurrentUsage()", "The bytes of memory that this rank holds.",
                   [](Session& session) { return petsc<double>(session).resident_bytes(); });
    names.function("PetscLogStagePush(name)", "Starts a stage, which `-log_view` times by itself.",
                   [](Session& session, const std::string& name) {
                       with_petsc(session, [&](const auto& module) { module.push_stage(name); });
                   });
    names.function("PetscLogStagePop()", "Ends the last stage.",
                   [](Session& session) { with_petsc(session, [](const auto& module) { module.pop_stage(); }); });
}

} // namespace

Overload& needing_complex_petsc(Overload& overload) {
    overload.instantiate = [inner = std::move(overload.instantiate)](const Call& call) {
        call.session.job->needs_complex_petsc = true;
        return inner(call);
    };
    return overload;
}

NumberingPtr plain_numbering(const CommunicatorPtr& ranks, Integer count) {
    if (count < 0 || count > std::numeric_limits<Index>::max()) fail("a `Mat` cannot have {} rows or columns", count);
    return std::make_shared<const Numbering>(ranks, static_cast<Index>(count));
}

void warn_of_unused(Session& session, const PetscOutcome& outcome, const Options& options, std::string_view kind) {
    std::istringstream words(options.get<std::string>("sparams", ""));
    std::string names;
    for (std::string word; words >> word;)
        if (const std::string name = word.substr(1);
            name.starts_with(kind) && std::ranges::count(outcome.unused_options, name) > 0)
            names += " " + word;
    if (!names.empty() && session.job->world()->rank() == 0)
        session.warn("PETSc had no use for these options of `sparams=`:" + names);
}

void declare_petsc(Library& library) {
    MpiNames names(library);
    library.topic("PETSc");
    for (const char* plugin : {"PETSc", "PETSc-complex", "SLEPc", "SLEPc-complex"}) library.plugin(plugin);
    declare_mat_construction(names);
    declare_interpolation_mat(names);
    declare_mat_blocks(names);
    declare_mat_algebra(names);
    declare_petsc_vectors(names);
    declare_mat_solvers(names);
    declare_outer_solvers(names);
    declare_spectra(names);
    declare_petsc_views(names);
    declare_process(names);
}

} // namespace ritz
