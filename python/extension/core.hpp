// An interpreter whose streams, plots, functions and failures all go to one Python object, a ritz._host.Host.
#pragma once

#include "control_c.hpp"
#include "values.hpp"

#include <istream>
#include <ostream>
#include <sstream>
#include <unistd.h>

namespace ritz::python {

/// Hands on what was written, at each flush.
class HandingBuffer : public std::stringbuf {
public:
    explicit HandingBuffer(std::function<void(const std::string&)> write) : write_(std::move(write)) {}

private:
    int sync() override {
        if (const std::string text = std::move(*this).str(); !text.empty()) write_(text);
        return 0;
    }

    int_type overflow(int_type letter) override {
        constexpr std::ptrdiff_t most_held = 1 << 16;
        if (pptr() - pbase() >= most_held) sync();
        return std::stringbuf::overflow(letter);
    }

    std::function<void(const std::string&)> write_;
};

/// Asks for a line at a time. An empty one is the end.
class AskingBuffer : public std::streambuf {
public:
    explicit AskingBuffer(std::function<std::string()> read) : read_(std::move(read)) {}

private:
    int_type underflow() override {
        line_ = read_();
        setg(line_.data(), line_.data(), line_.data() + line_.size());
        return line_.empty() ? traits_type::eof() : traits_type::to_int_type(line_.front());
    }

    std::function<std::string()> read_;
    std::string line_;
};

class Core {
public:
    /// `host` is a weak proxy, so that no cycle passes through here, where Python's collector would not see it.
    Core(py::object host, const py::dict& options) : host_(std::move(host)) {
        errors_.setf(std::ios::unitbuf);
        interpreter_ = std::make_unique<Interpreter>(settings_of(options));
    }
    Core(const Core&) = delete;
    Core& operator=(const Core&) = delete;
    ~Core() {
        host_ = py::none();
        // A child of `fork` lacks the threads that this would wait for, and must not write out its parent's files.
        if (getpid() == process_)
            interpreter_.reset();
        else
            std::ignore = interpreter_.release();
    }

    Interpreter& interpreter() { return *interpreter_; }

    /// Runs `action` without the GIL, and has the host raise what stopped it.
    void perform(const std::function<void()>& action) {
        if (getpid() != process_) throw std::runtime_error("an interpreter does not survive `fork`: make a new one");
        py::object failure = py::none();
        try {
            std::optional<ControlC> control_c;
            if (host_.attr("is_main_thread")().cast<bool>()) control_c.emplace(*interpreter_);
            const py::gil_scoped_release others_run;
            action();
        } catch (const ScriptFailure& caught) {
            failure = py::make_tuple(list_of(caught.messages()), caught.exit_code());
        }
        if (PyErr_CheckSignals() != 0) stop_for(py::error_already_set());
        host_.attr("conclude")(failure, std::exchange(stopper_, py::none()));
    }

    /// The host keeps the function under `key`, until it is told that no script can call it.
    void define(const std::string& name, const std::string& result, const py::list& parameters, int key) {
        const std::shared_ptr<void> hold(
            nullptr, [this, key](void* /*nothing*/) { with_host([&] { host_.attr("forget")(key); }); });
        const auto function = [this, key, hold](std::span<const HostValue> arguments) { return call(key, arguments); };
        const std::vector<std::string> types = vector_of<std::string>(parameters);
        perform([&] { interpreter_->define(name, result, types, function); });
    }

    void show_plots(bool shows) {
        if (!shows) return interpreter_->on_plot({});
        interpreter_->on_plot([this](const ShownPlot& plot) {
            with_host([&] { host_.attr("show")(py::cast(plot, py::return_value_policy::copy)); });
        });
    }

private:
    Settings settings_of(const py::dict& options) {
        Settings settings{.arguments = vector_of<std::string>(options["arguments"]),
                          .include_folders = vector_of<std::string>(options["include_folders"]),
                          .verbosity = options["verbosity"].cast<int>(),
                          .threads = options["threads"].cast<int>(),
                          .release = options["is_release_0_1"].cast<bool>() ? Release::v0_1 : Release::current,
                          .input = &input_,
                          .output = &output_,
                          .errors = &errors_};
        for (const auto& [name, body] : py::dict(options["definitions"]))
            settings.definitions.emplace_back(name.cast<std::string>(), body.cast<std::string>());
        return settings;
    }

    /// Takes the GIL for `action`. What that raises stops the script, and is raised again after it.
    void with_host(const std::function<void()>& action) {
        const py::gil_scoped_acquire gil;
        if (host_.is_none()) return;
        try {
            action();
        } catch (const py::error_already_set& error) {
            stop_for(error);
        }
    }

    void stop_for(const py::error_already_set& error) {
        if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
        if (stopper_.is_none()) stopper_ = error.value();
        interpreter_->interrupt();
    }

    /// The host gives the result, or as a `str` the cause of an error that the script may catch.
    HostValue call(int key, std::span<const HostValue> arguments) {
        std::optional<HostValue> result;
        std::string cause;
        with_host([&] {
            py::list values;
            for (const HostValue& argument : arguments) values.append(to_python(argument));
            const py::object given = host_.attr("call")(key, values);
            if (py::isinstance<py::str>(given))
                cause = given.cast<std::string>();
            else
                result = from_python(given);
        });
        if (!result) throw std::runtime_error(cause);
        return std::move(*result);
    }

    void write(int stream, const std::string& text) {
        with_host([&] { host_.attr("write")(stream, py::bytes(text)); });
    }

    std::string read() {
        std::string line;
        with_host([&] { line = host_.attr("read")().cast<std::string>(); });
        return line;
    }

    pid_t process_ = getpid();
    py::object host_;
    py::object stopper_ = py::none();
    HandingBuffer output_buffer_{[this](const std::string& text) { write(0, text); }};
    HandingBuffer error_buffer_{[this](const std::string& text) { write(1, text); }};
    AskingBuffer input_buffer_{[this] { return read(); }};
    std::ostream output_{&output_buffer_};
    std::ostream errors_{&error_buffer_};
    std::istream input_{&input_buffer_};
    std::unique_ptr<Interpreter> interpreter_;
};

} // namespace ritz::python
