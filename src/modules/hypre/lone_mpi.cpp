#include "modules/hypre/lone_mpi.hpp"

#include "base/temporary_folder.hpp"

#include <cstdlib>
#include <mpi.h>
#include <optional>
#include <vector>

namespace ritz {
namespace {

/// Changes to the environment, which last as long as this does.
class Variables {
public:
    Variables() = default;
    Variables(const Variables&) = delete;
    Variables& operator=(const Variables&) = delete;
    ~Variables() {
        for (const auto& [name, value] : earlier_) value ? setenv(name, value->c_str(), 1) : unsetenv(name);
    }

    void set(const char* name, const char* value) {
        earlier_.emplace_back(name, std::nullopt);
        if (const char* earlier = std::getenv(name)) earlier_.back().second = earlier;
        setenv(name, value, 1);
    }

    /// A user's own choice stands.
    void suggest(const char* name, const char* value) {
        if (std::getenv(name) == nullptr) set(name, value);
    }

private:
    std::vector<std::pair<const char*, std::optional<std::string>>> earlier_;
};

/// Safe mode allows one in the working folder alone.
[[maybe_unused]] TemporaryFolder session_folder() {
    try {
        return {};
    } catch (const std::exception&) {
        return TemporaryFolder(".");
    }
}

} // namespace

void start_lone_mpi() {
    int started = 0;
    MPI_Initialized(&started);
    if (started != 0) return;
    Variables variables;
    variables.suggest("OMPI_MCA_pml", "ob1");
    variables.suggest("OMPI_MCA_btl", "self");
    variables.suggest("OMPI_MCA_opal_signal", "");
    variables.suggest("HWLOC_PLUGINS_PATH", "");
#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION >= 5
    variables.suggest("OMPI_MCA_osc", "sm");
    variables.suggest("OMPI_MCA_coll", "basic,self,libnbc");
    variables.suggest("OMPI_MCA_accelerator", "null");
    // It cannot start without making a folder, which it then has no use for.
    const TemporaryFolder session = session_folder();
    variables.set("TMPDIR", session.path().c_str());
#else
    variables.suggest("OMPI_MCA_osc", "pt2pt");
    variables.suggest("OMPI_MCA_ess_singleton_isolated", "1");
    variables.suggest("OMPI_MCA_orte_create_session_dirs", "0");
#endif
    int granted = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &granted);
}

} // namespace ritz
