// Arrays and tables in NumPy's files and in CSV.
#include "base/files/files.hpp"
#include "builtins/files/topics.hpp"
#include "compile/library.hpp"
#include "compile/receivers.hpp"
#include "io/arrays/csv_file.hpp"
#include "io/arrays/npy_format.hpp"
#include "runtime/session.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/arrays/object_array.hpp"
#include "values/streams/open_streams.hpp"

namespace ritz {
namespace {

template <class T>
std::vector<T> row_after_row(const DenseMatrix<T>& table) {
    return table.transposed().entries().to_vector();
}

template <class T>
void assign_rows(DenseMatrix<T>& table, std::size_t row_count, std::size_t column_count, std::vector<T> values) {
    const auto rows = static_cast<Integer>(row_count), columns = static_cast<Integer>(column_count);
    table.assign(DenseMatrix<T>(Array<T>(std::move(values)).shared_data(), rows, columns, columns, 1));
}

template <class T>
void assign_entries(Array<T>& array, std::vector<T> values, const std::string& path) {
    if (array.is_view() && array.size() != std::ssize(values))
        fail("`{}` holds {} numbers, and this array has a fixed size of {}", path, values.size(), array.size());
    array.replace(Array<T>(std::move(values)));
}

template <class T>
void save_npy(Session& session, const std::string& path, const ArrayShape& shape, const std::vector<T>& values) {
    session.team.once([&] { write_file(path, encode_npy<T>(shape, values)); });
}

template <class T>
ShapedArray<T> read_npy(Session& session, const std::string& path) {
    prepare_to_read(session);
    return decode_npy<T>(path, read_bytes(path));
}

template <class T>
void read_npy_array(Session& session, const std::string& path, Array<T>& array) {
    auto [shape, values] = read_npy<T>(session, path);
    // MATLAB's vectors have two indices.
    if (shape.size() > 2 || (shape.size() == 2 && shape[0] != 1 && shape[1] != 1))
        throw Error(fmt::format("`{}` has the shape {}, and this array has one index", path, shape_text(shape)),
                    fmt::format("a `{}` takes two; more must be reshaped first", DenseMatrix<T>::script_name()));
    assign_entries(array, std::move(values), path);
}

template <class T>
void read_npy_table(Session& session, const std::string& path, DenseMatrix<T>& table) {
    auto [shape, values] = read_npy<T>(session, path);
    if (shape.size() != 2)
        throw Error(fmt::format("`{}` has the shape {}, and this table has two indices", path, shape_text(shape)),
                    fmt::format("a `{}` takes one; more than two must be reshaped first", Array<T>::script_name()));
    // With no entries, the file's size does not bound the other index.
    if (values.empty() && std::max(shape[0], shape[1]) > std::size_t{INT32_MAX})
        fail("`{}` has the shape {}, which is too large", path, shape_text(shape));
    assign_rows(table, shape[0], shape[1], std::move(values));
}

template <class T>
void declare_npy_saving(Library& library) {
    constexpr std::string_view saving = "Saves an array or a table as NumPy's `.npy`.";
    library.function("savenpy(file, a)", saving, [](Session& session, const std::string& path, const Array<T>& array) {
        save_npy(session, path, {static_cast<std::size_t>(array.size())}, array.to_vector());
    });
    library.function("savenpy(file, A)", saving,
                     [](Session& session, const std::string& path, const DenseMatrix<T>& table) {
                         const ArrayShape shape{static_cast<std::size_t>(table.row_count()),
                                                static_cast<std::size_t>(table.column_count())};
                         save_npy(session, path, shape, row_after_row(table));
                     });
}

template <class T>
void declare_npy_reading(Library& library) {
    constexpr std::string_view help = "Reads a `.npy` file into an array or a table, which takes its size.";
    writing_to(1, library.function("readnpy(file, a)", help, read_npy_array<T>));
    writing_to(1, library.function("readnpy(file, A)", help, read_npy_table<T>));
}

CsvMarks marks_of(const Options& options) {
    const auto mark = [&](std::string_view name, std::string_view allowed, std::string_view listed) {
        const std::string given = options.get<std::string>(name, "");
        if (options.has(name) && (given.size() != 1 || allowed.find(given[0]) == std::string_view::npos))
            fail("`{}=` is {}, not \"{}\"", name, listed, given);
        return given[0];
    };
    return {mark("separator", ",;|\t ", R"(",", ";", "|", "\t" or " ")"), mark("decimal", ".,", R"("." or ",")")};
}

std::vector<std::string> words_of_option(const Options& options, std::string_view name) {
    std::vector<std::string> words;
    if (const auto given = options.find<ArrayOf<std::string>>(name))
        for (Integer i = 0; i < given->size(); ++i) words.push_back((*given)[i]);
    return words;
}

void save_csv(Session& session, const std::string& path, CsvTable table, const Options& options) {
    table.names = words_of_option(options, "names");
    if (options.has("names") && table.names.size() != table.column_count)
        fail("`names=` has {} names, and the table has {} columns", table.names.size(), table.column_count);
    const CsvMarks marks = marks_of(options);
    if (marks.separator == ',' && marks.decimal == ',') fail("with decimal commas, the separator cannot be a comma");
    session.team.once([&] { write_csv(path, table, marks); });
}

template <class T>
void save_csv_table(Session& session, const std::string& path, const DenseMatrix<T>& table, const Options& options) {
    const std::vector<T> values = row_after_row(table);
    save_csv(session, path, {{}, static_cast<std::size_t>(table.column_count()), {values.begin(), values.end()}},
             options);
}

void save_csv_columns(Session& session, const std::string& path, const Array<double>& first, Rest<Array<double>> more,
                      const Options& options) {
    CsvTable table{.column_count = 1 + more.size()};
    for (const auto& column : more)
        if (column->size() != first.size())
            fail("the columns of a table must have one size, and these have {} and {}", first.size(), column->size());
    for (Integer row = 0; row < first.size(); ++row) {
        table.values.push_back(first[row]);
        for (const auto& column : more) table.values.push_back((*column)[row]);
    }
    save_csv(session, path, std::move(table), options);
}

CsvTable read_csv_as_asked(Session& session, const std::string& path, const Options& options) {
    const Integer skipped = options.get<Integer>("skip", 0);
    if (skipped < 0) fail("`skip=` is a number of lines, not {}", skipped);
    CsvRequest request{marks_of(options), words_of_option(options, "columns"), static_cast<std::size_t>(skipped),
                       options.find<double>("missing")};
    if (const auto column = options.find<std::string>("column")) request.columns.push_back(*column);
    prepare_to_read(session);
    CsvTable table = read_csv(path, request);
    if (const auto names = options.find<ArrayOf<std::string>>("names")) {
        names->resize(std::ssize(table.names));
        for (Integer i = 0; i < names->size(); ++i) (*names)[i] = table.names[i];
    }
    return table;
}

template <class T>
std::vector<T> exactly_as(const std::vector<double>& values, const std::string& path) {
    // Above it, a real may have lost digits that the file has.
    constexpr double largest_exact = 0x1p53;
    for (const double value : values)
        if (std::is_integral_v<T> && !(std::abs(value) < largest_exact && value == std::trunc(value)))
            fail("`{}` holds {}, which cannot be read as an `int`", path, value);
    return {values.begin(), values.end()};
}

template <class T>
void read_csv_table(Session& session, const std::string& path, DenseMatrix<T>& target, const Options& options) {
    const CsvTable table = read_csv_as_asked(session, path, options);
    assign_rows(target, table.row_count(), table.column_count, exactly_as<T>(table.values, path));
}

template <class T>
void read_csv_column(Session& session, const std::string& path, Array<T>& target, const Options& options) {
    const CsvTable table = read_csv_as_asked(session, path, options);
    if (table.column_count > 1 && table.row_count() != 1)
        throw Error(fmt::format("`{}` has {} columns, and this array takes one", path, table.column_count),
                    "name it with `column=`, or read into a `real[int,int]`");
    assign_entries(target, exactly_as<T>(table.values, path), path);
}

void declare_csv(Library& library) {
    const auto with_marks = [](OptionList own) {
        own.insert(own.end(), {option<ArrayOf<std::string>>("names"), option<std::string>("separator"),
                               option<std::string>("decimal")});
        return own;
    };
    constexpr std::string_view saving = "Saves a table, or arrays as its columns, in CSV. `names=` gives it a header.";
    library.function("savecsv(file, A)", saving, save_csv_table<double>, with_marks({}));
    library.function("savecsv(file, A)", saving, save_csv_table<Integer>, with_marks({}));
    library.function("savecsv(file, column, more)", saving, save_csv_columns, with_marks({}));
    constexpr std::string_view reading = "Reads the numbers of a CSV file into a table, or one column into an array.";
    const auto with_columns = [&](Option columns) {
        return with_marks({columns, option<Integer>("skip"), option<double>("missing")});
    };
    const OptionList of_table = with_columns(option<ArrayOf<std::string>>("columns"));
    const OptionList of_array = with_columns(option<std::string>("column"));
    writing_to(1, library.function("readcsv(file, A)", reading, read_csv_table<double>, of_table));
    writing_to(1, library.function("readcsv(file, A)", reading, read_csv_table<Integer>, of_table));
    writing_to(1, library.function("readcsv(file, a)", reading, read_csv_column<double>, of_array));
    writing_to(1, library.function("readcsv(file, a)", reading, read_csv_column<Integer>, of_array));
}

} // namespace

void declare_table_files(Library& library) {
    library.topic("NumPy and CSV files");
    declare_npy_saving<Integer>(library);
    declare_npy_saving<double>(library);
    declare_npy_saving<Complex>(library);
    declare_npy_reading<Integer>(library);
    declare_npy_reading<double>(library);
    declare_npy_reading<Complex>(library);
    declare_csv(library);
}

} // namespace ritz
