// The typed tree that statements compile to.
#pragma once

#include "runtime/session.hpp"
#include "runtime/variable.hpp"

#include <span>

namespace ritz {

class SymbolicCall;

/// How a statement ended.
enum class Flow { next, leave_loop, next_turn, leave_function };

class Statement {
public:
    Statement() = default;
    Statement(const Statement&) = delete;
    Statement& operator=(const Statement&) = delete;
    virtual ~Statement() = default;

    virtual Flow execute() const = 0;
    /// Executes for many points at once, inside a script function. Throws Untraceable if that cannot be done.
    virtual Flow trace(SymbolicCall& call) const;
};

using StatementPtr = std::unique_ptr<const Statement>;

/// Runs a loop's body with these values for its variables. Returns false if the loop is over.
using Visit = std::function<bool(std::initializer_list<Value>)>;
/// Visits each entry of a container.
using Traverse = std::function<void(const Handle& container, const Visit& visit)>;

StatementPtr make_evaluation(Session& session, NodePtr expression, Location location);
/// The objects of `variables` are let go when the block ends, the last first.
StatementPtr make_block(std::vector<StatementPtr> statements, std::vector<VariablePtr> variables = {});
/// `otherwise` may be null.
StatementPtr make_if(Session& session, NodePtr condition, StatementPtr then, StatementPtr otherwise, Location location);
/// `step` may be null.
StatementPtr make_loop(Session& session, NodePtr condition, NodePtr step, StatementPtr body, Location location);
StatementPtr make_for_each(Session& session, NodePtr container, Traverse traverse, std::vector<VariablePtr> variables,
                           StatementPtr body);
StatementPtr make_jump(Flow flow);
StatementPtr make_try(Session& session, StatementPtr body, StatementPtr handler);

} // namespace ritz
