#include "api/profile_report.hpp"
#include "api/state.hpp"
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"
#include "base/process/module.hpp"
#include "compile/scopes.hpp"
#include "runtime/profile.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {
namespace {

std::string join_messages(const std::vector<Message>& messages) {
    std::string text;
    for (const Message& message : messages) text += message.rendered;
    return text;
}

std::string read_script(const std::string& path) {
    try {
        return read_bytes(path);
    } catch (const Error& error) {
        const std::string rendered = render({{}, error.what(), error.help()}, {});
        throw ScriptFailure({{{path}, error.what(), error.help(), rendered}}, static_cast<int>(ErrorKind::compile));
    }
}

} // namespace

ScriptFailure::ScriptFailure(std::vector<Message> messages, int exit_code)
    : std::runtime_error(join_messages(messages)), messages_(std::move(messages)), exit_code_(exit_code) {}

bool needs_more_input(const std::string& text) {
    return is_unfinished(text);
}

void confine_scripts(std::vector<std::string> readable) {
    readable.insert(readable.end(), {find_installed("share/ritz/stdlib"), find_installed("lib/ritz")});
    enter_safe_mode(readable);
}

Interpreter::Interpreter(Settings settings) : state_(std::make_unique<State>(std::move(settings))) {}

Interpreter::~Interpreter() = default;

int Interpreter::run_file(const std::string& path) {
    return run(read_script(path), path);
}

int Interpreter::run(const std::string& text, const std::string& name) {
    return state_->execute(state_->compile(text, name));
}

int Interpreter::run_typed(const std::string& text) {
    return run_typed(text, "input");
}

int Interpreter::run_typed(const std::string& text, const std::string& name) {
    return state_->execute(state_->compile_typed(text, name));
}

bool Interpreter::has_exited() const {
    return state_->exited;
}

std::vector<std::string> Interpreter::declared_names() const {
    return state_->compiler.scopes().visible_names();
}

std::vector<Message> Interpreter::check(const std::string& text, const std::string& name) {
    return check(text, name, {});
}

std::vector<Message> Interpreter::check(const std::string& text, const std::string& name, const UnsavedFiles& unsaved) {
    try {
        State(state_->session.settings, unsaved).compile(text, name);
        return {};
    } catch (const ScriptFailure& failure) {
        return failure.messages();
    }
}

void Interpreter::check_file(const std::string& path) {
    State(state_->session.settings).compile(read_script(path), path);
}

void Interpreter::start_profile() {
    state_->session.service<Profile>().start(type_of<MeshValue>());
}

std::string Interpreter::end_profile() {
    return report_profile(state_->session);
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
    return state_->running();
}

std::string Interpreter::activity() const {
    return state_->activity.text();
}

Message Interpreter::abandon() {
    return state_->abandon();
}

} // namespace ritz
