// The calls to the BLAS that are under way in this process. They are kept in a module, as that exists only once.
#include "algebra/dense/blas.hpp"

#include <dlfcn.h>
#include <mutex>

namespace ritz {
namespace {

template <class Signature>
Signature* find_function(const char* name) {
    return reinterpret_cast<Signature*>(dlsym(RTLD_DEFAULT, name));
}

/// A number of threads that a library lets us read and change.
struct ThreadSetting {
    int (*get)();
    void (*set)(int);

    /// Gives the earlier number.
    int exchange(int count) const {
        const int earlier = get();
        if (count != earlier) set(count);
        return earlier;
    }
};

/// The other BLAS libraries need no care: they are safe to share, and use the threads that their user asks for.
struct OpenBlas {
    /// As `openblas_get_parallel` numbers them.
    enum class Build { absent = -1, serial, pthread, openmp };

    static Build find_build() {
        auto* const parallel = find_function<int()>("openblas_get_parallel");
        return parallel != nullptr ? static_cast<Build>(parallel()) : Build::absent;
    }

    Build build = find_build();
    ThreadSetting process_threads{find_function<int()>("openblas_get_num_threads"),
                                  find_function<void(int)>("openblas_set_num_threads")};
    /// The OpenMP build follows this one, which each calling thread has for itself.
    ThreadSetting caller_threads{find_function<int()>("omp_get_max_threads"),
                                 find_function<void(int)>("omp_set_num_threads")};
    std::mutex mutex;
    int turns = 0;
    int host_threads = 0;
};

using Build = OpenBlas::Build;

OpenBlas& open_blas() {
    static OpenBlas only;
    return only;
}

int enter(int threads) {
    OpenBlas& blas = open_blas();
    // The serial build hands the same buffer to two threads, and their results are then wrong.
    if (blas.build == Build::serial) blas.mutex.lock();
    if (blas.build == Build::serial || blas.build == Build::absent) return 0;
    const std::lock_guard lock(blas.mutex);
    // The process's number must not change under a call, so only the first of several turns has a say.
    const bool first = blas.turns++ == 0;
    if (first) blas.host_threads = blas.process_threads.get();
    if (blas.build == Build::openmp) return blas.caller_threads.exchange(first && threads > 0 ? threads : 1);
    if (first && threads > 0) blas.process_threads.exchange(threads);
    return 0;
}

void leave(int caller_threads) {
    OpenBlas& blas = open_blas();
    if (blas.build == Build::serial) blas.mutex.unlock();
    if (blas.build == Build::serial || blas.build == Build::absent) return;
    const std::lock_guard lock(blas.mutex);
    if (--blas.turns == 0) blas.process_threads.exchange(blas.host_threads);
    if (blas.build == Build::openmp) blas.caller_threads.exchange(caller_threads);
}

} // namespace

extern "C" const BlasModule ritz_blas{enter, leave};

} // namespace ritz
