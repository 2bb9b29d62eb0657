#include "values/sparse/matrix_text.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "algebra/sparse/ties.hpp"
#include "base/files/files.hpp"

#include <iomanip>
#include <sstream>

namespace ritz {
namespace {

struct MatrixHeader {
    Integer row_count = 0;
    Integer column_count = 0;
    Integer entry_count = 0;
    bool one_triangle = false;
    Integer first_index = 0;
};

MatrixHeader read_header(InputStream& in) {
    std::string line;
    while (std::getline(in.stream() >> std::ws, line) && line.starts_with('#')) {
    }
    if (line.starts_with("unset sparse matrix")) return {};
    std::istringstream words(line);
    std::vector<Integer> numbers;
    for (Integer number = 0; words >> number;) numbers.push_back(number);
    if (numbers.size() == 4) return {numbers[0], numbers[1], numbers[3], numbers[2] != 0, 1};
    if (numbers.size() == 7) return {numbers[0], numbers[1], numbers[2], numbers[3] != 0, numbers[4] != 0 ? 1 : 0};
    in.refuse("a sparse matrix should start here, with a line of sizes", "`file << A` writes the format that is read");
}

} // namespace

/// FreeFEM's two formats, whose comment lines tell it which one it reads. It ends the first with an address.
template <class Scalar>
void write_matrix(std::ostream& out, const Matrix<Scalar>& matrix) {
    const SparseMatrix<Scalar>& entries = *matrix.gather();
    require_no_ties(entries.origin, "be written");
    if (matrix.row_count() == 0 && matrix.column_count() == 0) {
        out << " unset sparse matrix \n";
        return;
    }
    const bool morse = matrix.layout == MatrixLayout::rows;
    const bool by_columns = matrix.layout == MatrixLayout::columns;
    if (morse)
        out << "# Sparse Matrix (Morse)  0x0\n# n m symmetric nnz\n# i j a_ij, counting from 1\n"
            << fmt::format("{} {} 0  {}\n", matrix.row_count(), matrix.column_count(), entries.values.size());
    else
        out << "#  HashMatrix Matrix (COO) 0x0\n#    n       m        nnz     half     fortran   state  \n"
            << fmt::format("{} {} {} 0 0 0 0 \n", matrix.row_count(), matrix.column_count(), entries.values.size());
    const std::streamsize precision = out.precision(20);
    for_each_entry(by_columns ? transpose(entries) : entries, [&](Index row, Index column, Scalar value) {
        if (by_columns) std::swap(row, column);
        out << std::setw(morse ? 9 : 10) << row + morse << ' ' << std::setw(9) << column + morse << ' ' << value
            << '\n';
    });
    out.precision(precision);
}

template <class Scalar>
SparseMatrix<Scalar> read_matrix(InputStream& in) {
    const MatrixHeader header = read_header(in);
    check_matrix_size(header.row_count, header.column_count, 0);
    std::vector<Triplet<Scalar>> entries;
    for (Integer entry = 0; entry < header.entry_count; ++entry) {
        const auto row = in.read<Integer>();
        const auto column = in.read<Integer>();
        const Integer first = header.first_index;
        if (row < first || row - first >= header.row_count || column < first || column - first >= header.column_count)
            in.refuse(fmt::format("entry ({}, {}) is outside the {} x {} matrix", row, column, header.row_count,
                                  header.column_count));
        const Triplet<Scalar> read{static_cast<Index>(row - first), static_cast<Index>(column - first),
                                   in.read<Scalar>()};
        entries.push_back(read);
        if (header.one_triangle && row != column) entries.push_back({read.column, read.row, read.value});
    }
    return from_triplets(header.row_count, header.column_count, entries);
}

template <class Scalar>
void save_system(const Team& team, const std::string& prefix, const MatrixPtr<Scalar>& matrix, VectorView<Scalar> b) {
    team.once([&] {
        std::ostringstream text;
        write_matrix(text, Matrix<Scalar>(matrix));
        write_file(prefix + ".matrix", text.view());
        text.str({});
        text << std::setprecision(17) << b.size() << '\n';
        for (const Scalar value : b) text << value << '\n';
        write_file(prefix + ".b", text.view());
    });
}

template void write_matrix(std::ostream&, const Matrix<double>&);
template void write_matrix(std::ostream&, const Matrix<Complex>&);
template SparseMatrix<double> read_matrix(InputStream&);
template SparseMatrix<Complex> read_matrix(InputStream&);
template void save_system(const Team&, const std::string&, const MatrixPtr<double>&, VectorView<double>);
template void save_system(const Team&, const std::string&, const MatrixPtr<Complex>&, VectorView<Complex>);

} // namespace ritz
