// What the gsl module offers of the GNU Scientific Library: special functions, distributions, splines and roots.
#pragma once

#include "base/numbers.hpp"

#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace ritz {

class GslGenerator {
public:
    virtual ~GslGenerator() = default;

    virtual std::unique_ptr<GslGenerator> copy() const = 0;
    virtual void seed(unsigned long value) = 0;
    virtual unsigned long next() = 0;
    virtual unsigned long least() const = 0;
    virtual unsigned long greatest() const = 0;
    /// Below 1, and above 0 if `positive`.
    virtual double uniform(bool positive) = 0;
};

/// In the order of FreeFEM's constants.
enum class SplineKind { cubic, akima, steffen, linear, polynomial, periodic_cubic, periodic_akima };

class GslSpline {
public:
    virtual ~GslSpline() = default;

    /// The value, or the first or second derivative. A point outside the table is taken at its nearer end.
    virtual double at(double x, int derivative) const = 0;
};

struct GslResult {
    double value = 0;
    /// GSL's reason if it met an error other than underflow, and otherwise null.
    const char* failure = nullptr;
};

/// Functions are numbered as gsl_functions.hpp lists them.
struct GslModule {
    /// `arguments` has an entry for each parameter. That of a generator is not read.
    GslResult (*call)(int function, const double* arguments, GslGenerator* generator);
    /// For a function of one real, or of two: itself. It may be called from any thread, and reports no error.
    double (*(*of_one_real)(int function))(double);
    double (*(*of_two_reals)(int function))(double, double);

    std::vector<std::string_view> (*generator_names)();
    /// Of one of those kinds, or for -1 the Mersenne Twister.
    std::unique_ptr<GslGenerator> (*make_generator)(int kind);

    /// Throws an Error if there are too few points. `x` must increase.
    std::unique_ptr<GslSpline> (*make_spline)(SplineKind kind, std::span<const double> x, std::span<const double> y);

    // The coefficients start with the constant, and the last is not zero.

    /// Of a quadratic or a cubic, in increasing order.
    std::vector<double> (*real_roots)(std::span<const double> coefficients);
    std::vector<Complex> (*complex_roots)(std::span<const double> coefficients);
};

} // namespace ritz
