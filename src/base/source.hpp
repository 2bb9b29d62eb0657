// Script texts, and places in them.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

namespace ritz {

/// A range of bytes in a source file.
struct Location {
    std::int32_t file = -1;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    /// The use of a macro that these tokens came through, or -1.
    std::int32_t expansion = -1;

    bool known() const { return file >= 0; }
};

struct SourceFile {
    std::string name;
    std::string text;
};

struct MacroExpansion {
    std::string macro;
    Location use;
};

struct LineAndColumn {
    int line = 0;
    /// Counts characters from 1, not bytes.
    int column = 0;
};

class Sources {
public:
    std::int32_t add_file(std::string name, std::string text);
    std::int32_t add_expansion(std::string macro, Location use);

    const SourceFile& file(std::int32_t number) const { return files_[number]; }
    const MacroExpansion& expansion(std::int32_t number) const { return expansions_[number]; }

    std::string_view text(Location location) const;
    LineAndColumn position(Location location) const;
    /// Where the user wrote the use of the outermost macro that `location` came through.
    Location outermost(Location location) const;
    /// From the start of `first` to the end of `last`, in the innermost text that holds both.
    Location join(Location first, Location last) const;

private:
    std::deque<SourceFile> files_;
    std::deque<MacroExpansion> expansions_;
};

} // namespace ritz
