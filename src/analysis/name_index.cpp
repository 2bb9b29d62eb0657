#include "analysis/name_index.hpp"

#include "base/files/same_file.hpp"
#include "syntax/limits.hpp"
#include "syntax/preprocessor.hpp"

#include <algorithm>

namespace ritz::analysis {
namespace {

/// The text of a `//` comment that is all of the line, or with `trailing` that ends it.
std::string_view comment_in(std::string_view line, bool trailing) {
    const syntax::Tokens tokens = syntax::tokenize(line, 0);
    if (tokens.empty() || tokens.back().kind != syntax::TokenKind::line_comment || (!trailing && tokens.size() > 1))
        return {};
    const std::string_view comment = tokens.back().text;
    return comment.substr(std::min(comment.find_first_not_of("/ \t"), comment.size()));
}

/// A function joins those of its name, and anything else hides them.
void add_meaning(std::vector<const DeclaredName*>& meanings, const DeclaredName& name) {
    if (!meanings.empty() && (name.kind != NameKind::function || meanings.back()->kind != NameKind::function))
        meanings.clear();
    meanings.push_back(&name);
}

} // namespace

NameIndex::NameIndex(const Workspace& workspace, const std::string& script)
    : script_(sources_.add_file(script, workspace.text_of(script))) {
    names_ = find_declarations(expand(workspace.options_for(script)));
}

ExpandedScript NameIndex::expand(const ParseOptions& options) {
    ExpandedScript script;
    std::vector<Diagnostic> ignored;
    syntax::Preprocessor input(sources_, options, ignored);
    input.on_macro = [&](const syntax::Macro& macro) {
        script.macros.push_back({script.tokens.size(), macro.name, macro.parameters, macro.body});
    };
    input.on_include = [&](Location directive, std::int32_t file) {
        includes_.emplace_back(sources_.outermost(directive), file);
        first_includes_.emplace(file, includes_.back().first);
    };
    input.start(script_);
    // What follows a missing file or a faulty directive can still be read.
    for (std::size_t mistakes = 0; mistakes < syntax::max_errors;) {
        try {
            const syntax::Token token = input.next();
            if (token.kind == syntax::TokenKind::end) break;
            script.tokens.push_back(token);
        } catch (const syntax::FatalMistake&) {
            ++mistakes;
        }
    }
    return script;
}

std::int32_t NameIndex::number_of(const std::string& file) const {
    if (is_same_file(sources_.file(script_).name, file)) return script_;
    for (const auto& [number, directive] : first_includes_)
        if (is_same_file(sources_.file(number).name, file)) return number;
    return -1;
}

NameIndex::ReadingOrder NameIndex::order_of(std::int32_t file, std::size_t offset) const {
    ReadingOrder order{offset};
    for (auto include = first_includes_.find(file); include != first_includes_.end();
         include = first_includes_.find(include->second.file))
        order.insert(order.begin(), include->second.begin);
    return order;
}

bool NameIndex::is_visible(const DeclaredName& name, const ReadingOrder& here) const {
    const Location from = sources_.outermost(name.place);
    if (is_read(from.file) && order_of(from.file, from.begin) > here) return false;
    if (!name.scope_end.known()) return true;
    const Location to = sources_.outermost(name.scope_end);
    return here <= order_of(to.file, name.scope_end.expansion < 0 ? to.begin : to.end - 1);
}

bool NameIndex::is_in_macro(std::int32_t file, std::size_t offset) const {
    return std::ranges::any_of(names_, [&](const DeclaredName& name) {
        return name.kind == NameKind::macro && name.place.file == file && name.place.end <= offset &&
               offset <= name.last.begin;
    });
}

std::vector<const DeclaredName*> NameIndex::visible_at(const std::string& file, std::size_t offset) const {
    const ReadingOrder here = order_of(number_of(file), offset);
    std::map<std::string_view, std::vector<const DeclaredName*>> by_name;
    for (const DeclaredName& name : names_)
        if (is_visible(name, here)) add_meaning(by_name[name.name], name);
    std::vector<const DeclaredName*> visible;
    for (const auto& [name, meanings] : by_name) visible.insert(visible.end(), meanings.begin(), meanings.end());
    return visible;
}

std::vector<const DeclaredName*> NameIndex::meanings_at(std::string_view name, const std::string& file,
                                                        std::size_t offset) const {
    const std::int32_t number = number_of(file);
    const ReadingOrder here = order_of(number, offset);
    std::vector<const DeclaredName*> meanings;
    for (const DeclaredName& candidate : names_)
        if (candidate.name == name && is_visible(candidate, here)) add_meaning(meanings, candidate);
    if (!meanings.empty() || !is_in_macro(number, offset)) return meanings;
    const auto global = std::ranges::find_if(
        names_, [&](const DeclaredName& later) { return later.name == name && !later.scope_end.known(); });
    if (global != names_.end()) meanings.push_back(&*global);
    return meanings;
}

std::vector<const DeclaredName*> NameIndex::declared_in(const std::string& file) const {
    const std::int32_t number = number_of(file);
    std::vector<const DeclaredName*> declared;
    for (const DeclaredName& name : names_)
        if (sources_.outermost(name.place).file == number) declared.push_back(&name);
    return declared;
}

FileSpan NameIndex::place_of(const DeclaredName& name) const {
    return is_read(sources_.outermost(name.place).file) ? span_of(name.place, sources_) : FileSpan{};
}

FileSpan NameIndex::extent_of(const DeclaredName& name) const {
    FileSpan extent = place_of(name);
    for (const Location edge : {name.first, name.last}) {
        if (const FileSpan span = span_of(edge, sources_); span.file == extent.file)
            extent = {span.file, std::min(extent.begin, span.begin), std::max(extent.end, span.end)};
    }
    return extent;
}

std::string NameIndex::comment_on(const DeclaredName& name) const {
    if (name.kind == NameKind::parameter) return {};
    const Location place = sources_.outermost(name.place);
    const std::string_view text = sources_.file(place.file).text;
    const auto start_of_line = [&](std::size_t offset) { return text.substr(0, offset).rfind('\n') + 1; };
    std::size_t start = start_of_line(place.begin);
    const std::string_view own = comment_in(text.substr(start, text.find('\n', start) - start), true);
    // A macro's own `//` only ends it.
    if (!own.empty() && name.kind != NameKind::macro) return std::string(own);

    constexpr int most_lines = 12;
    std::string comment;
    for (int lines = 0; start > 0 && lines < most_lines; ++lines) {
        const std::size_t end = start - 1;
        start = start_of_line(end);
        const std::string_view line = comment_in(text.substr(start, end - start), false);
        if (line.empty()) break;
        comment.insert(0, std::string(line) + (comment.empty() ? "" : " "));
    }
    return comment;
}

std::optional<FileSpan> NameIndex::inclusion_of(const std::string& file) const {
    const auto include = first_includes_.find(number_of(file));
    return include != first_includes_.end() ? std::optional(span_of(include->second, sources_)) : std::nullopt;
}

std::string NameIndex::included_at(const std::string& file, std::size_t offset) const {
    const std::int32_t number = number_of(file);
    for (const auto& [directive, included] : includes_)
        if (directive.file == number && directive.begin <= offset && offset <= directive.end)
            return sources_.file(included).name;
    return {};
}

} // namespace ritz::analysis
