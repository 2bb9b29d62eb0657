// `plot` and `medit`.
#pragma once

namespace ritz {

class Library;

void declare_plot(Library& library);

} // namespace ritz
