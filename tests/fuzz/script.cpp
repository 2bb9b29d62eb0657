// Any bytes, as a script: the lexer, the macros, the parser and the type check give messages and nothing worse.
#include "api/ritz.hpp"

#include <sstream>

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    std::ostringstream warnings;
    ritz::Interpreter({.threads = 1, .errors = &warnings}).check({bytes, size});
    return 0;
}
// NOLINTEND(readability-identifier-naming)
