#include "values/streams/stream.hpp"

#include "base/error.hpp"
#include "base/files/earlier_file.hpp"
#include "base/files/files.hpp"
#include "base/files/sandbox.hpp"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstring>
#include <fstream>
#include <optional>
#include <sstream>
#include <sys/stat.h>

namespace ritz {
namespace {

constexpr int end_of_file = std::char_traits<char>::eof();

[[noreturn]] void fail_not_open(std::string_view type) {
    throw Error(fmt::format("this `{}` has no file", type), fmt::format("declare it as `{} f(\"name\");`", type));
}

std::unique_ptr<std::filebuf> open_file(const std::string& path, std::ios::openmode mode, std::string_view verb) {
    auto file = std::make_unique<std::filebuf>();
    if (file->open(path, mode) == nullptr) fail("cannot {} `{}`: {}", verb, path, std::strerror(errno));
    return file;
}

/// Whether a file that starts so is text that decoding would change. Others are read in place, as they may be huge.
bool needs_decoding(std::streambuf& file) {
    constexpr std::streamsize sample_size = 4096;
    std::string start(sample_size, '\0');
    start.resize(file.sgetn(start.data(), sample_size));
    file.pubseekpos(0);
    const std::string text = decode_text(start);
    const auto is_control = [](unsigned char byte) { return byte < ' ' && std::isspace(byte) == 0; };
    return text != start && std::none_of(text.begin(), text.end(), is_control);
}

/// Cuts numbers and words from a stream, and explains what stands in their place.
class Scanner {
public:
    Scanner(InputStream& input, std::string_view wanted)
        : input_(input), stream_(input.stream()), buffer_(*stream_.rdbuf()), wanted_(wanted) {}

    /// To the start of something.
    void skip_blanks() {
        while (take_blank()) {
        }
        if (peek() == end_of_file) input_.refuse(fmt::format("nothing is left where {} is expected", wanted_));
    }

    bool skip(char letter) {
        skip_blanks();
        return peek() == letter && buffer_.sbumpc() != end_of_file;
    }
    void require(char letter) {
        if (!skip(letter)) refuse();
    }

    /// Up to a blank, or else to the end of the line.
    std::string text(bool is_word) {
        for (int next = peek(); next != end_of_file && next != '\n'; next = peek()) {
            if (is_word && std::isspace(next) != 0) break;
            if (text_.size() == longest_string)
                input_.refuse(fmt::format("{} is longer than {} bytes, the limit", wanted_, longest_string));
            take();
        }
        return std::move(text_);
    }

    /// Takes the longest text that looks like a number.
    void scan_number() {
        skip_blanks();
        text_.clear();
        take_any("+-");
        if (take_any("nNiI")) {
            while (take_any("aAfFiInNtTyY")) {
            }
            return;
        }
        take_digits();
        if (take_any(".")) take_digits();
        if (take_before("eEdD", "+-0123456789")) {
            text_.back() = 'e';
            take_any("+-");
            take_digits();
        }
    }

    void refuse_decimal_comma() {
        if (text_.find_first_of(".e") == std::string::npos && take_before(",", digits)) refuse();
    }

    template <class Number>
    std::optional<Number> value() const {
        Number number = 0;
        const char* end = text_.data() + text_.size();
        const auto [stop, problem] = std::from_chars(text_.data() + (text_.starts_with('+') ? 1 : 0), end, number);
        if (stop != end || problem == std::errc::invalid_argument) return {};
        if (problem == std::errc()) return number;
        // Too small for a double is zero, and too large is a mistake.
        return text_.find("e-") != std::string::npos ? std::optional<Number>(0) : std::nullopt;
    }

    double real() {
        const std::optional<double> number = value<double>();
        if (!number) refuse();
        return *number;
    }

    [[noreturn]] void refuse() {
        constexpr std::size_t longest_shown = 40;
        while (text_.size() < longest_shown && peek() != end_of_file && std::isspace(peek()) == 0) take();
        const auto holds = [&](std::string_view part) { return text_.find(part) != std::string::npos; };
        input_.refuse(fmt::format("found `{}` where {} is expected", text_, wanted_),
                      holds("−") || holds("–") ? "write `-` in place of the typographic minus"
                      : holds(",") ? "a decimal comma must be a point, and numbers are separated by spaces, not commas"
                      : holds(";") ? "numbers are separated by spaces, not semicolons"
                                   : "`getline(file, line)` reads past a line of text");
    }

private:
    static constexpr std::string_view digits = "0123456789";

    static bool is_among(int letter, std::string_view letters) {
        return letter != end_of_file && letters.find(static_cast<char>(letter)) != std::string_view::npos;
    }

    int peek() {
        const int letter = buffer_.sgetc();
        if (letter == end_of_file) stream_.setstate(std::ios::eofbit);
        return letter;
    }
    void take() { text_ += static_cast<char>(buffer_.sbumpc()); }
    bool take_any(std::string_view letters) {
        if (!is_among(peek(), letters)) return false;
        take();
        return true;
    }
    void take_digits() {
        constexpr std::size_t longest_number = 2000;
        while (std::isdigit(peek()) != 0) {
            if (text_.size() == longest_number) input_.refuse("a number has too many digits");
            take();
        }
    }
    /// Takes one of `letters`, if one of `followers` comes after it.
    bool take_before(std::string_view letters, std::string_view followers) {
        if (!take_any(letters)) return false;
        if (is_among(buffer_.sgetc(), followers)) return true;
        buffer_.sputbackc(text_.back());
        text_.pop_back();
        return false;
    }
    bool take_blank() {
        const bool no_break_space = take_before("\xC2", "\xA0");
        if (no_break_space) text_.pop_back();
        return (no_break_space || std::isspace(peek()) != 0) && buffer_.sbumpc() != end_of_file;
    }

    InputStream& input_;
    std::istream& stream_;
    std::streambuf& buffer_;
    std::string_view wanted_;
    std::string text_;
};

} // namespace

OutputStream::OutputStream(std::streambuf* buffer, std::string name)
    : stream_(std::make_unique<std::ostream>(buffer)), name_(std::move(name)) {}

OutputStream::~OutputStream() = default;

void OutputStream::open(const std::string& path, bool append) {
    require_writable(path);
    flush();
    settle();
    auto earlier = append ? nullptr : std::make_unique<EarlierFile>(path);
    try {
        file_ = open_file(path, append ? std::ios::app | std::ios::ate : std::ios::out, "write");
    } catch (...) {
        if (earlier) earlier->restore();
        throw;
    }
    stream_->rdbuf(file_.get());
    earlier_ = std::move(earlier);
    name_ = fmt::format("`{}`", path);
    failure_ = 0;
}

void OutputStream::settle() {
    earlier_.reset();
}

void OutputStream::discard() {
    auto file = open_file("/dev/null", std::ios::out, "write");
    stream_->rdbuf(file.get());
    file_ = std::move(file);
}

std::ostream& OutputStream::stream() {
    check();
    return *stream_;
}

void OutputStream::check() {
    if (!stream_->fail()) return;
    if (stream_->rdbuf() == nullptr) fail_not_open(script_name());
    if (failure_ == 0) {
        // Repeats the failure, so that errno holds its cause.
        stream_->rdbuf()->pubsync();
        failure_ = errno != 0 ? errno : EIO;
    }
    throw Error(fmt::format("cannot write {}: {}", name_, std::strerror(failure_)),
                earlier_ ? earlier_->restore() : "");
}

void OutputStream::flush() {
    if (failure_ != 0 || stream_->rdbuf() == nullptr) return;
    stream_->flush();
    check();
}

void OutputStream::end_line() {
    constexpr double seconds_per_line = 0.001;
    // Each file has a burst of its own, and a script may write thousands.
    const double burst_seconds = file_ ? 0.03 : 1;
    const double now = std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    if (flushed_until_ > now + burst_seconds) return;
    flushed_until_ = std::max(flushed_until_, now) + seconds_per_line;
    flush();
}

InputStream::InputStream(std::streambuf* buffer, std::string name)
    : stream_(std::make_unique<std::istream>(buffer)), name_(std::move(name)) {}

InputStream::~InputStream() = default;

void InputStream::open(const std::string& path, bool binary) {
    require_readable(path);
    struct stat status{};
    if (stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode))
        fail("cannot read `{}`: {}", path, std::strerror(EISDIR));
    auto file = open_file(path, std::ios::in, "read");
    const bool decode = !binary && S_ISREG(status.st_mode) && needs_decoding(*file);
    decoded_ = decode ? std::make_unique<std::stringbuf>(read_text(path), std::ios::in) : nullptr;
    file_ = std::move(file);
    stream_->rdbuf(decode ? static_cast<std::streambuf*>(decoded_.get()) : file_.get());
    name_ = fmt::format("`{}`", path);
}

std::istream& InputStream::stream() {
    if (stream_->rdbuf() == nullptr) fail_not_open(script_name());
    return *stream_;
}

std::string InputStream::read_line() {
    std::string line = Scanner(*this, "a line").text(false);
    if (!stream_->eof()) stream_->rdbuf()->sbumpc();
    if (line.ends_with('\r')) line.pop_back();
    return line;
}

void InputStream::read_bytes(void* target, std::size_t count) {
    if (decoded_) {
        // It only looked like text.
        file_->pubseekpos(stream_->tellg());
        stream_->rdbuf(file_.get());
        decoded_.reset();
    }
    if (!stream().read(static_cast<char*>(target), static_cast<std::streamsize>(count)))
        fail("{} ends after {} of the {} bytes that are read here", name_, stream_->gcount(), count);
}

void InputStream::refuse(const std::string& cause, const std::string& help) {
    std::streambuf& buffer = *stream_->rdbuf();
    std::string place = name_;
    const std::streamoff reached = file_ ? std::streamoff(buffer.pubseekoff(0, std::ios::cur, std::ios::in)) : -1;
    if (reached >= 0 && buffer.pubseekpos(0, std::ios::in) == 0) {
        Integer line = 1;
        for (std::streamoff i = 0; i < reached; ++i) line += buffer.sbumpc() == '\n' ? 1 : 0;
        place += fmt::format(", line {}", line);
    }
    stream_->setstate(std::ios::failbit);
    throw Error(fmt::format("{}: {}", place, cause), help);
}

template <>
double InputStream::read() {
    Scanner scanner(*this, "a number");
    scanner.scan_number();
    scanner.refuse_decimal_comma();
    return scanner.real();
}

template <>
Integer InputStream::read() {
    constexpr double beyond_integers = 0x1p63;
    Scanner scanner(*this, "an `int`");
    scanner.scan_number();
    if (const std::optional<Integer> exact = scanner.value<Integer>()) return *exact;
    // Other programs write counts as `1.000e+01`.
    const double real = scanner.real();
    if (real != std::trunc(real) || std::abs(real) >= beyond_integers) scanner.refuse();
    return static_cast<Integer>(real);
}

template <>
bool InputStream::read() {
    return read<Integer>() != 0;
}

template <>
Complex InputStream::read() {
    Scanner scanner(*this, "a complex number, such as `(1,2)`,");
    if (!scanner.skip('(')) return read<double>();
    scanner.scan_number();
    Complex number = scanner.real();
    if (scanner.skip(',')) {
        scanner.scan_number();
        number.imag(scanner.real());
    }
    scanner.require(')');
    return number;
}

template <>
std::string InputStream::read() {
    Scanner scanner(*this, "a word");
    scanner.skip_blanks();
    return scanner.text(true);
}

} // namespace ritz
