#include "runtime/type.hpp"

namespace ritz {

template <>
const Type& type_of<void>() {
    static const Type type{"nothing", Storage::nothing};
    return type;
}

template <>
const Type& type_of<bool>() {
    static const Type type{"bool", Storage::boolean};
    return type;
}

template <>
const Type& type_of<Integer>() {
    static const Type type{"int", Storage::integer};
    return type;
}

template <>
const Type& type_of<double>() {
    static const Type type{"real", Storage::real};
    return type;
}

template <>
const Type& type_of<Complex>() {
    static const Type type{"complex", Storage::complex};
    return type;
}

template <>
const Type& type_of<std::string>() {
    static const Type type{
        .name = "string",
        .passed_by_copy = true,
        .make = [] { return Handle(std::make_shared<std::string>()); },
        .copy =
            [](const void* text) {
                return Handle(std::make_shared<std::string>(*static_cast<const std::string*>(text)));
            },
    };
    return type;
}

const Type& any_function_type() {
    static const Type type{"func"};
    return type;
}

Type function_type(std::vector<const Type*> result_and_parameters) {
    std::string name = "func " + result_and_parameters.front()->name + "(";
    for (std::size_t i = 1; i < result_and_parameters.size(); ++i)
        name += (i > 1 ? ", " : "") + result_and_parameters[i]->name;
    return {.name = name + ")", .base = &any_function_type(), .parts = std::move(result_and_parameters)};
}

} // namespace ritz
