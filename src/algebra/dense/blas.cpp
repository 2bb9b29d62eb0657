#include "algebra/dense/blas.hpp"

#include "base/error.hpp"

#include <cstdlib>
#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>

namespace ritz {
namespace {

/// OpenBLAS reads it once, as it is loaded, and has no other way to be told.
constexpr const char* thread_variable = "OPENBLAS_NUM_THREADS";

void map_buffer() {
    void* const library = dlopen("libopenblas.so.0", RTLD_LAZY | RTLD_NOLOAD);
    void* const cholesky = library != nullptr ? dlsym(library, "dpotrf_") : nullptr;
    if (cholesky == nullptr) return;
    constexpr std::size_t buffer_size = 130 << 20;
    void* const trial = mmap(nullptr, buffer_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED)
        throw Error("the limit on memory leaves no room for the 136 MB that the BLAS reserves",
                    "raise the limit, or use `solver=CG` or `solver=GMRES`");
    munmap(trial, buffer_size);
    const BlasTurn turn(1);
    int one = 1;
    int status = 0;
    double entry = 1;
    reinterpret_cast<void (*)(const char*, int*, double*, int*, int*)>(cholesky)("L", &one, &entry, &one, &status);
}

const BlasModule& blas_module() {
    static const BlasModule& module = []() -> const BlasModule& {
        const QuietBlasStart quiet;
        return load_module<BlasModule>("blas");
    }();
    return module;
}

} // namespace

bool is_memory_capped() {
    for (const int resource : {RLIMIT_AS, RLIMIT_DATA})
        if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) return true;
    return false;
}

void reserve_blas_buffer() {
    if (!is_memory_capped()) return;
    [[maybe_unused]] static const bool mapped = (map_buffer(), true);
}

BlasTurn::BlasTurn(int threads) : module_(blas_module()), entered_(module_.enter(threads)) {}

QuietBlasStart::QuietBlasStart() : changed_environment_(std::getenv(thread_variable) == nullptr) {
    if (changed_environment_) setenv(thread_variable, "1", 0);
}

QuietBlasStart::~QuietBlasStart() {
    if (changed_environment_) unsetenv(thread_variable);
}

} // namespace ritz
