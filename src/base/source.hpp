// Script texts, and places in them.
#pragma once

#include "base/disposal.hpp"

#include <cstdint>
#include <deque>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>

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

/// Keeps texts in their Sources, for whatever has a Location or a view in them.
using TextHold = std::shared_ptr<const void>;

/// What is added belongs to the latest batch: one script, with what it includes and expands.
class Sources {
public:
    Sources() { start_batch(); }

    std::int32_t add_file(std::string name, std::string text);
    std::int32_t add_expansion(std::string macro, Location use);
    /// For a text that tokens point into, and that is no file.
    std::string_view add_text(std::string text);

    /// The batches before it then last only while they are held.
    void start_batch();
    /// On the latest batch alone.
    TextHold hold_own() const { return batch_; }
    /// On the latest batch, and on what it borrows.
    TextHold hold() const { return holds_; }
    /// The latest batch takes tokens from these texts.
    void borrow(const TextHold& texts);
    /// Frees the batches that nothing holds. The first file stays, as it names the run.
    void forget_unheld();

    const SourceFile& file(std::int32_t number) const { return files_.at(number); }
    const MacroExpansion& expansion(std::int32_t number) const { return expansions_.at(number); }

    std::string_view text(Location location) const;
    LineAndColumn position(Location location) const;
    /// Where the user wrote the use of the outermost macro that `location` came through.
    Location outermost(Location location) const;
    /// From the start of `first` to the end of `last`, in the innermost text that holds both.
    Location join(Location first, Location last) const;

private:
    struct Batch {
        std::vector<std::int32_t> files, expansions;
        std::deque<std::string> texts;
    };

    std::unordered_map<std::int32_t, SourceFile> files_;
    std::unordered_map<std::int32_t, MacroExpansion> expansions_;
    std::int32_t next_file_ = 0;
    std::int32_t next_expansion_ = 0;
    Disposal<Batch> unheld_;
    std::shared_ptr<Batch> batch_;
    std::shared_ptr<std::set<TextHold>> holds_;
};

} // namespace ritz
