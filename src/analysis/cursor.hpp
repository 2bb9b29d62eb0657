// What stands around the cursor, told from the tokens of its own file alone.
#pragma once

#include "syntax/token.hpp"

#include <optional>
#include <string>

namespace ritz::analysis {

/// A name that is written, or still to be typed.
struct WordAtCursor {
    std::string text;
    std::size_t begin = 0;
    /// It follows a `.`.
    bool is_member = false;
    /// It is the first word of an argument, where the name of an option may stand.
    bool starts_argument = false;
    /// `=` follows it.
    bool is_assigned = false;

    std::size_t end() const { return begin + text.size(); }
};

/// The innermost call whose parentheses hold the cursor.
struct OpenCall {
    /// Where the name before the `(` starts.
    std::size_t name_begin = 0;
    /// How many arguments without a name come before the cursor's.
    int argument = 0;
    /// The cursor's argument is `name = value`.
    bool in_option = false;
};

class CursorContext {
public:
    /// `text` must outlive it. The file's name tells whether the text is Markdown.
    CursorContext(std::string_view text, std::string_view file_name);

    /// Its text is empty between names. None in a comment, a string or a number.
    std::optional<WordAtCursor> word_at(std::size_t offset) const;
    std::optional<OpenCall> call_at(std::size_t offset) const;
    /// For a member: the text up to the statement that it is in, then a call of `function` on its object, and an end
    /// to each open block.
    std::string with_object_passed_to(std::string_view function, const WordAtCursor& member) const;

private:
    /// How many tokens end at the offset or before.
    std::size_t count_before(std::size_t offset) const;
    /// Of the innermost bracket that is open before this token; 0 if there is none.
    std::size_t opener_of(std::size_t closer) const;
    std::size_t start_of_object(std::size_t dot) const;
    bool ends_statement_or_header(std::size_t position) const;

    std::string_view text_;
    /// Without comments, but for a `//` that ends a macro.
    syntax::Tokens tokens_;
    /// Comments, strings and numbers.
    syntax::Tokens literals_;
};

} // namespace ritz::analysis
