#include "runtime/session.hpp"

#include "runtime/script_error.hpp"

#include <algorithm>
#include <iostream>

namespace ritz {
namespace {

void print_warning(const Session& session, Location place, const std::string& message, const std::string& help) {
    session.settings.output->flush();
    *session.settings.errors << render(
        {.location = place, .message = message, .help = help, .severity = Severity::warning}, session.sources);
}

} // namespace

Session::Session(Settings initial_settings)
    : settings(std::move(initial_settings)), threads(settings.threads), verbosity(settings.verbosity) {
    if (settings.input == nullptr) settings.input = &std::cin;
    if (settings.output == nullptr) settings.output = &std::cout;
    if (settings.errors == nullptr) settings.errors = &std::cerr;
}

Session::~Session() {
    // A service may use those that were made before it.
    while (!services_.empty()) services_.pop_back();
}

void Session::flush() {
    settings.output->flush();
    for (const auto& [key, service] : services_) service->flush();
}

void Session::finish() {
    for (const auto& [key, service] : services_) service->finish();
}

void Session::warn(const std::string& message, const std::string& help) {
    if (std::find(warned_.begin(), warned_.end(), running.load()) != warned_.end()) return;
    warned_.push_back(running);
    print_warning(*this, location(), message, help);
}

void Session::warn_at(Location place, const std::string& message, const std::string& help) {
    const auto is_here = [&](Location other) { return other.file == place.file && other.begin == place.begin; };
    if (std::any_of(doubted_.begin(), doubted_.end(), is_here)) return;
    doubted_.push_back(place);
    print_warning(*this, place, message, help);
}

Location Session::location() const {
    const Location* statement = running;
    return statement != nullptr ? *statement : Location{};
}

void Session::stop() {
    throw Interruption{};
}

Service* Session::find_service(const std::type_info& key) const {
    for (const auto& [type, service] : services_)
        if (type == &key) return service.get();
    return nullptr;
}

Service& Session::add_service(const std::type_info& key, std::unique_ptr<Service> service) {
    return *services_.emplace_back(&key, std::move(service)).second;
}

} // namespace ritz
