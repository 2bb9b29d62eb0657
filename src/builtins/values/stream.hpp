// What `<<` writes to and `>>` reads from. A type that can be printed declares its own `<<`.
#pragma once

#include "runtime/type.hpp"

#include <iosfwd>

namespace ritz {

class OutputStream {
public:
    static std::string script_name() { return "output stream"; }

    explicit OutputStream(std::ostream& stream) : stream_(&stream) {}
    std::ostream& stream() const { return *stream_; }

private:
    std::ostream* stream_;
};

class InputStream {
public:
    static std::string script_name() { return "input stream"; }

    explicit InputStream(std::istream& stream) : stream_(&stream) {}
    std::istream& stream() const { return *stream_; }

private:
    std::istream* stream_;
};

using OutputPtr = std::shared_ptr<OutputStream>;
using InputPtr = std::shared_ptr<InputStream>;

} // namespace ritz
