// Stands in for libFuzzer, to run the inputs that once failed as ordinary tests.
#include "base/files/files.hpp"

#include <span>

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments);
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size);
// NOLINTEND(readability-identifier-naming)

int main(int count, char** arguments) {
    LLVMFuzzerInitialize(&count, &arguments);
    for (const char* path : std::span(arguments, count).subspan(2)) {
        const std::string input = ritz::read_bytes(path);
        LLVMFuzzerTestOneInput(input.data(), input.size());
    }
    return 0;
}
