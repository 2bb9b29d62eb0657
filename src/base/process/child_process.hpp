// Runs another program without ever waiting for it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ritz {

class ChildProcess {
public:
    /// Starts `arguments[0]` in `folder`, in a process group of its own. Throws an Error if it cannot.
    ChildProcess(const std::vector<std::string>& arguments, const std::string& folder);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    /// Kills it, with all that it started.
    ~ChildProcess();

    /// What it has printed since the last call.
    std::string read_output() { return output_.read(); }
    std::string read_errors() { return errors_.read(); }
    /// Returns when one of the processes has printed or closed something, or after this time.
    static void wait_for_output(const std::vector<const ChildProcess*>& processes, int milliseconds);

    void send_input(std::string_view text) const;
    void close_input() { input_.close(); }
    /// As Ctrl-C does.
    void interrupt() const;

    /// None while it runs. The signal that ended it counts negative.
    std::optional<int> exit_code() const;

private:
    struct Descriptor {
        Descriptor() = default;
        Descriptor(const Descriptor&) = delete;
        Descriptor& operator=(const Descriptor&) = delete;
        ~Descriptor() { close(); }
        void close();
        std::string read();

        int number = -1;
    };

    Descriptor input_, output_, errors_;
    int id_ = 0;
};

} // namespace ritz
