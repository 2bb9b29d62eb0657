// The environment in which MPI may start in a process that runs alone, as some libraries make it do.
#pragma once

#include "base/files/temporary_folder.hpp"

#include <optional>
#include <vector>

namespace ritz {

/// While this lives, Open MPI is kept from starting a daemon, opening sockets, probing devices and leaving files.
class LoneMpiSettings {
public:
    LoneMpiSettings();
    LoneMpiSettings(const LoneMpiSettings&) = delete;
    LoneMpiSettings& operator=(const LoneMpiSettings&) = delete;
    ~LoneMpiSettings();

    /// A user's own choice stands.
    void suggest(const char* name, const char* value);

private:
    void set(const char* name, const char* value);

    /// Open MPI 5 cannot start without making a folder, which it then has no use for.
    std::optional<TemporaryFolder> session_;
    std::vector<std::pair<const char*, std::optional<std::string>>> earlier_;
};

} // namespace ritz
