// Maps from the coefficients of one space to those of another, or to values at points.
#include "builtins/fem/topics.hpp"
#include "compile/library.hpp"
#include "fem/transfer/interpolation.hpp"
#include "values/fem/function.hpp"
#include "values/sparse/matrix.hpp"

namespace ritz {
namespace {

using Coordinates = const Array<double>&;

InterpolationOptions read_options(const Options& options) {
    const auto derivative = options.get<Integer>("op", 0);
    if (derivative < 0 || derivative > 3) fail("`op=` is 0 for the value, or 1, 2 or 3 for `dx`, `dy` or `dz`");
    InterpolationOptions read{options.get("t", false), static_cast<Derivative>(derivative),
                              options.get("inside", false)};
    if (const auto components = options.find<Array<Integer>>("U2Vc"))
        for (const Integer component : components->to_vector()) read.components.push_back(static_cast<int>(component));
    return read;
}

Matrix<double> between_spaces(SpaceValue& target, SpaceValue& source, const Options& options) {
    return Matrix<double>(interpolation_matrix(*target.current(), *source.current(), read_options(options)));
}

Matrix<double> to_points(SpaceValue& source, std::initializer_list<const Array<double>*> axes, const Options& options) {
    const SpacePtr& space = source.current();
    InterpolationOptions how = read_options(options);
    how.transpose = options.get("t", true);
    const auto component = options.get<Integer>("composante", 0);
    check_index(component, space->component_count());
    std::vector<Point> points((*axes.begin())->size());
    for (int axis = 0; const Array<double>* coordinates : axes) {
        if (coordinates->size() != std::ssize(points))
            fail("the arrays of coordinates have the sizes {} and {}", points.size(), coordinates->size());
        for (Integer i = 0; i < coordinates->size(); ++i) points[i][axis] = (*coordinates)[i];
        ++axis;
    }
    return Matrix<double>(sampling_matrix(points, *space, static_cast<int>(component), how));
}

Array<Integer> restrict_dofs(SpaceValue& part, SpaceValue& whole, const Array<Integer>& parent_cells) {
    const std::vector<Index> dofs = restriction(*part.current(), *whole.current(), parent_cells.to_vector());
    return Array<Integer>(std::vector<Integer>(dofs.begin(), dofs.end()));
}

} // namespace

void declare_transfers(Library& library) {
    library.topic("Spaces");
    const OptionList options{option<bool>("t"), option<Integer>("op"), option<bool>("inside"),
                             option<Integer>("composante"), option<Array<Integer>>("U2Vc")};
    for (const std::string name : {"interpolate", "interplotematrix"}) {
        library.function(name + "(target, source)",
                         "The matrix that maps coefficients in `source` to those of their interpolant in `target`.",
                         between_spaces, options);
        const std::string_view help =
            "The basis functions' values, with a column for each point. With `t=0`, a row for each point.";
        library.function(
            name + "(source, xs, ys)", help,
            [](SpaceValue& source, Coordinates xs, Coordinates ys, const Options& given) {
                return to_points(source, {&xs, &ys}, given);
            },
            options);
        library.function(
            name + "(source, xs, ys, zs)", help,
            [](SpaceValue& source, Coordinates xs, Coordinates ys, Coordinates zs, const Options& given) {
                return to_points(source, {&xs, &ys, &zs}, given);
            },
            options);
    }
    library.function(
        "restrict(part, whole, parents)",
        "For each degree of freedom of `part`, its number in `whole`. `parents` comes from `trunc`'s `new2old=`.",
        restrict_dofs);
}

} // namespace ritz
