#include "values/streams/open_streams.hpp"

#include <istream>
#include <mutex>
#include <utility>

namespace ritz {

struct OpenStreams::Files {
    void close(OutputStream& file) {
        const std::lock_guard lock(mutex);
        std::erase(open, &file);
        flush(file);
    }

    void flush(OutputStream& file) {
        try {
            file.flush();
        } catch (const Error&) {
            if (!failure) failure = std::current_exception();
        }
    }

    void flush_all(bool are_complete) {
        const std::lock_guard lock(mutex);
        for (OutputStream* file : open) {
            flush(*file);
            if (are_complete) file->settle();
        }
        if (failure) std::rethrow_exception(std::exchange(failure, nullptr));
    }

    /// Ctrl-C flushes from another thread.
    std::mutex mutex;
    std::vector<OutputStream*> open;
    std::exception_ptr failure;
    /// Null once the session is gone.
    const Team* team = nullptr;
};

OpenStreams::OpenStreams(Session& session)
    : output(std::make_shared<OutputStream>(session.settings.output->rdbuf(), "the standard output")),
      errors(std::make_shared<OutputStream>(session.settings.errors->rdbuf(), "the standard error")),
      input(std::make_shared<InputStream>(session.settings.input->rdbuf(), "the standard input")),
      files_(std::make_shared<Files>()) {
    errors->stream().tie(&output->stream());
    input->stream().tie(&output->stream());
    files_->open = {output.get(), errors.get()};
    files_->team = &session.team;
}

OpenStreams::~OpenStreams() {
    files_->team = nullptr;
}

OutputPtr OpenStreams::new_output() {
    OutputPtr file(new OutputStream(nullptr, {}), [files = files_](OutputStream* released) {
        const std::unique_ptr<OutputStream> owner(released);
        files->close(*owner);
        if (files->team != nullptr) files->team->wait();
    });
    const std::lock_guard lock(files_->mutex);
    files_->open.push_back(file.get());
    return file;
}

void OpenStreams::write_pending() {
    files_->flush_all(false);
}

void OpenStreams::flush() {
    files_->flush_all(true);
}

void prepare_to_read(Session& session) {
    session.service<OpenStreams>().write_pending();
    session.team.wait();
}

} // namespace ritz
