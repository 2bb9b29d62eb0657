// The node that calls a C++ function, and the overload that its signature describes. It may return:
//   void, a number, a reference to a number (the call can be assigned to), an object, a shared pointer to an object
#pragma once

#include "compile/arguments.hpp"
#include "runtime/script_error.hpp"

#include <utility>

namespace ritz::binding {

template <class R>
struct Result {
    using Stored = std::conditional_t<is_number<R>, R, Handle>;
    static const Type& type() { return type_of<R>(); }
    static Stored store(R value) {
        if constexpr (is_number<R>)
            return value;
        else
            return std::make_shared<R>(std::move(value));
    }
};
template <class T>
struct Result<T&> : Result<std::remove_const_t<T>> {
    static_assert(is_number<std::remove_const_t<T>>, "return an object by value, or by shared pointer");
};
template <class T>
struct Result<std::shared_ptr<T>> {
    using Stored = Handle;
    static const Type& type() { return type_of<std::conditional_t<std::is_void_v<T>, Anything, T>>(); }
    static Handle store(std::shared_ptr<T> value) { return value; }
};
template <>
struct Result<void> {
    using Stored = bool;
    static const Type& type() { return type_of<void>(); }
};

template <class R>
inline constexpr bool is_assignable_result = std::is_reference_v<R> && !std::is_const_v<std::remove_reference_t<R>>;

// std::tuple would do, but it takes several times as long to compile, for each signature.
template <std::size_t position, class T>
struct Item {
    T value;
};
template <class... Items>
struct Pack : Items... {};

template <std::size_t position, class T>
T& item(Item<position, T>& pack) {
    return pack.value;
}
template <std::size_t position, class T>
const T& item(const Item<position, T>& pack) {
    return pack.value;
}

/// Holds what the number that a call has returned lies in. If `lasting`, that is a container's present entries.
template <class P, bool lasting, class Loaded>
void keep_owner([[maybe_unused]] Loaded& loaded, [[maybe_unused]] Handle& owner) {
    if constexpr (std::is_same_v<Loaded, Borrowed>) {
        if (owner) return;
        if constexpr (lasting && requires(P container) { container.shared_data(); })
            owner = Argument<P>::pass(loaded).shared_data();
        else
            owner = std::move(loaded.owner);
    }
}

template <class Function, class R, class Positions, class... P>
class BuiltinCall;

template <class Function, class R, std::size_t... position, class... P>
class BuiltinCall<Function, R, std::index_sequence<position...>, P...> final
    : public Expression<typename Result<R>::Stored> {
public:
    using Stored = typename Result<R>::Stored;

    BuiltinCall(Function function, [[maybe_unused]] const Call& call, [[maybe_unused]] std::size_t next = 0)
        : function_(std::move(function)), arguments_{{Argument<P>(call, next)}...} {}

    Stored evaluate() const override {
        try {
            Loaded loaded{{item<last - position>(arguments_).load()}...};
            if constexpr (std::is_void_v<R>) {
                invoke(loaded);
                return false;
            } else {
                return Result<R>::store(invoke(loaded));
            }
        } catch (...) {
            rethrow_at(this->location);
        }
    }

    Stored* address(Handle& owner) const override { return place<false>(owner); }
    Stored* lasting_address(Handle& owner) const override { return place<true>(owner); }

private:
    using Arguments = Pack<Item<position, Argument<P>>...>;
    static constexpr std::size_t last = sizeof...(P) - 1;
    /// The last argument comes first, as in FreeFEM: `cout << "f = " << f()` calls `f` before it prints anything.
    using Loaded = Pack<Item<last - position, decltype(item<last - position>(std::declval<Arguments&>()).load())>...>;

    R invoke([[maybe_unused]] Loaded& loaded) const {
        return function_(item<position>(arguments_).pass(item<position>(loaded))...);
    }

    template <bool lasting>
    Stored* place([[maybe_unused]] Handle& owner) const {
        if constexpr (is_assignable_result<R>) {
            try {
                Loaded loaded{{item<last - position>(arguments_).load()}...};
                Stored* found = &invoke(loaded);
                (keep_owner<P, lasting>(item<position>(loaded), owner), ...);
                return found;
            } catch (...) {
                rethrow_at(this->location);
            }
        }
        return nullptr;
    }

    [[no_unique_address]] Function function_;
    Arguments arguments_;
};

/// Fills in what follows from the types. A parameter without one is not written by the script.
void describe_builtin(Overload& overload, const Type& result, std::initializer_list<Parameter> parameters);

template <class R, class... P, class Function>
void bind_as(Overload& overload, Function function) {
    describe_builtin(overload, Result<R>::type(), {Argument<P>::parameter()...});
    overload.assignable = is_assignable_result<R>;
    overload.instantiate = [function](const Call& call) {
        return std::unique_ptr<Node>(new BuiltinCall<Function, R, std::index_sequence_for<P...>, P...>(function, call));
    };
}

template <class R, class... P>
void bind(Overload& overload, R (*function)(P...)) {
    bind_as<R, P...>(overload, function);
}

template <class Lambda, class R, class... P>
void bind_lambda(Overload& overload, Lambda lambda, R (Lambda::* /*call*/)(P...) const) {
    // All the functions of one signature share one class of node, which keeps the build short.
    if constexpr (std::is_convertible_v<Lambda, R (*)(P...)>)
        bind_as<R, P...>(overload, static_cast<R (*)(P...)>(lambda));
    else
        bind_as<R, P...>(overload, std::move(lambda));
}

template <class Lambda>
void bind(Overload& overload, Lambda lambda) {
    bind_lambda(overload, std::move(lambda), &Lambda::operator());
}

} // namespace ritz::binding

namespace ritz {

/// Wraps a lambda that the innermost loops of scripts call, to give it a class of node with its code inlined.
template <class Lambda>
struct Inlined {
    Lambda lambda;
};
template <class Lambda>
Inlined(Lambda) -> Inlined<Lambda>;

namespace binding {

template <class Lambda, class R, class... P>
void bind_inlined(Overload& overload, Lambda lambda, R (Lambda::* /*call*/)(P...) const) {
    bind_as<R, P...>(overload, std::move(lambda));
}

template <class Lambda>
void bind(Overload& overload, Inlined<Lambda> inlined) {
    bind_inlined(overload, std::move(inlined.lambda), &Lambda::operator());
}

} // namespace binding
} // namespace ritz
