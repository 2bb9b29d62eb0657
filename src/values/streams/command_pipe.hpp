// `pstream`: a shell command whose input the script writes, or whose output it reads.
#pragma once

#include "base/team.hpp"
#include "values/streams/stream.hpp"

#include <cstdio>
#include <streambuf>

namespace ritz {

/// A team's leader alone runs the command. Nothing that is written waits in a buffer.
class CommandPipe final : private std::streambuf {
public:
    static std::string script_name() { return "pstream"; }

    /// Throws an Error if no shell can be started.
    CommandPipe(const Team& team, const std::string& command, bool reads);
    CommandPipe(const CommandPipe&) = delete;
    CommandPipe& operator=(const CommandPipe&) = delete;
    ~CommandPipe() override { close(); }

    /// Waits for the command to end.
    void close();

    /// These throw an Error if the pipe runs the other way.
    OutputStream& output();
    InputStream& input();

private:
    int underflow() override;
    int overflow(int letter) override;
    std::streamsize xsputn(const char* text, std::streamsize count) override;
    Bytes read_some();

    const Team& team_;
    bool reads_;
    std::FILE* pipe_ = nullptr;
    Bytes unread_;
    OutputStream output_;
    InputStream input_;
};

} // namespace ritz
