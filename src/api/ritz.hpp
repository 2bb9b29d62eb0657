// Runs scripts: the one header for C++ hosts, the command line and the editor.
#pragma once

#include "runtime/settings.hpp"

#include <memory>
#include <optional>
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
    ScriptFailure(std::vector<Message> messages, int exit_code);

    const std::vector<Message>& messages() const { return messages_; }
    /// 1 for a compile error, 2 for an unknown plugin, 5 for the mesher, 8 at run time, 130 after interrupt().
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
};

/// One entry for each signature, topic after topic.
std::vector<NameHelp> language_reference();

/// Interpreters are independent of one another. Each is for one thread at a time, except where it says otherwise.
class Interpreter {
public:
    explicit Interpreter(Settings settings = {});
    Interpreter(const Interpreter&) = delete;
    Interpreter& operator=(const Interpreter&) = delete;
    ~Interpreter();

    /// These give 0, or the code that the script passed to `exit`, and throw a ScriptFailure.
    int run_file(const std::string& path);
    int run(const std::string& text, const std::string& name = "script");

    /// The compile errors of a script, which is not run.
    std::vector<Message> check(const std::string& text, const std::string& name = "script");
    /// Throws them as a ScriptFailure.
    void check_file(const std::string& path);

    /// Waits until the user has closed the last plot, if one is up.
    void finish();

    /// From any thread or a signal handler: stops the script at its next step.
    void interrupt();
    /// From any thread: the statement that is running.
    std::optional<Place> running() const;
    /// From any thread, before the process is ended under a script that has not answered interrupt(): writes out
    /// its open files, and gives the message that it would have stopped with.
    Message abandon();

private:
    class State;
    std::unique_ptr<State> state_;
};

} // namespace ritz
