// The names that a script and its included files declare, and where each is known.
#pragma once

#include "analysis/declarations.hpp"
#include "analysis/workspace.hpp"

#include <map>

namespace ritz::analysis {

/// The script need not parse.
class NameIndex {
public:
    NameIndex(const Workspace& workspace, const std::string& script);

    /// Whether the script is that file, or includes it.
    bool reaches(const std::string& file) const { return number_of(file) >= 0; }

    /// Those that can be used at this byte of a file, each name with its innermost meaning. A function may have
    /// several.
    std::vector<const DeclaredName*> visible_at(const std::string& file, std::size_t offset) const;
    /// The same for one name. In a macro's body, also one that is declared later.
    std::vector<const DeclaredName*> meanings_at(std::string_view name, const std::string& file,
                                                 std::size_t offset) const;
    std::vector<const DeclaredName*> declared_in(const std::string& file) const;

    /// Its file is empty for a macro of the command line.
    FileSpan place_of(const DeclaredName& name) const;
    FileSpan extent_of(const DeclaredName& name) const;
    /// The `//` comment that ends its line, or else those on the lines above.
    std::string comment_on(const DeclaredName& name) const;

    /// The first `include` that reads the file. None for the script itself.
    std::optional<FileSpan> inclusion_of(const std::string& file) const;
    /// The file that an `include` at this byte reads, or an empty string.
    std::string included_at(const std::string& file, std::size_t offset) const;

private:
    /// The bytes of the `include`s that lead to a place, then its own: these compare in the order of reading.
    using ReadingOrder = std::vector<std::size_t>;

    ExpandedScript expand(const ParseOptions& options);
    /// Negative for a file that is not read.
    std::int32_t number_of(const std::string& file) const;
    /// False for the text of the command line.
    bool is_read(std::int32_t file) const { return file == script_ || first_includes_.contains(file); }
    ReadingOrder order_of(std::int32_t file, std::size_t offset) const;
    bool is_visible(const DeclaredName& name, const ReadingOrder& here) const;
    bool is_in_macro(std::int32_t file, std::size_t offset) const;

    Sources sources_;
    std::int32_t script_;
    std::vector<std::pair<Location, std::int32_t>> includes_;
    /// By the numbers of the files.
    std::map<std::int32_t, Location> first_includes_;
    std::vector<DeclaredName> names_;
};

} // namespace ritz::analysis
