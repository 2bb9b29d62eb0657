#include "modules/gmsh/process_state.hpp"

#include <clocale>
#include <cstdlib>

namespace ritz {

ProcessState::ProcessState() : locale_(std::setlocale(LC_ALL, nullptr)) {
    for (Variable& variable : variables_)
        if (const char* value = std::getenv(variable.name)) variable.value = value;
    if (rlimit limit{}; getrlimit(RLIMIT_STACK, &limit) == 0) stack_ = limit;
}

ProcessState::~ProcessState() {
    for (const auto& [name, value] : variables_) {
        if (value)
            setenv(name, value->c_str(), 1);
        else
            unsetenv(name);
    }
    std::setlocale(LC_ALL, locale_.c_str());
    if (stack_) setrlimit(RLIMIT_STACK, &*stack_);
}

} // namespace ritz
