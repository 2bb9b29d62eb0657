// Keeps what a file held while a stream writes it anew.
// The new content grows under the file's own name, where a log can be followed. The old one waits beside it.
#pragma once

#include <string>

namespace ritz {

class EarlierFile {
public:
    /// Moves the file at `path` aside, and leaves an empty one with its permissions. Keeps nothing of a file that is
    /// empty, or that another could not stand in for: a device, or one with several names or another owner.
    explicit EarlierFile(const std::string& path);
    EarlierFile(const EarlierFile&) = delete;
    EarlierFile& operator=(const EarlierFile&) = delete;
    /// Removes the old content, unless it was restored.
    ~EarlierFile();

    /// Puts it back, and moves the unfinished content aside. Says so in a sentence, which is empty if nothing was kept.
    std::string restore();

private:
    std::string path_;
    /// Empty if nothing is kept.
    std::string kept_;
};

} // namespace ritz
