#include "legacy/advice.hpp"

namespace ritz::legacy {

std::string advice_on_size() {
    return "if Ritz 0.1 wrote the file on a mesh that the script builds, run with `--release 0.1`";
}

} // namespace ritz::legacy
