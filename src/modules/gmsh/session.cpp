#include "modules/gmsh/session.hpp"

#include <gmsh.h>
#include <string_view>
#include <vector>

namespace ritz {
namespace {

std::mutex& gmsh_mutex() {
    static std::mutex mutex;
    return mutex;
}

} // namespace

GmshSession::GmshSession() : turn_(gmsh_mutex()) {
    constexpr bool read_configuration_files = false;
    gmsh::initialize(0, nullptr, read_configuration_files);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.Verbosity", 1);
    gmsh::option::setNumber("General.AbortOnError", 0);
    gmsh::option::setNumber("General.NumThreads", 1);
    gmsh::logger::start();
}

GmshSession::~GmshSession() {
    gmsh::logger::stop();
    gmsh::clear();
    gmsh::finalize();
}

std::string GmshSession::error() const {
    constexpr std::string_view prefix = "Error: ";
    std::vector<std::string> log;
    gmsh::logger::get(log);
    for (const std::string& line : log)
        if (line.starts_with(prefix)) return line.substr(prefix.size());
    return {};
}

} // namespace ritz
