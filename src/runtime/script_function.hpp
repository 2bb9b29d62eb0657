// A function that a script defines, and calls to it.
#pragma once

#include "runtime/statement.hpp"

#include <span>

namespace ritz {

class ScriptFunction {
public:
    ScriptFunction(Session& session, std::string name, const Type& result_type);

    /// Takes one value for each parameter: a pointer for a reference to a number. Gives std::monostate if the body
    /// ends without `return`.
    Value call(std::span<Value> arguments);
    /// For a caller that needs a result: warns, and makes one up, if there is none.
    Value call_for_result(std::span<Value> arguments);

    const std::string& name() const { return result->name; }
    bool is_running() const { return active_calls_ > 0; }

    VariablePtr result;
    std::vector<VariablePtr> parameters;
    /// The parameters, and every variable that the body declares.
    std::vector<VariablePtr> locals;
    StatementPtr body;
    Traits traits;
    /// It was declared inside another, whose variables it may read.
    bool nested = false;
    /// Those declared anywhere inside it, unless it is nested itself. A pointer to one of them holds this function,
    /// so that they can call one another without holding anything.
    std::vector<std::unique_ptr<ScriptFunction>> inner;
    TextHold texts;

private:
    class Activation;
    [[noreturn]] void fail_too_deep() const;

    Session& session_;
    int active_calls_ = 0;
};

/// Whether one more call of a script function could overflow this thread's stack.
bool stack_is_nearly_full();

using ScriptFunctionPtr = std::shared_ptr<ScriptFunction>;

/// The arguments have the parameters' types.
NodePtr make_call(const ScriptFunctionPtr& called, std::vector<NodePtr> arguments, Location location);

} // namespace ritz
