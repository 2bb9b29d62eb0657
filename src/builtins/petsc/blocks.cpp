// A `Mat` of blocks: `[[A, B], [B', 0]]`, and `Mat[int,int]`.
#include "builtins/petsc/petsc_names.hpp"
#include "compile/compiler.hpp"
#include "values/arrays/lazy_arrays.hpp"

namespace ritz {
namespace {

template <class Scalar>
Mat<Scalar> flattened(Session& session, Mat<Scalar>& matrix) {
    return Mat<Scalar>::holding(session, matrix.rows(), matrix.columns(), matrix.entries());
}

/// One column, which the first rank owns.
template <class Scalar>
MatPtr<Scalar> column_of(Session& session, const CommunicatorPtr& ranks, const Array<Scalar>& array) {
    const auto column = std::make_shared<Mat<Scalar>>(session, plain_numbering(ranks, array.size()),
                                                      plain_numbering(ranks, ranks->rank() == 0 ? 1 : 0));
    column->assign([&](Index row, MatrixRow<Scalar>& entries) { entries.add(0, array[row]); });
    return column;
}

template <class Scalar>
class BlockList {
public:
    BlockList(Compiler& compiler, const Node& list) : width_(list.operands.front()->operands.size()) {
        for (const NodePtr& line : list.operands) {
            if (line->operands.size() != width_)
                compile_error(line->location, fmt::format("this row has {} items, and the first has {}",
                                                          line->operands.size(), width_));
            for (const NodePtr& item : line->operands) items_.push_back(classify(compiler, item));
        }
    }

    static bool is_matrix(const Node& item) {
        return item.type == &type_of<Mat<Scalar>>() || item.type == &type_of<MatOperator<Scalar>>();
    }

    /// If `target` is among the blocks, they get what it holds now.
    MatBlocks<Scalar> evaluate(Session& session, const Mat<Scalar>& target) const {
        MatBlocks<Scalar> blocks(items_.size() / width_, std::vector<MatBlock<Scalar>>(width_));
        CommunicatorPtr ranks;
        for (std::size_t i = 0; i < items_.size(); ++i) {
            if (items_[i]->type != &type_of<MatOperator<Scalar>>()) continue;
            auto [matrix, orientation, inverse] = *value_of<MatOperator<Scalar>>(*items_[i]);
            if (inverse) fail("the inverse of a `Mat` cannot be a block");
            if (matrix->contains(target)) matrix = std::make_shared<Mat<Scalar>>(flattened(session, *matrix));
            ranks = matrix->rows()->ranks();
            blocks[i / width_][i % width_] = {matrix, orientation};
        }
        for (std::size_t i = 0; i < items_.size(); ++i) {
            const Node& item = *items_[i];
            MatBlock<Scalar>& block = blocks[i / width_][i % width_];
            if (item.type == &type_of<Scalar>()) {
                // The first rank owns the corner of a bordered matrix.
                Bytes value = to_bytes<Scalar>(std::vector{value_of<Scalar>(item)});
                ranks->broadcast(value, 0);
                block.diagonal = from_bytes<Scalar>(value).front();
            } else if (item.type == &type_of<Array<Scalar>>()) {
                block = {column_of(session, ranks, *value_of<Array<Scalar>>(item)), Orientation::plain, 0, true};
            } else if (item.type == &type_of<TransposedArray<Scalar>>()) {
                block = {column_of(session, ranks, *value_of<TransposedArray<Scalar>>(item)->column),
                         Orientation::adjoint, 0, true};
            }
        }
        return blocks;
    }

private:
    static NodePtr classify(Compiler& compiler, const NodePtr& item) {
        if (item->type == &type_of<TransposedArray<Scalar>>()) return item;
        for (const Type* type : {&type_of<MatOperator<Scalar>>(), &type_of<Scalar>(), &type_of<Array<Scalar>>()})
            if (compiler.conversion_cost(*item, *type)) return compiler.convert(item, *type);
        compile_error(item->location,
                      fmt::format("{} has the type `{}`, and cannot be a block of a `{}`",
                                  compiler.quote(item->location), item->type->name, Mat<Scalar>::script_name()),
                      "a block is a `Mat` or one of PETSc's vectors, perhaps transposed, or a number");
    }

    std::size_t width_;
    std::vector<NodePtr> items_;
};

/// Null for a list without a Mat, which is a local matrix.
template <class Scalar>
NodePtr assign_list(const Call& call) {
    const std::vector<NodePtr>& lines = call.arguments[1]->operands;
    const auto has_matrix = [](const NodePtr& line) {
        return std::ranges::any_of(line->operands,
                                   [](const NodePtr& item) { return BlockList<Scalar>::is_matrix(*item); });
    };
    if (!std::ranges::all_of(lines, [](const NodePtr& line) { return is_list(*line); }) ||
        std::ranges::none_of(lines, has_matrix))
        return nullptr;
    return make_action(type_of<void>(), call.location, call.arguments,
                       [&session = call.session, target = call.arguments[0],
                        list = BlockList<Scalar>(call.compiler, *call.arguments[1])] {
                           const MatPtr<Scalar> matrix = value_of<Mat<Scalar>>(*target);
                           matrix->take({session, list.evaluate(session, *matrix)});
                           return Value();
                       });
}

/// `Mat[int,int]`
template <class Scalar>
struct MatTable {
    static std::string script_name() { return Mat<Scalar>::script_name() + "[int,int]"; }

    MatTable() = default;
    MatTable(Integer row_count, Integer column_count) {
        constexpr Integer most_lines = 1000;
        if (std::min(row_count, column_count) < 1 || std::max(row_count, column_count) > most_lines)
            fail("a table of `Mat` has from 1 to {} rows and columns, not {} and {}", most_lines, row_count,
                 column_count);
        items.assign(row_count, std::vector<MatPtr<Scalar>>(column_count));
        for (auto& line : items) std::ranges::generate(line, [] { return std::make_shared<Mat<Scalar>>(); });
    }

    Integer column_count() const { return items.empty() ? 0 : std::ssize(items.front()); }
    MatPtr<Scalar> at(Integer row, Integer column) const {
        check_index(row, std::ssize(items));
        check_index(column, column_count());
        return items[row][column];
    }
    /// An item that was never given a distribution is zero.
    MatBlocks<Scalar> blocks() const {
        MatBlocks<Scalar> all(items.size());
        for (std::size_t row = 0; row < items.size(); ++row)
            for (const MatPtr<Scalar>& item : items[row]) all[row].push_back({item->is_distributed() ? item : nullptr});
        return all;
    }

    std::vector<std::vector<MatPtr<Scalar>>> items;
};

template <class Scalar>
void declare_for(const PetscNames<Scalar>& names) {
    using M = Mat<Scalar>;
    using Table = MatTable<Scalar>;
    names.library.form("=(A, blocks)", "Joins blocks, as `[[A, B], [B', 0]]`. It follows their later changes.",
                       {{&type_of<M>()}, {&type_of<List>()}}, assign_list<Scalar>);
    names.function("MatConvert(A, B)", "Makes `B` one plain matrix, with the entries of the blocks of `A`.",
                   [](Session& session, M& blocks, M& plain) { plain.take(flattened(session, blocks)); });

    names.library.template type<Table>("A table of `Mat`, to be joined.");
    names.function(Table::script_name() + "(n, m)", "Of `n` rows and `m` columns of blocks.",
                   [](Integer rows, Integer columns) { return Table(rows, columns); });
    names.function("()(table, i, j)", "A block.",
                   [](const Table& table, Integer row, Integer column) { return table.at(row, column); });
    names.function(".n(table)", "The number of rows of blocks.",
                   [](const Table& table) -> Integer { return std::ssize(table.items); });
    names.function(".m(table)", "The number of columns of blocks.",
                   [](const Table& table) { return table.column_count(); });
    names.constructor("(table)", "Joins the blocks of a table.",
                      [](Session& session, const Table& table) { return M(session, table.blocks()); });
}

} // namespace

void declare_mat_blocks(MpiNames& names) {
    declare_for(PetscNames<double>(names));
    declare_for(PetscNames<Complex>(names));
}

} // namespace ritz
