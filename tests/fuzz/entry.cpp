// libFuzzer's entry points. One program holds every target, and `--target=NAME`, which libFuzzer ignores, picks one.
#include "fuzz/targets.hpp"

#include <cstdlib>
#include <fmt/core.h>
#include <sys/resource.h>

namespace {

using namespace ritz::fuzz;

Target& chosen_target() {
    static Target target;
    return target;
}

/// libFuzzer takes 2 GB for a fault, so Ritz must refuse a request that large even where the machine could meet it.
void declare_memory_budget() {
    constexpr rlimit budget{rlim_t{1} << 29, rlim_t{1} << 29};
    setrlimit(RLIMIT_RSS, &budget);
}

} // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    declare_memory_budget();
    const std::string_view wanted = *count > 1 ? (*arguments)[1] : "";
    for (const std::span<const Target> group : {language_targets(), file_targets()}) {
        for (const Target& target : group) {
            if (wanted == fmt::format("--target={}", target.name)) chosen_target() = target;
            if (wanted == "--list") fmt::print("{}\n", target.name);
        }
    }
    if (chosen_target().run != nullptr) return 0;
    if (wanted != "--list") fmt::print(stderr, "usage: fuzzer --target=NAME [INPUTS], or fuzzer --list\n");
    std::exit(wanted == "--list" ? EXIT_SUCCESS : EXIT_FAILURE);
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    chosen_target().run({bytes, size});
    return 0;
}
// NOLINTEND(readability-identifier-naming)
