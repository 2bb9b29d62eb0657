#include "fem/workspace.hpp"

namespace ritz {

Workspace::Workspace(ThreadPool& threads, const Team& team, WarningSink warn, std::function<void()> poll)
    : threads_(threads), team_(team), warn_(std::move(warn)), poll_(std::move(poll)) {}

void Workspace::warn_once(const std::string& message) {
    if (warn_ && warnings_.insert(message).second) warn_(message);
}

} // namespace ritz
