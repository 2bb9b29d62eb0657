// The point that `x`, `y`, `N`, `region` and finite element functions refer to.
#pragma once

#include "runtime/session.hpp"
#include "symbolic/point_state.hpp"

namespace ritz {

/// Scripts assign to these.
struct PointVariables {
    double x = 0, y = 0, z = 0;
    Integer label = 0, region = 0;
};

class CurrentPoint : public Service, public PointVariables {
public:
    Point position() const { return {x, y, z}; }

    /// Without its cell if the script has moved the point.
    PointState state() const {
        PointState result = visited_;
        if (position() != visited_.position) result = {.position = position(), .normal = visited_.normal};
        result.label = static_cast<int>(label);
        result.region = static_cast<int>(region);
        return result;
    }

    /// Makes a point the current one for a scope.
    class Visit {
    public:
        Visit(CurrentPoint& point, const PointState& state)
            : point_(point), earlier_variables_(point), earlier_(point.visited_) {
            point.visited_ = state;
            variables() = {state.position.x, state.position.y, state.position.z, state.label, state.region};
        }
        Visit(const Visit&) = delete;
        Visit& operator=(const Visit&) = delete;
        ~Visit() {
            variables() = earlier_variables_;
            point_.visited_ = earlier_;
        }

    private:
        PointVariables& variables() { return point_; }

        CurrentPoint& point_;
        PointVariables earlier_variables_;
        PointState earlier_;
    };

private:
    PointState visited_;
};

} // namespace ritz
