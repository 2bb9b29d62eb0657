// Loads the modules that link OpenBLAS.
#pragma once

#include "base/module.hpp"

namespace ritz {

/// While one lives, an OpenBLAS that is loaded starts no threads. They would spin on the cores that ours need; a
/// large factorisation asks for them later.
class QuietBlasStart {
public:
    QuietBlasStart();
    QuietBlasStart(const QuietBlasStart&) = delete;
    QuietBlasStart& operator=(const QuietBlasStart&) = delete;
    ~QuietBlasStart();

private:
    bool changed_environment_;
};

template <class Interface>
const Interface& load_blas_module(const std::string& module) {
    static const Interface& interface = (QuietBlasStart(), load_module<Interface>(module));
    return interface;
}

} // namespace ritz
