// Runs a script function on symbols, so that it joins the graph and is evaluated at many points at once.
// Loops are unrolled; an `if` whose condition differs between points runs both ways, and the results are merged.
// A function that cannot be run so is called point by point.
#pragma once

#include "runtime/script_function.hpp"
#include "runtime/tracer.hpp"

namespace ritz {

/// Abandons the trace of a function.
struct Untraceable {};

/// `node` is a call of `function`.
ComplexSymbol trace_call(Tracer& tracer, const ScriptFunction& function, const Node& node);

/// The tracer's current call, for as long as it lives. Its members throw Untraceable.
class SymbolicCall {
public:
    SymbolicCall(Tracer& tracer, const ScriptFunction& function);
    SymbolicCall(const SymbolicCall&) = delete;
    SymbolicCall& operator=(const SymbolicCall&) = delete;
    ~SymbolicCall();

    /// None unless `node` is a use of one of the function's variables.
    std::optional<ComplexSymbol> read(const Node& node);
    /// These give the value back.
    ComplexSymbol declare(const Variable& variable, ComplexSymbol value);
    ComplexSymbol assign(const Node& target, ComplexSymbol value);
    /// If the function's variables that `node` reads are the same at all points, gives them those values.
    bool load_inputs(const Node& node);

    void evaluate(const Node& expression) { tracer_.trace(expression); }
    /// Of a condition that is the same at all points.
    bool holds_everywhere(const Node& condition);
    /// `otherwise` may be null.
    Flow branch(const Node& condition, const Statement& then, const Statement* otherwise);
    /// `return`, once the result has been assigned.
    void leave();
    ComplexSymbol result() const { return state_.result; }

private:
    struct State {
        std::unordered_map<const Variable*, ComplexSymbol> variables;
        /// Where a `return` has been reached, and with what. The rest of the function still runs there, unheeded.
        Symbol returned;
        ComplexSymbol result;
    };

    void count_step();

    Tracer& tracer_;
    const ScriptFunction& function_;
    SymbolicCall* caller_;
    State state_;
    int steps_ = 0;
};

} // namespace ritz
