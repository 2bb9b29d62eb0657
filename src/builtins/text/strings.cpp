// Strings: joining, comparing, searching, parts, and the numbers that they spell.
#include "builtins/arrays/range.hpp"
#include "builtins/text/topics.hpp"
#include "compile/compiler.hpp"
#include "compile/library.hpp"
#include "runtime/variable.hpp"
#include "values/streams/stream.hpp"

#include <algorithm>
#include <cstdlib>

namespace ritz {
namespace {

using Text = const std::string&;
using TextPtr = std::shared_ptr<std::string>;

void require_room(std::size_t length) {
    if (length > longest_string) fail("a string of {} bytes is longer than the limit, {}", length, longest_string);
}

/// `a + b + c`, with all its parts as operands, so that each is copied once.
class Concatenation final : public Expression<Handle> {
public:
    Handle evaluate() const override {
        try {
            // The last part comes first, as for any operator.
            std::vector<TextPtr> parts(operands.size());
            for (std::size_t i = parts.size(); i-- > 0;) parts[i] = value_of<std::string>(*operands[i]);
            std::size_t length = 0;
            for (const TextPtr& part : parts) length += part->size();
            require_room(length);
            const auto joined = std::make_shared<std::string>();
            joined->reserve(length);
            for (const TextPtr& part : parts) *joined += *part;
            return joined;
        } catch (...) {
            rethrow_at(location);
        }
    }
};

bool is_concatenation(const Node& node) {
    return dynamic_cast<const Concatenation*>(&node) != nullptr;
}

NodePtr concatenate(std::vector<NodePtr> parts, Location location) {
    const auto node = make_node(std::make_unique<Concatenation>(), type_of<std::string>(), location, std::move(parts));
    node->transparent = true;
    return node;
}

NodePtr compile_sum(const Call& call) {
    const NodePtr& left = call.arguments[0];
    // Each further part copies the list, which must not make a huge sum slow to compile.
    constexpr std::size_t most_parts = 64;
    const bool extends = is_concatenation(*left) && left->operands.size() < most_parts;
    std::vector<NodePtr> parts = extends ? left->operands : std::vector{left};
    parts.push_back(call.arguments[1]);
    return concatenate(std::move(parts), call.location);
}

/// `s = s + a + b` is `s += a + b`, which does not copy `s`.
NodePtr compile_as_append(const Call& call) {
    const Variable* target = variable_of(*call.arguments[0]);
    const Node& sum = *call.arguments[1];
    if (target == nullptr || !is_concatenation(sum) || variable_of(*sum.operands.front()) != target) return nullptr;
    const NodePtr tail = concatenate({sum.operands.begin() + 1, sum.operands.end()}, sum.location);
    return call.compiler.apply("+=", {call.arguments[0], tail}, call.location);
}

void declare_operators(Library& library) {
    const Parameter string{&type_of<std::string>()};
    library.form("=(string, sum)", "Adds to the end, if the sum starts with the string itself.", {string, string},
                 compile_as_append);
    library.function("string(text)", "A copy of a string, or a number as text.", [](Text text) { return text; });
    library
        .function("=(string, text)", "Replaces the text.",
                  [](TextPtr target, Text text) {
                      *target = text;
                      return target;
                  })
        .with_effects();
    library.form("+(a, b)", "Joins two strings; a number is turned into text.", {string, string}, compile_sum);
    library
        .function("+=(string, text)", "Adds to the end.",
                  [](TextPtr target, Text text) {
                      require_room(target->size() + text.size());
                      *target += text;
                      return target;
                  })
        .with_effects();
    library
        .function("swap(a, b)", "Exchanges two strings.",
                  [](std::string& a, std::string& b) {
                      a.swap(b);
                      return true;
                  })
        .with_effects();

    const std::string_view help = "Compares two strings, byte by byte.";
    library.function("==(a, b)", help, [](Text a, Text b) { return a == b; });
    library.function("!=(a, b)", help, [](Text a, Text b) { return a != b; });
    library.function("<(a, b)", help, [](Text a, Text b) { return a < b; });
    library.function("<=(a, b)", help, [](Text a, Text b) { return a <= b; });
    library.function(">(a, b)", help, [](Text a, Text b) { return a > b; });
    library.function(">=(a, b)", help, [](Text a, Text b) { return a >= b; });
}

void declare_searches(Library& library) {
    for (const std::string_view heading : {".length(text)", ".size(text)"})
        library.function(heading, "The number of bytes.", [](Text text) { return static_cast<Integer>(text.size()); });
    // std::string::npos becomes -1.
    library.function(".find(text, part)", "Where the part first occurs, or -1.",
                     [](Text text, Text part) { return static_cast<Integer>(text.find(part)); });
    library.function(".find(text, part, start)", "Where the part first occurs from `start` on, or -1.",
                     [](Text text, Text part, Integer start) { return static_cast<Integer>(text.find(part, start)); });
    library.function(".rfind(text, part)", "Where the part last occurs, or -1.",
                     [](Text text, Text part) { return static_cast<Integer>(text.rfind(part)); });
    library.function(".rfind(text, part, start)", "Where the part last occurs up to `start`, or -1.",
                     [](Text text, Text part, Integer start) { return static_cast<Integer>(text.rfind(part, start)); });
}

/// Where `first:last` starts, and its length. `4:3` is empty, and a `last` lower still means the end, as in FreeFEM.
std::pair<std::size_t, std::size_t> locate(Text text, const IndexRange& range) {
    if (range.part_count == 0) return {0, text.size()};
    if (range.part_count == 3) fail("a part of a string is written `first:last`, without a step");
    const auto first = static_cast<std::size_t>(range.parts[0]);
    if (first > text.size())
        fail("a part cannot start at {} in a string of {} characters", range.parts[0], text.size());
    return {first, static_cast<std::size_t>(range.parts[1]) - first + 1};
}

void declare_parts(Library& library) {
    library.function("()(text, range)", "The characters `first:last`, counted from 0.",
                     [](Text text, const IndexRange& range) {
                         const auto [first, length] = locate(text, range);
                         return text.substr(first, length);
                     });
    library.function("()=(string, range, text)", "Replaces the characters `first:last` by a text of any length.",
                     [](std::string& target, const IndexRange& range, Text text) {
                         const auto [first, length] = locate(target, range);
                         require_room(target.size() + text.size());
                         target.replace(first, length, text);
                     });
}

void require_end(Text text, const char* rest, std::string_view wanted) {
    // An empty text gives 0, as in FreeFEM.
    const bool has_number = rest != text.c_str();
    if (*rest == '\0' || (has_number && std::isspace(static_cast<unsigned char>(*rest)) != 0)) return;
    const bool is_real = *rest == '.' || (has_number && std::tolower(static_cast<unsigned char>(*rest)) == 'e');
    throw Error(fmt::format("`{}` is not {}", text, wanted),
                *rest == ',' ? "a decimal comma must be a point"
                : is_real && wanted != "a number"
                    ? "`getARGV` reads an `int` if its default is one: for a `real`, write `100.` in place of `100`"
                    : "`atoi` and `atof` ignore what follows a number");
}

Integer whole_number(Text text, Integer base) {
    constexpr Integer highest_base = 36;
    if (base < 0 || base == 1 || base > highest_base) fail("the base {} is not 0 or from 2 to {}", base, highest_base);
    char* rest = nullptr;
    errno = 0;
    const Integer number = std::strtoll(text.c_str(), &rest, static_cast<int>(base));
    if (errno == ERANGE) fail("`{}` is beyond the range of an `int`", text);
    require_end(text, rest, "a whole number");
    return number;
}

void declare_numbers(Library& library) {
    constexpr int decimal = 10;
    for (const std::string_view heading : {"atoi(text)", "atol(text)"})
        library.function(heading, "The whole number that the text starts with, or 0.",
                         [](Text text) { return Integer{std::strtoll(text.c_str(), nullptr, decimal)}; });
    library.function("atof(text)", "The number that the text starts with, or 0.",
                     [](Text text) { return std::strtod(text.c_str(), nullptr); });
    library.function("strtol(text)", "The whole number that the text spells; anything else is an error.",
                     [](Text text) { return whole_number(text, decimal); });
    library.function("strtol(text, base)", "The whole number that the text spells in this base.", whole_number);
    library.function("strtod(text)", "The number that the text spells; anything else is an error.", [](Text text) {
        char* rest = nullptr;
        const double number = std::strtod(text.c_str(), &rest);
        require_end(text, rest, "a number");
        return number;
    });
}

} // namespace

void declare_strings(Library& library) {
    library.topic("Strings");
    declare_operators(library);
    declare_searches(library);
    declare_parts(library);
    declare_numbers(library);
}

} // namespace ritz
