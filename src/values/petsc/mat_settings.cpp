#include "values/petsc/mat_settings.hpp"

#include "values/petsc/mat_blocks.hpp"

namespace ritz {
namespace {

struct PetscOptionHistory : Service {
    std::vector<std::string> texts;
};

template <class Scalar>
using Splits = std::vector<FieldSplit<Scalar>>;

std::string prefix_of_field(const std::string& prefix, const std::string& name) {
    return prefix + "fieldsplit_" + name + "_";
}

template <class Scalar>
Splits<Scalar> splits_by_blocks(const Mat<Scalar>& matrix, const std::vector<std::string>& names) {
    if (matrix.blocks().empty()) return {};
    std::vector<int> fields;
    for (int field = 0; const NumberingPtr& line : number_lines(matrix.blocks(), Orientation::plain))
        fields.insert(fields.end(), line->owned_count(), field++);
    return split_by_fields<Scalar>(matrix.ranks(), fields, names);
}

template <class Scalar>
Splits<Scalar> outer_splits(const Mat<Scalar>& matrix, const FieldChoice<Scalar>& choice) {
    return choice.fields ? split_by_fields<Scalar>(matrix.ranks(), *choice.fields, choice.names)
                         : splits_by_blocks(matrix, choice.names);
}

/// For each field, the block on the diagonal that has the same rows, or null.
template <class Scalar>
std::vector<MatPtr<Scalar>> blocks_of_fields(const Mat<Scalar>& matrix, const Splits<Scalar>& splits) {
    std::vector<MatPtr<Scalar>> found(splits.size());
    const Splits<Scalar> lines = splits_by_blocks(matrix, {});
    for (std::size_t line = 0; line < lines.size() && line < matrix.blocks().front().size(); ++line)
        for (std::size_t field = 0; field < splits.size(); ++field) {
            const MatBlock<Scalar>& block = matrix.blocks()[line][line];
            const bool is_same = matrix.ranks().combined(splits[field].rows == lines[line].rows, Combination::all) != 0;
            if (is_same && block.orientation == Orientation::plain) found[field] = block.matrix;
        }
    return found;
}

template <class Scalar>
void approximate_last_field(Splits<Scalar>& splits, const FieldChoice<Scalar>& choice,
                            const std::vector<std::string>& options, const std::string& prefix) {
    if (!choice.complement) return;
    if (splits.empty()) fail("a Schur complement's preconditioner needs `fields=`");
    FieldSplit<Scalar>& last = splits.back();
    Mat<Scalar>& complement = *choice.complement;
    if (complement.ranks().combined(complement.rows()->owned_count() == std::ssize(last.rows), Combination::all) == 0)
        fail("the Schur complement's preconditioner has {} rows on this rank, and the last field has {}",
             complement.rows()->owned_count(), last.rows.size());
    KrylovSettings<Scalar>& settings = complement.change_settings().krylov;
    settings.options = options;
    settings.prefix = prefix_of_field(prefix, last.name);
    last.matrix = complement.filled();
    last.is_approximation = true;
}

} // namespace

std::vector<std::string> options_so_far(Session& session, const std::string& latest) {
    std::vector<std::string>& history = session.service<PetscOptionHistory>().texts;
    std::erase(history, latest);
    if (!latest.empty()) history.push_back(latest);
    return history;
}

template <class Scalar>
KrylovSettings<Scalar> krylov_settings(const Mat<Scalar>& matrix, const MatSettings<Scalar>& settings,
                                       bool is_transformed) {
    KrylovSettings<Scalar> krylov = settings.krylov;
    const std::string prefix = krylov.prefix + (is_transformed ? "st_" : "");
    Splits<Scalar>& splits = krylov.splits = outer_splits(matrix, settings.split);
    for (std::size_t field = 0; const MatPtr<Scalar>& block : blocks_of_fields(matrix, splits)) {
        FieldSplit<Scalar>& split = splits[field++];
        if (!block || !block->settings() || is_transformed) continue;
        if (block->settings()->serves_parent || block->settings()->krylov.prefix == prefix_of_field(prefix, split.name))
            split.matrix = block->current();
    }
    approximate_last_field(splits, settings.split, krylov.options, prefix);
    for (const auto& [field, choice] : settings.inner_splits) {
        if (field >= splits.size())
            fail("`fieldsplit={}` names no field: they run from 0 to {}", field, std::ssize(splits) - 1);
        if (!choice.fields) fail("`fieldsplit=` needs `fields=`");
        FieldSplit<Scalar>& split = splits[field];
        std::vector<int> fields;
        for (const Index row : split.rows) fields.push_back((*choice.fields)[row]);
        split.parts = split_by_fields<Scalar>(matrix.ranks(), fields, choice.names);
        approximate_last_field(split.parts, choice, krylov.options, prefix_of_field(prefix, split.name));
    }
    return krylov;
}

template <class Scalar>
std::optional<std::string> prefix_of_block(const Mat<Scalar>& parent, const Mat<Scalar>& block) {
    const MatSettings<Scalar> settings = parent.settings().value_or(MatSettings<Scalar>{});
    const Splits<Scalar> splits = outer_splits(parent, settings.split);
    const std::vector<MatPtr<Scalar>> blocks = blocks_of_fields(parent, splits);
    for (std::size_t field = 0; field < blocks.size(); ++field)
        if (blocks[field].get() == &block) return prefix_of_field(settings.krylov.prefix, splits[field].name);
    return {};
}

template KrylovSettings<double> krylov_settings(const Mat<double>&, const MatSettings<double>&, bool);
template std::optional<std::string> prefix_of_block(const Mat<double>&, const Mat<double>&);
template KrylovSettings<Complex> krylov_settings(const Mat<Complex>&, const MatSettings<Complex>&, bool);
template std::optional<std::string> prefix_of_block(const Mat<Complex>&, const Mat<Complex>&);

} // namespace ritz
