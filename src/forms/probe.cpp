#include "forms/probe.hpp"

#include "base/error.hpp"
#include "runtime/script_error.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ritz {
namespace {

/// Small enough to stay on one side of a kink, and large enough that what does not change has no derivative to speak
/// of.
constexpr double relative_change = 1e-6;

std::vector<double> changed(const NumberSpan& range, std::size_t seed) {
    std::vector<double> values(range.size);
    double largest = 0;
    for (std::ptrdiff_t index = 0; index < range.size; ++index)
        largest = std::max(largest, std::abs(values[index] = range.first[index * range.stride]));
    for (double& value : values) {
        // No two change alike, or their ratio would stay.
        const double share = 1 + std::fmod(double(++seed) * std::numbers::phi, 1);
        value += relative_change * share * (value != 0 ? std::abs(value) : largest != 0 ? largest : 1);
    }
    return values;
}

/// A smooth map, which leaves the cells valid and no length or angle as it was.
MeshPtr changed(const Mesh& mesh) {
    const auto [lower, upper] = mesh.bounding_box();
    const double size = length(upper - lower);
    MeshData data = mesh.data();
    for (std::vector<Point>* points : {&data.vertices, &data.edge_nodes})
        for (Point& point : *points) {
            const Point place = (1 / size) * (point - lower);
            for (int axis = 0; axis < data.space_dimension; ++axis)
                point[axis] += relative_change * size * std::exp(dot(place, {0.7 + axis, 1.3 - axis, 0.4}) / 2);
        }
    return std::make_shared<const Mesh>(std::move(data));
}

} // namespace

/// Puts the other values in place for as long as it lives.
class Probe::Exchange {
public:
    explicit Exchange(Probe& probe) : probe_(probe) {
        for (std::size_t number = 0; number < probe_.numbers_.size(); ++number) exchange(number);
        if (probe_.mesh_ != nullptr) std::swap(probe_.mesh_->mesh, probe_.other_mesh_);
    }
    Exchange(const Exchange&) = delete;
    Exchange& operator=(const Exchange&) = delete;
    ~Exchange() {
        if (probe_.mesh_ != nullptr) std::swap(probe_.mesh_->mesh, probe_.other_mesh_);
        // Backwards, as ranges may overlap.
        for (std::size_t number = probe_.numbers_.size(); number-- > 0;) exchange(number);
    }

private:
    void exchange(std::size_t number) {
        const NumberSpan& range = probe_.numbers_[number];
        auto* const first = const_cast<double*>(range.first);
        for (std::ptrdiff_t index = 0; index < range.size; ++index)
            std::swap(first[index * range.stride], probe_.other_numbers_[number][index]);
    }

    Probe& probe_;
};

bool Probe::holds(const double* place) const {
    return std::ranges::any_of(numbers_, [&](const NumberSpan& range) { return range.index_of(place).has_value(); });
}

void Probe::prepare() {
    for (std::size_t seed = 0; other_numbers_.size() < numbers_.size(); seed += other_numbers_.back().size())
        other_numbers_.push_back(changed(numbers_[other_numbers_.size()], seed));
    if (mesh_ != nullptr && !other_mesh_) other_mesh_ = changed(**mesh_);
}

bool Probe::run_changed(const std::function<void()>& action) {
    prepare();
    const Exchange exchange(*this);
    try {
        action();
        return true;
    } catch (const ScriptError&) {
        return false;
    } catch (const Error&) {
        return false;
    }
}

} // namespace ritz
