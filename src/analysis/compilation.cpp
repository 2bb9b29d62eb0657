#include "analysis/compilation.hpp"

#include "builtins/standard_library.hpp"
#include "compile/compiler.hpp"
#include "compile/scopes.hpp"
#include "runtime/warning_log.hpp"
#include "syntax/parse.hpp"

#include <algorithm>

namespace ritz::analysis {
namespace {

struct Compilation {
    Compilation(const Workspace& workspace, const std::string& script)
        : parser(session.sources, workspace.options_for(script)),
          tree(parser.parse(session.sources.add_file(script, workspace.text_of(script)), diagnostics)) {}

    Session session{{.threads = 1}};
    const WarningLog& log = session.service<WarningLog>();
    Compiler compiler{standard_library(), session};
    std::vector<Diagnostic> diagnostics;
    ScriptParser parser;
    ast::Block tree;
};

Finding finding_of(const Diagnostic& diagnostic, const Sources& sources) {
    Finding finding{span_of(diagnostic.location, sources), diagnostic.severity, diagnostic.message, diagnostic.help};
    for (Location inner = diagnostic.location; inner.expansion >= 0;) {
        const MacroExpansion& expansion = sources.expansion(inner.expansion);
        finding.remarks.push_back({span_of({inner.file, inner.begin, inner.end}, sources),
                                   fmt::format("in the macro `{}`", expansion.macro)});
        inner = expansion.use;
    }
    for (const Note& note : diagnostic.notes)
        if (note.location.known()) finding.remarks.push_back({span_of(note.location, sources), note.message});
    return finding;
}

HelpEntries members_of(const Compiler& compiler, const Node& object) {
    HelpEntries members;
    for (const auto& [topic, overload, name, help] : compiler.library().catalogue().entries) {
        if (overload == nullptr || !name.starts_with('.') || overload->parameters.empty()) continue;
        const std::optional<int> cost = compiler.conversion_cost(object, overload->parameters.front());
        if (!cost || *cost >= conversion_cost::to_text) continue;
        NameHelp member{std::string(topic), name, overload->signature(), {}, std::string(help)};
        for (const Option& option : overload->options) member.options.emplace_back(option.name);
        members.push_back(std::move(member));
    }
    return members;
}

} // namespace

std::vector<Finding> check_script(const Workspace& workspace, const std::string& script) {
    Compilation trial(workspace, script);
    // What a syntax error has left out of the tree would be reported as undeclared.
    if (std::ranges::count(trial.diagnostics, Severity::error, &Diagnostic::severity) == 0) {
        std::vector<Diagnostic> errors;
        trial.compiler.compile_script(trial.tree, errors);
        trial.diagnostics.insert(trial.diagnostics.end(), errors.begin(), errors.end());
        trial.diagnostics.insert(trial.diagnostics.end(), trial.log.warnings.begin(), trial.log.warnings.end());
    }
    std::vector<Finding> findings;
    for (const Diagnostic& diagnostic : trial.diagnostics) {
        Finding& finding = findings.emplace_back(finding_of(diagnostic, trial.session.sources));
        if (finding.place.file.empty()) finding.place.file = script;
    }
    return findings;
}

std::optional<HelpEntries> members_of_probed(const Workspace& workspace, const std::string& script) {
    Compilation trial(workspace, script);
    std::optional<HelpEntries> members;
    Overload probe{.heading = fmt::format("{}(object)", probe_name),
                   .result = &type_of<bool>(),
                   .parameters = {{&type_of<Anything>()}}};
    probe.expand = [&](const Call& call) {
        members = members_of(call.compiler, *call.arguments.front());
        return make_constant(true, call.location);
    };
    Scopes& scopes = trial.compiler.scopes();
    scopes.declare_function({std::string(probe_name)}, std::move(probe),
                            make_constant(any_function_type(), Handle(), {}));
    const Override reporting(scopes.diagnostics, &trial.diagnostics);
    for (const ast::StatementPtr& statement : trial.tree.statements)
        if (!members) trial.compiler.compile(*statement);
    return members;
}

} // namespace ritz::analysis
