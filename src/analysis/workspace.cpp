#include "analysis/workspace.hpp"

#include "api/parse_options.hpp"
#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/files/same_file.hpp"
#include "syntax/highlight.hpp"
#include "syntax/literals.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

namespace ritz::analysis {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> included_names(const std::string& text, const std::string& path) {
    std::vector<std::string> names;
    bool follows_include = false;
    for (const auto& [token_class, begin, end] : classify_tokens(text, path)) {
        const std::string_view word = std::string_view(text).substr(begin, end - begin);
        if (follows_include && token_class == TokenClass::string && word.size() > 2 && word.ends_with('"'))
            names.push_back(syntax::unquote(word));
        follows_include = word == "include";
    }
    return names;
}

/// In the order of their names, and few enough to read at every check.
std::set<std::string> scripts_in(const fs::path& folder) {
    constexpr std::size_t most = 200;
    std::set<std::string> scripts;
    std::error_code failure;
    for (fs::directory_iterator entry(folder, failure), last; !failure && entry != last && scripts.size() < most;
         entry.increment(failure))
        if (entry->path().extension() == ".edp") scripts.insert(entry->path());
    return scripts;
}

bool holds(const std::vector<std::string>& paths, const std::string& path) {
    return std::ranges::any_of(paths, [&](const std::string& held) { return is_same_file(held, path); });
}

/// Without the new scripts, which nothing can include.
UnsavedFiles files_among(UnsavedFiles texts) {
    std::erase_if(texts, [](const auto& text) { return !fs::path(text.first).is_absolute(); });
    return texts;
}

std::vector<std::string> paths_of(const UnsavedFiles& files) {
    std::vector<std::string> paths;
    for (const auto& [path, text] : files) paths.push_back(path);
    return paths;
}

} // namespace

FileSpan span_of(Location location, const Sources& sources) {
    if (!location.known()) return {};
    location = sources.outermost(location);
    return {sources.file(location.file).name, location.begin, location.end};
}

std::string Workspace::text_of(const std::string& path) const {
    for (const auto& [file, text] : open)
        if (file == path || (fs::path(file).is_absolute() && is_same_file(file, path))) return text;
    constexpr std::uintmax_t largest_script = 16'000'000;
    // What is no regular file has the largest size of all.
    if (std::error_code missing; fs::file_size(path, missing) > largest_script) return {};
    try {
        return read_text(path);
    } catch (const Error&) {
        return {};
    }
}

ParseOptions Workspace::options_for(const std::string& script) const {
    ParseOptions options = parse_options(settings, files_among(open));
    options.working_folder = fs::path(script).parent_path();
    return options;
}

std::vector<std::string> Workspace::parts_of(const std::string& script) const {
    const std::vector<std::string> open_paths = paths_of(files_among(open));
    std::vector<std::string> parts{script};
    for (std::size_t next = 0; next < parts.size(); ++next) {
        // As a run searches: it works in the script's folder.
        std::vector<fs::path> folders{fs::path(script).parent_path(), fs::path(parts[next]).parent_path()};
        folders.insert(folders.end(), settings.include_folders.begin(), settings.include_folders.end());
        for (const std::string& name : included_names(text_of(parts[next]), parts[next])) {
            std::error_code missing;
            const auto has_it = [&](const fs::path& folder) {
                return fs::is_regular_file(folder / name, missing) || holds(open_paths, folder / name);
            };
            const auto folder = std::ranges::find_if(folders, has_it);
            if (folder != folders.end() && !holds(parts, *folder / name))
                parts.push_back(fs::absolute(*folder / name, missing).lexically_normal());
        }
    }
    return parts;
}

std::string Workspace::main_script(const std::string& path) const {
    std::vector<std::string> candidates = paths_of(open);
    std::vector<std::string> climbed{path};
    for (;;) {
        const fs::path part = climbed.back();
        if (!part.is_absolute()) return part;
        candidates.resize(open.size());
        if (part.extension() == ".idp") {
            candidates.insert(candidates.end(), recent.begin(), recent.end());
            for (const fs::path& folder : {part.parent_path(), part.parent_path().parent_path()})
                std::ranges::copy(scripts_in(folder), std::back_inserter(candidates));
        }
        const auto includer = std::ranges::find_if(candidates, [&](const std::string& script) {
            return !holds(climbed, script) && holds(parts_of(script), part);
        });
        if (includer == candidates.end()) return part;
        climbed.push_back(*includer);
    }
}

} // namespace ritz::analysis
