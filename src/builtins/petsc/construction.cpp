// The ways to make a `Mat`, and to give it entries.
#include "algebra/sparse/row_builder.hpp"
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/petsc/petsc_names.hpp"
#include "parallel/derived_numberings.hpp"
#include "parallel/space_numbering.hpp"
#include "values/fem/function.hpp"

namespace ritz {
namespace {

using Intersection = ArrayOf<Array<Integer>>;

CommunicatorPtr ranks_of(Session& session, const Options& options) {
    return options.get("communicator", MpiComm()).ranks(session);
}

/// The first list has the neighbouring ranks, and each of the others the unknowns shared with one of them.
NumberingPtr shared_numbering(const CommunicatorPtr& ranks, Integer count, const Intersection& lists,
                              const Array<double>& weights) {
    if (weights.size() != count) fail("there are {} weights for {} local unknowns", weights.size(), count);
    Numbering::Lists shared(ranks->size());
    for (Integer k = 0; lists.size() > 0 && k < lists[0].size(); ++k) {
        const Integer other = lists[0][k];
        if (other < 0 || other >= ranks->size() || other == ranks->rank())
            fail("rank {} of {} cannot have the neighbour {}", ranks->rank(), ranks->size(), other);
        for (const Integer unknown : lists[k + 1].to_vector()) {
            check_index(unknown, count);
            shared[other].push_back(static_cast<Index>(unknown));
        }
    }
    return std::make_shared<const Numbering>(number_shared(ranks, shared, weights.to_vector()));
}

NumberingPtr restricted_numbering(const Numbering& whole, const SparseMatrix<double>& restriction) {
    if (restriction.row_count() > 0 && restriction.column_count() != whole.local_count())
        fail("`restriction=` has {} columns, but the `Mat` has {} local unknowns", restriction.column_count(),
             whole.local_count());
    std::vector<Index> sources;
    for (Index row = 0; row < restriction.row_count(); ++row) {
        for_each_in_row(restriction, row, [&](Index column, double value) {
            if (value != 0) sources.push_back(value == 1 ? column : no_index);
        });
        if (std::ssize(sources) != row + 1 || sources.back() == no_index)
            fail("each row of `restriction=` must hold a single 1, and row {} does not", row);
    }
    return std::make_shared<const Numbering>(restrict_numbering(whole, sources));
}

template <class Scalar>
Mat<Scalar> make_mat(Session& session, NumberingPtr rows, NumberingPtr columns, const Options& options,
                     const Matrix<Scalar>* local = nullptr) {
    Mat<Scalar> matrix(session, std::move(rows), std::move(columns));
    if (const auto size = options.find<Integer>("bs")) matrix.set_block_size(static_cast<int>(*size));
    if (local != nullptr) matrix.assign(*local->gather());
    return matrix;
}

/// Each rank's rows and columns are its own.
template <class Scalar>
Mat<Scalar> with_sizes(Session& session, Integer row_count, Integer column_count, const Options& options,
                       const Matrix<Scalar>* local = nullptr) {
    const CommunicatorPtr ranks = ranks_of(session, options);
    const NumberingPtr rows = plain_numbering(ranks, row_count);
    const NumberingPtr columns = plain_numbering(ranks, column_count);
    return make_mat(session, rows, rows->starts() == columns->starts() ? rows : columns, options, local);
}

template <class Scalar>
Mat<Scalar> with_neighbours(Session& session, Integer count, const Intersection& lists, const Array<double>& weights,
                            const Options& options, const Matrix<Scalar>* local = nullptr) {
    const NumberingPtr numbering = shared_numbering(ranks_of(session, options), count, lists, weights);
    return make_mat(session, numbering, numbering, options, local);
}

/// `parts[k]` couples this rank's rows to those of the rank `columns[k]`.
template <class Scalar>
Mat<Scalar> from_couplings(Session& session, ArrayOf<Matrix<Scalar>> parts, const Options& options) {
    const auto others = options.find<Array<Integer>>("columns");
    if (!others || others->size() != parts.size())
        fail("`columns=` must name a rank for each of the {} matrices", parts.size());
    const Integer count = parts.size() > 0 ? parts[0].row_count() : 0;
    Mat<Scalar> matrix = with_sizes<Scalar>(session, count, count, options);
    const std::vector<Index>& starts = matrix.columns()->starts();
    for (Integer k = 0; k < parts.size(); ++k) {
        const Integer other = (*others)[k];
        if (other < 0 || other >= matrix.ranks().size()) fail("`columns=` names rank {}, and there is none", other);
        if (parts[k].row_count() != count || parts[k].column_count() > starts[other + 1] - starts[other])
            fail("matrix {} is {} x {}, but this rank has {} rows and rank {} has {}", k, parts[k].row_count(),
                 parts[k].column_count(), count, other, starts[other + 1] - starts[other]);
    }
    matrix.assign([&](Index row, MatrixRow<Scalar>& entries) {
        for (Integer k = 0; k < parts.size(); ++k)
            for_each_in_row(*parts[k].gather(), row,
                            [&](Index column, Scalar value) { entries.add(starts[(*others)[k]] + column, value); });
    });
    return matrix;
}

template <class Scalar>
Mat<Scalar> from_function(Session& session, const MatLayout& rows, const MatLayout& columns,
                          VectorFunction<Scalar> product, const Options& options) {
    const auto adjoint = options.find<VectorFunction<Scalar>>("transpose");
    return {session, rows.rows(), columns.columns(), map_of(product), adjoint ? map_of(*adjoint) : nullptr};
}

template <class Scalar>
void number_unknowns(Session& session, const MeshValue& mesh, Mat<Scalar>& matrix, SpaceValue& fespace) {
    const auto subdomain = find_subdomain(session, mesh);
    if (!subdomain) throw Error("this mesh is not distributed", "call `DmeshCreate(Th)` first");
    if (&fespace.current()->mesh() != &*mesh) fail("this `fespace` is not on that mesh");
    const auto numbering = std::make_shared<const Numbering>(number_space(*subdomain, *fespace.current()));
    matrix.take({});
    matrix.take({session, numbering, numbering});
}

/// Also as `constructor(A, ...)`, for a Mat that is declared already.
template <class Scalar, class... Parameters>
void declare_maker(const PetscNames<Scalar>& names, const std::string& parameters, std::string_view help,
                   Mat<Scalar> (*make)(Session&, Parameters...), OptionList options = {}) {
    options.insert(options.end(), {option<Integer>("bs"), option<bool>("clean"), option<bool>("symmetric")});
    names.constructor("(" + parameters + ")", help, make, options);
    names.function(
        "constructor(target, " + parameters + ")", "Gives `target` what a declaration with the other arguments would.",
        [make](Session& session, Mat<Scalar>& target, Parameters... arguments) {
            target.take(make(session, arguments...));
        },
        options);
}

template <class Scalar>
void declare_from_others(const PetscNames<Scalar>& names) {
    using Local = Matrix<Scalar>;
    declare_maker(names, "A", "A matrix with the unknowns of `A`, or those that `restriction=` picks, and no entries.",
                  +[](Session& session, const MatLayout& other, const Options& options) {
                      const auto restriction = options.find<Matrix<double>>("restriction");
                      if (!restriction) return make_mat<Scalar>(session, other.rows(), other.columns(), options);
                      const NumberingPtr numbering = restricted_numbering(*other.rows(), *restriction->gather());
                      return make_mat<Scalar>(session, numbering, numbering, options);
                  },
                  {option<Matrix<double>>("restriction")});
    declare_maker(
        names, "A, local", "The same, with the entries of each rank's local matrix.",
        +[](Session& session, const MatLayout& other, const Local& local, const Options& options) {
            return make_mat(session, other.rows(), other.columns(), options, &local);
        });
    names.constructor("(A, B)", "A matrix with the rows of `A` and the columns of `B`, and no entries.",
                      [](Session& session, const MatLayout& rows, const MatLayout& columns) {
                          return Mat<Scalar>(session, rows.rows(), columns.columns());
                      });
    declare_maker(
        names, "A, B, local", "The same, with the entries of each rank's local matrix.",
        +[](Session& session, const MatLayout& rows, const MatLayout& columns, const Local& local,
            const Options& options) { return make_mat(session, rows.rows(), columns.columns(), options, &local); });
    const OptionList transposed{option<VectorFunction<Scalar>>("transpose")};
    names.constructor(
        "(A, product)", "A matrix without entries, whose product with one of PETSc's vectors is a function.",
        [](Session& session, const MatLayout& other, VectorFunction<Scalar> product, const Options& options) {
            return from_function<Scalar>(session, other, other, std::move(product), options);
        },
        transposed);
    names.constructor("(A, B, product)", "The same, with the rows of `A` and the columns of `B`.",
                      from_function<Scalar>, transposed);
}

template <class Scalar>
void declare_from_sizes(const PetscNames<Scalar>& names) {
    using Local = Matrix<Scalar>;
    const OptionList ranks{option<MpiComm>("communicator")};
    declare_maker(
        names, "n", "A square matrix of which this rank has `n` rows, and no entries.",
        +[](Session& session, Integer count, const Options& options) {
            return with_sizes<Scalar>(session, count, count, options);
        },
        ranks);
    names.constructor(
        "(n, m)", "The same, with `m` of the columns.",
        [](Session& session, Integer rows, Integer columns, const Options& options) {
            return with_sizes<Scalar>(session, rows, columns, options);
        },
        ranks);
    declare_maker(
        names, "local", "The ranks' matrices, one after the other along the diagonal.",
        +[](Session& session, const Local& local, const Options& options) {
            return with_sizes(session, local.row_count(), local.column_count(), options, &local);
        },
        ranks);
    names.constructor("(parts)", "This rank's rows: `parts[k]` multiplies the unknowns of the rank `columns[k]`.",
                      from_couplings<Scalar>, {option<Array<Integer>>("columns"), ranks.front()});
    declare_maker(
        names, "n, intersection, D",
        "A matrix on `n` local unknowns, shared as macro_ddm.idp's `build` tells, and with no entries.",
        +[](Session& session, Integer count, Intersection lists, const Array<double>& weights, const Options& options) {
            return with_neighbours<Scalar>(session, count, lists, weights, options);
        },
        ranks);
    declare_maker(
        names, "local, intersection, D", "The same, with the entries of each rank's local matrix.",
        +[](Session& session, const Local& local, Intersection lists, const Array<double>& weights,
            const Options& options) {
            return with_neighbours(session, local.row_count(), lists, weights, options, &local);
        },
        ranks);
}

template <class Scalar>
void declare_for(const PetscNames<Scalar>& names) {
    using M = Mat<Scalar>;
    names.library.template type<M>("A matrix whose rows are spread over the ranks.");
    names.function("distributeMat(Th, A, Vh)", "Gives `A` the unknowns of a space. `MatCreate` calls it.",
                   number_unknowns<Scalar>);
    declare_from_others(names);
    declare_from_sizes(names);
    const std::string_view taking = "Takes the rows that each rank owns from its local matrix.";
    names.function("=(A, local)", taking,
                   [](M& matrix, const Matrix<Scalar>& local) { matrix.assign(*local.gather()); });
    for (const char* heading : {"ChangeOperator(A, local)", "changeOperator(A, local)"})
        names.function(
            heading, taking,
            [](M& matrix, const Matrix<Scalar>& local, const Options& /*options*/) { matrix.assign(*local.gather()); },
            {option<M>("parent")});
    names.function("=(A, B)", "Copies the distribution and the entries.",
                   [](M& matrix, const M& other) { matrix.take(other); });
    names.function("MatDestroy(A)", "Frees the entries, the factors and the distribution.",
                   [](M& matrix) { matrix.take({}); });
}

} // namespace

void declare_mat_construction(MpiNames& names) {
    declare_for(PetscNames<double>(names));
    declare_for(PetscNames<Complex>(names));
}

} // namespace ritz
