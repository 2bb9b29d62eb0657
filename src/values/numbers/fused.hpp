// Operators that read their simplest operands themselves: a variable, `i + 1`, `a[i]` and `a[i - 1]`.
// A script's loop spends most of its time in calls from node to node, and this saves about half of them.
#pragma once

#include "compile/builtin_call.hpp"
#include "values/arrays/array.hpp"
#include "values/numbers/checked.hpp"

namespace ritz {

/// An operand of type T. Whatever is unusual, such as an index out of range, is left to its node.
template <class T>
class FusedOperand {
public:
    explicit FusedOperand(const Node& node);

    [[gnu::always_inline]] T value() const {
        if (stored_ != nullptr) {
            if constexpr (std::is_same_v<T, Integer>) return checked::add(*stored_, offset_);
            return *stored_;
        }
        const T* const found = entry();
        return found != nullptr ? *found : node_->evaluate();
    }

    /// Of one that is assignable.
    [[gnu::always_inline]] T& place(Handle& owner) const {
        if (stored_ != nullptr) return *stored_;
        T* const found = entry();
        return *(found != nullptr ? found : node_->address(owner));
    }

private:
    [[gnu::always_inline]] T* entry() const {
        if (array_ == nullptr || !*array_) return nullptr;
        const auto& array = *static_cast<const Array<T>*>(array_->get());
        const Integer index = checked::add(*index_, offset_);
        return static_cast<std::uint64_t>(index) < static_cast<std::uint64_t>(array.size()) ? &array[index] : nullptr;
    }

    /// The variable or the constant that it reads; or else the variables of an array and its index; or none.
    T* stored_ = nullptr;
    const Handle* array_ = nullptr;
    const Integer* index_ = nullptr;
    /// Added to a stored integer, or to the index.
    Integer offset_ = 0;
    const Expression<T>* node_;
};

extern template FusedOperand<Integer>::FusedOperand(const Node&);
extern template FusedOperand<double>::FusedOperand(const Node&);
extern template FusedOperand<Complex>::FusedOperand(const Node&);

/// A built-in's parameter that is read so. P is a number other than bool, or a reference to one.
template <class P>
struct Fused {
    P value;
};

template <class T>
struct binding::Argument<Fused<T>> {
    static Parameter parameter() { return Argument<T>::parameter(); }
    Argument(const Call& call, std::size_t& next) : operand(*call.arguments[next++]) {}
    [[gnu::always_inline]] T load() const { return operand.value(); }
    static Fused<T> pass(T value) { return {value}; }

    FusedOperand<T> operand;
};

template <class T>
struct binding::Argument<Fused<T&>> {
    static Parameter parameter() { return Argument<T&>::parameter(); }
    Argument(const Call& call, std::size_t& next) : operand(*call.arguments[next++]) {}
    static Handle load() { return {}; }
    [[gnu::always_inline]] Fused<T&> pass(Handle& owner) const { return {operand.place(owner)}; }

    FusedOperand<T> operand;
};

template <class Function, class Call = decltype(&Function::operator())>
struct Fusing;

template <class Function, class R, class... P>
struct Fusing<Function, R (Function::*)(P...) const> {
    R operator()(Fused<P>... operands) const { return Function{}(operands.value...); }
};

/// For Library::function, in place of a lambda on numbers that captures nothing.
template <class Function>
Inlined<Fusing<Function>> fused(Function /*function*/) {
    return {};
}

// The built-ins that an operand is recognised by.

template <class T>
struct Sum {
    T operator()(T a, T b) const { return checked::add(a, b); }
};

template <class T>
struct Difference {
    T operator()(T a, T b) const { return checked::subtract(a, b); }
};

template <class T>
struct ArrayEntry {
    T& operator()(const Array<T>& array, Fused<Integer> index) const { return array.at(index.value); }
};

} // namespace ritz
