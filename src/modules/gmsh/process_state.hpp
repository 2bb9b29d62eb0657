// What Gmsh changes about the whole process when it starts, and does not change back.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <sys/resource.h>

namespace ritz {

/// Notes the search paths, the locale and the limit of the stack, and restores them when it goes.
class ProcessState {
public:
    ProcessState();
    ProcessState(const ProcessState&) = delete;
    ProcessState& operator=(const ProcessState&) = delete;
    ~ProcessState();

private:
    struct Variable {
        const char* name;
        std::optional<std::string> value;
    };

    std::array<Variable, 2> variables_{{{"PATH"}, {"PYTHONPATH"}}};
    std::string locale_;
    std::optional<rlimit> stack_;
};

} // namespace ritz
