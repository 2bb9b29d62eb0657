// Curves as scripts hold them: a table with a column for each point, of x, y, in space z, and the length so far.
#pragma once

#include "mesh/adapt/level_set.hpp"
#include "values/arrays/dense_matrix.hpp"

namespace ritz {

using CurveTable = DenseMatrix<double>;

/// Throws an Error if the table has another shape.
void check_curve(const CurveTable& table);

/// Fills in the lengths from one column up to another, and returns the last.
double measure_curve(CurveTable& table, Integer first, Integer end);

CurveTable tabulate_curves(std::span<const Polyline> lines, int space_dimension = 2);

/// At a fraction of the length between two columns.
Point point_along(const CurveTable& table, Integer first, Integer last, double fraction);

/// `bounds` has the first column and the end of each closed curve.
double enclosed_area(const CurveTable& table, const Array<Integer>& bounds);

CurveTable space_evenly(const CurveTable& table, Integer count);

} // namespace ritz
