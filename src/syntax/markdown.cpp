#include "syntax/markdown.hpp"

#include <algorithm>
#include <cctype>

namespace ritz::syntax {
namespace {

struct Fence {
    /// The backquotes or tildes; empty if the line is no fence.
    std::string_view marks;
    std::string language;
};

Fence read_fence(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (!line.starts_with("```") && !line.starts_with("~~~")) return {};
    Fence fence{line.substr(0, line.find_first_not_of(line.front())), {}};
    line.remove_prefix(fence.marks.size());
    if (line.find('`') != std::string_view::npos) return {};
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    for (const unsigned char letter : line.substr(0, line.find_first_of(" \t")))
        fence.language += static_cast<char>(std::tolower(letter));
    return fence;
}

} // namespace

bool is_markdown(std::string_view file_name) {
    return file_name.ends_with(".md");
}

std::string code_of_markdown(std::string_view document) {
    std::string code(document);
    Fence open;
    for (std::size_t begin = 0; begin < document.size();) {
        const std::string_view line = document.substr(begin, document.find('\n', begin) - begin);
        const Fence fence = read_fence(line);
        bool is_code = false;
        if (open.marks.empty())
            open = fence;
        else if (fence.marks.starts_with(open.marks) && fence.language.empty())
            open = {};
        else
            is_code = open.language == "freefem";
        if (!is_code) code.replace(begin, line.size(), line.size(), ' ');
        begin += line.size() + 1;
    }
    return code;
}

} // namespace ritz::syntax
