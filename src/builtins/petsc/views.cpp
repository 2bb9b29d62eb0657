// `ObjectView` and `MatLoad`: a `Mat` in print, and in PETSc's files.
#include "base/files/files.hpp"
#include "builtins/petsc/petsc_names.hpp"
#include "io/arrays/petsc_binary.hpp"
#include "parallel/job.hpp"

#include <filesystem>
#include <fmt/ranges.h>

namespace ritz {
namespace {

std::string one_of(const Options& options, std::string_view name, std::initializer_list<std::string_view> words) {
    const std::string word = options.get<std::string>(name, std::string(*words.begin()));
    if (std::ranges::find(words, word) == words.end())
        fail("`{}=` is \"{}\", and not \"{}\"", name, fmt::join(words, "\" or \""), word);
    return word;
}

template <class Scalar>
void view(Session& session, Mat<Scalar>& matrix, const Options& options) {
    const std::string path = options.get<std::string>("name", "");
    const bool is_summary = !matrix.blocks().empty() && path.empty() && !options.has("format");
    // PETSc writes piece by piece, and what the file held must stay whole until it has done.
    const PetscView how{is_summary ? "info" : one_of(options, "format", {"ascii", "info", "matlab", "binary"}),
                        path.empty() ? "" : path + ".unfinished",
                        one_of(options, "object", {"mat", "ksp", "pc"}) != "mat"};
    if (how.format == "binary" && path.empty()) fail("the format \"binary\" needs a file's `name=`");
    session.settings.output->flush();
    std::error_code failure;
    try {
        matrix.current()->view(how);
    } catch (const Error&) {
        std::filesystem::remove(how.path, failure);
        throw;
    }
    if (path.empty()) return;
    Team(matrix.rows()->ranks()).once([&] {
        std::filesystem::rename(how.path, destination(path), failure);
        if (failure) fail("cannot write `{}`: {}", path, failure.message());
    });
}

/// Each rank has some of the rows of the table, and all of its columns.
template <class Scalar>
void view_table(Session& session, const DenseMatrix<Scalar>& table, const Options& options) {
    const CommunicatorPtr ranks = options.get("communicator", MpiComm()).ranks(session);
    Mat<Scalar> matrix(session, plain_numbering(ranks, table.row_count()),
                       plain_numbering(ranks, ranks->rank() == 0 ? table.column_count() : 0));
    if (ranks->combined(table.column_count() == matrix.columns()->total(), Combination::all) == 0)
        fail("the ranks' tables have different numbers of columns");
    matrix.assign([&](Index row, MatrixRow<Scalar>& entries) {
        for (Index column = 0; column < table.column_count(); ++column) entries.add(column, table(row, column));
    });
    view(session, matrix, options);
}

template <class Scalar>
Mat<Scalar> loaded(Session& session, const Options& options) {
    one_of(options, "format", {"binary"});
    const auto path = options.find<std::string>("name");
    if (!path) fail("`MatLoad` needs a file's `name=`");
    const PetscModule<Scalar>& module = petsc<Scalar>(session);
    const CommunicatorPtr ranks = options.get("communicator", MpiComm()).ranks(session);
    Team(ranks).once([&] { require_petsc_matrix(*path, sizeof(Scalar)); });
    const DistributedPtr<Scalar> entries = module.load_matrix(ranks, *path);
    const NumberingPtr rows = plain_numbering(ranks, entries->shape().rows);
    const NumberingPtr columns = plain_numbering(ranks, entries->shape().columns);
    return Mat<Scalar>::holding(session, rows, rows->starts() == columns->starts() ? rows : columns, *entries);
}

template <class Scalar>
void load_table(Session& session, DenseMatrix<Scalar>& table, const Options& options) {
    Mat<Scalar> matrix = loaded<Scalar>(session, options);
    DenseMatrix<Scalar> dense(matrix.rows()->owned_count(), matrix.columns()->total());
    const DistributedMatrix<Scalar>& sparse = matrix.entries();
    for (Index row = 0; row < dense.row_count(); ++row) {
        MatrixRow<Scalar> entries;
        sparse.read_row(row, entries);
        for (std::size_t k = 0; k < entries.columns.size(); ++k) dense(row, entries.columns[k]) = entries.values[k];
    }
    table.assign(dense);
}

template <class Scalar>
void declare_for(const PetscNames<Scalar>& names) {
    const OptionList file{option<std::string>("format"), option<std::string>("name"), option<MpiComm>("communicator")};
    names.function("ObjectView(A)", "Prints a `Mat` or its solver, or saves it in one of PETSc's formats.",
                   view<Scalar>, {file[0], file[1], option<std::string>("object")});
    names.function("ObjectView(table)", "The same for a table, of which each rank has some rows.", view_table<Scalar>,
                   file);
    names.function(
        "MatLoad(A)", "Reads PETSc's binary format, and deals the rows evenly to the ranks.",
        [](Session& session, Mat<Scalar>& matrix, const Options& options) {
            matrix.take(loaded<Scalar>(session, options));
        },
        file);
    names.function("MatLoad(table)", "The same into a table.", load_table<Scalar>, file);
}

} // namespace

void declare_petsc_views(MpiNames& names) {
    declare_for(PetscNames<double>(names));
    declare_for(PetscNames<Complex>(names));
}

} // namespace ritz
