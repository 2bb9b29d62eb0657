#include "values/arrays/curve_table.hpp"

#include "base/error.hpp"

#include <algorithm>
#include <cmath>

namespace ritz {
namespace {

Point point_of(const CurveTable& table, Integer column) {
    return {table.at(0, column), table.at(1, column)};
}

} // namespace

void check_curve(const CurveTable& table) {
    if (table.row_count() != 3 || table.column_count() == 0)
        fail("a curve is a table of 3 rows, for x, y and the length, and at least one column, but this one is {} by {}",
             table.row_count(), table.column_count());
}

double measure_curve(CurveTable& table, Integer first, Integer end) {
    table(2, first) = 0;
    for (Integer i = first + 1; i < end; ++i)
        table(2, i) = table(2, i - 1) + length(point_of(table, i) - point_of(table, i - 1));
    return table(2, end - 1);
}

CurveTable tabulate_curves(std::span<const Polyline> lines) {
    Integer count = 0;
    for (const Polyline& line : lines) count += std::ssize(line);
    CurveTable table(3, count);
    Integer column = 0;
    for (const Polyline& line : lines) {
        for (const Point& point : line) table(0, column) = point.x, table(1, column++) = point.y;
        measure_curve(table, column - std::ssize(line), column);
    }
    return table;
}

Point point_along(const CurveTable& table, Integer first, Integer last, double fraction) {
    check_curve(table);
    check_index(first, table.column_count());
    check_index(last, table.column_count());
    if (last < first) fail("a curve's last column, {}, comes before its first, {}", last, first);
    const double wanted = std::lerp(table(2, first), table(2, last), std::clamp(fraction, 0.0, 1.0));
    while (last - first > 1) {
        const Integer middle = (first + last) / 2;
        (table(2, middle) <= wanted ? first : last) = middle;
    }
    const double span = table(2, last) - table(2, first);
    const double share = span > 0 ? (wanted - table(2, first)) / span : 0;
    return point_of(table, first) + share * (point_of(table, last) - point_of(table, first));
}

double enclosed_area(const CurveTable& table, const Array<Integer>& bounds) {
    double area = 0;
    for (Integer line = 0; line + 1 < bounds.size(); line += 2)
        for (Integer i = bounds[line] + 1; i + 1 < bounds[line + 1]; ++i) {
            const Point origin = point_of(table, bounds[line]);
            area += cross(point_of(table, i) - origin, point_of(table, i + 1) - origin).z / 2;
        }
    return area;
}

CurveTable space_evenly(const CurveTable& table, Integer count) {
    if (count < 2) fail("`equiparameter` needs at least 2 points, not {}", count);
    CurveTable even(3, count);
    for (Integer i = 0; i < count; ++i) {
        const double fraction = static_cast<double>(i) / static_cast<double>(count - 1);
        const Point point = point_along(table, 0, table.column_count() - 1, fraction);
        even(0, i) = point.x;
        even(1, i) = point.y;
        even(2, i) = fraction * table(2, table.column_count() - 1);
    }
    return even;
}

} // namespace ritz
