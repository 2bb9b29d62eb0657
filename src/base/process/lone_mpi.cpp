#include "base/process/lone_mpi.hpp"

#include <cstdlib>
#include <exception>

namespace ritz {
namespace {

template <class... Parent>
bool try_to_make(std::optional<TemporaryFolder>& folder, const Parent&... parent) try {
    folder.emplace(parent...);
    return true;
} catch (const std::exception&) {
    return false;
}

} // namespace

LoneMpiSettings::LoneMpiSettings() {
    suggest("OMPI_MCA_pml", "ob1");
    suggest("OMPI_MCA_btl", "self");
    suggest("OMPI_MCA_opal_signal", "");
    suggest("OMPI_MCA_accelerator", "null");
    suggest("OMPI_MCA_ess_singleton_isolated", "1");
    suggest("OMPI_MCA_orte_create_session_dirs", "0");
    suggest("HWLOC_PLUGINS_PATH", "");
    // Safe mode allows a folder in the working one alone.
    if (try_to_make(session_) || try_to_make(session_, std::string("."))) set("TMPDIR", session_->path().c_str());
}

LoneMpiSettings::~LoneMpiSettings() {
    for (const auto& [name, value] : earlier_) value ? setenv(name, value->c_str(), 1) : unsetenv(name);
}

void LoneMpiSettings::suggest(const char* name, const char* value) {
    if (std::getenv(name) == nullptr) set(name, value);
}

void LoneMpiSettings::set(const char* name, const char* value) {
    earlier_.emplace_back(name, std::nullopt);
    if (const char* earlier = std::getenv(name)) earlier_.back().second = earlier;
    setenv(name, value, 1);
}

} // namespace ritz
