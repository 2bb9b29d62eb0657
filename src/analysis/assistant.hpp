// What an editor asks about one file: completions, help, definitions. Offsets count the bytes of its text.
#pragma once

#include "analysis/cursor.hpp"
#include "analysis/name_index.hpp"
#include "analysis/vocabulary.hpp"

namespace ritz::analysis {

struct Completion {
    /// An option's ends with `=`.
    std::string text;
    NameKind kind = NameKind::variable;
    HelpEntries help;
};

struct Completions {
    /// What is typed so far starts here.
    std::size_t begin = 0;
    /// In the order of their texts.
    std::vector<Completion> choices;
};

struct Explanation {
    std::size_t begin = 0;
    std::size_t end = 0;
    HelpEntries help;
};

struct CallSignature {
    NameHelp help;
    /// The first byte of each in the signature, and the byte after it.
    std::vector<std::pair<std::size_t, std::size_t>> parameters;
    /// That which the cursor's argument is for, or their count if there is none.
    std::size_t active = 0;
};

struct OutlineEntry {
    std::string name;
    NameKind kind = NameKind::variable;
    std::string container;
    FileSpan extent;
};

/// For the texts of one moment, which need not parse.
class Assistant {
public:
    /// `script` is the workspace's main script for `file`.
    Assistant(Workspace workspace, std::string script, std::string file);
    Assistant(const Assistant&) = delete;
    Assistant& operator=(const Assistant&) = delete;

    /// The names, members or options that fit here, and that start as the word does, in either case.
    Completions complete(std::size_t offset) const;
    /// Its help is empty if no known name is there.
    Explanation explain(std::size_t offset) const;
    /// Of the call that the cursor is in.
    std::vector<CallSignature> signatures(std::size_t offset) const;
    /// Of the script's own name, or of the file that an `include` reads.
    std::vector<FileSpan> definitions(std::size_t offset) const;
    std::vector<OutlineEntry> outline() const;

private:
    NameHelp help_on(const DeclaredName& name) const;
    bool is_declaration(const DeclaredName& name, const WordAtCursor& word) const;
    HelpEntries members_for(const WordAtCursor& word) const;
    HelpEntries help_on(const WordAtCursor& word) const;
    /// What a name before `(` calls. In `mesh Th(`, that is the type.
    HelpEntries callee_of(const OpenCall& call) const;
    std::vector<Completion> options_at(const WordAtCursor& word) const;
    std::vector<Completion> names_at(const WordAtCursor& word, std::string_view typed) const;

    Workspace workspace_;
    std::string script_, file_, text_;
    CursorContext context_;
    std::unique_ptr<NameIndex> index_;
};

} // namespace ritz::analysis
