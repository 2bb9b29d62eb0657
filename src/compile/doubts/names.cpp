#include "compile/doubts/names.hpp"

#include "syntax/words.hpp"

namespace ritz {
namespace {

constexpr auto lazy_declarations = std::to_array<std::string_view>({"func", "fespace", "varf", "problem", "solve"});

HistoryPtr history_of(const Compiler& compiler, const std::string& name) {
    const Binding* binding = compiler.scopes().find(name);
    return binding != nullptr ? binding->history : nullptr;
}

void doubt_hidden_reads(Compiler& compiler, const std::string& reader, const ReadVariables& reads) {
    for (const auto& [name, read] : reads) {
        const Binding* binding = compiler.scopes().find(name);
        const auto* visible = binding != nullptr ? std::get_if<VariablePtr>(&binding->meaning) : nullptr;
        const std::shared_ptr<const Variable> hidden = read.lock();
        if (visible == nullptr || !hidden || *visible == hidden || (*visible)->type != hidden->type) continue;
        compiler.session().warn_at(
            binding->location,
            fmt::format("this declares a second `{}`, but `{}` goes on with the first", name, reader),
            fmt::format("to change the first, leave out the type: `{} = ...;`", name));
    }
}

void add_listed(const Compiler& compiler, const ast::Expression& names, std::vector<HistoryPtr>& listed) {
    if (const auto* list = std::get_if<ast::List>(&names.form)) {
        for (const ast::ExpressionPtr& item : list->items) add_listed(compiler, *item, listed);
    } else if (const auto* name = std::get_if<ast::Name>(&names.form)) {
        if (HistoryPtr history = history_of(compiler, name->text)) listed.push_back(std::move(history));
    }
}

void note_problem(Compiler& compiler, const ast::Declarator& declarator, bool is_solved) {
    const ast::Identifier& name = declarator.names.front();
    WatchedProblem problem{name.text, name.location, history_of(compiler, name.text)};
    for (const ast::Argument& argument : *declarator.arguments)
        if (!argument.name) add_listed(compiler, *argument.value, problem.history->listed);
    for (const HistoryPtr& function : problem.history->listed) {
        function->is_solved_for |= is_solved;
        problem.earlier_uses.push_back(function->use_count);
    }
    if (!is_solved) compiler.scopes().problems.push_back(std::move(problem));
}

void note_components(const Compiler& compiler, const ast::Declarator& declarator) {
    const auto array = std::make_shared<NameHistory::SharedArray>();
    for (const ast::Identifier& name : declarator.names) history_of(compiler, name.text)->array = array;
}

/// The `u` of `u[]` or of `u[i][]`; null for any other expression.
const ast::Name* indexed_name(const ast::Expression& expression) {
    const auto* brackets = std::get_if<ast::Subscript>(&expression.form);
    if (brackets == nullptr || !brackets->indices.empty()) return nullptr;
    const auto* item = std::get_if<ast::Subscript>(&brackets->base->form);
    return std::get_if<ast::Name>(&(item != nullptr ? item->base : brackets->base)->form);
}

} // namespace

void note_use(Compiler& compiler, const ast::Identifier& name, const Binding& binding) {
    if (!binding.history) return;
    NameHistory& history = *binding.history;
    ++history.use_count;
    for (const HistoryPtr& function : history.listed) function->is_solved_for = true;
    doubt_hidden_reads(compiler, name.text, history.reads);
    if (ReadVariables* reads = compiler.scopes().reads) {
        if (const auto* variable = std::get_if<VariablePtr>(&binding.meaning)) (*reads)[name.text] = *variable;
        reads->insert(history.reads.begin(), history.reads.end());
    }
}

StatementPtr declare_with_history(Compiler& compiler, const Declarer& declarer, const ast::TypeName& type,
                                  const ast::Declarator& declarator) {
    const std::string& word = type.base.text;
    const bool is_lazy = syntax::is_among(word, lazy_declarations) && compiler.scopes().find(word) == nullptr;
    ReadVariables reads;
    const Override reading(compiler.scopes().reads, is_lazy ? &reads : nullptr);
    StatementPtr statement = declarer(compiler, type, declarator);
    if (declarator.names.size() > 1) note_components(compiler, declarator);
    if (!is_lazy) return statement;
    history_of(compiler, declarator.names.front().text)->reads = std::move(reads);
    if (word == "problem" || word == "solve") note_problem(compiler, declarator, word == "solve");
    return statement;
}

void doubt_component_array(Compiler& compiler, const ast::Expression& expression) {
    constexpr auto extremes = std::to_array<std::string_view>({"max", "min", "imax", "imin"});
    const auto* member = std::get_if<ast::Member>(&expression.form);
    const auto* assignment = std::get_if<ast::Assignment>(&expression.form);
    const ast::Expression& array = member != nullptr       ? *member->base
                                   : assignment != nullptr ? *assignment->target
                                                           : expression;
    const ast::Name* name = indexed_name(array);
    const HistoryPtr history = name != nullptr ? history_of(compiler, name->text) : nullptr;
    if (!history || !history->array) return;

    auto& [first, is_difference] = *history->array;
    if (assignment != nullptr) {
        const auto* operation = std::get_if<ast::Binary>(&assignment->value->form);
        is_difference = operation != nullptr && operation->op == "-" && assignment->op == "=";
    }
    if (first.empty()) first = name->text;
    const bool is_extreme = member != nullptr && !is_difference && syntax::is_among(member->name.text, extremes);
    if (!is_extreme && first == name->text) return;
    compiler.session().warn_at(
        array.location,
        fmt::format("{} holds every component of its function, and not `{}` alone", compiler.quote(array.location),
                    name->text),
        fmt::format("copy the component into a function of a space with one element, `Sh s = {};`, and take `s[]`",
                    name->text));
}

void doubt_unsolved_problems(Compiler& compiler) {
    for (const WatchedProblem& problem : compiler.scopes().problems) {
        const std::vector<HistoryPtr>& listed = problem.history->listed;
        for (std::size_t i = 0; i < listed.size(); ++i)
            if (!listed[i]->is_solved_for && listed[i]->use_count > problem.earlier_uses[i])
                compiler.session().warn_at(
                    problem.location, fmt::format("`{}` is declared, but never solved", problem.name),
                    fmt::format("write `{};` where it is to be solved, or `solve` in place of `problem`",
                                problem.name));
    }
}

} // namespace ritz
