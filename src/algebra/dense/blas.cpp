#include "algebra/dense/blas.hpp"

#include "base/error.hpp"
#include "base/platform/memory.hpp"

#include <cstdlib>
#include <dlfcn.h>

namespace ritz {
namespace {

/// While it lives, a variable that the user has not set is 1. OpenBLAS reads its number of threads once, as it is
/// loaded, and has no other way to be told.
class OneThread {
public:
    explicit OneThread(const char* variable) : added_(std::getenv(variable) == nullptr ? variable : nullptr) {
        if (added_ != nullptr) setenv(added_, "1", 0);
    }
    OneThread(const OneThread&) = delete;
    OneThread& operator=(const OneThread&) = delete;
    ~OneThread() {
        if (added_ != nullptr) unsetenv(added_);
    }

private:
    const char* added_;
};

const BlasModule& blas_module() {
    static const auto& module = load_module<BlasModule>("blas");
    return module;
}

void require_room_for_buffer(std::size_t code_size) {
    constexpr std::size_t buffer_size = 130 << 20;
    if (!platform::has_room_for(buffer_size, code_size))
        throw Error("the limit on memory leaves no room for the 136 MB that the BLAS reserves",
                    "raise the limit, or use `solver=CG` or `solver=GMRES`");
}

/// The OpenMP build of OpenBLAS maps a buffer for each of OpenMP's threads as it is loaded.
void load_under_cap() {
    constexpr std::size_t code_size = 56 << 20;
    require_room_for_buffer(code_size);
    // OpenMP itself, which a host may use, must not see the variable.
    dlopen("libgomp.so.1", RTLD_LAZY);
    const OneThread quiet("OMP_NUM_THREADS");
    blas_module();
}

void map_buffer() {
    void* const library = dlopen("libopenblas.so.0", RTLD_LAZY | RTLD_NOLOAD);
    void* const cholesky = library != nullptr ? dlsym(library, "dpotrf_") : nullptr;
    if (cholesky == nullptr) return;
    require_room_for_buffer(0);
    const BlasTurn turn(1);
    int one = 1;
    int status = 0;
    double entry = 1;
    reinterpret_cast<void (*)(const char*, int*, double*, int*, int*)>(cholesky)("L", &one, &entry, &one, &status);
}

void load_blas() {
    const OneThread quiet("OPENBLAS_NUM_THREADS");
    if (is_memory_capped()) {
        load_under_cap();
        map_buffer();
    }
    blas_module();
}

} // namespace

bool is_memory_capped() {
    return platform::is_memory_capped();
}

void start_blas() {
    [[maybe_unused]] static const bool loaded = (load_blas(), true);
}

BlasTurn::BlasTurn(int threads) : module_(blas_module()), entered_(module_.enter(threads)) {}

} // namespace ritz
