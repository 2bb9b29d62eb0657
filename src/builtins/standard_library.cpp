#include "builtins/standard_library.hpp"

#include "builtins/adapt/topics.hpp"
#include "builtins/arrays/topics.hpp"
#include "builtins/core/topics.hpp"
#include "builtins/fem/topics.hpp"
#include "builtins/files/topics.hpp"
#include "builtins/mesh/topics.hpp"
#include "builtins/numbers/topics.hpp"
#include "builtins/parallel/topics.hpp"
#include "builtins/petsc/topics.hpp"
#include "builtins/plot/topics.hpp"
#include "builtins/sparse/topics.hpp"
#include "builtins/text/topics.hpp"
#include "compile/library.hpp"

namespace ritz {

const Library& standard_library() {
    // Never destroyed: taking it apart would only delay the end of the process.
    static const Library* const library = [] {
        auto* declared = new Library;
        declare_core(*declared);
        declare_stored_functions(*declared);
        declare_text(*declared);
        declare_meshes(*declared);
        declare_arrays(*declared);
        declare_sparse(*declared);
        declare_numbers(*declared);
        declare_fem(*declared);
        declare_files(*declared);
        declare_adaptation(*declared);
        declare_plot(*declared);
        declare_parallel(*declared);
        declare_petsc(*declared);
        return declared;
    }();
    return *library;
}

} // namespace ritz
