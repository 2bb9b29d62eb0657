// Checks a matrix in PETSc's binary format, which PETSc itself reads without a check.
#pragma once

#include <string>

namespace ritz {

/// Throws an Error that names the file unless it starts with a whole sparse matrix, whose values have that many bytes.
void require_petsc_matrix(const std::string& path, std::size_t scalar_bytes);

} // namespace ritz
