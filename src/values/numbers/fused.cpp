#include "values/numbers/fused.hpp"

namespace ritz {
namespace {

template <class Function, class R, class... P>
bool is_call_of(const Node& node) {
    return typeid(node) == typeid(binding::BuiltinCall<Function, R, std::index_sequence_for<P...>, P...>);
}

template <class Operator>
bool is_integer_operation(const Node& node) {
    return is_call_of<Fusing<Operator>, Integer, Fused<Integer>, Fused<Integer>>(node);
}

struct Shifted {
    /// Null if the expression is anything but a stored integer, plus or minus a constant.
    Integer* stored = nullptr;
    Integer offset = 0;
};

Shifted as_shifted(const Node& node) {
    if (node.storage != nullptr) return {static_cast<Integer*>(node.storage)};
    const bool adds = is_integer_operation<Sum<Integer>>(node);
    if (!(adds || is_integer_operation<Difference<Integer>>(node)) || !node.operands[1]->constant) return {};
    const Integer offset = value_of<Integer>(*node.operands[1]);
    return {static_cast<Integer*>(node.operands[0]->storage), adds ? offset : checked::negate(offset)};
}

} // namespace

template <class T>
FusedOperand<T>::FusedOperand(const Node& node) : stored_(static_cast<T*>(node.storage)), node_(&as<T>(node)) {
    if (is_call_of<ArrayEntry<T>, T&, const Array<T>&, Fused<Integer>>(node)) {
        const Shifted index = as_shifted(*node.operands[1]);
        if (index.stored == nullptr) return;
        array_ = static_cast<const Handle*>(node.operands[0]->storage);
        index_ = index.stored;
        offset_ = index.offset;
    } else if constexpr (std::is_same_v<T, Integer>) {
        const Shifted shifted = as_shifted(node);
        stored_ = shifted.stored;
        offset_ = shifted.offset;
    }
}

template FusedOperand<Integer>::FusedOperand(const Node&);
template FusedOperand<double>::FusedOperand(const Node&);
template FusedOperand<Complex>::FusedOperand(const Node&);

} // namespace ritz
