// A new folder for a script to work in, removed with all it holds.
#pragma once

#include <string>

namespace ritz {

class TemporaryFolder {
public:
    TemporaryFolder();
    explicit TemporaryFolder(const std::string& parent);
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    const std::string& path() const { return path_; }

    /// Makes a stand-in for `folder` and returns its path. It has copies of what that folder holds, and links
    /// to what is very large and to everything above it: relative paths work, and what is written stays here.
    std::string mirror(const std::string& folder) const;

private:
    std::string path_;
};

} // namespace ritz
