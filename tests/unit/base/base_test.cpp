#include "base/diagnostic.hpp"
#include "base/files/files.hpp"
#include "base/memory.hpp"
#include "base/thread_pool.hpp"
#include "support/scratch_folder.hpp"

#include <filesystem>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

namespace ritz {
namespace {

TEST(ThreadPool, RunsEveryTaskOnceAlsoWhenNested) {
    ThreadPool pool(3);
    std::vector<int> runs(400);
    for (int round = 0; round < 50; ++round)
        pool.run(20, [&](std::size_t i, int) { pool.run(20, [&](std::size_t j, int) { ++runs[20 * i + j]; }); });
    EXPECT_EQ(runs, std::vector<int>(400, 50));
}

TEST(ThreadPool, RethrowsFromTheLowestTask) {
    ThreadPool pool(3);
    try {
        pool.run(100, [](std::size_t task, int) {
            if (task >= 7) fail("task {}", task);
        });
        FAIL();
    } catch (const Error& error) {
        EXPECT_STREQ(error.what(), "task 7");
    }
}

TEST(Files, DecodesEachEncodingToTheSameText) {
    using namespace std::string_literals;
    for (const std::string& bytes :
         {"a\xC3\xA9\n"s, "\xEF\xBB\xBF\x61\xC3\xA9\r\n"s, "a\xE9\r"s, "\xFF\xFE\x61\0\xE9\0\n\0"s, "\0a\0\xE9\0\n"s})
        EXPECT_EQ(decode_text(bytes), "a\u00E9\n");
}

TEST(Files, ReplacesAFileAndReportsAFullDisk) {
    const testing::ScratchFolder folder;
    const std::string path = folder.write("data", "earlier");
    write_file(path, "later");
    EXPECT_EQ(read_bytes(path), "later");
    EXPECT_THROW(write_file("/dev/full", "later"), Error);
    EXPECT_THROW(read_bytes(folder.path()), Error);
}

TEST(Files, WritesThroughALinkToAFileThatDoesNotExistYet) {
    const testing::ScratchFolder folder;
    std::filesystem::create_symlink("data", folder.file("link"));
    write_file(folder.file("link"), "first");
    EXPECT_EQ(read_bytes(folder.file("data")), "first");
    EXPECT_TRUE(copy_file(folder.write("source", "second"), folder.file("link")));
    EXPECT_EQ(read_bytes(folder.file("data")), "second");

    std::filesystem::create_symlink("loop", folder.file("loop"));
    EXPECT_THROW(write_file(folder.file("loop"), "lost"), Error);
}

TEST(Files, FindsWhereAPathLeadsPastAMissingFolder) {
    const testing::ScratchFolder folder;
    const testing::ScratchFolder elsewhere;
    std::filesystem::create_symlink(elsewhere.path(), folder.file("door"));
    EXPECT_EQ(destination(folder.file("missing/../door/data")), std::filesystem::canonical(elsewhere.path()) / "data");
}

TEST(Files, LeavesAReadOnlyFileAlone) {
    const testing::ScratchFolder folder;
    const std::string path = folder.write("data", "earlier");
    std::filesystem::permissions(folder.path(), std::filesystem::perms::all);
    std::filesystem::permissions(path, std::filesystem::perms{0444});
    // Root may write to anything, so the attempt is made as another user, in a process of its own.
    const auto attempt = [&] {
        constexpr uid_t nobody = 65534;
        if (getuid() == 0 && setuid(nobody) != 0) _exit(0);
        EXPECT_THROW(write_file(path, "later"), Error);
        _exit(0);
    };
    EXPECT_EXIT(attempt(), ::testing::ExitedWithCode(0), "");
    EXPECT_EQ(read_bytes(path), "earlier");
}

TEST(Encoding, FindsCharacters) {
    EXPECT_EQ(count_characters("a\u00E9\u2202"), 3U);
    EXPECT_EQ(next_boundary("a\u00E9\u2202", 2), 3U);
    EXPECT_EQ(next_boundary("a\u00E9\u2202", 9), 6U);
}

TEST(Memory, RefusesWhatCannotFit) {
    EXPECT_NO_THROW(require_memory(1e8, "this"));
    EXPECT_THROW(require_memory(1e18, "this"), Error);
}

TEST(Memory, HeedsALimitOnResidentMemory) {
    rlimit earlier{};
    getrlimit(RLIMIT_RSS, &earlier);
    const rlimit lower{100'000'000, earlier.rlim_max};
    setrlimit(RLIMIT_RSS, &lower);
    EXPECT_THROW(require_memory(2e8, "this"), Error);
    setrlimit(RLIMIT_RSS, &earlier);
    EXPECT_NO_THROW(require_memory(2e8, "this"));
}

TEST(Diagnostic, UnderlinesThePlace) {
    Sources sources;
    const auto file = sources.add_file("heat.edp", "real a;\nreal b = cost;\n");
    EXPECT_EQ(render({{file, 17, 21}, "`cost` is not declared", "did you mean `cos`?"}, sources),
              "heat.edp:2:10: error: `cost` is not declared\n"
              "    2 | real b = cost;\n"
              "      |          ^~~~\n"
              "help: did you mean `cos`?\n");
}

TEST(Diagnostic, SuggestsOnlyCloseNames) {
    EXPECT_EQ(nearest_name("viscosty", {"velocity", "viscosity"}), "viscosity");
    EXPECT_EQ(nearest_name("th", {"x", "Th"}), "Th");
    EXPECT_EQ(nearest_name("speed", {"velocity", "viscosity"}), "");
}

} // namespace
} // namespace ritz
