// Sorting and searching arrays, and inverting a numbering.
#include "builtins/arrays/topics.hpp"
#include "compile/compiler.hpp"
#include "values/arrays/array_kinds.hpp"
#include "values/arrays/lazy_arrays.hpp"
#include "values/numbers/checked.hpp"

#include <algorithm>
#include <numeric>

namespace ritz {
namespace {

/// Puts NaN last, as the standard algorithms need a strict order.
struct Ascending {
    template <class T>
    bool operator()(T a, T b) const {
        return a < b || (std::isnan(b) && !std::isnan(a));
    }
};

template <class T>
std::vector<T> sorted(std::vector<T> entries) {
    std::sort(entries.begin(), entries.end(), Ascending());
    return entries;
}

template <class T>
ArrayPtr<T> sort_entries(ArrayPtr<T> array) {
    array->assign(Array<T>(sorted(array->to_vector())));
    return array;
}

template <class T>
ArrayPtr<T> sort_together(ArrayPtr<T> keys, const Array<Integer>& companions) {
    if (keys->size() != companions.size())
        fail("`sort` needs two arrays of one size, and these have the sizes {} and {}", keys->size(),
             companions.size());
    const std::vector<T> old_keys = keys->to_vector();
    const std::vector<Integer> old_companions = companions.to_vector();
    std::vector<Integer> order(old_keys.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Integer i, Integer j) { return Ascending()(old_keys[i], old_keys[j]); });
    for (Integer i = 0; i < keys->size(); ++i) {
        (*keys)[i] = old_keys[order[i]];
        companions[i] = old_companions[order[i]];
    }
    return keys;
}

double quantile(const Array<double>& array, double fraction) {
    if (array.size() == 0) fail("an empty array has no quantile");
    std::vector<double> entries = array.to_vector();
    const Integer rank =
        checked::to_integer(std::rint(std::clamp(fraction, 0.0, 1.0) * static_cast<double>(array.size())));
    const auto place = entries.begin() + std::clamp<Integer>(rank, 0, array.size() - 1);
    std::nth_element(entries.begin(), place, entries.end(), Ascending());
    return *place;
}

template <class T>
Integer replace_entries(Array<T>& target, std::vector<T> entries) {
    target.replace(Array<T>(std::move(entries)));
    return target.size();
}

template <class From, class To>
Integer distinct(const Array<From>& array, Array<To>& result, const Options& options) {
    std::vector<To> entries(array.size());
    for (Integer i = 0; i < array.size(); ++i) {
        if constexpr (std::is_same_v<From, double> && std::is_same_v<To, Integer>)
            entries[i] = checked::to_integer(array[i]);
        else
            entries[i] = static_cast<To>(array[i]);
    }
    entries = sorted(std::move(entries));
    entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
    if (const auto unwanted = options.find<To>("remove")) std::erase(entries, *unwanted);
    return replace_entries(result, std::move(entries));
}

Integer find_all(const Array<Integer>& array, Integer value, Array<Integer>& indices) {
    std::vector<Integer> found;
    for (Integer i = 0; i < array.size(); ++i)
        if (array[i] == value) found.push_back(i);
    return replace_entries(indices, std::move(found));
}

template <class T>
ArrayPtr<T> remove_small(ArrayPtr<T> array, double threshold) {
    for (Integer i = 0; i < array->size(); ++i)
        if (std::abs((*array)[i]) < threshold) (*array)[i] = 0;
    return array;
}

/// An empty target takes the size that holds every number, with -1 where nothing leads.
void assign_inverse(Array<Integer>& target, const InverseNumbering& inverse) {
    const std::vector<Integer> numbers = inverse.numbering->to_vector();
    if (target.size() == 0 && !numbers.empty()) {
        const Integer largest = *std::max_element(numbers.begin(), numbers.end());
        target.resize(std::clamp<Integer>(largest, -1, std::numeric_limits<Integer>::max() - 1) + 1);
        target.fill(-1);
    }
    for (Integer i = 0; i < std::ssize(numbers); ++i)
        if (numbers[i] >= 0 && numbers[i] < target.size()) target[numbers[i]] = i;
}

template <class T>
void declare_sorting(Library& library) {
    library.function(".sort(a)", "Sorts the entries, in increasing order.", sort_entries<T>).with_effects();
    library.function("sort(a, companions)", "Sorts `a`, and moves the entries of `companions` along.", sort_together<T>)
        .with_effects();
    const std::string_view help = "Sets `result` to the distinct entries, sorted, and gives their number.";
    library.function("Unique(a, result)", help, distinct<T, Integer>, {option<Integer>("remove")}).with_effects();
    library.function("Unique(a, result)", help, distinct<T, double>, {option<double>("remove")}).with_effects();
}

} // namespace

void declare_array_ordering(Library& library) {
    library.topic("Sorting and searching");
    declare_sorting<Integer>(library);
    declare_sorting<double>(library);
    library.function(".quantile(a, q)", "The entry that a fraction `q` of the entries lie below.", quantile);
    library
        .function("findall(a, value, indices)", "Sets `indices` to where `a` holds `value`, and gives their number.",
                  find_all)
        .with_effects();
    const std::string_view removal = "Sets the entries whose absolute value is below `eps` to zero.";
    library.function(".rmeps(a, eps)", removal, remove_small<double>).with_effects();
    library.function(".rmeps(a, eps)", removal, remove_small<Complex>).with_effects();

    library.function("^(I, power)", "`I^-1`: the numbering that takes `I[i]` to `i`.",
                     [](ArrayPtr<Integer> numbering, Integer power) {
                         if (power != -1)
                             throw Error(fmt::format("an `int[int]` has no power {}, only the inverse `I^-1`", power),
                                         "`pow(a, p)` gives the power of each entry");
                         return InverseNumbering{std::move(numbering)};
                     });
    library.function("=(J, inverse)", "Sets `J[I[i]]` to `i`.", assign_inverse);
    library.conversion(conversion_cost::reshaping, [](const InverseNumbering& inverse) {
        Array<Integer> numbers;
        assign_inverse(numbers, inverse);
        return numbers;
    });
}

} // namespace ritz
