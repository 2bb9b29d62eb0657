#include "cli/preferences.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"

#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <sstream>

namespace ritz {
namespace {

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// What stands between quotes, or else the first word.
std::string_view read_value(std::string_view text) {
    if (!text.starts_with('"') && !text.starts_with('\'')) return text.substr(0, text.find_first_of(" \t#"));
    const std::size_t end = text.find(text.front(), 1);
    if (end == std::string_view::npos) fail("its quote is not closed");
    return text.substr(1, end - 1);
}

int read_verbosity(std::string_view text) {
    int number = 0;
    const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (problem != std::errc() || end != text.data() + text.size()) fail("`verbosity` takes a whole number");
    return number;
}

void read_line(std::string_view line, Preferences& preferences) {
    if (line.empty() || line.starts_with('#')) return;
    const std::size_t sign = line.find('=');
    if (sign == std::string_view::npos || sign == 0) fail("it is not `name = value` or `name += value`");
    const bool adds = line[sign - 1] == '+';
    const std::string_view name = trim(line.substr(0, adds ? sign - 1 : sign));
    const std::string_view value = read_value(trim(line.substr(sign + 1)));
    if (name == "verbosity") {
        preferences.verbosity = read_verbosity(value);
    } else if (name == "includepath" || name == "load") {
        std::vector<std::string>& list = name == "load" ? preferences.plugins : preferences.include_folders;
        if (!adds) list.clear();
        for (std::string& item : split_list(value, ";")) list.push_back(std::move(item));
    } else if (name != "loadpath") {
        fail("its name is not `verbosity`, `includepath`, `loadpath` or `load`");
    }
}

void read_file(const std::string& path, Preferences& preferences) {
    if (std::error_code missing; !std::filesystem::is_regular_file(path, missing)) return;
    std::istringstream lines(read_text(path));
    int number = 1;
    for (std::string line; std::getline(lines, line); ++number) {
        try {
            read_line(trim(line), preferences);
        } catch (const Error& error) {
            std::cerr << fmt::format("{}:{}: warning: this line is ignored: {}\n", path, number, error.what());
        }
    }
}

} // namespace

Preferences read_preferences(bool trusts_working_folder) {
    Preferences preferences;
    read_file("/etc/freefem++.pref", preferences);
    if (const char* home = std::getenv("HOME")) read_file(std::string(home) + "/.freefem++.pref", preferences);
    if (trusts_working_folder) read_file("freefem++.pref", preferences);
    return preferences;
}

std::vector<std::string> split_list(std::string_view list, std::string_view separators) {
    std::vector<std::string> items;
    while (!list.empty()) {
        const std::size_t end = std::min(list.find_first_of(separators), list.size());
        if (end > 0) items.emplace_back(list.substr(0, end));
        list.remove_prefix(std::min(end + 1, list.size()));
    }
    return items;
}

} // namespace ritz
