// A script's function from arrays to arrays, as the operator that solvers and optimisers call.
#pragma once

#include "algebra/linear_map.hpp"
#include "compile/arguments.hpp"
#include "values/arrays/array.hpp"

namespace ritz {

template <class Scalar>
using ArrayFunction = Callback<Array<Scalar>(Array<Scalar>)>;

/// The function gets a copy, which it may overwrite. `role` names it if its result has the wrong size.
template <class Scalar>
VectorMap<Scalar> as_vector_map(ArrayFunction<Scalar> function, const char* role) {
    return [function = std::move(function), role](std::span<const Scalar> x, std::span<Scalar> y) {
        const auto result = function(std::make_shared<Array<Scalar>>(x));
        if (result->size() != std::ssize(y))
            fail("{} returned an array of size {}, and should return one of size {}", role, result->size(), y.size());
        for (Integer i = 0; i < result->size(); ++i) y[i] = (*result)[i];
    };
}

/// Empty if the script did not give the option.
template <class Scalar>
VectorMap<Scalar> vector_map_option(const Options& options, std::string_view name, const char* role) {
    const auto function = options.find<ArrayFunction<Scalar>>(name);
    return function ? as_vector_map(*function, role) : nullptr;
}

} // namespace ritz
