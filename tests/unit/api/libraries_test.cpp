// Interpreters share the numerical libraries with one another and with their host. tests/blas runs these on each BLAS.
#include "api/ritz.hpp"

#include <cstdlib>
#include <dlfcn.h>
#include <future>
#include <gtest/gtest.h>

namespace ritz {
namespace {

constexpr const char* minimisation = R"(
    load "ff-Ipopt"
    func real cost(real[int] &p) { real sum = 0; for [i, a : p] sum += (a - 1)^4 + (a - 1)^2; return sum; }
    func real[int] slope(real[int] &p) { real[int] g(p.n); for [i, a : p] g[i] = 4*(a - 1)^3 + 2*(a - 1); return g; }
    func real minimise() {
        real[int] p(40), lowest(40);
        p = 3;
        lowest = -5;
        IPOPT(cost, slope, p, lb=lowest);
        return p.sum/p.n;
    })";

constexpr const char* laplacian = R"(
    mesh Th = square(40, 40);
    fespace Vh(Th, P2);
    real shift = 0;
    varf a(u, v) = int2d(Th)(dx(u)*dx(v) + dy(u)*dy(v) + shift*u*v) + on(1, 2, 3, 4, u=0);
    func real error(int method) {
        matrix A = a(Vh, Vh, tgv=-2);
        if (method == 1) set(A, solver=UMFPACK);
        Vh exact = x*(1 - x)*y*(1 - y);
        real[int] b = A*exact[], found = A^-1*b;
        found -= exact[];
        return found.linfty;
    })";

void run_on_two_threads(const std::string& first, const std::string& second) {
    const auto run = [](const std::string& script) { Interpreter({.threads = 1}).run(script); };
    std::future<void> other = std::async(std::launch::async, run, second);
    EXPECT_NO_THROW(run(first));
    EXPECT_NO_THROW(other.get());
}

TEST(Libraries, MinimiseOnTwoThreads) {
    const std::string script =
        std::string(minimisation) + "for (int k = 0; k < 20; ++k) assert(abs(minimise() - 1) < 1e-6);";
    run_on_two_threads(script, script);
}

TEST(Libraries, FactoriseOnTwoThreads) {
    const std::string script =
        std::string(laplacian) + "for (; shift < 12; shift += 1) assert(error(int(shift) % 2) < 1e-11);";
    run_on_two_threads(script, script);
}

TEST(Libraries, NestIpoptAndArpackInEitherOrder) {
    const std::string common = std::string(minimisation) + R"(
        func real[int] scale(real[int] &r) { real[int] s(r.n); for [i, a : r] s[i] = (i + 1)*a; return s; }
        real[int] values(1), p(3);)";
    const std::string arpack_outside = R"(
        int calls = 0;
        func real[int] slow(real[int] &r) { if (calls++ < 10) minimise(); return scale(r); }
        EigenValue(100, A=slow, sym=true, nev=1, which="LM", value=values);
        assert(abs(values[0] - 100) < 1e-6);)";
    const std::string ipopt_outside = R"(
        func real slow(real[int] &q) {
            EigenValue(100, A=scale, sym=true, nev=1, which="LM", value=values);
            return cost(q) + minimise() - 1;
        }
        p = 2;
        IPOPT(slow, slope, p);
        assert(abs(p.sum - 3) < 1e-5);)";
    run_on_two_threads(common + arpack_outside, common + ipopt_outside);
}

template <class Signature>
Signature* find_in(const char* library, const char* name) {
    void* const handle = dlopen(library, RTLD_LAZY);
    return handle != nullptr ? reinterpret_cast<Signature*>(dlsym(handle, name)) : nullptr;
}

TEST(Libraries, KeepTheHostsNumbersOfThreads) {
    const auto get_blas = find_in<int()>("libblas.so.3", "openblas_get_num_threads");
    const auto get_openmp = find_in<int()>("libgomp.so.1", "omp_get_max_threads");
    if (get_blas == nullptr || get_openmp == nullptr) GTEST_SKIP() << "this needs OpenBLAS and GNU's OpenMP";
    find_in<void(int)>("libblas.so.3", "openblas_set_num_threads")(2);
    find_in<void(int)>("libgomp.so.1", "omp_set_num_threads")(3);
    const int blas_threads = get_blas();
    Interpreter().run(std::string(laplacian) + minimisation + "assert(error(0) + error(1) < 1e-11); minimise();");
    EXPECT_EQ(get_blas(), blas_threads);
    EXPECT_EQ(get_openmp(), 3);
}

void* allocate_for_host(std::size_t bytes) {
    return std::malloc(bytes);
}

TEST(Libraries, KeepTheHostsAllocator) {
    using Allocator = void* (*)(std::size_t);
    const auto solve = [] { Interpreter().run(std::string(laplacian) + "assert(error(0) + error(1) < 1e-11);"); };
    if (const auto set = find_in<void(Allocator)>("libsuitesparseconfig.so.7", "SuiteSparse_config_malloc_func_set")) {
        set(allocate_for_host);
        solve();
        EXPECT_EQ(find_in<Allocator()>("libsuitesparseconfig.so.7", "SuiteSparse_config_malloc_func_get")(),
                  &allocate_for_host);
    } else if (auto* const allocator = find_in<Allocator>("libsuitesparseconfig.so.5", "SuiteSparse_config")) {
        // It is the first member.
        *allocator = allocate_for_host;
        solve();
        EXPECT_EQ(*allocator, &allocate_for_host);
    } else {
        GTEST_SKIP() << "this needs SuiteSparse 5 or 7";
    }
}

} // namespace
} // namespace ritz
