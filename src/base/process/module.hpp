// Finds the parts of Ritz that live beside the program, and loads modules on first use.
#pragma once

#include <string>

namespace ritz {

/// The path of `relative` ("share/ritz/stdlib") in the build tree or installation that holds this program;
/// empty if it is not there.
std::string find_installed(const std::string& relative);

/// Loads lib/ritz/`module`.so, once, and returns its `extern "C"` symbol. Throws an Error that names the module
/// if it cannot. A module stays loaded until the process ends.
void* module_symbol(const std::string& module, const char* symbol);

/// A module exports one constant table of functions, as `extern "C" const Interface ritz_NAME`.
template <class Interface>
const Interface& load_module(const char* module) {
    return *static_cast<const Interface*>(module_symbol(module, (std::string("ritz_") + module).c_str()));
}

} // namespace ritz
