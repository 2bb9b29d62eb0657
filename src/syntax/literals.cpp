#include "syntax/literals.hpp"

#include <charconv>
#include <limits>

namespace ritz::syntax {
namespace {

/// As in FreeFEM, a backslash before any other character is dropped.
char escaped(char letter) {
    switch (letter) {
    case 'a': return '\a';
    case 'f': return '\f';
    case 'n': return '\n';
    case 'r': return '\r';
    case 't': return '\t';
    default: return letter;
    }
}

} // namespace

std::optional<Integer> integer_value(std::string_view digits) {
    Integer value = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) return {};
    return value;
}

double real_value(std::string_view spelling) {
    std::string text(spelling);
    if (const std::size_t fortran = text.find_first_of("dD"); fortran != std::string::npos) text[fortran] = 'e';
    double value = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc()) return value;
    return text.find('-') != std::string::npos ? 0 : std::numeric_limits<double>::infinity();
}

std::string unquote(std::string_view literal) {
    std::string value;
    for (std::size_t i = 1; i + 1 < literal.size(); ++i)
        value += literal[i] == '\\' ? escaped(literal[++i]) : literal[i];
    return value;
}

std::string quote(std::string_view value) {
    std::string literal = "\"";
    for (const char letter : value) {
        if (letter == '"' || letter == '\\') literal += '\\';
        literal += letter;
    }
    return literal + '"';
}

} // namespace ritz::syntax
