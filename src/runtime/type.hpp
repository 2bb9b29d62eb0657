// The language's static types, and how their values are held while a script runs.
#pragma once

#include "base/numbers.hpp"

#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace ritz {

/// Numbers are held unboxed, and everything else through a Handle. The static type says what it points to.
using Handle = std::shared_ptr<void>;

/// The content of a variable or an argument. A reference to a number is a plain pointer.
using Value = std::variant<std::monostate, bool, Integer, double, Complex, Handle, void*>;

/// In the order of Value's alternatives.
enum class Storage { nothing, boolean, integer, real, complex, object };

template <class T>
inline constexpr bool is_number =
    std::is_same_v<T, bool> || std::is_same_v<T, Integer> || std::is_same_v<T, double> || std::is_same_v<T, Complex>;

/// Types are equal when their addresses are.
struct Type {
    std::string name;
    Storage storage = Storage::object;
    /// A more general type, whose built-ins serve this one too.
    const Type* base = nullptr;
    /// The types that this one is made from: the items of an array; the result, then the parameters, of a function;
    /// the mesh of a space.
    std::vector<const Type*> parts;
    /// How many components the functions of a space have.
    int component_count = 0;
    /// A parameter of this type is a copy of its argument, not another name for it.
    bool passed_by_copy = false;
    /// Null if there is no default value, or no copy.
    Handle (*make)() = nullptr;
    Handle (*copy)(const void*) = nullptr;
    /// The help of a message about a value of this type, or of one based on it, that is misused. May be empty.
    std::string_view advice;

    bool is_number() const { return storage != Storage::nothing && storage != Storage::object; }
    bool is_a(const Type& other) const { return this == &other || (base != nullptr && base->is_a(other)); }
};

/// Makes a C++ class a type of the language. By default the class describes itself, with
///     static std::string script_name();
///     using ScriptBase = ...;                      // optional: its first base class
///     static constexpr bool passed_by_copy = true; // optional
///     static constexpr std::string_view script_advice = "..."; // optional
template <class T>
struct ScriptType {
    static std::string name() { return T::script_name(); }
};

/// Stands for every type in a built-in's parameters.
struct Anything {
    static std::string script_name() { return "anything"; }
};

template <class T>
const Type& type_of();

template <class T>
Type describe_type() {
    Type type{ScriptType<T>::name()};
    if constexpr (requires { typename T::ScriptBase; }) type.base = &type_of<typename T::ScriptBase>();
    if constexpr (requires { T::passed_by_copy; }) type.passed_by_copy = T::passed_by_copy;
    if constexpr (requires { T::script_advice; }) type.advice = T::script_advice;
    if constexpr (std::is_default_constructible_v<T>) type.make = [] { return Handle(std::make_shared<T>()); };
    if constexpr (std::is_copy_constructible_v<T>)
        type.copy = [](const void* value) { return Handle(std::make_shared<T>(*static_cast<const T*>(value))); };
    return type;
}

template <class T>
const Type& type_of() {
    static const Type type = describe_type<T>();
    return type;
}

template <>
const Type& type_of<void>();
template <>
const Type& type_of<bool>();
template <>
const Type& type_of<Integer>();
template <>
const Type& type_of<double>();
template <>
const Type& type_of<Complex>();
template <>
const Type& type_of<std::string>();

/// Calls `action` with a zero of the C++ type that holds values of `type`, which is not void.
template <class Action>
decltype(auto) with_storage(const Type& type, Action&& action) {
    switch (type.storage) {
    case Storage::boolean: return action(false);
    case Storage::integer: return action(Integer{});
    case Storage::real: return action(0.0);
    case Storage::complex: return action(Complex{});
    default: return action(Handle{});
    }
}

/// The type of script functions with this result and these parameters.
Type function_type(std::vector<const Type*> result_and_parameters);

/// The base of every function_type.
const Type& any_function_type();

} // namespace ritz
