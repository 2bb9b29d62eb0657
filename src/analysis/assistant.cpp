#include "analysis/assistant.hpp"

#include "analysis/compilation.hpp"
#include "base/files/same_file.hpp"
#include "base/text/letter_case.hpp"

#include <algorithm>
#include <set>

namespace ritz::analysis {
namespace {

bool is_identifier(std::string_view text) {
    const auto is_letter = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
    return !text.empty() && std::ranges::all_of(text, is_letter);
}

bool begins_with(std::string_view name, std::string_view typed) {
    return in_lower_case(std::string(name.substr(0, typed.size()))) == in_lower_case(std::string(typed));
}

NameKind kind_of(const HelpEntries& entries) {
    if (entries.front().topic == "Keywords") return NameKind::keyword;
    if (std::ranges::any_of(entries, &NameHelp::starts_declaration)) return NameKind::type;
    return entries.front().signature.ends_with(')') ? NameKind::function : NameKind::variable;
}

HelpEntries every_member() {
    HelpEntries members;
    for (const auto& [name, entries] : vocabulary())
        if (name.starts_with('.')) members.insert(members.end(), entries.begin(), entries.end());
    return members;
}

std::vector<Completion> member_completions(const HelpEntries& members) {
    std::map<std::string, HelpEntries> by_name;
    for (const NameHelp& member : members)
        if (is_identifier(member.name.substr(1))) by_name[member.name.substr(1)].push_back(member);
    std::vector<Completion> completions;
    completions.reserve(by_name.size());
    for (const auto& [name, entries] : by_name) completions.push_back({name, NameKind::member, entries});
    return completions;
}

/// None unless the signature shows the name with parentheses.
std::optional<CallSignature> split_parameters(const NameHelp& entry) {
    const std::string& text = entry.signature;
    std::size_t opener = text.find(entry.name + "(");
    if (opener == std::string::npos) opener = text.find(entry.name + " (");
    if (opener == std::string::npos) return {};
    CallSignature signature{entry};
    std::size_t start = text.find('(', opener) + 1;
    int open = 0;
    for (std::size_t at = start; at < text.size() && open >= 0; ++at) {
        open += text[at] == '(' || text[at] == '[' ? 1 : text[at] == ')' || text[at] == ']' ? -1 : 0;
        if (open > 0 || (open == 0 && text[at] != ',')) continue;
        if (at > start) signature.parameters.emplace_back(start, at);
        start = text.find_first_not_of(' ', at + 1);
    }
    return signature;
}

std::size_t active_parameter(const CallSignature& signature, const OpenCall& call) {
    const std::size_t count = signature.parameters.size();
    if (call.in_option || count == 0) return count;
    // A member's first parameter is its object.
    const std::size_t argument = call.argument + (signature.help.name.starts_with('.') ? 1 : 0);
    const bool takes_more = signature.help.signature.ends_with("...)");
    return std::min(argument, takes_more ? count - 1 : count);
}

} // namespace

Assistant::Assistant(Workspace workspace, std::string script, std::string file)
    : workspace_(std::move(workspace)), script_(std::move(script)), file_(std::move(file)),
      text_(workspace_.text_of(file_)), context_(text_, file_),
      index_(std::make_unique<NameIndex>(workspace_, script_)) {
    if (index_->reaches(file_)) return;
    // An `IFMACRO` leaves its `include` out.
    script_ = file_;
    index_ = std::make_unique<NameIndex>(workspace_, script_);
}

NameHelp Assistant::help_on(const DeclaredName& name) const {
    return {{}, name.name, name.signature, {}, index_->comment_on(name)};
}

bool Assistant::is_declaration(const DeclaredName& name, const WordAtCursor& word) const {
    const FileSpan place = index_->place_of(name);
    return place.begin == word.begin && place.end == word.end() && is_same_file(place.file, file_);
}

HelpEntries Assistant::members_for(const WordAtCursor& word) const {
    Workspace probed = workspace_;
    probed.open.emplace(probed.open.begin(), file_, context_.with_object_passed_to(probe_name, word));
    const std::optional<HelpEntries> members = members_of_probed(probed, script_);
    return members ? *members : every_member();
}

HelpEntries Assistant::help_on(const WordAtCursor& word) const {
    HelpEntries entries;
    if (word.text.empty()) return entries;
    if (word.is_member) {
        entries = members_for(word);
        std::erase_if(entries, [&](const NameHelp& member) { return member.name != "." + word.text; });
        return entries;
    }
    for (const DeclaredName* name : index_->meanings_at(word.text, file_, word.begin))
        entries.push_back(help_on(*name));
    return entries.empty() ? built_in_help(word.text) : entries;
}

HelpEntries Assistant::callee_of(const OpenCall& call) const {
    const std::optional<WordAtCursor> word = context_.word_at(call.name_begin);
    if (!word) return {};
    const auto meanings = index_->meanings_at(word->text, file_, word->begin);
    if (word->is_member || meanings.empty()) return help_on(*word);
    const DeclaredName& name = *meanings.back();
    if (is_declaration(name, *word) || name.type == "varf") return built_in_help(name.type);
    return name.type.empty() ? help_on(*word) : HelpEntries();
}

std::vector<Completion> Assistant::options_at(const WordAtCursor& word) const {
    const std::optional<OpenCall> call = word.starts_argument ? context_.call_at(word.begin) : std::nullopt;
    if (!call) return {};
    std::vector<Completion> options;
    std::set<std::string> known;
    for (const NameHelp& owner : callee_of(*call))
        for (const std::string& option : owner.options)
            if (is_identifier(option) && known.insert(option).second)
                options.push_back({option + "=", NameKind::option, option_help(owner.name, option)});
    return options;
}

std::vector<Completion> Assistant::names_at(const WordAtCursor& word, std::string_view typed) const {
    std::map<std::string, Completion> by_name;
    for (const DeclaredName* name : index_->visible_at(file_, word.begin)) {
        if (!begins_with(name->name, typed) || is_declaration(*name, word)) continue;
        by_name.try_emplace(name->name, Completion{name->name, name->kind})
            .first->second.help.push_back(help_on(*name));
    }
    for (const auto& [name, entries] : vocabulary())
        if (is_identifier(name) && begins_with(name, typed))
            by_name.try_emplace(name, Completion{name, kind_of(entries), entries});
    std::vector<Completion> names;
    names.reserve(by_name.size());
    for (auto& [name, completion] : by_name) names.push_back(std::move(completion));
    return names;
}

Completions Assistant::complete(std::size_t offset) const {
    const std::optional<WordAtCursor> word = context_.word_at(offset);
    if (!word) return {offset};
    const std::string typed = word->text.substr(0, offset - word->begin);
    std::vector<Completion> choices = word->is_member ? member_completions(members_for(*word)) : names_at(*word, typed);
    std::ranges::move(options_at(*word), std::back_inserter(choices));
    std::erase_if(choices, [&](const Completion& choice) { return !begins_with(choice.text, typed); });
    std::ranges::sort(choices, {}, &Completion::text);
    return {word->begin, std::move(choices)};
}

Explanation Assistant::explain(std::size_t offset) const {
    const std::optional<WordAtCursor> word = context_.word_at(offset);
    if (!word) return {};
    if (word->is_assigned)
        for (const Completion& option : options_at(*word))
            if (option.text == word->text + "=") return {word->begin, word->end(), option.help};
    const HelpEntries help = help_on(*word);
    // A macro may pass an option on to a call.
    return {word->begin, word->end(), help.empty() && word->is_assigned ? built_in_help(word->text + "=") : help};
}

std::vector<CallSignature> Assistant::signatures(std::size_t offset) const {
    const std::optional<OpenCall> call = context_.call_at(offset);
    if (!call) return {};
    std::vector<CallSignature> found;
    for (const NameHelp& entry : callee_of(*call)) {
        std::optional<CallSignature> signature = split_parameters(entry);
        // `fespace` and `solve` are described in words.
        if (!signature && entry.starts_declaration && !entry.options.empty()) signature = {entry};
        if (!signature) continue;
        signature->active = active_parameter(*signature, *call);
        found.push_back(std::move(*signature));
    }
    return found;
}

std::vector<FileSpan> Assistant::definitions(std::size_t offset) const {
    if (const std::string included = index_->included_at(file_, offset); !included.empty()) return {{included}};
    const std::optional<WordAtCursor> word = context_.word_at(offset);
    if (!word || word->is_member) return {};
    const auto is_word = [&](const Completion& option) { return option.text == word->text + "="; };
    if (word->is_assigned && std::ranges::any_of(options_at(*word), is_word)) return {};
    std::vector<FileSpan> places;
    for (const DeclaredName* name : index_->meanings_at(word->text, file_, word->begin))
        if (const FileSpan place = index_->place_of(*name); !place.file.empty()) places.push_back(place);
    return places;
}

std::vector<OutlineEntry> Assistant::outline() const {
    std::vector<OutlineEntry> entries;
    // A file that is included twice declares its names twice.
    std::set<std::pair<std::size_t, std::string_view>> listed;
    for (const DeclaredName* name : index_->declared_in(file_)) {
        const bool is_inside_macro = name->scope_end.expansion >= 0;
        if (name->kind != NameKind::parameter && !is_inside_macro &&
            listed.emplace(index_->place_of(*name).begin, name->name).second)
            entries.push_back({name->name, name->kind, name->container, index_->extent_of(*name)});
    }
    return entries;
}

} // namespace ritz::analysis
