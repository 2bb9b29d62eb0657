// Loads the modules that link the BLAS, and shares it between interpreters and their host.
#pragma once

#include "base/process/module.hpp"

namespace ritz {

/// Whether the process has a limit on its address space or its data.
bool is_memory_capped();

/// Loads the BLAS, once, without threads: they would spin on the cores that ours need, and a large factorisation asks
/// for them later. OpenBLAS maps a buffer for each thread, and tries for ever if it cannot. Under a cap, this has it
/// map the calling thread's at once, or throws an Error.
void start_blas();

struct BlasModule {
    /// `leave` takes what `enter` gave, on the same thread.
    int (*enter)(int threads);
    void (*leave)(int entered);
};

/// Held around calls that reach the BLAS, and never while a script runs or another turn is taken. It waits for other
/// threads' turns if this BLAS cannot serve two at once, and leaves the numbers of threads as it found them.
class BlasTurn {
public:
    /// Zero asks for no particular number of threads.
    explicit BlasTurn(int threads = 0);
    BlasTurn(const BlasTurn&) = delete;
    BlasTurn& operator=(const BlasTurn&) = delete;
    ~BlasTurn() { module_.leave(entered_); }

private:
    const BlasModule& module_;
    int entered_;
};

template <class Interface>
const Interface& load_blas_module(const char* module) {
    start_blas();
    static const Interface& interface = load_module<Interface>(module);
    return interface;
}

} // namespace ritz
