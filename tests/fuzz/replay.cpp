// Stands in for libFuzzer, to run the inputs that once failed as ordinary tests.
#include "base/files.hpp"

#include <span>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size);

int main(int count, char** arguments) {
    for (const char* path : std::span(arguments, count).subspan(1)) {
        const std::string input = ritz::read_bytes(path);
        LLVMFuzzerTestOneInput(input.data(), input.size());
    }
    return 0;
}
