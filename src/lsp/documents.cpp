#include "lsp/documents.hpp"

#include "analysis/name_index.hpp"
#include "base/files/same_file.hpp"
#include "base/text/letter_case.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <set>

namespace ritz::lsp {
namespace {

namespace fs = std::filesystem;
using analysis::Finding;

std::string percent_decoded(std::string_view text) {
    std::string decoded;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char* digits = text.data() + i + 1;
        unsigned char byte = 0;
        const bool is_escape =
            text[i] == '%' && i + 2 < text.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
        decoded += is_escape ? static_cast<char>(byte) : text[i];
        if (is_escape) i += 2;
    }
    return decoded;
}

std::string percent_encoded(std::string_view text, std::string_view kept) {
    std::string encoded;
    for (const char byte : text) {
        const auto code = static_cast<unsigned char>(byte);
        const bool is_plain = (code < 0x80 && std::isalnum(code) != 0) || kept.find(byte) != std::string_view::npos;
        encoded += is_plain ? std::string(1, byte) : fmt::format("%{:02X}", code);
    }
    return encoded;
}

/// The finding, and for an error one more at each `include` that leads to its file.
std::vector<Finding> with_includes(const Finding& finding, const analysis::NameIndex& index) {
    std::vector<Finding> all{finding};
    if (finding.severity != Severity::error) return all;
    const std::string cause =
        fmt::format("in `{}`: {}", fs::path(finding.place.file).filename().string(), finding.cause);
    std::set<std::string> climbed;
    for (auto include = index.inclusion_of(finding.place.file); include && climbed.insert(include->file).second;
         include = index.inclusion_of(include->file))
        all.push_back({*include, Severity::error, cause, finding.help, {{finding.place, finding.cause}}});
    return all;
}

std::vector<Finding> findings_of(const analysis::Workspace& workspace, const std::string& script) {
    try {
        const std::vector<Finding> own = analysis::check_script(workspace, script);
        if (std::ranges::all_of(own, [&](const Finding& finding) { return finding.place.file == script; })) return own;
        const analysis::NameIndex index(workspace, script);
        std::vector<Finding> all;
        for (const Finding& finding : own) std::ranges::move(with_includes(finding, index), std::back_inserter(all));
        return all;
    } catch (const std::exception& error) {
        return {{{script}, Severity::error, error.what()}};
    }
}

} // namespace

std::string path_of_uri(std::string_view uri) {
    const std::string start = in_lower_case(std::string(uri.substr(0, 20)));
    for (const std::string_view scheme : {"file://localhost/", "file:///", "file:/"}) {
        if (!start.starts_with(scheme)) continue;
        const std::string path = percent_decoded(uri.substr(scheme.size() - 1));
        if (!path.starts_with("//") && path.find('\0') == std::string::npos) return fs::path(path).lexically_normal();
    }
    return percent_encoded(uri, "-._~:");
}

analysis::Workspace Documents::workspace() const {
    analysis::Workspace known{.settings = settings};
    for (const auto& [uri, document] : open) known.open.emplace_back(document.path, document.text);
    return known;
}

std::string Documents::uri_of(const std::string& path) const {
    for (const auto& [uri, document] : open)
        if (is_same_file(document.path, path)) return uri;
    std::error_code ignored;
    return "file://" + percent_encoded(fs::absolute(path, ignored).lexically_normal().string(), "-._~/");
}

std::map<std::string, std::vector<Finding>> Documents::findings() const {
    const analysis::Workspace known = workspace();
    std::map<std::string, std::vector<Finding>> by_script, by_uri;
    for (const auto& [uri, document] : open) {
        const std::string script = known.main_script(document.path);
        if (!by_script.contains(script)) by_script[script] = findings_of(known, script);
        std::vector<Finding>& own = by_uri[uri];
        for (const Finding& finding : by_script[script]) {
            // A file that is included twice has its mistakes twice.
            const auto is_same = [&](const Finding& other) {
                return other.place == finding.place && other.cause == finding.cause;
            };
            constexpr std::size_t most_shown = 200;
            if (own.size() < most_shown && is_same_file(finding.place.file, document.path) &&
                std::ranges::none_of(own, is_same))
                own.push_back(finding);
        }
    }
    return by_uri;
}

} // namespace ritz::lsp
