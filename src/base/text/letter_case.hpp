// Compares names whatever the case of their letters.
#pragma once

#include <string>

namespace ritz {

/// Only ASCII letters change, so the bytes keep their places.
inline std::string in_lower_case(std::string text) {
    for (char& letter : text)
        if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    return text;
}

} // namespace ritz
