#include "element/mapping.hpp"

namespace ritz {

CellMap::CellMap(const Simplex& cell) : dimension_(cell.dimension), axes_(cell.axes) {
    if (dimension_ == 1) {
        determinant_ = length(axes_[0]);
        gradients_[0] = 1 / dot(axes_[0], axes_[0]) * axes_[0];
        return;
    }
    const Point normal = cross(axes_[0], axes_[1]);
    const Point third = dimension_ == 3 ? axes_[2] : 1 / length(normal) * normal;
    determinant_ = dot(normal, third);
    gradients_ = {1 / determinant_ * cross(axes_[1], third), 1 / determinant_ * cross(third, axes_[0]),
                  dimension_ == 3 ? 1 / determinant_ * normal : Point{}};
}

double CellMap::push_forward(Mapping mapping, int component, int reference_component) const {
    if (mapping == Mapping::contravariant) return axes_[reference_component][component] / determinant_;
    if (mapping == Mapping::covariant) return gradients_[reference_component][component];
    if (mapping == Mapping::value_and_gradient && component > 0 && reference_component > 0)
        return dimension_ == 1 ? 1 / determinant_ : gradients_[reference_component - 1][component - 1];
    return component == reference_component;
}

double CellMap::pull_back(Mapping mapping, int reference_component, int component) const {
    if (mapping == Mapping::contravariant) return gradients_[reference_component][component] * determinant_;
    if (mapping == Mapping::covariant) return axes_[reference_component][component];
    if (mapping == Mapping::value_and_gradient && component > 0 && reference_component > 0)
        return dimension_ == 1 ? determinant_ : axes_[reference_component - 1][component - 1];
    return component == reference_component;
}

std::array<double, derivative_count> CellMap::chain_rule(Derivative derivative) const {
    std::array<double, derivative_count> weights{derivative == Derivative::none ? 1.0 : 0.0};
    const int order = derivative_order(derivative);
    const auto [first, second] = derivative_axes(derivative);
    for (int a = 0; order > 0 && a < dimension_; ++a) {
        const Derivative once = further(Derivative::none, a);
        if (order == 1) weights[static_cast<int>(once)] = gradients_[a][first];
        for (int b = 0; order == 2 && b < dimension_; ++b)
            weights[static_cast<int>(further(once, b))] += gradients_[a][first] * gradients_[b][second];
    }
    return weights;
}

} // namespace ritz
