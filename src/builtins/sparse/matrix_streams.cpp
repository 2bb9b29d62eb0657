// `<<` and `>>` for sparse matrices.
#include "builtins/sparse/topics.hpp"
#include "compile/library.hpp"
#include "values/sparse/matrix_text.hpp"

namespace ritz {
namespace {

template <class Scalar>
void declare_text_of(Library& library) {
    library
        .function("<<(out, A)", "Writes the sizes, then an entry a line.",
                  [](OutputPtr out, const Matrix<Scalar>& matrix) {
                      write_matrix(out->stream(), matrix);
                      out->check();
                      return out;
                  })
        .with_effects();
    library
        .function(">>(in, A)", "Reads what `<<` writes.",
                  [](InputPtr in, Matrix<Scalar>& matrix) {
                      matrix.replace_entries(read_matrix<Scalar>(*in));
                      return in;
                  })
        .with_effects();
}

} // namespace

void declare_matrix_text(Library& library) {
    declare_text_of<double>(library);
    declare_text_of<Complex>(library);
}

} // namespace ritz
