// Between a rank's local arrays and PETSc's vectors.
#include "builtins/petsc/petsc_names.hpp"

namespace ritz {
namespace {

template <class Scalar>
using Parts = std::vector<std::pair<NumberingPtr, std::shared_ptr<Array<Scalar>>>>;

template <class Scalar>
void change_numbering(const Parts<Scalar>& parts, Array<Scalar>& owned, const Options& options) {
    if (!options.get("inverse", false)) {
        std::vector<Scalar> all;
        for (const auto& [numbering, local] : parts)
            std::ranges::copy(numbering->template to_owned<Scalar>(local->contiguous().span()),
                              std::back_inserter(all));
        return store(owned, std::move(all));
    }
    Integer size = 0;
    for (const auto& part : parts) size += part.first->owned_count();
    if (size != owned.size())
        fail("this array has {} entries, but PETSc's vector has {} on this rank", owned.size(), size);
    const std::vector<Scalar> all = owned.to_vector();
    for (std::span rest(all); const auto& [numbering, local] : parts) {
        std::vector<Scalar> entries = numbering->template to_local<Scalar>(rest.first(numbering->owned_count()));
        rest = rest.subspan(numbering->owned_count());
        if (options.get("exchange", false)) numbering->copy_from_owners(entries);
        store(*local, std::move(entries));
    }
}

template <class Scalar>
void change_one(const MatLayout& matrix, std::shared_ptr<Array<Scalar>> local, Array<Scalar>& owned,
                const Options& options) {
    change_numbering<Scalar>({{matrix.rows(), std::move(local)}}, owned, options);
}

template <class Scalar>
void change_several(PointExpressions<MatLayout> matrices, PointExpressions<Array<Scalar>> locals, Array<Scalar>& owned,
                    const Options& options) {
    if (matrices.nodes.size() != locals.nodes.size())
        fail("there are {} matrices, and {} arrays", matrices.nodes.size(), locals.nodes.size());
    Parts<Scalar> parts;
    for (std::size_t i = 0; i < locals.nodes.size(); ++i)
        parts.emplace_back(value_of<MatLayout>(*matrices.nodes[i])->rows(), value_of<Array<Scalar>>(*locals.nodes[i]));
    change_numbering(parts, owned, options);
}

/// Neither array may be taken for a complex copy of itself.
void change_mixed(const MatLayout& matrix, const Array<double>& local, Array<Complex>& owned, const Options& options) {
    if (options.get("inverse", false))
        throw Error("a `real[int]` cannot receive a complex vector", "give it the real part, `x.re`");
    const std::vector<double> entries = matrix.rows()->to_owned<double>(local.contiguous().span());
    store<Complex>(owned, {entries.begin(), entries.end()});
}

template <class Scalar>
void exchange(const MatLayout& matrix, Array<Scalar>& local, const Options& options) {
    std::vector<Scalar> entries = local.to_vector();
    if (options.get("scaled", false))
        matrix.rows()->copy_from_owners(entries);
    else
        matrix.rows()->sum_copies(entries);
    store(local, std::move(entries));
}

template <class Scalar>
Scalar scalar_product(const MatLayout& matrix, const Array<Scalar>& a, const Array<Scalar>& b) {
    const std::vector<Scalar> first = matrix.rows()->to_owned<Scalar>(a.contiguous().span());
    const std::vector<Scalar> second = matrix.rows()->to_owned<Scalar>(b.contiguous().span());
    Scalar sum = 0;
    for (std::size_t i = 0; i < first.size(); ++i) sum += conjugate(first[i]) * second[i];
    matrix.ranks().sum(std::span(&sum, 1));
    return sum;
}

template <class Scalar>
void declare_for(MpiNames& names) {
    const OptionList directions{option<bool>("inverse"), option<bool>("exchange")};
    for (const std::string name : {"ChangeNumbering", "changeNumbering"}) {
        const std::string_view help =
            "Copies a local array to PETSc's or, if `inverse=`, back; `exchange=` fills the overlap.";
        writing_to(2, names.function(name + "(A, local, owned)", help, change_one<Scalar>, directions));
        if (is_complex<Scalar>) names.function(name + "(A, local, owned)", help, change_mixed, directions);
        writing_to(2, names.function(name + "(matrices, locals, owned)",
                                     "The same for a vector of blocks, from two lists.", change_several<Scalar>,
                                     directions));
    }
    names.function("()(A, u, v)", "The scalar product `u'*v` of two local arrays, over all ranks.",
                   scalar_product<Scalar>);
    names.function("exchange(A, u)", "Gives each copy of an entry the sum of all or, if `scaled=`, its owner's value.",
                   exchange<Scalar>, {option<bool>("scaled")});
}

} // namespace

void declare_petsc_vectors(MpiNames& names) {
    names.function(".n(A)", "The number of rows that this rank owns.",
                   [](const MatLayout& matrix) -> Integer { return matrix.rows()->owned_count(); });
    names.function(".m(A)", "The number of columns that this rank owns.",
                   [](const MatLayout& matrix) -> Integer { return matrix.columns()->owned_count(); });
    names.function(".range(A)", "PETSc's number of this rank's first row, and that of the next rank's.",
                   [](const MatLayout& matrix) {
                       const Numbering& rows = *matrix.rows();
                       return Array<Integer>(std::vector<Integer>{rows.first(), rows.first() + rows.owned_count()});
                   });
    names.function(
        ".D(A)", "1 for the local unknowns that this rank owns, and 0 for the others.", [](const MatLayout& matrix) {
            return Array<double>(matrix.rows()->to_local<double>(std::vector<double>(matrix.rows()->owned_count(), 1)));
        });
    for (const char* heading : {"GlobalNumbering(A, numbers)", "globalNumbering(A, numbers)"})
        names.function(heading, "PETSc's number of each local unknown.",
                       [](const MatLayout& matrix, Array<Integer>& numbers) {
                           const std::vector<Index>& all = matrix.rows()->numbers();
                           store<Integer>(numbers, {all.begin(), all.end()});
                       });
    declare_for<double>(names);
    declare_for<Complex>(names);
}

} // namespace ritz
