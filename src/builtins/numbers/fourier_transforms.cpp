// The plugin `dfft`: discrete Fourier transforms in one, two and three dimensions, and functions of the wave vector.
#include "algebra/dense/fourier_module.hpp"
#include "base/process/module.hpp"
#include "builtins/numbers/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/session.hpp"
#include "syntax/ast.hpp"
#include "values/arrays/dense_matrix.hpp"

namespace ritz {
namespace {

using Signal = Array<Complex>;
using SignalTable = DenseMatrix<Complex>;

/// The size that is left for one more dimension.
Integer remaining_size(Integer total, std::span<const Integer> sizes) {
    Integer rest = total;
    for (const Integer size : sizes) {
        if (size < 1 || rest % size != 0)
            fail("an array of size {} cannot be laid out on a grid with {} points along one side", total, size);
        rest /= size;
    }
    return rest;
}

class Transform {
public:
    /// From a script's `sign`, `n, sign` or `n, k, sign`. The grid is `n` by what is left by `k`, the last fastest.
    Transform(Integer total, std::vector<Integer> numbers) {
        if (numbers.empty() || numbers.size() > 3)
            fail("a Fourier transform takes at most two sizes, and then its sign");
        if (numbers.back() != 1 && numbers.back() != -1)
            fail("the sign of a Fourier transform is -1 or 1, not {}", numbers.back());
        if (total > std::numeric_limits<int>::max())
            fail("an array of size {} is too long for a Fourier transform", total);
        sign_ = static_cast<int>(numbers.back());
        numbers.pop_back();
        const Integer rest = remaining_size(total, numbers);
        numbers.insert(numbers.begin() + (numbers.empty() ? 0 : 1), rest);
        sizes_.assign(numbers.begin(), numbers.end());
    }

    Signal operator()(const Signal& input) const {
        Signal output(input);
        if (output.size() > 0 && !load_module<Fftw>("fftw").transform(sizes_, output.span().data(), sign_))
            fail("FFTW cannot transform an array of size {}", output.size());
        return output;
    }

private:
    std::vector<int> sizes_;
    int sign_ = 1;
};

SignalTable transform_table(const SignalTable& input, Integer sign) {
    SignalTable output(input);
    Signal entries = output.entries();
    if (entries.size() > 0) entries.assign(Transform(entries.size(), {input.column_count(), sign})(entries));
    return output;
}

/// Transforms what its input holds when it is executed.
struct FourierPlan {
    static std::string script_name() { return "fftwplan"; }

    std::function<void()> execute;
};

FourierPlan plan_for_arrays(std::shared_ptr<Signal> input, std::shared_ptr<Signal> output, Rest<Integer> numbers) {
    return {[input, output, size = input->size(), transform = Transform(input->size(), std::move(numbers))] {
        if (input->size() != size)
            fail("this plan was made for an array of size {}, which now has the size {}", size, input->size());
        output->assign(transform(*input));
    }};
}

/// Sets each entry to the last argument, evaluated with its wave vector in `wave_vector`. The `int` arguments
/// are the grid's sizes along y and z; that along x, which varies fastest, is what is left.
NodePtr make_spectrum(const Call& call, const NodePtr& wave_vector) {
    const std::vector<NodePtr>& coordinates = wave_vector->operands;
    for (const NodePtr& coordinate : coordinates)
        if (coordinates.size() != 3 || !coordinate->assignable || coordinate->type != &type_of<double>())
            compile_error(wave_vector->location,
                          "this must be `P` or a variable of type `R3`, to hold the wave vector");
    const auto fill = [&session = call.session, arguments = call.arguments, coordinates] {
        const auto array = value_of<Signal>(*arguments[0]);
        const Signal entries = array->view(0, array->size());
        std::vector<Integer> sizes;
        for (const NodePtr& size : arguments)
            if (size->type == &type_of<Integer>()) sizes.push_back(value_of<Integer>(*size));
        sizes.insert(sizes.begin(), remaining_size(entries.size(), sizes));
        sizes.resize(3, 1);
        std::array<Handle, 3> owners;
        std::array<double*, 3> places{};
        std::array<double, 3> before{};
        for (int axis = 0; axis < 3; ++axis) {
            places[axis] = as<double>(*coordinates[axis]).address(owners[axis]);
            before[axis] = *places[axis];
        }
        for (Integer i = 0; i < entries.size(); ++i) {
            session.check_interruption();
            Integer rest = i;
            for (int axis = 0; axis < 3; rest /= sizes[axis++]) {
                const Integer mode = rest % sizes[axis];
                *places[axis] = static_cast<double>(2 * mode < sizes[axis] ? mode : mode - sizes[axis]);
            }
            entries[i] = value_of<Complex>(*arguments.back());
        }
        for (int axis = 0; axis < 3; ++axis) *places[axis] = before[axis];
        return Value();
    };
    return make_action(type_of<void>(), call.location, call.arguments, fill);
}

void declare_spectra(Library& library) {
    const Parameter array{&type_of<Signal>()};
    const Parameter size{&type_of<Integer>()};
    const Parameter point{&type_of<List>()};
    const Parameter value{&type_of<Complex>(), Passing::expression};
    const std::string_view help = "Sets each entry to `f`, with the entry's wave vector in `K`.";
    const auto expand = [](const Call& call) { return make_spectrum(call, call.arguments[call.arguments.size() - 2]); };
    library.form("mapk(a, K, f)", help, {array, point, value}, expand);
    library.form("mapkk(a, ny, K, f)", help, {array, size, point, value}, expand);
    library.form("mapkkk(a, ny, nz, K, f)", help, {array, size, size, point, value}, expand);
    // The order of FreeFEM 4.13.
    const auto point_first = [](const Call& call) { return make_spectrum(call, call.arguments[1]); };
    library.form("mapkk(a, K, ny, f)", help, {array, point, size, value}, point_first);
    library.form("mapkkk(a, K, ny, nz, f)", help, {array, point, size, size, value}, point_first);
    library.form("map(a, ny, f)", "The same as `mapkk(a, ny, P, f)`.", {array, size, value},
                 [](const Call& call) { return make_spectrum(call, call.compiler.lookup({"P", call.location})); });
}

} // namespace

void declare_fourier_transforms(Library& library) {
    library.topic("Fourier transforms");
    library.plugin("dfft");
    library.function(
        "dfft(a, sizes and sign)",
        "The transform, not normalised: `dfft(a, sign)`, `dfft(a, rows, sign)` or `dfft(a, n, k, sign)`.",
        [](const Signal& input, Rest<Integer> numbers) { return Transform(input.size(), std::move(numbers))(input); });
    library.function("dfft(A, sign)", "The transform along rows and columns.", transform_table);
    library.type<FourierPlan>("A Fourier transform from one array to another, to be done with `execute`.");
    library.function("=(plan, other)", "Assigns.", [](FourierPlan& plan, const FourierPlan& other) { plan = other; });
    library.function("plandfft(input, output, sizes and sign)", "A plan for `output = dfft(input, ...)`.",
                     plan_for_arrays);
    library.function("plandfft(input, output, sign)", "A plan for `output = dfft(input, sign)`.",
                     [](std::shared_ptr<SignalTable> input, std::shared_ptr<SignalTable> output, Integer sign) {
                         return FourierPlan{[=] { output->assign(transform_table(*input, sign)); }};
                     });
    library.function("execute(plan)", "Does the transform.", [](FourierPlan& plan) {
        if (!plan.execute) fail("this plan has been deleted, or has not been made with `plandfft`");
        plan.execute();
    });
    library.function("delete(plan)", "Lets go of a plan and its arrays.", [](FourierPlan& plan) { plan = {}; });
    declare_spectra(library);
}

} // namespace ritz
