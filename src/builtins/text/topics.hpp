// Strings, streams and the operating system.
#pragma once

namespace ritz {

class Library;

void declare_strings(Library& library);
void declare_streams(Library& library);
void declare_system(Library& library);
void declare_pipes(Library& library);

inline void declare_text(Library& library) {
    declare_strings(library);
    declare_streams(library);
    declare_system(library);
    declare_pipes(library);
}

} // namespace ritz
