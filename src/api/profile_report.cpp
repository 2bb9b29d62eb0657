#include "api/profile_report.hpp"

#include "algebra/linear_solvers.hpp"
#include "base/text/encoding.hpp"
#include "runtime/profile.hpp"
#include "values/fem/services.hpp"

#include <algorithm>

namespace ritz {
namespace {

std::string row(double seconds, double total, std::string_view what) {
    return fmt::format("{:10.3f} s {:5.1f}%  {}\n", seconds, total > 0 ? 100 * seconds / total : 0, what);
}

/// "file:line  its text"
std::string describe_line(const Sources& sources, const Location* statement) {
    constexpr std::size_t longest = 70;
    if (statement == nullptr || !statement->known()) return "reading and compiling";
    const Location place = sources.outermost(*statement);
    const SourceFile& file = sources.file(place.file);
    const std::size_t start = file.text.find_first_not_of(" \t", file.text.rfind('\n', place.begin) + 1);
    const std::size_t end = next_boundary(file.text, std::min(file.text.find('\n', start), start + longest));
    return fmt::format("{}:{}  {}", file.name, sources.position(place).line, file.text.substr(start, end - start));
}

std::string by_line(const Profile& profile, double total) {
    constexpr std::size_t most_shown = 15;
    std::vector<std::pair<double, std::string>> sorted;
    for (const auto& [line, seconds] : profile.lines) sorted.emplace_back(seconds, line);
    std::sort(sorted.rbegin(), sorted.rend());
    sorted.resize(std::min(sorted.size(), most_shown));
    std::string text = "Time by line:\n";
    for (const auto& [seconds, line] : sorted) text += row(seconds, total, line);
    return text;
}

std::string by_phase(Profile& profile, const SolverStatistics& solver, double total) {
    const double rest = profile.phases[Phase::other] - solver.seconds;
    return "Time by phase:\n" + row(profile.phases[Phase::mesh], total, "mesh") +
           row(profile.phases[Phase::assembly], total, "assembly, integrals and interpolation") +
           row(solver.factorisation_seconds, total,
               fmt::format("factorisation ({}){}", solver.factorisations,
                           solver.iterative.empty() ? "" : " and set-up")) +
           row(solver.seconds - solver.factorisation_seconds, total, fmt::format("solve ({})", solver.solves)) +
           row(std::max(rest, 0.0), total, "everything else");
}

std::string by_method(const SolverStatistics& solver) {
    std::string text = solver.iterative.empty() ? "" : "Iterative methods:\n";
    for (const auto& [name, counts] : solver.iterative)
        text += fmt::format("  {}: solves {}, iterations {}, set-ups {}\n", name, counts.solves, counts.iterations,
                            counts.set_ups);
    return text;
}

} // namespace

void add_up_samples(Session& session) {
    auto& profile = session.service<Profile>();
    for (const auto& [statement, seconds] : profile.take_samples())
        profile.lines[describe_line(session.sources, statement)] += seconds;
}

std::string report_profile(Session& session) {
    auto& profile = session.service<Profile>();
    profile.stop();
    add_up_samples(session);
    double total = 0;
    for (const auto& [phase, seconds] : profile.phases) total += seconds;
    const SolverStatistics& solver = solvers(session).statistics();
    return by_line(profile, total) + by_phase(profile, solver, total) + by_method(solver);
}

} // namespace ritz
