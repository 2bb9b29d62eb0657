// The plugin `gsl`: its random generators, its splines, and the roots of polynomials.
#include "algebra/vector_operations.hpp"
#include "builtins/numbers/gsl.hpp"
#include "builtins/numbers/topics.hpp"
#include "compile/library.hpp"
#include "values/arrays/dense_matrix.hpp"

namespace ritz {
namespace {

using Vector = Array<double>;
using Table = DenseMatrix<double>;

struct GeneratorKind {
    static std::string script_name() { return "kind of gslrng"; }

    int number = 0;
};

Integer generator_count() {
    return std::ssize(gsl_module().generator_names());
}

GeneratorKind generator_kind(Integer number) {
    if (number < 0 || number >= generator_count())
        fail("GSL's generators have the numbers 0 to {}, and not {}", generator_count() - 1, number);
    return {static_cast<int>(number)};
}

void declare_generators(Library& library) {
    library.type<GeneratorValue>("A random generator of GSL; by default the Mersenne Twister.");
    library.value("ngslrng", "The number of kinds of `gslrng`.", generator_count);
    library.function("gslrngtype(number)", "A kind of `gslrng`.", generator_kind);
    library.function("gslname(kind)", "The name of a kind of `gslrng`.", [](const GeneratorKind& kind) {
        return std::string(gsl_module().generator_names()[kind.number]);
    });
    library.function("gslrng(kind)", "A new generator of this kind.",
                     [](const GeneratorKind& kind) { return GeneratorValue(kind.number); });
    library.function("=(r, kind)", "A new generator of this kind.",
                     [](GeneratorValue& r, const GeneratorKind& kind) { r = GeneratorValue(kind.number); });
    library.function("=(r, other)", "Copies a generator, with its state.",
                     [](GeneratorValue& r, const GeneratorValue& other) { r = GeneratorValue(other); });
    const auto declare = [&](std::string_view heading, std::string_view help, auto function) {
        library.function(heading, help, function).with_effects();
    };
    declare("gslrngset(r, seed)", "Starts the generator anew.", [](GeneratorValue& r, Integer seed) {
        r.get().seed(seed);
        return Integer{0};
    });
    declare("gslrngget(r)", "A random `int`.", [](GeneratorValue& r) { return static_cast<Integer>(r.get().next()); });
    declare("gslrngmin(r)", "The least result of `gslrngget`.",
            [](GeneratorValue& r) { return static_cast<Integer>(r.get().least()); });
    declare("gslrngmax(r)", "The greatest result of `gslrngget`.",
            [](GeneratorValue& r) { return static_cast<Integer>(r.get().greatest()); });
    declare("gslrnguniform(r)", "A random number in [0, 1).", [](GeneratorValue& r) { return r.get().uniform(false); });
    declare("gslrnguniformpos(r)", "A random number in (0, 1).",
            [](GeneratorValue& r) { return r.get().uniform(true); });
}

struct SplineValue {
    static std::string script_name() { return "gslspline"; }

    std::shared_ptr<const GslSpline> spline;
};

constexpr const char* spline_kinds[] = {"gslinterpcspline",      "gslinterpakima",      "gslinterpsteffen",
                                        "gslinterplinear",       "gslinterppolynomial", "gslinterpcsplineperiodic",
                                        "gslinterpakimaperiodic"};

SplineValue spline_through(Integer kind, const Vector& abscissae, const Vector& values) {
    if (kind < 0 || kind >= std::ssize(spline_kinds))
        throw Error(fmt::format("there is no kind of spline with the number {}", kind),
                    "name one, such as `gslinterpcspline` or `gslinterplinear`");
    const std::vector<double> x = abscissae.to_vector();
    const std::vector<double> y = values.to_vector();
    if (x.size() != y.size()) fail("a spline cannot join {} abscissae and {} values", x.size(), y.size());
    if (!all_finite<double>(x) || !all_finite<double>(y)) fail("the points of a spline must be finite");
    for (std::size_t i = 1; i < x.size(); ++i)
        if (x[i] <= x[i - 1]) fail("the abscissae of a spline must increase, and {} follows {}", x[i], x[i - 1]);
    return {gsl_module().make_spline(static_cast<SplineKind>(kind), x, y)};
}

SplineValue spline_of_table(Integer kind, const Table& table) {
    if (table.row_count() != 2)
        fail("the table of a spline has two rows, the abscissae and the values, and not {}", table.row_count());
    return spline_through(kind, table.row(0), table.row(1));
}

template <int derivative>
double spline_at(const SplineValue& value, double x) {
    if (!value.spline) fail("this spline has not been given its points yet");
    return value.spline->at(x, derivative);
}

void declare_splines(Library& library) {
    library.type<SplineValue>("A function of one variable that passes through given points.");
    for (Integer kind = 0; kind < std::ssize(spline_kinds); ++kind)
        library.constant(spline_kinds[kind], "A kind of `gslspline`.", kind);
    const std::string_view help = "The spline through these points; by default the natural cubic one.";
    library.function("gslspline(kind, x, y)", help, spline_through);
    library.function("gslspline(x, y)", help, [](const Vector& x, const Vector& y) { return spline_through(0, x, y); });
    library.function("gslspline(kind, points)", help, spline_of_table);
    library.function("gslspline(points)", help, [](const Table& table) { return spline_of_table(0, table); });
    library.function("=(spline, other)", "Assigns.", [](SplineValue& a, const SplineValue& b) { a = b; });
    library.function("()(spline, x)", "Its value; beyond its points, that at the nearer end.", spline_at<0>);
    library.function(".d(spline, x)", "Its derivative.", spline_at<1>);
    library.function(".dd(spline, x)", "Its second derivative.", spline_at<2>);
}

/// Without the zeros at the end.
std::vector<double> coefficients_of(const Vector& given) {
    std::vector<double> coefficients = given.to_vector();
    if (!all_finite<double>(coefficients)) fail("the coefficients of a polynomial must be finite");
    while (!coefficients.empty() && coefficients.back() == 0) coefficients.pop_back();
    if (coefficients.size() < 2) fail("this polynomial is constant");
    return coefficients;
}

template <class T>
void deliver(std::vector<T> roots, Array<T>& target) {
    const Integer count = std::ssize(roots);
    if (target.size() < count) target.resize(count);
    if (count > 0) target.view(0, count).assign(Array<T>(std::move(roots)));
}

template <int degree>
Integer find_real_roots(const Vector& given, Vector& target) {
    if (given.size() <= degree)
        fail("a polynomial of degree {} has {} coefficients, and not {}", degree, degree + 1, given.size());
    std::vector<double> coefficients = coefficients_of(given.view(0, degree + 1));
    std::vector<double> roots = coefficients.size() == 2 ? std::vector{-coefficients[0] / coefficients[1]}
                                                         : gsl_module().real_roots(coefficients);
    const Integer count = std::ssize(roots);
    deliver(std::move(roots), target);
    return count;
}

Integer find_complex_roots(const Vector& given, Array<Complex>& target) {
    deliver(gsl_module().complex_roots(coefficients_of(given)), target);
    return 0;
}

} // namespace

void declare_gsl_objects(Library& library) {
    declare_generators(library);
    declare_splines(library);
    const std::string_view help = "Finds the real roots of `a[0] + a[1]*x + ...`, and gives their number.";
    library.function("gslpolysolvequadratic(a, roots)", help, find_real_roots<2>).with_effects();
    library.function("gslpolysolvecubic(a, roots)", help, find_real_roots<3>).with_effects();
    library
        .function("gslpolycomplexsolve(a, roots)", "Finds all the roots of `a[0] + a[1]*x + ...`.", find_complex_roots)
        .with_effects();
}

} // namespace ritz
