// The `Mat` that interpolates from one distributed mesh to another.
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/petsc/petsc_names.hpp"
#include "parallel/distant_interpolation.hpp"
#include "values/fem/function.hpp"

#include <algorithm>

namespace ritz {
namespace {

void require_unknowns(const Numbering& numbering, const Space& space) {
    if (numbering.local_count() != space.dof_count())
        throw Error(fmt::format("a `Mat` has {} local unknowns, but its space has {}", numbering.local_count(),
                                space.dof_count()),
                    "give each mesh the finite element and the `Mat` that it had in `MatCreate`");
}

template <class Scalar>
void interpolate_mat(Session& session, Mat<Scalar>& result, SpaceValue& target, const MatLayout& on_target,
                     SpaceValue& source, const MatLayout& on_source) {
    const NumberingPtr& rows = on_target.rows();
    const NumberingPtr& columns = on_source.columns();
    require_unknowns(*rows, *target.current());
    require_unknowns(*columns, *source.current());
    if (rows->ranks()->size() != columns->ranks()->size()) fail("the two meshes are not on the same ranks");
    std::vector<Triplet<double>> entries =
        interpolation_entries(*rows->ranks(), *target.current(), rows->owned(), *source.current(), columns->numbers());
    std::ranges::stable_sort(entries, {}, &Triplet<double>::row);
    Mat<Scalar> matrix(session, rows, columns);
    matrix.assign([&](Index position, MatrixRow<Scalar>& row) {
        for (const auto& entry : std::ranges::equal_range(entries, rows->owned()[position], {}, &Triplet<double>::row))
            row.add(entry.column, entry.value);
    });
    result.take({});
    result.take(matrix);
}

template <class Scalar>
void declare_for(const PetscNames<Scalar>& names) {
    names.function("interpolateMat(P, VhNew, ANew, Vh, A)",
                   "Sets `P` to the interpolation from the unknowns of `A` to `ANew`'s. `MatInterpolate` calls it.",
                   interpolate_mat<Scalar>);
}

} // namespace

void declare_interpolation_mat(MpiNames& names) {
    declare_for(PetscNames<double>(names));
    declare_for(PetscNames<Complex>(names));
}

} // namespace ritz
