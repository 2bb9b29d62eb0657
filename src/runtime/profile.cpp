#include "runtime/profile.hpp"

#include <utility>

namespace ritz {

void Profile::start(const Type& mesh_type) {
    mesh_type_ = &mesh_type;
    sampler_ = std::jthread([this](const std::stop_token& stop) {
        using Clock = std::chrono::steady_clock;
        for (auto last = Clock::now(); !stop.stop_requested();) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            const auto now = Clock::now();
            const double seconds = std::chrono::duration<double>(now - last).count();
            last = now;
            const std::lock_guard lock(samples_mutex_);
            samples_[session_.running] += seconds;
            phases[phase_] += seconds;
        }
    });
}

std::map<const Location*, double> Profile::take_samples() {
    const std::lock_guard lock(samples_mutex_);
    return std::exchange(samples_, {});
}

NodePtr Profile::mark_phase(NodePtr call) {
    if (mesh_type_ == nullptr || !call || !call->type->is_a(*mesh_type_)) return call;
    const auto marked = make_computed(*call->type, call->location, call->operands, [this, call] {
        const During during(session_, Phase::mesh);
        return evaluate(*call);
    });
    marked->traits = call->traits;
    return marked;
}

} // namespace ritz
