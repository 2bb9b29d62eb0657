// A temporary folder for a test's files.
#pragma once

#include "base/files/temporary_folder.hpp"

#include <fstream>

namespace ritz::testing {

class ScratchFolder : public TemporaryFolder {
public:
    std::string file(const std::string& name) const { return path() + "/" + name; }

    /// Returns the new file's path.
    std::string write(const std::string& name, const std::string& bytes) const {
        std::ofstream(file(name), std::ios::binary) << bytes;
        return file(name);
    }
};

} // namespace ritz::testing
