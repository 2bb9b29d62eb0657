// One use of Gmsh. Gmsh keeps its models and options in globals, so uses take turns and each starts afresh.
#pragma once

#include "modules/gmsh/process_state.hpp"

#include <mutex>
#include <string>
#include <vector>

namespace ritz {

/// While one exists, Gmsh is ready, silent, single-threaded and holds an empty model. It reports errors through
/// error() and does not throw them, as an exception inside its parallel regions would end the process.
class GmshSession {
public:
    GmshSession();
    GmshSession(const GmshSession&) = delete;
    GmshSession& operator=(const GmshSession&) = delete;
    ~GmshSession();

    /// The first error that Gmsh has reported since this was made, or an empty string.
    std::string error() const;
    std::vector<std::string> warnings() const;

private:
    std::unique_lock<std::mutex> turn_;
    ProcessState host_;
};

} // namespace ritz
