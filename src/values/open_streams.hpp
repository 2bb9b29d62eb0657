// The standard streams and the open files of a session.
#pragma once

#include "runtime/session.hpp"
#include "values/stream.hpp"

namespace ritz {

class OpenStreams : public Service {
public:
    explicit OpenStreams(Session& session);
    ~OpenStreams() override;

    /// Not yet opened. It is closed when the script lets go of it; a failure then is thrown by the next flush().
    OutputPtr new_output();
    /// Also before a command runs or a file is read, which must find all that has been written.
    void flush() override;

    const OutputPtr output, errors;
    const InputPtr input;

private:
    struct Files;
    /// Shared with the files, which may outlive the session.
    std::shared_ptr<Files> files_;
};

} // namespace ritz
