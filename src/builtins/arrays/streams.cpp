// Arrays as text, in FreeFEM's format: the sizes, then the entries.
#include "builtins/arrays/topics.hpp"
#include "compile/library.hpp"
#include "legacy/advice.hpp"
#include "values/arrays/array_kinds.hpp"
#include "values/streams/stream.hpp"

#include <ostream>

namespace ritz {
namespace {

/// Writes entries with at least ten digits, whatever the stream's precision.
class EntryWriter {
public:
    explicit EntryWriter(std::ostream& stream) : stream_(stream), precision_(stream.precision()) {
        constexpr std::streamsize fewest_digits = 10;
        stream.precision(std::max(precision_, fewest_digits));
    }
    EntryWriter(const EntryWriter&) = delete;
    EntryWriter& operator=(const EntryWriter&) = delete;
    ~EntryWriter() { stream_.precision(precision_); }

    template <class T>
    void write(T value) const {
        stream_.width(3);
        stream_ << readable(value);
    }

private:
    /// Not every program can read back -0, or the numbers that are next to zero.
    static double readable(double value) { return std::abs(value) < 1e-305 ? 0 : value; }
    static Complex readable(Complex value) { return {readable(value.real()), readable(value.imag())}; }
    static Integer readable(Integer value) { return value; }

    std::ostream& stream_;
    std::streamsize precision_;
};

template <class T>
OutputPtr print_vector(OutputPtr output, const Array<T>& array) {
    std::ostream& stream = output->stream();
    const EntryWriter writer(stream);
    stream << array.size() << "\t\n\t";
    for (Integer i = 0; i < array.size(); ++i) {
        writer.write(array[i]);
        stream << separator_after(i);
    }
    return output;
}

template <class T>
OutputPtr print_table(OutputPtr output, const DenseMatrix<T>& table) {
    std::ostream& stream = output->stream();
    const EntryWriter writer(stream);
    stream << table.row_count() << ' ' << table.column_count() << "\t\n\t";
    for (Integer i = 0; i < table.row_count(); ++i) {
        for (Integer j = 0; j < table.column_count(); ++j) {
            stream << ' ';
            writer.write(table(i, j));
        }
        stream << "\n\t";
    }
    return output;
}

template <class T>
InputPtr read_vector(InputPtr input, Array<T>& array) {
    const auto size = input->read<Integer>();
    if (size != array.size() && (array.size() != 0 || size < 0))
        input->refuse(fmt::format("this array has {} entries, and is read into one of size {}", size, array.size()),
                      "an array that is declared without a size takes the size that is read; " +
                          legacy::advice_on_size());
    array.resize(size);
    for (Integer i = 0; i < size; ++i) array[i] = input->read<T>();
    return input;
}

template <class T>
InputPtr read_table(InputPtr input, DenseMatrix<T>& table) {
    const auto row_count = input->read<Integer>();
    const auto column_count = input->read<Integer>();
    if (table.row_count() == 0 && !table.is_view()) table = DenseMatrix<T>(row_count, column_count);
    if (row_count != table.row_count() || column_count != table.column_count())
        input->refuse(fmt::format("this array has {} by {} entries, and is read into one of {} by {}", row_count,
                                  column_count, table.row_count(), table.column_count()),
                      "an array that is declared without sizes takes the sizes that are read; " +
                          legacy::advice_on_size());
    for (Integer i = 0; i < row_count; ++i)
        for (Integer j = 0; j < column_count; ++j) table(i, j) = input->read<T>();
    return input;
}

template <class T>
void declare_streams(Library& library) {
    library.function("<<(stream, a)", "Prints the size, then the entries.", print_vector<T>).with_effects();
    library.function("<<(stream, A)", "Prints the sizes, then the rows.", print_table<T>).with_effects();
    library.function(">>(stream, a)", "Reads the size, then the entries.", read_vector<T>).with_effects();
    library.function(">>(stream, A)", "Reads the sizes, then the rows.", read_table<T>).with_effects();
}

} // namespace

void declare_array_streams(Library& library) {
    library.topic("Printing and reading arrays");
    declare_streams<Integer>(library);
    declare_streams<double>(library);
    declare_streams<Complex>(library);
}

} // namespace ritz
