// The files of other programs: sparse matrices, pictures and scanned surfaces.
#include "algebra/sparse/ties.hpp"
#include "builtins/files/topics.hpp"
#include "compile/library.hpp"
#include "io/arrays/grey_image.hpp"
#include "io/arrays/matrix_files.hpp"
#include "io/meshes/ply_format.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/mesh/mesh.hpp"
#include "values/sparse/matrix.hpp"
#include "values/streams/open_streams.hpp"

namespace ritz {
namespace {

using Path = const std::string&;
using Table = DenseMatrix<double>;

template <class Function>
void declare(Library& library, std::string_view heading, std::string_view help, Function function,
             OptionList options = {}) {
    library.function(heading, help, function, std::move(options)).with_effects();
}

template <class Scalar>
const SparseMatrix<Scalar>& entries_to_save(const Matrix<Scalar>& matrix) {
    require_no_ties(matrix.gather()->origin, "be saved");
    return *matrix.gather();
}

template <class Scalar>
Integer save_market(Session& session, Path path, const Matrix<Scalar>& matrix, bool binary) {
    const SparseMatrix<Scalar>& entries = entries_to_save(matrix);
    session.team.once([&] { write_matrix_market(path, entries, binary); });
    return std::ssize(entries.values);
}

template <class Scalar>
Integer read_market(Session& session, Path path, Matrix<Scalar>& matrix) {
    prepare_to_read(session);
    matrix.replace_entries(read_matrix_market<Scalar>(path));
    return 0;
}

template <class Scalar>
Integer save_harwell_boeing(Session& session, Path path, const Matrix<Scalar>& matrix, const Array<Scalar>& b,
                            const std::string& title) {
    const SparseMatrix<Scalar>& entries = entries_to_save(matrix);
    session.team.once([&] { write_harwell_boeing<Scalar>(path, entries, b.to_vector(), title); });
    return 0;
}

template <class Scalar>
void declare_matrix_files(Library& library) {
    using M = Matrix<Scalar>;
    const std::string_view saving = "Saves a matrix in the Matrix Market format, and gives the number of entries.";
    declare(library, "savemtx(file, A)", saving,
            [](Session& session, Path path, const M& a) { return save_market(session, path, a, false); });
    declare(library, "savemtx(file, A, binary)", saving, save_market<Scalar>);
    const std::string_view reading = "Reads a Matrix Market file, which itself tells whether it is binary.";
    declare(library, "readmtx(file, A)", reading, read_market<Scalar>);
    declare(library, "readmtx(file, A, binary)", reading,
            [](Session& session, Path path, M& a, bool /*binary*/) { return read_market(session, path, a); });
    declare(library, "SaveHB(file, A, b, title)", "Saves a system in the Harwell-Boeing format.",
            save_harwell_boeing<Scalar>);
}

Table read_picture(Session& session, Path path) {
    prepare_to_read(session);
    const GreyImage image = read_grey_image(path);
    Table table(image.width, image.height);
    std::ranges::copy(image.levels, table.data());
    return table;
}

bool save_picture(Session& session, Path path, const Table& table) {
    const GreyImage image{static_cast<Index>(table.row_count()), static_cast<Index>(table.column_count()),
                          table.entries().to_vector()};
    session.team.once([&] { write_grey_image(path, image); });
    return true;
}

Table picture_difference(const Table& a, const Table& b) {
    if (a.row_count() != b.row_count() || a.column_count() != b.column_count())
        fail("pictures of {} by {} and {} by {} cannot be compared", a.row_count(), a.column_count(), b.row_count(),
             b.column_count());
    Table difference(a.row_count(), a.column_count());
    for (Integer j = 0; j < a.column_count(); ++j)
        for (Integer i = 0; i < a.row_count(); ++i)
            difference(i, j) = (255 - std::abs(grey_sample(a(i, j)) - grey_sample(b(i, j)))) / 256.0;
    return difference;
}

void declare_pictures(Library& library) {
    library.plugin("ppm2rnm");
    for (const char* heading : {"readPPM(file)", "real[int,int](file)"})
        declare(library, heading, "A PGM or PPM picture, from 0 for black to 1; by column, then by line from the top.",
                read_picture);
    declare(library, "savePPM(file, levels)", "Saves such a table as a PGM picture.", save_picture);
    library.function("diffPPM(a, b)", "A picture that is white where two agree, and darker as they differ.",
                     picture_difference);
}

void declare_polygon_files(Library& library) {
    library.plugin("ioply");
    declare(library, "plyloadS(file)", "The surface in a PLY file.", [](Session& session, Path path) {
        prepare_to_read(session);
        return SurfaceMesh(read_ply(path, session.warning_sink()));
    });
    declare(library, "saveply(file, Th)", "Saves the triangles of a surface, and their regions, as a PLY file.",
            [](Session& session, Path path, const SurfaceMesh& surface, const Options& options) {
                const bool binary = options.get("bin", true);
                const bool single_precision = options.get("floatmesh", false);
                session.team.once([&] { write_ply(path, *surface, binary, single_precision); });
                return Integer{0};
            },
            {option<bool>("bin"), option<bool>("floatmesh")});
}

} // namespace

void declare_exchange_files(Library& library) {
    library.topic("Files of matrices, pictures and scans");
    library.plugin("MatrixMarket");
    library.plugin("SaveHB");
    declare_matrix_files<double>(library);
    declare_matrix_files<Complex>(library);
    declare_pictures(library);
    declare_polygon_files(library);
}

} // namespace ritz
