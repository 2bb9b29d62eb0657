// The typed tree that expressions compile to. A node may have several parents, and never changes once built.
#pragma once

#include "base/source.hpp"
#include "runtime/type.hpp"

#include <functional>
#include <memory>
#include <vector>

namespace ritz {

class Node;
class Tracer;
struct ComplexSymbol;
using NodePtr = std::shared_ptr<const Node>;

/// What is known of an expression before it runs. A node has the traits of its operands.
struct Traits {
    /// Depends on the current point.
    bool varies = false;
    /// Changes something, or may give another value when it is evaluated again.
    bool has_effects = false;
    /// Changes variables of the enclosing function, which its callers cannot see.
    bool changes_locals = false;
    /// Holds a trial or a test function.
    bool has_arguments = false;

    bool pure() const { return !has_effects && !changes_locals; }
    Traits& operator|=(const Traits& other) {
        varies |= other.varies;
        has_effects |= other.has_effects;
        changes_locals |= other.changes_locals;
        has_arguments |= other.has_arguments;
        return *this;
    }
};

/// How an operation treats the trial and test functions in its operands.
enum class Linearity { none, sum, product, first_operand, branches, trial, test };

/// How an operation is done at many points at once. One that has no rule is evaluated point by point.
struct PointRule {
    std::function<ComplexSymbol(Tracer&, const Node&)> trace;
    Linearity linearity = Linearity::none;
    /// It reads its operand at another point than the current one, as `f(x, y)` and `convect` do.
    bool reads_elsewhere = false;
};

class Node {
public:
    Node() = default;
    Node(const Node&) = delete;
    Node& operator=(const Node&) = delete;
    virtual ~Node();

    /// Evaluates for the effects alone.
    virtual void run() const = 0;

    const Type* type = nullptr;
    Location location;
    std::vector<NodePtr> operands;
    Traits traits;
    std::shared_ptr<const PointRule> rule;
    /// Where the value of a constant or a variable lies, so that a parent can read it without a call.
    void* storage = nullptr;
    bool constant = false;
    /// A number that can be assigned to. Objects are changed through their handles.
    bool assignable = false;
    /// It reads no variable of a script function but through its operands. So does every node that has a rule.
    bool transparent = false;
    int depth = 0;
};

/// T is bool, Integer, double, Complex or Handle.
template <class T>
class Expression : public Node {
public:
    virtual T evaluate() const = 0;
    /// The place of an assignable number, which stays valid while `owner` is held.
    virtual T* address(Handle& /*owner*/) const { return static_cast<T*>(storage); }
    /// The same for a place that is kept while the script runs on, and perhaps resizes the array that it is in.
    virtual T* lasting_address(Handle& owner) const { return address(owner); }
    void run() const override { evaluate(); }
};

template <class T>
const Expression<T>& as(const Node& node) {
    return static_cast<const Expression<T>&>(node);
}

/// Reads the value of a node whose storage is T.
template <class T>
class Operand {
public:
    explicit Operand(const Node& node) : storage_(static_cast<const T*>(node.storage)), node_(&as<T>(node)) {}
    /// Only its node can tell that an object's declaration has not run.
    T operator()() const { return is_number<T> && storage_ != nullptr ? *storage_ : node_->evaluate(); }

private:
    const T* storage_;
    const Expression<T>* node_;
};

/// The value of a node whose type is T, or has T as a base. A class comes as a shared pointer.
template <class T>
auto value_of(const Node& node) {
    if constexpr (is_number<T>)
        return as<T>(node).evaluate();
    else
        return std::static_pointer_cast<T>(as<Handle>(node).evaluate());
}

Value evaluate(const Node& node);

/// Completes a new node, which inherits the traits of its operands.
std::shared_ptr<Node> make_node(std::unique_ptr<Node> node, const Type& type, Location location,
                                std::vector<NodePtr> operands = {});

NodePtr make_constant(const Type& type, Value value, Location location);

template <class T>
NodePtr make_constant(T value, Location location) {
    if constexpr (is_number<T>)
        return make_constant(type_of<T>(), value, location);
    else
        return make_constant(type_of<T>(), Handle(std::make_shared<T>(std::move(value))), location);
}

/// A node that gets its value from `compute`, for the built-ins that put their own nodes together.
std::shared_ptr<Node> make_computed(const Type& type, Location location, std::vector<NodePtr> operands,
                                    std::function<Value()> compute);
/// The same, for a `compute` that has effects.
std::shared_ptr<Node> make_action(const Type& type, Location location, std::vector<NodePtr> operands,
                                  std::function<Value()> compute);

/// `[a, b]`: a list of expressions, which are the node's operands. It has no value until it is converted.
struct List {
    static std::string script_name() { return "[...]"; }
};

NodePtr make_list(std::vector<NodePtr> items, Location location, const Type& type = type_of<List>());

inline bool is_list(const Node& node) {
    return node.type->is_a(type_of<List>());
}

} // namespace ritz
