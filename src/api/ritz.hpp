// Runs scripts: the one header for C++ hosts, the command line and the editor.
#pragma once

#include "runtime/settings.hpp"

#include <array>
#include <complex>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace ritz {

std::string version();

/// Lines and columns count from 1. The line is 0 for what concerns a whole file.
struct Place {
    std::string file;
    int line = 0;
    int column = 0;
    /// In characters, within that line.
    int length = 0;
};

struct Message {
    /// For a mistake inside a macro, the use of the macro.
    Place place;
    std::string cause;
    std::string help;
    /// As the command line shows it, with the source line.
    std::string rendered;
};

/// A script that could not be read or compiled, or that stopped on an error. `what()` holds every message.
class ScriptFailure : public std::runtime_error {
public:
    static constexpr int interrupted = 130;

    ScriptFailure(std::vector<Message> messages, int exit_code);

    const std::vector<Message>& messages() const { return messages_; }
    /// 1 for a compile error, 2 for an unknown plugin, 5 for the mesher, 8 at run time, or `interrupted`.
    int exit_code() const { return exit_code_; }

private:
    std::vector<Message> messages_;
    int exit_code_;
};

/// A name of the language, as help and completion show it.
struct NameHelp {
    std::string topic;
    std::string name;
    /// With the types of its parameters and of its result.
    std::string signature;
    std::vector<std::string> options;
    std::string help;
    /// A type, or a word such as `varf`.
    bool starts_declaration = false;
};

/// One entry for each keyword and each signature, topic after topic. The last topic, "Options", has a further entry for
/// each name that takes some, with a line of help for each, and one for each meaning of an option, named as "hmin=" is.
std::vector<NameHelp> language_reference();

/// Segments, triangles or tetrahedra. Vertices are numbered from 0.
struct MeshArrays {
    int dimension = 2;
    /// 2 for a `mesh`, and 3 for the other kinds.
    int space_dimension = 2;
    std::vector<std::array<double, 3>> vertices;
    /// dimension + 1 vertices, and a region, for each cell.
    std::vector<std::int32_t> cells;
    std::vector<int> regions;
    /// `dimension` vertices, and a label, for each border element.
    std::vector<std::int32_t> borders;
    std::vector<int> labels;
    /// One for each vertex, or none for zeros.
    std::vector<int> vertex_labels;
    /// The middle of each edge of each cell of a curved mesh, or none.
    std::vector<std::array<double, 3>> edge_nodes;
};

/// An array, whose shape is one size, or a dense matrix, whose shape is two and whose entries come row after row.
template <class Scalar>
struct DenseArrays {
    std::vector<std::int64_t> shape;
    std::vector<Scalar> entries;
};

/// A sparse matrix in compressed rows. A host may give the columns of a row in any order, and more than once.
template <class Scalar>
struct SparseArrays {
    std::int64_t row_count = 0;
    std::int64_t column_count = 0;
    /// row_count + 1 offsets into `columns` and `entries`.
    std::vector<std::int32_t> row_starts{0};
    std::vector<std::int32_t> columns;
    std::vector<Scalar> entries;
};

/// A value for each point, or for a list such as "[u, v]" a row.
using PointSamples = std::variant<DenseArrays<double>, DenseArrays<std::complex<double>>>;

enum class FieldSites { vertices, cell_centres };

struct FieldArrays {
    MeshArrays mesh;
    FieldSites sites = FieldSites::vertices;
    PointSamples values;
};

/// What a point outside a function's mesh gives. `nearest` is the language's rule, by which a discontinuous
/// function is zero there.
enum class OutsideMesh { nearest, not_a_number };

/// A copy of a value of the language.
using HostValue = std::variant<std::monostate, bool, std::int64_t, double, std::complex<double>, std::string,
                               DenseArrays<std::int64_t>, DenseArrays<double>, DenseArrays<std::complex<double>>,
                               SparseArrays<double>, SparseArrays<std::complex<double>>, MeshArrays, FieldArrays>;

/// A plot that a script has made. It is drawn on demand, also after the script has gone on.
struct ShownPlot {
    /// Of the statement.
    Place place;
    /// It has `wait=true`.
    bool waits = false;
    /// The file that `movie=` has added it to, or nothing.
    std::string film;
    /// For the two functions below.
    std::shared_ptr<const void> scene;
};

/// These give the bytes of a file, or throw a std::runtime_error.
std::string png_of(const ShownPlot& plot);
std::string gif_of(std::span<const ShownPlot> frames, double frames_per_second);

/// Whether a prompt should read on: the text ends inside a bracket, a comment or a macro, or after an operator.
bool needs_more_input(const std::string& text);

/// Puts the whole process in safe mode, for good. Call it before the first interpreter is made, on the thread that will
/// run them: the kernel then also keeps that thread, and those it starts, from the host's other files. The files and
/// folders in `readable` may still be read.
void confine_scripts(std::vector<std::string> readable = {});

/// Paths of files that exist, and the texts that an editor has for them.
using UnsavedFiles = std::vector<std::pair<std::string, std::string>>;

using HostFunction = std::function<double(std::span<const double> arguments)>;
using TypedHostFunction = std::function<HostValue(std::span<const HostValue> arguments)>;

/// Interpreters are independent of one another. Each is for one thread at a time, except where it says otherwise.
class Interpreter {
public:
    explicit Interpreter(Settings settings = {});
    Interpreter(const Interpreter&) = delete;
    Interpreter& operator=(const Interpreter&) = delete;
    ~Interpreter();

    /// These give 0, or the code that the script passed to `exit`, and throw a ScriptFailure. A script sees what the
    /// earlier ones declared, and may declare it again. One that does not compile declares nothing.
    int run_file(const std::string& path);
    int run(const std::string& text, const std::string& name = "script");
    /// As the prompt does: the last `;` may be left out, and an expression is then printed.
    int run_typed(const std::string& text);
    int run_typed(const std::string& text, const std::string& name);
    /// Whether the last script ended by `exit`.
    bool has_exited() const;
    std::vector<std::string> declared_names() const;

    /// These assign to `target`, such as "nu", "a[2]" or "u[]". A name that does not exist yet is declared.
    void set_integer(const std::string& target, std::int64_t value);
    void set_number(const std::string& target, double value);
    void set_text(const std::string& target, const std::string& value);
    void set_array(const std::string& target, std::span<const double> values);
    void set_mesh(const std::string& target, const MeshArrays& mesh);

    /// These evaluate an expression, such as "u(0.5, 0.5)" or "u[]".
    double number(const std::string& expression);
    std::string text(const std::string& expression);
    std::vector<double> array(const std::string& expression);
    MeshArrays mesh(const std::string& expression);

    /// As the setters above, for every type. A value that the target would round, as an `int` does 0.5, is an error.
    /// An array that `target` names takes the new size. A field cannot be set: set its coefficients, "u[]".
    void set_value(const std::string& target, const HostValue& value);
    /// The value in the expression's own type. One that reads a finite element function at the current point, as "u"
    /// and "[dx(u), dy(u)]" do, gives its field at the vertices.
    HostValue value(const std::string& expression);
    /// As the language writes it, such as "real[int]". The expression is not evaluated.
    std::string type_name(const std::string& expression);

    /// These evaluate an expression of the point, or a list of them. Without `mesh`, a field lies on the mesh of the
    /// first finite element function in it.
    PointSamples sample(const std::string& expression, std::span<const std::array<double, 3>> points,
                        OutsideMesh outside = OutsideMesh::nearest);
    FieldArrays field(const std::string& expression, FieldSites sites = FieldSites::vertices,
                      const std::string& mesh = {});

    /// Gives scripts a function of `argument_count` reals. It is called on the thread that runs them, and what it
    /// throws becomes an error of the script.
    void define(const std::string& name, int argument_count, HostFunction function);
    /// The same, with the types of its result and its parameters as the language writes them: a number, "string",
    /// "real[int]", "complex[int,int]", "matrix", "mesh3" and their kind. The result may be "void".
    void define(const std::string& name, const std::string& result, const std::vector<std::string>& parameters,
                TypedHostFunction function);

    /// Has each plot handed to `show`, on the thread that runs the script. An empty function ends that.
    void on_plot(std::function<void(const ShownPlot&)> show);
    /// Shows the pictures that still lack a panel, and closes the films, so that the next frame starts a new one.
    void end_plots();

    /// Measures what runs between the two calls. The second gives the report that `--profile` prints.
    void start_profile();
    std::string end_profile();

    /// The compile errors of a script on its own, which is not run.
    std::vector<Message> check(const std::string& text, const std::string& name = "script");
    /// The same, where `include` takes these texts in place of what the files hold.
    std::vector<Message> check(const std::string& text, const std::string& name, const UnsavedFiles& unsaved);
    /// Throws them as a ScriptFailure.
    void check_file(const std::string& path);

    /// Waits until the user has closed the last plot, if one is up.
    void finish();

    /// From any thread or a signal handler: stops the script at its next step.
    void interrupt();
    /// From any thread: the statement that is running.
    std::optional<Place> running() const;
    /// From any thread: where a long solve of that statement stands, or nothing.
    std::string activity() const;
    /// From any thread, before the process is ended under a script that has not answered interrupt(): writes out
    /// its open files, and gives the message that it would have stopped with.
    Message abandon();

private:
    class State;
    std::unique_ptr<State> state_;
};

} // namespace ritz
