// Printing, reading, and files of text or bytes.
#include "builtins/text/topics.hpp"
#include "compile/library.hpp"
#include "legacy/advice.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/streams/open_streams.hpp"

#include <algorithm>
#include <istream>

namespace ritz {
namespace {

struct FileMode {
    static std::string script_name() { return "file mode"; }
    bool append = false;
    bool binary = false;
};

struct FieldWidth {
    static std::string script_name() { return "field width"; }
    Integer characters = 0;
};

/// Bounds a width or a precision.
constexpr Integer most_characters = 100'000;

Integer checked_count(Integer count, std::string_view what) {
    if (count > most_characters) fail("a {} of {} is above the limit, {}", what, count, most_characters);
    return std::max<Integer>(count, 0);
}

void open(Session& session, OutputStream& file, const std::string& path, const FileMode& mode) {
    session.service<OpenStreams>().write_pending();
    session.team.once([&] { file.open(path, mode.append); });
    if (!session.team.leads()) file.discard();
}

void open(Session& session, InputStream& file, const std::string& path, const FileMode& mode) {
    prepare_to_read(session);
    file.open(path, mode.binary);
}

template <class Stream>
std::shared_ptr<Stream> unopened([[maybe_unused]] Session& session) {
    if constexpr (std::is_same_v<Stream, OutputStream>)
        return session.service<OpenStreams>().new_output();
    else
        return std::make_shared<InputStream>(nullptr, "");
}

template <class Stream>
std::shared_ptr<Stream> opened(Session& session, const std::string& path, const FileMode& mode) {
    auto file = unopened<Stream>(session);
    open(session, *file, path, mode);
    return file;
}

template <class Stream>
void declare_file(Library& library, std::string_view help) {
    const std::string name = Stream::script_name();
    library.type<Stream>(help);
    library
        .function(name + "(path)", help,
                  [](Session& session, const std::string& path) { return opened<Stream>(session, path, {}); })
        .with_effects();
    library.function(name + "(path, mode)", "Opens a file with `append`, `binary` or both.", opened<Stream>)
        .with_effects();
    library.function(name + "()", "A stream that has no file yet.", unopened<Stream>).with_effects();
    library.function("=(stream, path)", "Opens a file.",
                     [](Session& session, Stream& file, const std::string& path) { open(session, file, path, {}); });
}

void declare_opening(Library& library) {
    library.value("cout", "The standard output.",
                  [](Session& session) { return session.service<OpenStreams>().output; });
    library.value("cerr", "The standard error.",
                  [](Session& session) { return session.service<OpenStreams>().errors; });
    library.value("cin", "The standard input.", [](Session& session) { return session.service<OpenStreams>().input; });
    declare_file<OutputStream>(library, "A file to write, which is closed at the end of its block.");
    declare_file<InputStream>(library, "A file to read.");
    library.constant("append", "Opens an `ofstream` at its file's end.", FileMode{.append = true});
    library.constant("binary", "Opens a file as bytes, which are not decoded.", FileMode{.binary = true});
    library.function("|(mode, mode)", "Both modes.", [](const FileMode& a, const FileMode& b) {
        return FileMode{a.append || b.append, a.binary || b.binary};
    });
}

template <class T>
OutputPtr print(OutputPtr output, T value) {
    output->stream() << value;
    output->check();
    return output;
}

OutputPtr print_text(OutputPtr output, const std::string& text) {
    print<const std::string&>(output, text);
    if (text.ends_with('\n')) output->end_line();
    return output;
}

struct Format {
    std::string_view heading;
    std::string_view help;
    std::ios::fmtflags set, cleared;
};

void declare_formats(Library& library) {
    using std::ios;
    const Format formats[]{
        {".fixed(stream)", "Prints reals as `12.500000`.", ios::fixed, ios::floatfield},
        {".scientific(stream)", "Prints reals as `1.250000e+01`.", ios::scientific, ios::floatfield},
        {".showpos(stream)", "Prints `+` before positive numbers.", ios::showpos, {}},
        {".noshowpos(stream)", "Undoes `showpos`.", {}, ios::showpos},
        {".showbase(stream)", "Prints the base of integers; base 10 has no mark.", ios::showbase, {}},
        {".noshowbase(stream)", "Undoes `showbase`.", {}, ios::showbase},
        {".default(stream)",
         "Undoes every format but the precision.",
         {},
         ios::floatfield | ios::showpos | ios::showbase},
    };
    for (const Format& format : formats)
        library
            .function(format.heading, format.help,
                      [format](OutputPtr output) {
                          output->stream().setf(format.set, format.set | format.cleared);
                          return output;
                      })
            .with_effects();

    library
        .function(".precision(stream)", "The number of digits that reals are printed with.",
                  [](OutputStream& output) { return Integer{output.stream().precision()}; })
        .with_effects();
    library
        .function(".precision(stream, digits)", "Sets the number of digits, and gives the earlier one.",
                  [](OutputStream& output, Integer digits) {
                      return Integer{output.stream().precision(checked_count(digits, "precision"))};
                  })
        .with_effects();

    const auto set_width = [](OutputPtr output, Integer characters) {
        output->stream().width(checked_count(characters, "width"));
        return output;
    };
    library.function(".setw(stream, width)", "Pads the next value to this many characters.", set_width).with_effects();
    library.function("setw(width)", "After `<<`, pads the next value to this many characters.",
                     [](Integer characters) { return FieldWidth{characters}; });
    library
        .function("<<(stream, width)", "Pads the next value.",
                  [set_width](OutputPtr output, const FieldWidth& width) {
                      return set_width(std::move(output), width.characters);
                  })
        .with_effects();
}

void declare_printing(Library& library) {
    const auto printing = [&](auto function) {
        library.function("<<(stream, value)", "Prints a value.", function).with_effects();
    };
    printing(print<bool>);
    printing(print<Integer>);
    printing(print<double>);
    printing(print<Complex>);
    printing(print_text);
    library.value("endl", "The end of a line.", [] { return std::string("\n"); });
    library
        .function(".flush(stream)", "Writes out what is pending.",
                  [](OutputPtr output) {
                      output->flush();
                      return output;
                  })
        .with_effects();
}

/// Shows the question before waiting for its answer.
void prompt(InputStream& input) {
    if (std::ostream* question = input.stream().tie()) question->flush();
}

template <class T>
InputPtr scan(InputPtr input, T& value) {
    prompt(*input);
    value = input->read<T>();
    return input;
}

void declare_reading(Library& library) {
    const auto reading = [&](auto function) {
        library.function(">>(stream, variable)", "Reads a value; it is an error if there is none.", function)
            .with_effects();
    };
    reading(scan<bool>);
    reading(scan<Integer>);
    reading(scan<double>);
    reading(scan<Complex>);
    reading(scan<std::string>);
    library
        .function("getline(stream, line)", "Reads the rest of the line; past the end, the stream is no longer `good`.",
                  [](InputPtr input, std::string& line) {
                      prompt(*input);
                      line = input->read_line();
                      return input;
                  })
        .with_effects();
    library
        .function(".eatspace(stream)", "Reads past blanks and line ends, and tells whether anything is left.",
                  [](InputStream& input) { return (input.stream() >> std::ws).good(); })
        .with_effects();
    for (const std::string_view heading : {".eof(stream)", ".EOF(stream)"})
        library
            .function(heading, "Whether reading has met the end.",
                      [](InputStream& input) { return input.stream().eof(); })
            .with_effects();
    library
        .function(".good(stream)", "Whether reading has met neither the end nor a mistake.",
                  [](InputStream& input) { return input.stream().good(); })
        .with_effects();
}

Integer seek(std::ios& stream, std::ios::openmode side, std::optional<Integer> target) {
    const std::streamoff earlier = stream.rdbuf()->pubseekoff(0, std::ios::cur, side);
    if (!target) return earlier;
    if (stream.rdbuf()->pubseekpos(*target, side) < 0) fail("this stream cannot move to the position {}", *target);
    stream.clear();
    return earlier;
}

Integer length_of(InputStream& input) {
    std::streambuf& file = *input.stream().rdbuf();
    const std::streampos earlier = file.pubseekoff(0, std::ios::cur, std::ios::in);
    const std::streamoff length = file.pubseekoff(0, std::ios::end, std::ios::in);
    file.pubseekpos(earlier, std::ios::in);
    return length;
}

template <class Stream, std::ios::openmode side>
void declare_positions(Library& library, const std::string& letter) {
    for (const std::string& name : {".tell" + letter, ".seek" + letter})
        library
            .function(name + "(stream)", "The position in the file.",
                      [](Stream& file) { return seek(file.stream(), side, {}); })
            .with_effects();
    library
        .function(".seek" + letter + "(stream, position)", "Moves to a position, and gives the earlier one.",
                  [](Stream& file, Integer position) { return seek(file.stream(), side, position); })
        .with_effects();
}

OutputPtr write_bytes(OutputPtr output, const void* bytes, std::size_t count) {
    output->stream().write(static_cast<const char*>(bytes), static_cast<std::streamsize>(count));
    output->check();
    return output;
}

template <class Stored, class T = Stored>
OutputPtr write_number(OutputPtr output, T value) {
    const auto stored = static_cast<Stored>(value);
    if (std::is_integral_v<T> && static_cast<T>(stored) != value) fail("this `int` does not fit in 4 bytes");
    return write_bytes(std::move(output), &stored, sizeof stored);
}

template <class Stored, class T = Stored, bool swapped = false>
InputPtr read_number(InputPtr input, T& value) {
    Stored stored{};
    input->read_bytes(&stored, sizeof stored);
    auto* bytes = reinterpret_cast<char*>(&stored);
    if (swapped) std::reverse(bytes, bytes + sizeof stored);
    value = stored;
    return input;
}

template <class T>
OutputPtr write_array(OutputPtr output, const Array<T>& array) {
    const Array<T> adjacent = array.contiguous();
    return write_bytes(write_number<Integer>(std::move(output), array.size()), adjacent.span().data(),
                       adjacent.span().size_bytes());
}

template <class T>
InputPtr read_entries(InputPtr input, Array<T>& array) {
    const Array<T> entries(array.size());
    input->read_bytes(entries.span().data(), entries.span().size_bytes());
    array.assign(entries);
    return input;
}

template <class T>
InputPtr read_array(InputPtr input, Array<T>& array) {
    Integer size = 0;
    read_number<Integer>(input, size);
    if (array.is_view() && size != array.size())
        input->refuse(fmt::format("this array has {} entries, and is read into one of size {}", size, array.size()),
                      legacy::advice_on_size());
    array.resize(size);
    return read_entries(std::move(input), array);
}

template <class T>
OutputPtr write_table(OutputPtr output, const DenseMatrix<T>& table) {
    const Array<T> entries = table.entries().contiguous();
    write_number<Integer>(write_number<Integer>(output, table.row_count()), table.column_count());
    return write_bytes(std::move(output), entries.span().data(), entries.span().size_bytes());
}

template <class T>
InputPtr read_table(InputPtr input, DenseMatrix<T>& table) {
    Integer row_count = 0;
    Integer column_count = 0;
    read_number<Integer>(read_number<Integer>(input, row_count), column_count);
    const DenseMatrix<T> entries(row_count, column_count);
    input->read_bytes(entries.data(), sizeof(T) * row_count * column_count);
    table.assign(entries);
    return input;
}

template <class T>
void declare_bytes_of(Library& library) {
    library.function(".write(stream, number)", "Writes a number's bytes.", write_number<T>).with_effects();
    library.function(".write(stream, array)", "Writes an array's size, then its entries, as bytes.", write_array<T>)
        .with_effects();
    for (const std::string_view heading : {".read(stream, number)", "read(stream, number)"})
        library.function(heading, "Reads a number's bytes.", read_number<T>).with_effects();
    library.function(".read(stream, array)", "Reads an array's size, then its entries, as bytes.", read_array<T>)
        .with_effects();
    library.function(".write(stream, table)", "Writes a table's two sizes, then its columns, as bytes.", write_table<T>)
        .with_effects();
    library.function(".read(stream, table)", "Reads a table's two sizes, then its columns, as bytes.", read_table<T>)
        .with_effects();
    library.function("read(stream, array)", "Reads the bytes of as many entries as the array has.", read_entries<T>)
        .with_effects();
}

void declare_bytes(Library& library) {
    library.topic("Binary files");
    library.plugin("bfstream");
    declare_bytes_of<Integer>(library);
    declare_bytes_of<double>(library);
    declare_bytes_of<Complex>(library);
    const auto declare = [&](std::string_view heading, std::string_view help, auto function) {
        library.function(heading, help, function).with_effects();
    };
    declare("writeint(stream, number)", "Writes an integer in 4 bytes.", write_number<std::int32_t, Integer>);
    declare("writefloat(stream, number)", "Writes a real in 4 bytes.", write_number<float, double>);
    declare("readint(stream, number)", "Reads an integer of 4 bytes.", read_number<std::int32_t, Integer>);
    declare("readfloat(stream, number)", "Reads a real of 4 bytes.", read_number<float, double>);
    const std::string_view swapped = "Reads a number whose bytes are in the opposite order.";
    declare("readintswapbyte(stream, number)", swapped, read_number<std::int32_t, Integer, true>);
    declare("readswapbyte(stream, number)", swapped, read_number<Integer, Integer, true>);
    declare("readswapbyte(stream, number)", swapped, read_number<double, double, true>);

    library.plugin("BinaryIO");
    declare("SaveVec(array, path)", "Writes a file that holds an array as `write` does.",
            [](Session& session, Array<double>& array, const std::string& path) {
                write_array(opened<OutputStream>(session, path, {}), array)->flush();
                return 0.0;
            });
    declare("LoadVec(array, path)", "Reads the file that `SaveVec` wrote.",
            [](Session& session, Array<double>& array, const std::string& path) {
                read_array(opened<InputStream>(session, path, {.binary = true}), array);
                return 0.0;
            });
}

} // namespace

void declare_streams(Library& library) {
    library.topic("Printing and text files");
    declare_opening(library);
    declare_printing(library);
    declare_formats(library);
    declare_reading(library);
    declare_positions<OutputStream, std::ios::out>(library, "p");
    declare_positions<InputStream, std::ios::in>(library, "g");
    library.function(".length(stream)", "The position of the file's end.", length_of).with_effects();
    declare_bytes(library);
}

} // namespace ritz
