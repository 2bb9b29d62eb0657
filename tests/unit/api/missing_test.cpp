// The table of what Ritz lacks: each word in it is reported as such, and so none is in fact declared.
#include "syntax/missing.hpp"

#include "api/ritz.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <iterator>
#include <sstream>

namespace ritz {
namespace {

std::vector<std::string> words_of(std::string_view list) {
    std::istringstream text{std::string(list)};
    return {std::istream_iterator<std::string>(text), {}};
}

/// Checks `before` + word + `after` for each word of that list.
void expect_reported(std::string_view MissingFeature::* list, const std::string& before, const std::string& after) {
    Interpreter interpreter;
    int count = 0;
    for (const MissingFeature& feature : missing_features())
        for (const std::string& word : words_of(feature.*list)) {
            const auto errors = interpreter.check(fmt::format("{}{}{}", before, word, after));
            const std::string cause = errors.empty() ? "no error" : errors.front().cause;
            EXPECT_TRUE(cause.starts_with("FreeFEM's ") && cause.ends_with("`" + word + "` is not built into Ritz"))
                << word << ": " << cause;
            ++count;
        }
    EXPECT_GT(count, 0);
}

TEST(Missing, Plugins) {
    expect_reported(&MissingFeature::plugins, "load \"", "\"");
}

TEST(Missing, Includes) {
    expect_reported(&MissingFeature::includes, "include \"", "\"");
}

TEST(Missing, Types) {
    expect_reported(&MissingFeature::types, "", " a;");
}

TEST(Missing, NamesAndMacros) {
    expect_reported(&MissingFeature::names, "real a = ", "(1);");
    expect_reported(&MissingFeature::names, "include \"macro_ddm.idp\"\n", "(1)\nint a;");
}

TEST(Missing, Options) {
    const std::vector<NameHelp> reference = language_reference();
    for (const MissingFeature& feature : missing_features())
        for (const std::string& owner : words_of(feature.owners)) {
            EXPECT_GT(std::ranges::count(reference, owner, &NameHelp::name), 0) << owner;
            for (const NameHelp& entry : reference)
                for (const std::string& option : words_of(entry.name == owner ? feature.options : ""))
                    EXPECT_EQ(std::ranges::count(entry.options, option), 0) << option << " of " << owner;
        }
}

} // namespace
} // namespace ritz
