#include "runtime/script_function.hpp"

#include "base/platform/threads.hpp"
#include "runtime/script_error.hpp"
#include "runtime/symbolic_call.hpp"

#include <array>

namespace ritz {
namespace {

/// The lowest address that this thread's stack may grow to, less what the deepest built-in needs.
const char* stack_floor() {
    constexpr std::size_t reserve = std::size_t{1} << 20;
    constexpr std::size_t most_used = std::size_t{1} << 29;
    const std::span<const char> stack = platform::own_stack();
    const std::size_t usable = std::min(stack.size(), most_used);
    return stack.last(usable).data() + std::min(reserve, usable / 2);
}

void add_caller(Diagnostic& diagnostic, const std::string& function, Location location) {
    constexpr std::size_t most_notes = 8;
    const bool repeats = !diagnostic.notes.empty() && diagnostic.notes.back().location.file == location.file &&
                         diagnostic.notes.back().location.begin == location.begin;
    if (!repeats && diagnostic.notes.size() < most_notes)
        diagnostic.notes.push_back({location, fmt::format("in `{}`, called here", function)});
}

/// The values passed by one call.
class Passing {
public:
    Passing(const ScriptFunction& function, const std::vector<NodePtr>& arguments) {
        values_ = std::span(few_).first(std::min(arguments.size(), few_.size()));
        if (arguments.size() > few_.size()) {
            many_.resize(arguments.size());
            values_ = many_;
        }
        for (std::size_t i = 0; i < arguments.size(); ++i) {
            const Node& argument = *arguments[i];
            const Variable& parameter = *function.parameters[i];
            values_[i] = std::holds_alternative<void*>(parameter.value) ? address(argument) : evaluate(argument);
        }
    }

    std::span<Value> values() const { return values_; }

private:
    Value address(const Node& argument) {
        return with_storage(*argument.type, [&]<class T>(const T&) {
            return static_cast<void*>(as<T>(argument).lasting_address(owners_.emplace_back()));
        });
    }

    std::array<Value, 4> few_;
    std::vector<Value> many_;
    std::span<Value> values_;
    std::vector<Handle> owners_;
};

template <class T>
class FunctionCall final : public Expression<T> {
public:
    explicit FunctionCall(ScriptFunctionPtr function) : function_(std::move(function)) {}
    T evaluate() const override { return std::get<T>(call(&ScriptFunction::call_for_result)); }
    void run() const override { call(&ScriptFunction::call); }

private:
    Value call(Value (ScriptFunction::*how)(std::span<Value>)) const {
        const Passing passing(*function_, this->operands);
        try {
            return (*function_.*how)(passing.values());
        } catch (ScriptError& error) {
            add_caller(error.diagnostic, function_->name(), this->location);
            throw;
        } catch (...) {
            rethrow_at(this->location);
        }
    }

    ScriptFunctionPtr function_;
};

} // namespace

bool stack_is_nearly_full() {
    static thread_local const char* const floor = stack_floor();
    return __builtin_frame_address(0) < floor;
}

/// One call in progress. If the function is already running, its variables are put aside until this call ends;
/// a reference to one of them then means the copy that was put aside.
class ScriptFunction::Activation {
public:
    Activation(ScriptFunction& function, std::span<Value> arguments)
        : function_(function), caller_(function.session_.running.load(std::memory_order_relaxed)) {
        if (stack_is_nearly_full()) function.fail_too_deep();
        if (function.active_calls_ > 0) put_aside(arguments);
        ++function.active_calls_;
        for (std::size_t i = 0; i < arguments.size(); ++i) function.parameters[i]->value = std::move(arguments[i]);
    }
    Activation(const Activation&) = delete;
    Activation& operator=(const Activation&) = delete;

    ~Activation() {
        for (auto& [variable, value] : put_aside_) variable->value = std::move(value);
        --function_.active_calls_;
        if (std::uncaught_exceptions() == 0) function_.session_.running.store(caller_, std::memory_order_relaxed);
    }

private:
    static void* content(Value& value) {
        return std::visit([](auto& alternative) -> void* { return &alternative; }, value);
    }

    void put_aside(std::span<Value> arguments) {
        constexpr int deepest = 10'000;
        if (function_.active_calls_ >= deepest) function_.fail_too_deep();
        function_.session_.check_interruption();
        put_aside_.reserve(function_.locals.size());
        for (const VariablePtr& variable : function_.locals) {
            Value& copy = put_aside_.emplace_back(variable.get(), variable->value).second;
            for (Value& argument : arguments)
                if (argument == Value(content(variable->value))) argument = content(copy);
        }
    }

    ScriptFunction& function_;
    const Location* caller_;
    std::vector<std::pair<Variable*, Value>> put_aside_;
};

ScriptFunction::ScriptFunction(Session& session, std::string name, const Type& result_type)
    : result(std::make_shared<Variable>(std::move(name), result_type)), session_(session) {}

void ScriptFunction::fail_too_deep() const {
    if (!is_running()) fail("the calls that lead to `{}` are nested too deep", name());
    throw Error(fmt::format("`{}` has called itself {} times over, which is too deep", name(), active_calls_),
                "a recursive function needs a case that returns without calling it again");
}

Value ScriptFunction::call(std::span<Value> arguments) {
    {
        const Activation activation(*this, arguments);
        if (body->execute() != Flow::leave_function) return {};
    }
    auto* object = std::get_if<Handle>(&result->value);
    if (object == nullptr) return result->value;
    // The result must not change with a variable that the next call may assign to.
    Handle returned = std::move(*object);
    return returned.use_count() > 1 && result->type->copy != nullptr ? result->type->copy(returned.get()) : returned;
}

Value ScriptFunction::call_for_result(std::span<Value> arguments) {
    Value value = call(arguments);
    if (!std::holds_alternative<std::monostate>(value)) return value;
    if (!result->type->is_number()) fail("`{}` ended without a `return`, and its result is needed", name());
    session_.warn(fmt::format("`{}` ended without a `return`, so its result is taken as 0", name()));
    return Variable({}, *result->type).value;
}

NodePtr make_call(const ScriptFunctionPtr& called, std::vector<NodePtr> arguments, Location location) {
    const ScriptFunction& function = *called;
    const Type& type = *function.result->type;
    auto call = with_storage(
        type, [&]<class T>(const T&) -> std::unique_ptr<Node> { return std::make_unique<FunctionCall<T>>(called); });
    call->traits = function.traits;
    // A function has no body yet where it calls itself.
    if (function.body && !function.nested && type.is_number())
        call->rule = std::make_shared<PointRule>(
            PointRule{[&function](Tracer& tracer, const Node& node) { return trace_call(tracer, function, node); }});
    return make_node(std::move(call), type, location, std::move(arguments));
}

} // namespace ritz
