#include "values/mesh/border.hpp"

#include "runtime/current_point.hpp"

namespace ritz {

std::pair<double, double> Border::range(Integer piece) const {
    if (index) index->value = piece;
    return {value_of<double>(*from), value_of<double>(*to)};
}

Border::Sample Border::at(double value, Integer piece) const {
    auto& point = session.service<CurrentPoint>();
    const CurrentPoint::Visit visit(point, {.label = number});
    const Location* caller = session.running;
    session.check_interruption();
    parameter->value = value;
    if (index) index->value = piece;
    body->execute();
    session.running = caller;
    return {point.position(), static_cast<int>(point.label), static_cast<int>(point.region)};
}

} // namespace ritz
