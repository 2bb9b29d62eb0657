#include "io/arrays/petsc_binary.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"

#include <algorithm>
#include <cstdint>

namespace ritz {

// A mark, the numbers of rows, columns and entries, the length of each row and the column of each entry are integers of
// 4 bytes, the highest first. The values follow.
void require_petsc_matrix(const std::string& path, std::size_t scalar_bytes) {
    constexpr std::int64_t matrix_mark = 1211216;
    constexpr std::int64_t vector_mark = 1211214;
    constexpr std::int64_t header = 4;
    const std::string bytes = read_bytes(path);
    const auto word = [&](std::int64_t index) -> std::int64_t {
        if (4 * (index + 1) > std::ssize(bytes)) fail("`{}` is cut short, or is not a matrix of PETSc's", path);
        std::uint32_t value = 0;
        for (const char byte : bytes.substr(4 * index, 4)) value = value << 8U | static_cast<unsigned char>(byte);
        return static_cast<std::int32_t>(value);
    };
    const std::int64_t rows = word(1);
    const std::int64_t columns = word(2);
    const std::int64_t count = word(3);
    if (word(0) != matrix_mark || std::min({rows, columns, count}) < 0)
        fail("`{}` is not a sparse matrix in PETSc's binary format", path);

    const std::int64_t end = header + rows + count * (1 + static_cast<std::int64_t>(scalar_bytes) / 4);
    if (4 * end > std::ssize(bytes) ||
        (4 * end < std::ssize(bytes) && word(end) != matrix_mark && word(end) != vector_mark))
        throw Error(fmt::format("`{}` does not have the size of its {} entries", path, count),
                    "it may be cut short, or hold real numbers for a complex `Mat`, or the other way round");
    std::int64_t entry = 0;
    for (std::int64_t row = 0; row < rows; ++row) {
        const std::int64_t row_end = entry + word(header + row);
        if (row_end < entry || row_end > count) fail("`{}` is damaged: row {} has a wrong length", path, row);
        for (std::int64_t previous = -1; entry < row_end; ++entry) {
            const std::int64_t column = word(header + rows + entry);
            if (column <= previous || column >= columns) fail("`{}` is damaged: row {} has a wrong column", path, row);
            previous = column;
        }
    }
    if (entry != count) fail("`{}` is damaged: its rows have {} entries, not {}", path, entry, count);
}

} // namespace ritz
