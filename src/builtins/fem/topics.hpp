// Spaces, finite element functions, integrals and variational forms.
#pragma once

namespace ritz {

class Library;

inline void declare_fem(Library& /*library*/) {}

} // namespace ritz
