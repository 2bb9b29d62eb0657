#include "algebra/special/gsl_functions.hpp"
#include "algebra/special/gsl_module.hpp"
#include "base/error.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_poly.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf.h>
#include <gsl/gsl_spline.h>
#include <new>
#include <utility>

namespace ritz {
namespace {

/// GSL tells of errors through one handler for the process, which takes no argument of ours.
const char*& first_failure() {
    thread_local const char* reason = nullptr;
    return reason;
}

void note_failure(const char* reason, const char* /*file*/, int /*line*/, int code) {
    if (code != GSL_EUNDRFLW && first_failure() == nullptr) first_failure() = reason;
}

/// GSL's own handler would abort.
[[maybe_unused]] const bool had_handler = gsl_set_error_handler(note_failure) != nullptr;

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

template <class T>
Owned<T> owned(T* object, void (*release)(T*)) {
    if (object == nullptr) throw std::bad_alloc();
    return {object, release};
}

class Generator final : public GslGenerator {
public:
    explicit Generator(gsl_rng* state) : state_(owned(state, gsl_rng_free)) {}

    std::unique_ptr<GslGenerator> copy() const override { return std::make_unique<Generator>(gsl_rng_clone(state())); }
    void seed(unsigned long value) override {
        first_failure() = nullptr;
        gsl_rng_set(state(), value);
        if (first_failure() != nullptr) fail("this generator cannot take the seed {}: {}", value, first_failure());
    }
    unsigned long next() override { return gsl_rng_get(state()); }
    unsigned long least() const override { return gsl_rng_min(state()); }
    unsigned long greatest() const override { return gsl_rng_max(state()); }
    double uniform(bool positive) override {
        return positive ? gsl_rng_uniform_pos(state()) : gsl_rng_uniform(state());
    }

    gsl_rng* state() const { return state_.get(); }

private:
    Owned<gsl_rng> state_;
};

std::vector<std::string_view> generator_names() {
    std::vector<std::string_view> names;
    for (const gsl_rng_type* const* kind = gsl_rng_types_setup(); *kind != nullptr; ++kind)
        names.emplace_back((*kind)->name);
    return names;
}

std::unique_ptr<GslGenerator> make_generator(int kind) {
    return std::make_unique<Generator>(gsl_rng_alloc(kind < 0 ? gsl_rng_mt19937 : gsl_rng_types_setup()[kind]));
}

template <class T>
constexpr bool fits(char letter) {
    const std::string_view letters = std::is_same_v<T, double>     ? "dpsb"
                                     : std::is_same_v<T, int>      ? "i"
                                     : std::is_same_v<T, unsigned> ? "um"
                                                                   : "g";
    return letters.find(letter) != std::string_view::npos;
}

template <class... Parameters>
constexpr bool has_signature(double (* /*function*/)(Parameters...), std::string_view letters) {
    std::size_t next = 0;
    return letters.size() == sizeof...(Parameters) && (fits<Parameters>(letters[next++]) && ...);
}

#define RITZ_CHECK(name, letters) static_assert(has_signature(gsl_##name, letters));
RITZ_GSL_FUNCTIONS(RITZ_CHECK)

template <class T>
T argument(double number, GslGenerator* generator) {
    if constexpr (std::is_pointer_v<T>)
        return static_cast<Generator*>(generator)->state();
    else
        return static_cast<T>(number);
}

using AnyFunction = void (*)();

struct Entry {
    template <class... Parameters>
    explicit Entry(double (*typed)(Parameters...))
        : function(reinterpret_cast<AnyFunction>(typed)),
          call([](AnyFunction any, const double* arguments, GslGenerator* generator) {
              return [&]<std::size_t... position>(std::index_sequence<position...>) {
                  return reinterpret_cast<decltype(typed)>(any)(
                      argument<Parameters>(arguments[position], generator)...);
              }(std::index_sequence_for<Parameters...>());
          }) {}

    AnyFunction function;
    double (*call)(AnyFunction, const double* arguments, GslGenerator* generator);
};

#define RITZ_ENTRY(name, letters) Entry(gsl_##name),
const Entry entries[] = {RITZ_GSL_FUNCTIONS(RITZ_ENTRY)};

GslResult call(int function, const double* arguments, GslGenerator* generator) {
    first_failure() = nullptr;
    const double value = entries[function].call(entries[function].function, arguments, generator);
    return {value, first_failure()};
}

template <class... Reals>
auto of_reals(int function) {
    return reinterpret_cast<double (*)(Reals...)>(entries[function].function);
}

class Spline final : public GslSpline {
public:
    Spline(const gsl_interp_type* kind, std::span<const double> x, std::span<const double> y)
        : spline_(owned(gsl_spline_alloc(kind, x.size()), gsl_spline_free)), first_(x.front()), last_(x.back()) {
        if (const int code = gsl_spline_init(spline_.get(), x.data(), y.data(), x.size()); code != GSL_SUCCESS)
            fail("GSL cannot make this spline: {}", gsl_strerror(code));
    }

    double at(double x, int derivative) const override {
        constexpr std::array evaluations{gsl_spline_eval, gsl_spline_eval_deriv, gsl_spline_eval_deriv2};
        return std::isnan(x) ? x : evaluations[derivative](spline_.get(), std::clamp(x, first_, last_), nullptr);
    }

private:
    Owned<gsl_spline> spline_;
    double first_, last_;
};

std::unique_ptr<GslSpline> make_spline(SplineKind kind, std::span<const double> x, std::span<const double> y) {
    const gsl_interp_type* type =
        std::array{gsl_interp_cspline,       gsl_interp_akima,      gsl_interp_steffen,
                   gsl_interp_linear,        gsl_interp_polynomial, gsl_interp_cspline_periodic,
                   gsl_interp_akima_periodic}[static_cast<int>(kind)];
    if (const unsigned least = gsl_interp_type_min_size(type); x.size() < least)
        fail("a spline of the kind `{}` needs {} points, and is given {}", type->name, least, x.size());
    return std::make_unique<Spline>(type, x, y);
}

std::vector<double> real_roots(std::span<const double> a) {
    std::vector<double> roots(3);
    roots.resize(a.size() == 3
                     ? gsl_poly_solve_quadratic(a[2], a[1], a[0], roots.data(), &roots[1])
                     : gsl_poly_solve_cubic(a[2] / a[3], a[1] / a[3], a[0] / a[3], roots.data(), &roots[1], &roots[2]));
    return roots;
}

std::vector<Complex> complex_roots(std::span<const double> a) {
    const auto workspace = owned(gsl_poly_complex_workspace_alloc(a.size()), gsl_poly_complex_workspace_free);
    std::vector<Complex> roots(a.size() - 1);
    if (gsl_poly_complex_solve(a.data(), a.size(), workspace.get(), reinterpret_cast<double*>(roots.data())) != 0)
        fail("the search for the roots of this polynomial did not converge");
    return roots;
}

} // namespace

extern "C" const GslModule ritz_gsl{
    call,       of_reals<double>, of_reals<double, double>, generator_names, make_generator, make_spline,
    real_roots, complex_roots};

} // namespace ritz
