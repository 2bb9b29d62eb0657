// What `<<` writes to and `>>` reads from. A type that can be printed or read declares its own operator.
#pragma once

#include "runtime/type.hpp"

#include <iosfwd>

namespace ritz {

class EarlierFile;

/// In bytes.
inline constexpr std::size_t longest_string = 100'000'000;

class OutputStream {
public:
    static std::string script_name() { return "ofstream"; }

    /// Writes through a buffer that outlives it, or nowhere until it is opened. `name` is for messages.
    OutputStream(std::streambuf* buffer, std::string name);
    OutputStream(const OutputStream&) = delete;
    OutputStream& operator=(const OutputStream&) = delete;
    ~OutputStream();

    /// What the file held is put back if a write fails before settle(), or before the stream is closed.
    void open(const std::string& path, bool append);
    void settle();
    /// Takes what is written and keeps none of it, on a rank whose leader writes the file.
    void discard();

    /// These throw an Error if anything written so far was lost. flush() does so only once for a failure.
    std::ostream& stream();
    void check();
    void flush();
    /// Whoever follows a run through a pipe or a log sees each line at once, unless they come in a flood.
    void end_line();

private:
    std::unique_ptr<EarlierFile> earlier_;
    std::unique_ptr<std::filebuf> file_;
    std::unique_ptr<std::ostream> stream_;
    std::string name_;
    /// The errno of the failure that has been reported.
    int failure_ = 0;
    /// When the lines that have been flushed would have ended at the highest steady rate, in seconds.
    double flushed_until_ = 0;
};

class InputStream {
public:
    static std::string script_name() { return "ifstream"; }

    /// As for OutputStream.
    InputStream(std::streambuf* buffer, std::string name);
    InputStream(const InputStream&) = delete;
    InputStream& operator=(const InputStream&) = delete;
    ~InputStream();

    /// Unless `binary`, a text file is decoded as scripts are.
    void open(const std::string& path, bool binary);

    std::istream& stream();
    /// The next bool, Integer, double, Complex or word (std::string). Throws an Error that names the file and the line.
    template <class T>
    T read();
    /// Past the end it is empty, and the stream is no longer good.
    std::string read_line();
    /// As they are in the file, never decoded.
    void read_bytes(void* target, std::size_t count);

    /// Throws an Error that starts with the file and the line that reading has reached.
    [[noreturn]] void refuse(const std::string& cause, const std::string& help = {});

private:
    std::unique_ptr<std::filebuf> file_;
    std::unique_ptr<std::stringbuf> decoded_;
    std::unique_ptr<std::istream> stream_;
    std::string name_;
};

template <>
bool InputStream::read();
template <>
Integer InputStream::read();
template <>
double InputStream::read();
template <>
Complex InputStream::read();
template <>
std::string InputStream::read();

using OutputPtr = std::shared_ptr<OutputStream>;
using InputPtr = std::shared_ptr<InputStream>;

} // namespace ritz
