#include "cli/prompt.hpp"

#include "api/ritz.hpp"
#include "base/process/module.hpp"
#include "cli/line_editor.hpp"
#include "cli/reference_page.hpp"
#include "cli/watcher.hpp"
#include "syntax/parse.hpp"

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <regex>
#include <set>

namespace ritz {
namespace {

/// Empty if there is no place for it.
std::string history_path() {
    const char* state = std::getenv("XDG_STATE_HOME");
    const char* home = std::getenv("HOME");
    if (state == nullptr && home == nullptr) return {};
    const auto folder =
        (state != nullptr ? std::filesystem::path(state) : std::filesystem::path(home) / ".local/state") / "ritz";
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    return error ? "" : folder / "history";
}

constexpr std::string_view overview =
    R"(Statements run as they are typed. A form, or a line that is cut short, waits for the rest.

  mesh Th = square(4, 4);   runs a statement
  Th.nv                     prints a value, as it has no `;`
  help square               describes a name, a keyword such as `border`, or an option such as `hmax`
  quit                      leaves, as Ctrl-D does

Tab completes a name. Ctrl-C drops what has been typed, or stops what is running.
)";

/// `help`, `help NAME`, `quit` or `exit`.
struct Command {
    std::string word, subject;
};

class Prompt {
public:
    explicit Prompt(const CommandLine& line)
        : editor_(load_module<LineEditor>("prompt")), line_(line), interpreter_(line.settings),
          history_(line.safe ? "" : history_path()) {
        if (!history_.empty()) editor_.load_history(history_);
    }

    int run() {
        std::cout << "Ritz " << version()
                  << ". An expression without `;` is printed. Type `help` for help, and `quit` to leave.\n";
        while (const std::optional<std::string> text = read_statement()) {
            if (!history_.empty()) editor_.save_history(history_);
            const std::optional<Command> command = command_in(*text);
            if (command && command->word != "help") return 0;
            if (command) {
                explain(command->subject);
                continue;
            }
            const int exit_code = perform(*text);
            if (interpreter_.has_exited()) return exit_code;
        }
        std::cout << '\n';
        return 0;
    }

private:
    std::optional<std::string> read_statement() {
        const Completer complete = [this](const std::string& prefix) { return names_from(prefix); };
        std::string text;
        do {
            bool cancelled = false;
            const std::optional<std::string> line =
                editor_.read_line(text.empty() ? "ritz> " : "  ... ", complete, cancelled);
            if (!line) return std::nullopt;
            text = cancelled ? "" : text + *line + '\n';
        } while (text.find_first_not_of(" \t\n") == std::string::npos || (!command_in(text) && is_unfinished(text)));
        return text;
    }

    /// None if the text is for the interpreter, as it is once the script has declared such a name.
    std::optional<Command> command_in(const std::string& text) const {
        static const std::regex pattern(R"(\s*(?:(quit|exit)(?:\(\))?|(help)(?:[ \t(]+([\w.]+=?)?\)?)?)\s*;?\s*)");
        constexpr std::size_t longest = 100;
        std::smatch parts;
        if (text.size() > longest || !std::regex_match(text, parts, pattern)) return std::nullopt;
        Command command{parts[1].str() + parts[2].str(), parts[3]};
        if (std::ranges::count(interpreter_.declared_names(), command.word) != 0) return std::nullopt;
        return command;
    }

    static void explain(const std::string& name) {
        try {
            std::cout << (name.empty() ? std::string(overview) : describe_name(name));
        } catch (const Error& error) {
            std::cerr << render({{}, error.what(), error.help()}, {});
        }
    }

    int perform(const std::string& text) {
        const Watcher watcher(interpreter_, line_);
        try {
            return interpreter_.run_typed(text);
        } catch (const ScriptFailure& failure) {
            const Ending ending = watcher.ending_of(failure);
            std::cerr << ending.message;
            return ending.exit_code;
        }
    }

    std::vector<std::string> names_from(const std::string& prefix) const {
        std::set<std::string> names;
        for (const std::string& name : interpreter_.declared_names()) names.insert(name);
        for (const NameHelp& entry : language_reference())
            names.insert(entry.name.substr(entry.name.starts_with('.') ? 1 : 0));
        std::erase_if(names, [&](const std::string& name) {
            return name.empty() || std::isalpha(static_cast<unsigned char>(name.front())) == 0 || name.ends_with('=') ||
                   !name.starts_with(prefix);
        });
        return {names.begin(), names.end()};
    }

    const LineEditor& editor_;
    const CommandLine& line_;
    Interpreter interpreter_;
    std::string history_;
};

} // namespace

int run_prompt(const CommandLine& line) {
    return Prompt(line).run();
}

} // namespace ritz
