// Line editing, history and completion, from GNU Readline.
#include "cli/line_editor.hpp"

#include <cstdio>
#include <cstring>
#include <readline/history.h>
#include <readline/readline.h>
#include <termios.h>
#include <unistd.h>

namespace ritz {
namespace {

/// Readline's callbacks take no context.
struct Reading {
    const Completer* complete = nullptr;
    std::vector<std::string> matches;
    bool cancelled = false;
};

Reading& reading() {
    static Reading state;
    return state;
}

char* next_match(const char* prefix, int earlier_calls) {
    std::vector<std::string>& matches = reading().matches;
    if (earlier_calls == 0) matches = (*reading().complete)(prefix);
    if (matches.empty()) return nullptr;
    char* match = strdup(matches.back().c_str());
    matches.pop_back();
    return match;
}

char** complete_word(const char* prefix, int /*start*/, int /*end*/) {
    rl_completion_append_character = '\0';
    // Inside a string, Readline's own completion of file names takes over.
    if (rl_completion_quote_character != 0) return nullptr;
    rl_attempted_completion_over = 1;
    return rl_completion_matches(prefix, next_match);
}

int cancel_line(int /*count*/, int /*key*/) {
    reading().cancelled = true;
    rl_replace_line("", 0);
    rl_crlf();
    rl_done = 1;
    return 0;
}

/// While a line is edited, Ctrl-C is a key like any other.
void prepare_terminal(int eight_bits) {
    rl_prep_terminal(eight_bits);
    termios terminal{};
    if (tcgetattr(fileno(stdin), &terminal) != 0) return;
    terminal.c_cc[VINTR] = _POSIX_VDISABLE;
    tcsetattr(fileno(stdin), TCSANOW, &terminal);
}

std::optional<std::string> read_line(const char* prompt, const Completer& complete, bool& cancelled) {
    reading() = {&complete};
    rl_readline_name = "ritz";
    rl_basic_word_break_characters = " \t\n\"'()[]{}<>=+-*/^%&|!?:;,.#";
    rl_completer_quote_characters = "\"";
    rl_attempted_completion_function = complete_word;
    rl_prep_term_function = prepare_terminal;
    rl_bind_key(CTRL('c'), cancel_line);
    char* typed = readline(prompt);
    cancelled = reading().cancelled;
    if (typed == nullptr) return std::nullopt;
    std::string line = typed;
    rl_free(typed);
    if (!line.empty()) add_history(line.c_str());
    return line;
}

void load_history(const std::string& path) {
    constexpr int most_lines = 1000;
    stifle_history(most_lines);
    read_history(path.c_str());
}

void save_history(const std::string& path) {
    write_history(path.c_str());
}

} // namespace

extern "C" const LineEditor ritz_prompt{read_line, load_history, save_history};

} // namespace ritz
