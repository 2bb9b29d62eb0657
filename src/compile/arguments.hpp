// How the C++ parameters of a built-in get their values. A parameter may be:
//   bool, Integer, double, Complex        a number; with &, one that is assigned to
//   T&, const T&, std::shared_ptr<T>      an object
//   Rest<T>                               all further arguments, as numbers or shared pointers
//   PointExpression<T>, PointExpressions<T>   an expression, or a list of them, not yet evaluated
//   Callback<R(A...)>                     a script function
//   Session&, const Options&              not written by the script
#pragma once

#include "compile/overload.hpp"
#include "runtime/script_function.hpp"

#include <array>

namespace ritz {

/// To be evaluated where the built-in wants, usually through a Tracer.
template <class T = double>
struct PointExpression {
    NodePtr node;
};

/// `[x + 1, y]`
template <class T = double>
struct PointExpressions {
    std::vector<NodePtr> nodes;
};

/// A number as itself, an object as a shared pointer.
template <class T>
using Held = std::conditional_t<is_number<T>, T, std::shared_ptr<T>>;

template <class T>
struct Rest : std::vector<Held<T>> {};

template <class Signature>
class Callback;

template <class Result, class... Parameters>
class Callback<Result(Parameters...)> {
public:
    explicit Callback(std::shared_ptr<ScriptFunction> function) : function_(std::move(function)) {}

    /// The function may change the objects that it is given.
    Held<Result> operator()(Held<Parameters>... arguments) const {
        std::size_t next = 0;
        std::array<Value, sizeof...(Parameters)> values{pass(arguments, next++)...};
        Value result = function_->call_for_result(values);
        if constexpr (is_number<Result>)
            return std::get<Result>(result);
        else
            return std::static_pointer_cast<Result>(std::get<Handle>(std::move(result)));
    }

private:
    template <class T>
    Value pass(T& argument, std::size_t position) const {
        if constexpr (!is_number<T>)
            return Handle(argument);
        else if (std::holds_alternative<void*>(function_->parameters[position]->value))
            return static_cast<void*>(&argument);
        else
            return argument;
    }

    std::shared_ptr<ScriptFunction> function_;
};

class Options;

namespace binding {

/// Argument<P> is built once for a call in the script. Each time that call runs, load() evaluates it, in order from
/// right to left, and pass() turns what was loaded into the parameter.
template <class P>
struct Argument {
    static_assert(is_number<P>, "take an object by reference or by shared pointer, and an int as Integer");
    static Parameter parameter() { return {&type_of<P>()}; }
    Argument(const Call& call, std::size_t& next) : operand(*call.arguments[next++]) {}
    P load() const { return operand(); }
    static P pass(P value) { return value; }

    Operand<P> operand;
};

template <class T>
    requires is_number<T>
struct Argument<T&> {
    static Parameter parameter() { return {&type_of<T>(), Passing::reference}; }
    Argument(const Call& call, std::size_t& next) : node(&as<T>(*call.arguments[next++])) {}
    static Handle load() { return {}; }
    /// The place is found after the other arguments are evaluated, as they may move it.
    T& pass(Handle& owner) const { return *(node->storage ? static_cast<T*>(node->storage) : node->address(owner)); }

    const Expression<T>* node;
};

/// An object, and its owner unless it is a variable's, which saves counting references in loops.
struct Borrowed {
    void* object;
    Handle owner;
};

inline Borrowed borrow(const Expression<Handle>& node) {
    if (const auto* handle = static_cast<const Handle*>(node.storage); handle != nullptr && *handle)
        return {handle->get()};
    Handle owner = node.evaluate();
    return {owner.get(), std::move(owner)};
}

template <class T>
struct Argument<T&> {
    static Parameter parameter() { return {&type_of<std::remove_const_t<T>>()}; }
    Argument(const Call& call, std::size_t& next) : node(&as<Handle>(*call.arguments[next++])) {}
    Borrowed load() const { return borrow(*node); }
    static T& pass(const Borrowed& borrowed) { return *static_cast<T*>(borrowed.object); }

    const Expression<Handle>* node;
};

/// For the parameters that are made from one node, by `P read(const NodePtr&)`.
template <class P>
struct ReadArgument {
    ReadArgument(const Call& call, std::size_t& next) : node(call.arguments[next++]) {}
    P load() const { return Argument<P>::read(node); }
    static P&& pass(P& value) { return std::move(value); }

    NodePtr node;
};

template <class T>
struct Argument<std::shared_ptr<T>> : ReadArgument<std::shared_ptr<T>> {
    using ReadArgument<std::shared_ptr<T>>::ReadArgument;
    static Parameter parameter() { return {&type_of<T>()}; }
    static std::shared_ptr<T> read(const NodePtr& node) { return value_of<T>(*node); }
};

template <class T>
struct Argument<PointExpression<T>> : ReadArgument<PointExpression<T>> {
    using ReadArgument<PointExpression<T>>::ReadArgument;
    static Parameter parameter() { return {&type_of<T>(), Passing::expression}; }
    static PointExpression<T> read(const NodePtr& node) { return {node}; }
};

template <class T>
struct Argument<PointExpressions<T>> : ReadArgument<PointExpressions<T>> {
    using ReadArgument<PointExpressions<T>>::ReadArgument;
    static Parameter parameter() { return {&type_of<T>(), Passing::expressions}; }
    static PointExpressions<T> read(const NodePtr& node) { return {node->operands}; }
};

template <class R, class... A>
struct Argument<Callback<R(A...)>> : ReadArgument<Callback<R(A...)>> {
    using ReadArgument<Callback<R(A...)>>::ReadArgument;
    static Parameter parameter() {
        static const Type type = function_type({&type_of<R>(), &type_of<A>()...});
        return {&type};
    }
    static Callback<R(A...)> read(const NodePtr& node) { return Callback<R(A...)>(value_of<ScriptFunction>(*node)); }
};

template <class T>
struct Argument<Rest<T>> {
    static Parameter parameter() { return {&type_of<T>(), Passing::rest}; }
    Argument(const Call& call, std::size_t& next) : nodes(call.arguments.begin() + next, call.arguments.end()) {}
    Rest<T> load() const {
        Rest<T> values;
        for (const NodePtr& node : nodes) values.push_back(value_of<T>(*node));
        return values;
    }
    static Rest<T>&& pass(Rest<T>& values) { return std::move(values); }

    std::vector<NodePtr> nodes;
};

template <>
struct Argument<Session&> {
    static Parameter parameter() { return {}; }
    Argument(const Call& call, std::size_t& /*next*/) : session(&call.session) {}
    Session* load() const { return session; }
    static Session& pass(Session* loaded) { return *loaded; }

    Session* session;
};

/// The parameter that an option of type T stands for: for a class of the language, a shared pointer to it.
template <class T>
struct OptionParameter {
    using Is = std::conditional_t<is_number<std::remove_reference_t<T>>, T, std::shared_ptr<T>>;
};
template <class T>
struct OptionParameter<PointExpression<T>> {
    using Is = PointExpression<T>;
};
template <class T>
struct OptionParameter<PointExpressions<T>> {
    using Is = PointExpressions<T>;
};
template <class Signature>
struct OptionParameter<Callback<Signature>> {
    using Is = Callback<Signature>;
};

template <class T>
using OptionArgument = Argument<typename OptionParameter<T>::Is>;

} // namespace binding

/// T is a number, a reference to one, a class, a PointExpression(s) or a Callback.
template <class T>
Option option(std::string_view name) {
    return {name, binding::OptionArgument<T>::parameter()};
}

/// The named arguments of a call. Each is evaluated when it is asked for, with the type that it was declared with.
class Options {
public:
    Options() = default;
    explicit Options(std::vector<NamedArgument> arguments) : arguments_(std::move(arguments)) {}

    bool has(std::string_view name) const { return node(name) != nullptr; }

    /// A shared pointer for a class, and an optional for the rest. Empty if the script did not give the option, or
    /// gave it with another of its types.
    template <class T>
    auto find(std::string_view name) const {
        using Argument = binding::OptionArgument<T>;
        const NodePtr given = node(name, Argument::parameter());
        if constexpr (is_number<T>)
            return given ? std::optional<T>(value_of<T>(*given)) : std::nullopt;
        else if constexpr (std::is_same_v<decltype(Argument::read(given)), T>)
            return given ? std::optional<T>(Argument::read(given)) : std::nullopt;
        else
            return given ? Argument::read(given) : nullptr;
    }

    template <class T>
    T get(std::string_view name, T fallback) const {
        const auto given = find<T>(name);
        return given ? *given : fallback;
    }

    /// Reads, and writes to, an option declared as a reference to a number.
    template <class T>
    std::optional<T> read_reference(std::string_view name) const {
        const NodePtr given = node(name, {&type_of<T>(), Passing::reference});
        return given ? std::optional<T>(value_of<T>(*given)) : std::nullopt;
    }
    template <class T>
    void write_reference(std::string_view name, T value) const {
        Handle owner;
        if (const NodePtr given = node(name, {&type_of<T>(), Passing::reference}))
            *as<T>(*given).address(owner) = value;
    }

    /// The argument as it was compiled, or null.
    NodePtr node(std::string_view name) const;

private:
    NodePtr node(std::string_view name, const Parameter& parameter) const;

    std::vector<NamedArgument> arguments_;
};

template <>
struct binding::Argument<const Options&> {
    static Parameter parameter() { return {}; }
    Argument(const Call& call, std::size_t& /*next*/) : options(call.options) {}
    const Options* load() const { return &options; }
    static const Options& pass(const Options* loaded) { return *loaded; }

    Options options;
};

} // namespace ritz
