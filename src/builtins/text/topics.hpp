// Strings, streams and the operating system.
#pragma once

namespace ritz {

class Library;

void declare_output(Library& library);

inline void declare_text(Library& library) {
    declare_output(library);
}

} // namespace ritz
