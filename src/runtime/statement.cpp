#include "runtime/statement.hpp"

#include "base/override.hpp"
#include "runtime/catching.hpp"
#include "runtime/script_error.hpp"
#include "runtime/symbolic_call.hpp"

namespace ritz {
namespace {

/// A statement that the session can name as the one running.
class PlacedStatement : public Statement {
protected:
    PlacedStatement(Session& session, Location location) : session_(session), location_(location) {}
    void enter() const { session_.running.store(&location_, std::memory_order_relaxed); }

    Session& session_;
    Location location_;
};

class Evaluation final : public PlacedStatement {
public:
    Evaluation(Session& session, NodePtr expression, Location location)
        : PlacedStatement(session, location), expression_(std::move(expression)) {}

    Flow execute() const override {
        enter();
        expression_->run();
        return Flow::next;
    }

    Flow trace(SymbolicCall& call) const override {
        call.evaluate(*expression_);
        return Flow::next;
    }

private:
    NodePtr expression_;
};

/// A statement inside another, which saves the call to it if it is an expression, as most are.
class InnerStatement {
public:
    explicit InnerStatement(const Statement& statement)
        : statement_(&statement), evaluation_(dynamic_cast<const Evaluation*>(&statement)) {}

    [[gnu::always_inline]] Flow execute() const {
        return evaluation_ != nullptr ? evaluation_->execute() : statement_->execute();
    }

private:
    const Statement* statement_;
    const Evaluation* evaluation_;
};

class Block final : public Statement {
public:
    Block(std::vector<StatementPtr> statements, std::vector<VariablePtr> objects)
        : statements_(std::move(statements)), objects_(std::move(objects)) {
        for (const StatementPtr& statement : statements_)
            if (const auto* block = dynamic_cast<const Block*>(statement.get()); block && block->objects_.empty())
                sequence_.insert(sequence_.end(), block->sequence_.begin(), block->sequence_.end());
            else
                sequence_.emplace_back(*statement);
    }

    Flow execute() const override {
        const Release release{objects_};
        for (const InnerStatement& statement : sequence_)
            if (const Flow flow = statement.execute(); flow != Flow::next) return flow;
        return Flow::next;
    }

    Flow trace(SymbolicCall& call) const override {
        for (const StatementPtr& statement : statements_)
            if (const Flow flow = statement->trace(call); flow != Flow::next) return flow;
        return Flow::next;
    }

private:
    struct Release {
        const std::vector<VariablePtr>& objects;
        ~Release() {
            for (auto object = objects.rbegin(); object != objects.rend(); ++object) (*object)->release();
        }
    };

    std::vector<StatementPtr> statements_;
    std::vector<VariablePtr> objects_;
    /// The statements, with those of plain inner blocks in their place.
    std::vector<InnerStatement> sequence_;
};

class If final : public PlacedStatement {
public:
    If(Session& session, NodePtr condition, StatementPtr then, StatementPtr otherwise, Location location)
        : PlacedStatement(session, location), condition_(std::move(condition)), then_(std::move(then)),
          otherwise_(std::move(otherwise)) {}

    Flow execute() const override {
        enter();
        if (value_of<bool>(*condition_)) return then_->execute();
        return otherwise_ ? otherwise_->execute() : Flow::next;
    }

    Flow trace(SymbolicCall& call) const override { return call.branch(*condition_, *then_, otherwise_.get()); }

private:
    NodePtr condition_;
    StatementPtr then_, otherwise_;
};

class Loop final : public PlacedStatement {
public:
    Loop(Session& session, NodePtr condition, NodePtr step, StatementPtr body, Location location)
        : PlacedStatement(session, location), condition_(std::move(condition)), step_(std::move(step)),
          body_(std::move(body)), turn_(*body_) {}

    Flow execute() const override {
        for (enter(); value_of<bool>(*condition_);) {
            const Flow flow = turn_.execute();
            if (flow == Flow::leave_function) return flow;
            if (flow == Flow::leave_loop) break;
            session_.check_interruption();
            enter();
            if (step_) step_->run();
        }
        return Flow::next;
    }

    Flow trace(SymbolicCall& call) const override {
        while (call.holds_everywhere(*condition_)) {
            const Flow flow = body_->trace(call);
            if (flow == Flow::leave_function) return flow;
            if (flow == Flow::leave_loop) break;
            if (step_) call.evaluate(*step_);
        }
        return Flow::next;
    }

private:
    NodePtr condition_, step_;
    StatementPtr body_;
    InnerStatement turn_;
};

class ForEach final : public PlacedStatement {
public:
    ForEach(Session& session, NodePtr container, Traverse traverse, std::vector<VariablePtr> variables,
            StatementPtr body)
        : PlacedStatement(session, container->location), container_(std::move(container)),
          traverse_(std::move(traverse)), variables_(std::move(variables)), body_(std::move(body)) {}

    Flow execute() const override {
        enter();
        Flow flow = Flow::next;
        try {
            traverse_(as<Handle>(*container_).evaluate(), [&](std::initializer_list<Value> values) {
                session_.check_interruption();
                for (std::size_t i = 0; i < variables_.size(); ++i) variables_[i]->value = values.begin()[i];
                flow = body_->execute();
                return flow == Flow::next || flow == Flow::next_turn;
            });
        } catch (...) {
            rethrow_at(location_);
        }
        return flow == Flow::leave_function ? flow : Flow::next;
    }

private:
    NodePtr container_;
    Traverse traverse_;
    std::vector<VariablePtr> variables_;
    StatementPtr body_;
};

class Jump final : public Statement {
public:
    explicit Jump(Flow flow) : flow_(flow) {}
    Flow execute() const override { return flow_; }
    Flow trace(SymbolicCall& call) const override {
        if (flow_ == Flow::leave_function) call.leave();
        return flow_;
    }

private:
    Flow flow_;
};

class Try final : public Statement {
public:
    Try(Session& session, StatementPtr body, StatementPtr handler)
        : team_(session.team), catching_(session.service<Catching>()), body_(std::move(body)),
          handler_(std::move(handler)) {}

    Flow execute() const override {
        try {
            const Override inside(catching_.depth, catching_.depth + 1);
            return body_->execute();
        } catch (const ScriptError& error) {
            // The handler runs outside, where an error of its own starts afresh.
            if (team_.ranks()) team_.ranks()->confirm_shared_error(error.diagnostic.location.begin, error.what());
        }
        return handler_->execute();
    }

private:
    const Team& team_;
    Catching& catching_;
    StatementPtr body_, handler_;
};

} // namespace

Flow Statement::trace(SymbolicCall& /*call*/) const {
    throw Untraceable{};
}

StatementPtr make_evaluation(Session& session, NodePtr expression, Location location) {
    return std::make_unique<Evaluation>(session, std::move(expression), location);
}

StatementPtr make_block(std::vector<StatementPtr> statements, std::vector<VariablePtr> variables) {
    std::erase_if(variables, [](const VariablePtr& variable) { return variable->type->is_number(); });
    if (statements.size() == 1 && variables.empty()) return std::move(statements.front());
    return std::make_unique<Block>(std::move(statements), std::move(variables));
}

StatementPtr make_if(Session& session, NodePtr condition, StatementPtr then, StatementPtr otherwise,
                     Location location) {
    return std::make_unique<If>(session, std::move(condition), std::move(then), std::move(otherwise), location);
}

StatementPtr make_loop(Session& session, NodePtr condition, NodePtr step, StatementPtr body, Location location) {
    return std::make_unique<Loop>(session, std::move(condition), std::move(step), std::move(body), location);
}

StatementPtr make_for_each(Session& session, NodePtr container, Traverse traverse, std::vector<VariablePtr> variables,
                           StatementPtr body) {
    return std::make_unique<ForEach>(session, std::move(container), std::move(traverse), std::move(variables),
                                     std::move(body));
}

StatementPtr make_jump(Flow flow) {
    return std::make_unique<Jump>(flow);
}

StatementPtr make_try(Session& session, StatementPtr body, StatementPtr handler) {
    return std::make_unique<Try>(session, std::move(body), std::move(handler));
}

} // namespace ritz
