#include "runtime/session.hpp"

#include "parallel/job.hpp"
#include "runtime/script_error.hpp"
#include "runtime/warning_log.hpp"

#include <algorithm>
#include <iostream>

namespace ritz {
namespace {

/// Messages that differ only in their numbers, as from one time step to the next, are of one kind.
std::string kind_of(const std::string& message) {
    std::string kind;
    for (std::size_t next = 0; next < message.size();) {
        const std::size_t digit = std::min(message.find_first_of("0123456789", next), message.size());
        kind += message.substr(next, digit - next);
        next = message.find_first_not_of("0123456789.e+-", digit);
    }
    std::erase(kind, '-');
    return kind;
}

} // namespace

Session::Session(Settings initial_settings)
    : settings(std::move(initial_settings)), threads(settings.threads),
      job(settings.job ? settings.job : std::make_shared<Job>()), team(job->team_ranks()),
      verbosity(settings.verbosity) {
    if (settings.input == nullptr) settings.input = &std::cin;
    if (settings.output == nullptr) settings.output = &std::cout;
    if (settings.errors == nullptr) settings.errors = &std::cerr;
}

Session::~Session() {
    // A service may use those that were made before it.
    while (!services_.empty()) services_.pop_back();
}

void Session::arrange_ranks() {
    if (!tells_ranks_apart) return;
    job->work_apart();
    if (job->needs_complex_petsc && job->world()->size() > 1) job->start_complex(settings.arguments);
    team.regroup(nullptr);
    if (job->world()->rank() != 0) settings.plot_folder.clear();
}

void Session::flush() {
    settings.output->flush();
    for (const auto& [key, service] : services_) service->flush();
}

void Session::finish() {
    for (const auto& [key, service] : services_) service->finish();
}

void Session::warn(const std::string& message, const std::string& help) {
    warn_at(location(), message, help);
}

void Session::warn_at(Location place, const std::string& message, const std::string& help) {
    // A loop over file names could otherwise make a new kind at each turn.
    constexpr std::size_t most_kinds = 8;
    // A host may run scripts without end. The earliest come first, and are the least likely to run again.
    constexpr std::size_t most_places = 4096;
    const std::pair<Integer, Integer> key{place.file, place.begin};
    if (warned_.size() == most_places && !warned_.contains(key)) warned_.erase(warned_.begin());
    std::vector<std::string>& kinds = warned_[key];
    std::string kind = kind_of(message);
    if (kinds.size() == most_kinds || std::ranges::find(kinds, kind) != kinds.end()) return;
    kinds.push_back(std::move(kind));
    const Diagnostic warning{.location = place, .message = message, .help = help, .severity = Severity::warning};
    if (Service* log = find_service(typeid(WarningLog)))
        return static_cast<WarningLog*>(log)->warnings.push_back(warning);
    settings.output->flush();
    *settings.errors << render(warning, sources);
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
