#include "runtime/variable.hpp"

#include "runtime/script_error.hpp"
#include "runtime/symbolic_call.hpp"

namespace ritz {
namespace {

struct VariableHolder {
    VariablePtr variable;
};

template <class T>
class Use final : public Expression<T>, public VariableHolder {
public:
    explicit Use(const VariablePtr& used) : VariableHolder{used} {
        this->storage = &std::get<T>(variable->value);
        this->assignable = is_number<T>;
        this->transparent = true;
    }

    T evaluate() const override {
        const T& value = *static_cast<const T*>(this->storage);
        if constexpr (!is_number<T>) {
            // A function can outlive its block, as a matrix's preconditioner, and an `if` can skip a declaration.
            if (!value)
                throw ScriptError({.location = this->location,
                                   .message = fmt::format("`{}` does not exist at this moment", variable->name),
                                   .help = "its declaration has not run, or its block has ended",
                                   .kind = ErrorKind::runtime});
        }
        return value;
    }
};

template <class T>
class ReferenceUse final : public Expression<T>, public VariableHolder {
public:
    explicit ReferenceUse(const VariablePtr& used) : VariableHolder{used}, target_(std::get<void*>(used->value)) {
        this->assignable = true;
    }
    T evaluate() const override { return *static_cast<T*>(target_); }
    T* address(Handle& /*owner*/) const override { return static_cast<T*>(target_); }

private:
    void* const& target_;
};

template <class T>
class Initialization final : public Node, public VariableHolder {
public:
    Initialization(const VariablePtr& target, const Node& value)
        : VariableHolder{target}, target_(std::get<T>(target->value)), value_(value) {}
    void run() const override { target_ = value_(); }

private:
    T& target_;
    Operand<T> value_;
};

} // namespace

Variable::Variable(std::string variable_name, const Type& variable_type, bool is_reference)
    : name(std::move(variable_name)), type(&variable_type) {
    if (is_reference && type->is_number())
        value = static_cast<void*>(nullptr);
    else
        value = with_storage(*type, [](auto zero) { return Value(zero); });
}

NodePtr make_use(const VariablePtr& variable, Location location) {
    auto use = with_storage(*variable->type, [&]<class T>(const T&) -> std::unique_ptr<Node> {
        if (std::holds_alternative<void*>(variable->value)) return std::make_unique<ReferenceUse<T>>(variable);
        return std::make_unique<Use<T>>(variable);
    });
    return make_node(std::move(use), *variable->type, location);
}

NodePtr make_initialization(const VariablePtr& variable, NodePtr value, Location location) {
    auto node = with_storage(*variable->type, [&]<class T>(const T&) -> std::unique_ptr<Node> {
        return std::make_unique<Initialization<T>>(variable, *value);
    });
    node->traits.changes_locals = true;
    node->rule = std::make_shared<PointRule>(PointRule{[target = variable.get()](Tracer& tracer, const Node& self) {
        if (tracer.call == nullptr || !target->type->is_number()) throw Untraceable{};
        return tracer.call->declare(*target, tracer.trace(*self.operands.front()));
    }});
    return make_node(std::move(node), type_of<void>(), location, {std::move(value)});
}

NodePtr make_default(const Type& type, Location location) {
    if (type.is_number()) return make_constant(type, Variable({}, type).value, location);
    return make_computed(type, location, {}, [make = type.make] { return Value(make()); });
}

const Variable* variable_of(const Node& node) {
    const auto* holder = dynamic_cast<const VariableHolder*>(&node);
    return holder != nullptr ? holder->variable.get() : nullptr;
}

} // namespace ritz
