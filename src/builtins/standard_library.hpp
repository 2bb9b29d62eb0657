// The library that scripts see.
#pragma once

namespace ritz {

class Library;

/// Built on first use. It never changes afterwards, so every interpreter shares it.
const Library& standard_library();

} // namespace ritz
