#include "legacy/advice.hpp"

namespace ritz::legacy {

std::string advice_on_size() {
    return "if Ritz 0.1 wrote the file, run with `--release 0.1`";
}

} // namespace ritz::legacy
