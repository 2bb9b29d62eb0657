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

/// The messages that start with `prefix`, without it.
std::vector<std::string> logged(std::string_view prefix) {
    std::vector<std::string> log;
    gmsh::logger::get(log);
    std::erase_if(log, [&](const std::string& line) { return !line.starts_with(prefix); });
    for (std::string& line : log) line.erase(0, prefix.size());
    return log;
}

} // namespace

GmshSession::GmshSession() : turn_(gmsh_mutex()) {
    constexpr bool read_configuration_files = false;
    constexpr int errors_and_warnings = 2;
    gmsh::initialize(0, nullptr, read_configuration_files);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.Verbosity", errors_and_warnings);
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
    const std::vector<std::string> errors = logged("Error: ");
    return errors.empty() ? std::string() : errors.front();
}

std::vector<std::string> GmshSession::warnings() const {
    return logged("Warning: ");
}

} // namespace ritz
