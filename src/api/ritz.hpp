// Runs scripts: the one header for C++ hosts, the command line and the editor.
#pragma once

#include "runtime/settings.hpp"

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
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
};

/// Paths of files that exist, and the texts that an editor has for them.
using UnsavedFiles = std::vector<std::pair<std::string, std::string>>;

using HostFunction = std::function<double(std::span<const double> arguments)>;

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

    /// Gives scripts a function of `argument_count` reals. It is called on the thread that runs them, and what it
    /// throws becomes an error of the script.
    void define(const std::string& name, int argument_count, HostFunction function);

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
