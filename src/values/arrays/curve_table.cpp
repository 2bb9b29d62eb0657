#include "values/arrays/curve_table.hpp"

#include "base/error.hpp"

#include <algorithm>
#include <cmath>

namespace ritz {
namespace {

Point point_of(const CurveTable& table, Integer column) {
    return {table.at(0, column), table.at(1, column), table.row_count() == 4 ? table.at(2, column) : 0};
}

void set_point(CurveTable& table, Integer column, const Point& point) {
    for (int axis = 0; axis + 1 < table.row_count(); ++axis) table(axis, column) = point[axis];
}

double& length_at(const CurveTable& table, Integer column) {
    return table(table.row_count() - 1, column);
}

} // namespace

void check_curve(const CurveTable& table) {
    if ((table.row_count() != 3 && table.row_count() != 4) || table.column_count() == 0)
        fail("a curve is a table of 3 rows, for x, y and the length, or of 4 with z, and at least one column, but "
             "this one is {} by {}",
             table.row_count(), table.column_count());
}

double measure_curve(CurveTable& table, Integer first, Integer end) {
    length_at(table, first) = 0;
    for (Integer i = first + 1; i < end; ++i)
        length_at(table, i) = length_at(table, i - 1) + length(point_of(table, i) - point_of(table, i - 1));
    return length_at(table, end - 1);
}

CurveTable tabulate_curves(std::span<const Polyline> lines, int space_dimension) {
    Integer count = 0;
    for (const Polyline& line : lines) count += std::ssize(line);
    CurveTable table(space_dimension + 1, count);
    Integer column = 0;
    for (const Polyline& line : lines) {
        for (const Point& point : line) set_point(table, column++, point);
        measure_curve(table, column - std::ssize(line), column);
    }
    return table;
}

Point point_along(const CurveTable& table, Integer first, Integer last, double fraction) {
    check_curve(table);
    check_index(first, table.column_count());
    check_index(last, table.column_count());
    if (last < first) fail("a curve's last column, {}, comes before its first, {}", last, first);
    const double wanted = std::lerp(length_at(table, first), length_at(table, last), std::clamp(fraction, 0.0, 1.0));
    while (last - first > 1) {
        const Integer middle = (first + last) / 2;
        (length_at(table, middle) <= wanted ? first : last) = middle;
    }
    const double span = length_at(table, last) - length_at(table, first);
    const double share = span > 0 ? (wanted - length_at(table, first)) / span : 0;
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
    CurveTable even(table.row_count(), count);
    for (Integer i = 0; i < count; ++i) {
        const double fraction = static_cast<double>(i) / static_cast<double>(count - 1);
        set_point(even, i, point_along(table, 0, table.column_count() - 1, fraction));
        length_at(even, i) = fraction * length_at(table, table.column_count() - 1);
    }
    return even;
}

} // namespace ritz
