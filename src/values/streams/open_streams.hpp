// The standard streams and the open files of a session.
#pragma once

#include "runtime/session.hpp"
#include "values/streams/stream.hpp"

namespace ritz {

class OpenStreams : public Service {
public:
    explicit OpenStreams(Session& session);
    ~OpenStreams() override;

    /// Not yet opened. It is closed when the script lets go of it; a failure then is thrown by the next of the two
    /// below.
    OutputPtr new_output();
    /// Before a command runs or a file is opened, which must find all that has been written.
    void write_pending();
    /// The same at the script's end, when the files that are still open count as complete.
    void flush() override;

    const OutputPtr output, errors;
    const InputPtr input;

private:
    struct Files;
    /// Shared with the files, which may outlive the session.
    std::shared_ptr<Files> files_;
};

/// Before a file is read, which the script or the first rank may still be writing.
void prepare_to_read(Session& session);

} // namespace ritz
