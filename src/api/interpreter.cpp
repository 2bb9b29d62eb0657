#include "api/ritz.hpp"
#include "base/files.hpp"
#include "base/module.hpp"
#include "builtins/standard_library.hpp"
#include "compile/catalogue.hpp"
#include "compile/compiler.hpp"
#include "syntax/parse.hpp"

#include <ostream>

namespace ritz {
namespace {

constexpr int interrupted_exit_code = 130;

std::string join_messages(const std::vector<Message>& messages) {
    std::string text;
    for (const Message& message : messages) text += message.rendered;
    return text;
}

std::string read_script(const std::string& path) {
    try {
        return read_bytes(path);
    } catch (const Error& error) {
        throw ScriptFailure({{{path}, error.what(), error.help(), fmt::format("ritz: error: {}\n", error.what())}},
                            static_cast<int>(ErrorKind::compile));
    }
}

ParseOptions parse_options(const Settings& settings) {
    ParseOptions options{standard_library().catalogue().type_words(), settings.include_folders, settings.definitions};
    options.include_folders.push_back(find_installed("share/ritz/stdlib"));
    return options;
}

} // namespace

ScriptFailure::ScriptFailure(std::vector<Message> messages, int exit_code)
    : std::runtime_error(join_messages(messages)), messages_(std::move(messages)), exit_code_(exit_code) {}

class Interpreter::State {
public:
    explicit State(Settings settings) : session(std::move(settings)), compiler_(standard_library(), session) {}
    State(const State&) = delete;
    State& operator=(const State&) = delete;
    ~State() = default;

    const Statement& compile(const std::string& text, const std::string& name) {
        std::vector<Diagnostic> diagnostics;
        const std::int32_t file = session.sources.add_file(name, decode_text(text));
        const ast::Block script = parser_.parse(file, diagnostics);
        std::erase_if(diagnostics, [&](const Diagnostic& diagnostic) {
            if (diagnostic.severity == Severity::warning)
                *session.settings.errors << render(diagnostic, session.sources);
            return diagnostic.severity == Severity::warning;
        });
        if (diagnostics.empty()) programs_.push_back(compiler_.compile_script(script, diagnostics));
        if (diagnostics.empty()) return *programs_.back();

        std::vector<Message> messages;
        for (const Diagnostic& diagnostic : diagnostics) messages.push_back(message_of(diagnostic));
        throw ScriptFailure(std::move(messages), static_cast<int>(diagnostics.back().kind));
    }

    int execute(const Statement& program) {
        session.interrupted = false;
        try {
            const int exit_code = execute_and_flush(program);
            session.running = nullptr;
            return exit_code;
        } catch (const ScriptError& error) {
            flush_after_failure();
            throw ScriptFailure({message_of(error.diagnostic)}, static_cast<int>(error.diagnostic.kind));
        } catch (const Interruption&) {
            throw ScriptFailure({abandon()}, interrupted_exit_code);
        }
    }

    Message abandon() {
        flush_after_failure();
        return message_of({session.location(), "interrupted while this was running"});
    }

    Place place_of(Location location) const {
        if (!location.known()) return {};
        location = session.sources.outermost(location);
        const auto [line, column] = session.sources.position(location);
        int length = 0;
        for (const char byte : session.sources.text(location)) {
            if (byte == '\n') break;
            length += (byte & 0xC0) != 0x80 ? 1 : 0;
        }
        return {session.sources.file(location.file).name, line, column, length};
    }

    Session session;

private:
    int execute_and_flush(const Statement& program) {
        int exit_code = 0;
        try {
            try {
                program.execute();
            } catch (const ExitRequest& request) {
                exit_code = request.code;
            }
            session.flush();
        } catch (...) {
            rethrow_at(session.location());
        }
        return exit_code;
    }

    void flush_after_failure() {
        try {
            session.flush();
        } catch (const Error& error) {
            session.warn(error.what(), error.help());
        }
    }

    Message message_of(const Diagnostic& diagnostic) const {
        return {place_of(diagnostic.location), diagnostic.message, diagnostic.help,
                render(diagnostic, session.sources)};
    }

    ScriptParser parser_{session.sources, parse_options(session.settings)};
    Compiler compiler_;
    std::vector<StatementPtr> programs_;
};

Interpreter::Interpreter(Settings settings) : state_(std::make_unique<State>(std::move(settings))) {}

Interpreter::~Interpreter() = default;

int Interpreter::run_file(const std::string& path) {
    return run(read_script(path), path);
}

int Interpreter::run(const std::string& text, const std::string& name) {
    return state_->execute(state_->compile(text, name));
}

std::vector<Message> Interpreter::check(const std::string& text, const std::string& name) {
    try {
        State(state_->session.settings).compile(text, name);
        return {};
    } catch (const ScriptFailure& failure) {
        return failure.messages();
    }
}

void Interpreter::check_file(const std::string& path) {
    State(state_->session.settings).compile(read_script(path), path);
}

void Interpreter::finish() {
    try {
        state_->session.finish();
    } catch (const Interruption&) {
        // The script has ended well, and the user only wants the window closed.
    }
}

void Interpreter::interrupt() {
    state_->session.interrupted = true;
}

std::optional<Place> Interpreter::running() const {
    const Location location = state_->session.location();
    return location.known() ? std::optional(state_->place_of(location)) : std::nullopt;
}

Message Interpreter::abandon() {
    return state_->abandon();
}

} // namespace ritz
