// What the readers of VTK's legacy and XML formats share: its types of number, and the arrays of an unstructured grid.
#pragma once

#include "io/meshes/mesh_import.hpp"
#include "io/scanning/byte_scanner.hpp"

namespace ritz {

struct VtkNumberType {
    /// By its name in either format, in capitals. Null if that is no type of number.
    static const VtkNumberType* find(std::string_view name);

    std::vector<double> read(ByteScanner& bytes, Integer count) const;

    /// 1 for truth values, which are packed.
    int bits = 0;
    double (*read_one)(ByteScanner&) = nullptr;
};

std::string in_capitals(std::string_view word);

struct VtkGrid {
    /// Checks the arrays, and adds the points and the cells to those of `mesh`.
    void add_to(ListedMesh& mesh, const std::string& path) const;

    std::vector<double> coordinates;
    /// Those of all cells, and where each cell's end among them.
    std::vector<double> nodes;
    std::vector<double> ends;
    /// For each cell. There may be no labels.
    std::vector<double> codes;
    std::vector<double> labels;
};

/// For a file that lacks the array `name`.
void warn_of_missing_labels(const std::string& path, std::string_view name, const WarningSink& warn);

} // namespace ritz
