// `set` for a `Mat`, and what its last solve tells.
#include "algebra/sparse/sparse_operations.hpp"
#include "builtins/petsc/petsc_names.hpp"
#include "parallel/job.hpp"
#include "values/fem/function.hpp"
#include "values/petsc/mat_settings.hpp"

namespace ritz {
namespace {

/// Restricted Schwarz: each rank solves with `local` on all of its unknowns, and keeps those that it owns.
template <class Scalar>
VectorMap<Scalar> schwarz_on(Session& session, const NumberingPtr& numbering, const Matrix<Scalar>& local,
                             const std::string& prefix) {
    const NumberingPtr alone = plain_numbering(session.job->self(), numbering->local_count());
    const auto subdomain = std::make_shared<Mat<Scalar>>(session, alone, alone);
    subdomain->assign(*local.gather());
    KrylovSettings<Scalar>& settings = subdomain->change_settings().krylov;
    settings.prefix = prefix + "sub_";
    settings.options = options_so_far(session);
    settings.options.insert(settings.options.begin(),
                            fmt::format("-{0}ksp_type preonly -{0}pc_type lu", settings.prefix));
    return [&session, numbering, subdomain](std::span<const Scalar> x, std::span<Scalar> y) {
        std::vector<Scalar> right_side = numbering->to_local(x);
        numbering->copy_from_owners(right_side);
        std::ranges::copy(numbering->to_owned<Scalar>(subdomain->solve(session, right_side, {}, Orientation::plain)),
                          y.begin());
    };
}

/// Column k is the residual on the listed unknowns, once the others follow the k-th of them.
template <class Scalar>
void store_complement(Session& session, Mat<Scalar>& matrix, const Array<double>& list,
                      DenseMatrix<Scalar>& complement) {
    if (matrix.ranks().size() > 1) fail("`schurComplement=` is for a `Mat` on one rank");
    require_owned(*matrix.rows(), list.size());
    std::vector<Index> listed;
    for (Index row = 0; row < list.size(); ++row)
        if (list[row] != 0) listed.push_back(row);
    std::ranges::stable_sort(listed, {}, [&](Index row) { return list[row]; });
    Mat<Scalar> inner = Mat<Scalar>::holding(session, matrix.rows(), matrix.columns(), matrix.entries());
    inner.change_settings().krylov.last_options = "-ksp_type preonly -pc_type lu";
    inner.edit_rows([&](Index row, MatrixRow<Scalar>& entries) {
        if (list[row] != 0) entries = {{row}, {1}};
    });
    DenseMatrix<Scalar> result(std::ssize(listed), std::ssize(listed));
    for (Integer column = 0; column < std::ssize(listed); ++column) {
        std::vector<Scalar> unit(list.size());
        unit[listed[column]] = 1;
        const std::vector<Scalar> residual =
            matrix.multiply(session, inner.solve(session, unit, {}, Orientation::plain), Orientation::plain);
        for (Integer row = 0; row < std::ssize(listed); ++row) result(row, column) = residual[listed[row]];
    }
    complement.assign(result);
}

template <class Scalar>
void read_geometry(const Options& options, KrylovSettings<Scalar>& krylov) {
    if (const auto gradient = options.find<Mat<Scalar>>("gradient")) krylov.gradient = gradient->filled();
    const auto points = options.find<DenseMatrix<double>>("coordinates");
    if (!points) return;
    if (points->row_count() < 1 || points->row_count() > 3)
        fail("`coordinates=` has a row for each of 1 to 3 axes, and not {}", points->row_count());
    krylov.dimension = static_cast<int>(points->row_count());
    krylov.coordinates = points->entries().to_vector();
}

template <class Scalar>
void set(Session& session, Mat<Scalar>& matrix, const Options& options) {
    if (const auto size = options.find<Integer>("bs")) matrix.set_block_size(static_cast<int>(*size));
    MatSettings<Scalar>& settings = matrix.change_settings();
    settings.krylov.options = options_so_far(session, options.get<std::string>("sparams", ""));
    if (const auto parent = options.find<Mat<Scalar>>("parent")) {
        const std::optional<std::string> prefix = prefix_of_block(*parent, matrix);
        if (!prefix) fail("this `Mat` is no block on the diagonal of `parent=`, or no field of it");
        settings.krylov.prefix = *prefix;
        settings.serves_parent = true;
        parent->change_settings().krylov.options = settings.krylov.options;
    }
    read_preconditioner(session, matrix, options, settings);
    read_geometry(options, settings.krylov);
    if (const auto local = options.find<Matrix<Scalar>>("O"))
        settings.krylov.preconditioner = schwarz_on(session, matrix.rows(), *local, settings.krylov.prefix);
    if (const auto complement = options.find<DenseMatrix<Scalar>>("schurComplement")) {
        const auto list = options.find<Array<double>>("schurList");
        if (!list) fail("`schurComplement=` needs `schurList=`, a `real[int]`");
        store_complement(session, matrix, *list, *complement);
    }
}

/// `levels` has all of them from the finest, or the finest alone.
template <class Scalar>
void set_multigrid(Session& session, const ArrayOf<Mat<Scalar>>& levels,
                   const std::vector<DistributedPtr<Scalar>>& prolongations, const Options& options) {
    const Integer count = std::ssize(prolongations) + 1;
    if (levels.size() != 1 && levels.size() != count)
        fail("{} levels need {} prolongations, not {}", levels.size(), levels.size() - 1, count - 1);
    set(session, levels[0], options);
    std::vector<GridLevel<Scalar>> grids(count);
    for (Integer level = 1; level < count; ++level) {
        grids[level - 1].prolongation = prolongations[level - 1];
        if (levels.size() > 1) grids[level].matrix = levels[level].filled();
    }
    levels[0].change_settings().krylov.levels = std::move(grids);
}

template <class Scalar>
void set_by_transfers(Session& session, ArrayOf<Mat<Scalar>> levels, ArrayOf<Mat<Scalar>> transfers,
                      const Options& options) {
    std::vector<DistributedPtr<Scalar>> prolongations;
    for (Integer level = 0; level < transfers.size(); ++level) prolongations.push_back(transfers[level].filled());
    set_multigrid(session, levels, prolongations, options);
}

template <class Scalar>
void set_by_local_transfers(Session& session, ArrayOf<Mat<Scalar>> levels, ArrayOf<Matrix<double>> transfers,
                            const Options& options) {
    std::vector<DistributedPtr<Scalar>> prolongations;
    for (Integer level = 0; level < transfers.size(); ++level) {
        const SparseMatrix<double>& local = *transfers[level].gather();
        Mat<Scalar> transfer(session, levels[level].rows(), levels[level + 1].rows());
        transfer.assign(SparseMatrix<Scalar>{local.pattern, {local.values.begin(), local.values.end()}});
        prolongations.push_back(transfer.filled());
    }
    set_multigrid(session, levels, prolongations, options);
}

/// `height` counts from the coarsest level, as in PETSc.
template <class Scalar>
void set_level(Session& session, ArrayOf<Mat<Scalar>> levels, Integer height, const Options& options) {
    KrylovSettings<Scalar>& settings = levels[0].change_settings().krylov;
    if (settings.levels.empty())
        throw Error("these matrices are not the levels of a multigrid yet", "call `set(A, P)` first");
    check_index(height, std::ssize(settings.levels));
    settings.options = options_so_far(session, options.get<std::string>("sparams", ""));
    const Integer level = std::ssize(settings.levels) - 1 - height;
    if (const auto local = options.find<Matrix<Scalar>>("O"))
        settings.levels[level].preconditioner = schwarz_on(
            session, levels[level].rows(), *local, settings.prefix + (height == 0 ? "mg_coarse_" : "mg_levels_"));
}

template <class Scalar>
void keep_residuals(Mat<Scalar>& matrix, std::shared_ptr<Array<double>> history) {
    matrix.on_solve = [history = std::move(history)](const PetscOutcome& outcome) {
        const Integer count = std::ssize(outcome.residuals);
        if (history->size() < count && !history->is_view()) history->resize(count);
        for (Integer i = 0; i < history->size(); ++i) (*history)[i] = i < count ? outcome.residuals[i] : 0;
    };
}

template <class Scalar>
void declare_for(const PetscNames<Scalar>& names) {
    using M = Mat<Scalar>;
    OptionList options = preconditioner_options<Scalar>();
    options.insert(options.end(),
                   {option<FunctionArray<Scalar>>("nearnullspace"), option<ArrayOf<Array<Scalar>>>("nearnullspace"),
                    option<Integer>("bs"), option<M>("parent"), option<bool>("setup"), option<Matrix<Scalar>>("O"),
                    option<DenseMatrix<Scalar>>("schurComplement"), option<DenseMatrix<double>>("coordinates"),
                    option<M>("gradient")});
    names.function("set(A)", "Chooses PETSc's solver, by its own options in `sparams=`.", set<Scalar>, options);
    const std::string_view multigrid =
        "Gives `A[0]` the levels for `-pc_type mg`: `P[k]` goes from level k + 1 to level k.";
    names.function("set(A, P)", multigrid, set_by_transfers<Scalar>, options);
    names.function("set(A, P)", multigrid, set_by_local_transfers<Scalar>, options);
    names.function("set(A, level)", "Adds options for a level, counted from the coarsest.", set_level<Scalar>,
                   {option<std::string>("sparams"), option<Matrix<Scalar>>("O")});
    names.function("KSPGetIterationNumber(A)", "The iterations of the last solve.",
                   [](M& matrix) { return matrix.current()->last_solve().iterations; });
    names.function("KSPGetConvergedReason(A)", "PETSc's code for why the last solve stopped; negative for a failure.",
                   [](M& matrix) -> Integer { return matrix.current()->last_solve().code; });
    names.function("KSPSetResidualHistory(A, residuals)",
                   "Has each solve that follows leave the norms of its residuals in an array.", keep_residuals<Scalar>);
}

} // namespace

void declare_mat_solvers(MpiNames& names) {
    declare_for(PetscNames<double>(names));
    declare_for(PetscNames<Complex>(names));
}

} // namespace ritz
