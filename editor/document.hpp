// The file that is being edited: where it is, how it is encoded, and the draft that survives a crash.
#pragma once

#include <optional>
#include <string>

namespace ritz::editor {

struct TextFormat {
    /// As iconv names it.
    std::string encoding = "UTF-8";
    bool byte_order_mark = false;
    std::string line_end = "\n";

    /// "UTF-8, CRLF"
    std::string description() const;
    /// None if the encoding lacks one of the text's characters.
    std::optional<std::string> encode(const std::string& text) const;
};

struct Document {
    /// Empty if there is no such file yet. Throws an Error for a file that cannot be read or is not text.
    static Document open(const std::string& path);

    std::string name() const;
    std::string folder() const;
    /// An example has none: it is saved under a new name.
    bool has_own_file() const { return !path.empty() && !is_example; }
    /// Its file has not been made yet, or has been removed.
    bool is_missing() const;
    /// Whether another program has written the file since it was read or saved.
    bool changed_on_disk() const;
    bool is_read_only() const;
    void save(const std::string& text, const std::string& bytes);

    /// Absolute, or empty for a new script.
    std::string path;
    bool is_example = false;
    /// Tells new scripts apart.
    int untitled_number = 1;
    TextFormat format;
    std::string saved_text, saved_bytes;
};

/// Keeps unsaved text in the user's state folder, in a file that is locked for as long as its editor lives.
class Draft {
public:
    struct Content {
        std::string path, text;
    };

    Draft() = default;
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;
    ~Draft() { release(); }

    /// Throws an Error if it cannot.
    void keep(const Content& content);
    void discard();
    /// Leaves what was kept for another editor to adopt.
    void release();
    /// Takes over a draft whose editor has died: one of this file, or any if `path` is empty.
    std::optional<Content> adopt(const std::string& path);

private:
    bool lock(const std::string& lock_file);
    std::string text_file() const { return lock_file_ + ".text"; }

    std::string lock_file_;
    int descriptor_ = -1;
};

} // namespace ritz::editor
