// `plot` and `medit`.
#pragma once

namespace ritz {

class Library;

/// Includes the one below.
void declare_plot(Library& library);
void declare_medit(Library& library);

} // namespace ritz
