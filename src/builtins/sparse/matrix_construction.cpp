#include "algebra/sparse/products.hpp"
#include "algebra/sparse/ties.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"
#include "compile/compiler.hpp"
#include "values/arrays/dense_matrix.hpp"
#include "values/arrays/lazy_arrays.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Nodes = std::vector<NodePtr>;

template <class Scalar, class Entry>
SparseMatrix<Scalar> without_zeros(Integer row_count, Integer column_count, Entry entry) {
    RowBuilder<Scalar> builder(row_count, column_count);
    for (Index row = 0; row < row_count; ++row) {
        for (Index column = 0; column < column_count; ++column)
            if (const Scalar value = entry(row, column); value != 0.0) builder.append(column, value);
        builder.end_row();
    }
    return builder.finish();
}

template <class Scalar>
SparseMatrix<Scalar> from_dense(const DenseMatrix<Scalar>& table) {
    return without_zeros<Scalar>(table.row_count(), table.column_count(), std::cref(table));
}

template <class Scalar>
SparseMatrix<Scalar> from_column(const Array<Scalar>& array) {
    return without_zeros<Scalar>(array.size(), 1, [&](Index row, Index) { return array[row]; });
}

/// It takes time only for the entries that are not zero.
template <class Scalar>
SparseMatrix<Scalar> from_outer_product(const OuterProduct<Scalar>& outer) {
    return product(from_column(*outer.left), adjoint(from_column(*outer.right.column)));
}

template <class Scalar>
void assign_dense(DenseMatrix<Scalar>& table, const Matrix<Scalar>& matrix) {
    if (!table.is_view() && (table.row_count() != matrix.row_count() || table.column_count() != matrix.column_count()))
        table = DenseMatrix<Scalar>(matrix.row_count(), matrix.column_count());
    if (table.row_count() != matrix.row_count() || table.column_count() != matrix.column_count())
        fail("cannot assign a {} x {} matrix to a {} x {} array", matrix.row_count(), matrix.column_count(),
             table.row_count(), table.column_count());
    require_no_ties(matrix.gather()->origin, "be taken apart");
    for (Integer column = 0; column < table.column_count(); ++column) table.column(column).fill(0);
    for_each_entry(*matrix.gather(), [&](Index row, Index column, Scalar value) { table(row, column) = value; });
}

template <class Scalar>
void to_arrays(const Matrix<Scalar>& matrix, Array<Integer>& rows, Array<Integer>& columns, Array<Scalar>& values) {
    require_no_ties(matrix.gather()->origin, "be taken apart");
    const bool by_columns = matrix.layout == MatrixLayout::columns;
    SparseMatrix<Scalar> entries = by_columns ? transpose(*matrix.gather()) : *matrix.gather();
    // A zero in the last corner keeps the size, for the matrix that is made from these arrays.
    const Index last_row = entries.row_count() - 1;
    const Index last_column = entries.column_count() - 1;
    const bool corner = std::min(last_row, last_column) >= 0 && find_entry(*entries.pattern, last_row, last_column) < 0;
    const Integer count = std::ssize(entries.values) + (corner ? 1 : 0);
    rows.resize(count);
    columns.resize(count);
    values.resize(count);
    Integer next = 0;
    const auto append = [&](Index row, Index column, Scalar value) {
        rows[next] = by_columns ? column : row;
        columns[next] = by_columns ? row : column;
        values[next++] = value;
    };
    for_each_entry(entries, append);
    if (corner) append(last_row, last_column, 0);
}

/// `[[A, b], [b', 0]]`
template <class Scalar>
class BlockMatrix {
public:
    BlockMatrix(Compiler& compiler, const Node& list)
        : session_(&compiler.session()), width_(list.operands.front()->operands.size()) {
        for (const NodePtr& row : list.operands) {
            if (row->operands.size() != width_)
                compile_error(row->location,
                              fmt::format("this row has {} items, and the first has {}", row->operands.size(), width_));
            for (const NodePtr& item : row->operands) items_.push_back(classify(compiler, item));
        }
    }

    SparseMatrix<Scalar> evaluate() const {
        std::vector<MatrixPtr<Scalar>> blocks;
        std::vector<Integer> heights(items_.size() / width_, -1);
        std::vector<Integer> widths(width_, -1);
        for (std::size_t i = 0; i < items_.size(); ++i) {
            const MatrixPtr<Scalar>& block = blocks.emplace_back(evaluate(items_[i]));
            if (!block) continue;
            agree(heights[i / width_], block->row_count(), i, "row");
            agree(widths[i % width_], block->column_count(), i, "column");
        }
        const std::vector<Integer> row_starts = starts_of(heights);
        const std::vector<Integer> column_starts = starts_of(widths);
        check_matrix_size(row_starts.back(), column_starts.back(), 0);
        std::vector<PlacedBlock<Scalar>> placed;
        for (std::size_t i = 0; i < items_.size(); ++i)
            if (blocks[i])
                placed.push_back({blocks[i].get(), static_cast<Index>(row_starts[i / width_]),
                                  static_cast<Index>(column_starts[i % width_])});
        return from_blocks(row_starts.back(), column_starts.back(), placed);
    }

private:
    enum class Kind { number, matrix, transposed, column, row, table };
    struct Item {
        Kind kind;
        NodePtr node;
    };

    static Item classify(Compiler& compiler, const NodePtr& item) {
        if (is_complex<Scalar> && item->type == &type_of<AdjointMatrix<Scalar>>()) return {Kind::transposed, item};
        const std::pair<Kind, const Type*> kinds[] = {{Kind::matrix, &type_of<Matrix<Scalar>>()},
                                                      {Kind::number, &type_of<Scalar>()},
                                                      {Kind::column, &type_of<Array<Scalar>>()},
                                                      {Kind::table, &type_of<DenseMatrix<Scalar>>()}};
        for (const auto& [kind, type] : kinds)
            if (compiler.conversion_cost(*item, *type)) return {kind, compiler.convert(item, *type)};
        const NodePtr column = compiler.try_apply("'", {compiler, compiler.session(), item->location, {item}});
        if (column && compiler.conversion_cost(*column, type_of<Array<Scalar>>()))
            return {Kind::row, compiler.convert(column, type_of<Array<Scalar>>())};
        compile_error(item->location,
                      fmt::format("{} has the type `{}`, and cannot be a block of a `{}`",
                                  compiler.quote(item->location), item->type->name, Matrix<Scalar>::script_name()),
                      "a block is a matrix, an array, a transposed array, a number, or 0");
    }

    /// Null for a zero, which has any size.
    MatrixPtr<Scalar> evaluate(const Item& item) const {
        const auto share = [](SparseMatrix<Scalar> block) { return Matrix<Scalar>(std::move(block)).gather(); };
        if (item.kind == Kind::matrix) {
            const MatrixPtr<Scalar> entries = value_of<Matrix<Scalar>>(*item.node)->gather();
            return entries->row_count() > 0 || entries->column_count() > 0 ? entries : nullptr;
        }
        if (item.kind == Kind::transposed) return transposed_block(*item.node);
        if (item.kind == Kind::table) return share(from_dense(*value_of<DenseMatrix<Scalar>>(*item.node)));
        if (item.kind == Kind::number) {
            const Scalar value = value_of<Scalar>(*item.node);
            return value == 0.0 ? nullptr : share(diagonal_matrix(std::vector{value}));
        }
        SparseMatrix<Scalar> column = from_column(*value_of<Array<Scalar>>(*item.node));
        return share(item.kind == Kind::row ? adjoint(column) : std::move(column));
    }

    /// `B'` conjugates everywhere else.
    MatrixPtr<Scalar> transposed_block(const Node& node) const {
        const MatrixPtr<Scalar> entries = value_of<AdjointMatrix<Scalar>>(node)->matrix->gather();
        if (entries->row_count() == 0 && entries->column_count() == 0) return nullptr;
        if (std::ranges::any_of(entries->values, [](Scalar value) { return std::imag(value) != 0; }))
            session_->warn_at(node.location, "as in FreeFEM, this block is transposed but not conjugated",
                              "for the conjugate transpose, write `matrix<complex> C = B';` first, and use `C`");
        return Matrix<Scalar>(transpose(*entries)).gather();
    }

    void agree(Integer& size, Integer block_size, std::size_t item, const char* line) const {
        if (size >= 0 && size != block_size)
            fail("block ({0}, {1}) has {2} {3}{4}, and the blocks before it in its {3} have {5}", item / width_,
                 item % width_, block_size, line, block_size == 1 ? "" : "s", size);
        size = block_size;
    }

    static std::vector<Integer> starts_of(const std::vector<Integer>& sizes) {
        std::vector<Integer> starts{0};
        for (const Integer size : sizes) starts.push_back(starts.back() + (size < 0 ? 1 : size));
        return starts;
    }

    Session* session_;
    std::size_t width_;
    std::vector<Item> items_;
};

template <class Scalar>
Nodes as_triplet_arrays(Compiler& compiler, const Nodes& items) {
    return {compiler.convert(items[0], type_of<Array<Integer>>()),
            compiler.convert(items[1], type_of<Array<Integer>>()),
            compiler.convert(items[2], type_of<Array<Scalar>>())};
}

template <class Scalar>
NodePtr matrix_from_list(Compiler& compiler, const Node& list) {
    const Nodes& items = list.operands;
    const auto make = [&](std::function<Matrix<Scalar>()> entries) {
        return make_computed(type_of<Matrix<Scalar>>(), list.location, items,
                             [entries] { return Handle(std::make_shared<Matrix<Scalar>>(entries())); });
    };
    const auto is_filled_list = [](const NodePtr& item) { return is_list(*item) && !item->operands.empty(); };
    if (!items.empty() && std::all_of(items.begin(), items.end(), is_filled_list))
        return make([blocks = BlockMatrix<Scalar>(compiler, list)] { return Matrix(blocks.evaluate()); });
    if (items.size() == 1 && compiler.conversion_cost(*items[0], type_of<Array<Scalar>>()))
        return make([array = compiler.convert(items[0], type_of<Array<Scalar>>())] {
            return Matrix(diagonal_matrix(value_of<Array<Scalar>>(*array)->to_vector()));
        });
    if (items.size() != 3 || items[0]->type->is_number())
        compile_error(list.location, "this list does not describe a matrix",
                      "write rows as `[[a, b], [c, d]]`, a diagonal as `[array]`, or entries as `[I, J, C]`");
    return make([arrays = as_triplet_arrays<Scalar>(compiler, items)] {
        return from_arrays(*value_of<Array<Integer>>(*arrays[0]), *value_of<Array<Integer>>(*arrays[1]),
                           *value_of<Array<Scalar>>(*arrays[2]));
    });
}

template <class Scalar>
NodePtr assign_to_list(const Call& call) {
    const Nodes& targets = call.arguments[0]->operands;
    if (targets.size() != 3) return nullptr;
    if (targets[2]->type != &type_of<Array<Scalar>>()) return nullptr;
    const Nodes arrays = as_triplet_arrays<Scalar>(call.compiler, targets);
    return make_action(type_of<void>(), call.location, call.arguments, [arrays, source = call.arguments[1]] {
        to_arrays(*value_of<Matrix<Scalar>>(*source), *value_of<Array<Integer>>(*arrays[0]),
                  *value_of<Array<Integer>>(*arrays[1]), *value_of<Array<Scalar>>(*arrays[2]));
        return Value(false);
    });
}

template <class Scalar>
void declare_construction(Library& library) {
    using M = Matrix<Scalar>;
    using Indices = Array<Integer>;
    const Parameter matrix{&type_of<M>()};
    const Parameter list{&type_of<List>()};
    const std::string name = M::script_name();
    library.type<M>("A sparse matrix.");
    library.function(name + "(n, m)", "A matrix of zeros.",
                     [](Integer rows, Integer columns) { return M(rows, columns); });
    library.function(name + "(n)", "A square matrix of zeros.", [](Integer size) { return M(size, size); });
    library.function(name + "(A)", "A copy.", [](const M& source) { return source; });
    library.function(name + "(diagonal)", "A diagonal matrix.",
                     [](const Array<Scalar>& diagonal) { return M(diagonal_matrix(diagonal.to_vector())); });
    library.function(name + "(table)", "The entries that are not zero.",
                     [](const DenseMatrix<Scalar>& table) { return M(from_dense(table)); });
    library.function(name + "(outer)", "The entries of `a*b'` that are not zero.",
                     [](const OuterProduct<Scalar>& outer) { return M(from_outer_product(outer)); });
    library.form(name + "(list)", "From rows of numbers or of blocks, from `[diagonal]`, or from `[I, J, C]`.", {list},
                 [](const Call& call) { return matrix_from_list<Scalar>(call.compiler, *call.arguments[0]); });

    library.function("=(A, B)", "Copies a matrix, with its solver.", [](std::shared_ptr<M> target, const M& source) {
        *target = source;
        return target;
    });
    for (const Type* source :
         {list.type, &type_of<Array<Scalar>>(), &type_of<DenseMatrix<Scalar>>(), &type_of<OuterProduct<Scalar>>()})
        library.form("=(A, source)", "As `matrix A(source)`.", {matrix, {source}}, [](const Call& call) {
            const NodePtr made = call.compiler.apply(M::script_name(), {call.arguments[1]}, call.location);
            return call.compiler.apply("=", {call.arguments[0], made}, call.location);
        });
    library.form("=(arrays, A)", "`[I, J, C] = A` lists the rows, columns and values of the entries.", {list, matrix},
                 assign_to_list<Scalar>);
    library.function("=(table, A)", "Writes out a sparse matrix.", assign_dense<Scalar>);

    library.function("()(A, I, J)", "The matrix of the entries `A(I[i], J[j])`.",
                     [](const M& a, const Indices& rows, const Indices& columns) {
                         return M(submatrix(*a.gather(), rows.to_vector(), columns.to_vector()));
                     });
    library.function("()(A, I, J)", "`A(I^-1, J^-1)` has `A(i, j)` at `(I[i], J[j])`.",
                     [](const M& a, const InverseNumbering& rows, const InverseNumbering& columns) {
                         return M(scattered(*a.gather(), rows.numbering->to_vector(), columns.numbering->to_vector()));
                     });
    for (const Type* indices : {&type_of<Indices>(), &type_of<InverseNumbering>()})
        library.form("()(table, I, J)", "As for a sparse matrix, which it gives.",
                     {{&type_of<DenseMatrix<Scalar>>()}, {indices}, {indices}}, [](const Call& call) {
                         Nodes arguments = call.arguments;
                         arguments[0] = call.compiler.apply(M::script_name(), {arguments[0]}, call.location);
                         return call.compiler.apply("()", arguments, call.location);
                     });
}

/// `eye(n, m)`: sparse or dense, as its use asks.
struct Identity {
    static std::string script_name() { return "eye"; }
    Integer row_count = 0;
    Integer column_count = 0;
};

template <class Scalar>
Matrix<Scalar> sparse_identity(const Identity& identity) {
    const auto [rows, columns] = identity;
    check_matrix_size(rows, columns, std::min(rows, columns));
    return Matrix<Scalar>(resized(diagonal_matrix(std::vector<Scalar>(std::min(rows, columns), 1)), rows, columns));
}

template <class T>
DenseMatrix<T> dense_identity(const Identity& identity) {
    return DenseMatrix<T>::identity(identity.row_count, identity.column_count);
}

} // namespace

template <class Scalar>
Matrix<Scalar> from_arrays(const Array<Integer>& rows, const Array<Integer>& columns, const Array<Scalar>& values) {
    if (rows.size() != values.size() || columns.size() != values.size())
        fail("the arrays of `[I, J, C]` must have one size, and they have {}, {} and {}", rows.size(), columns.size(),
             values.size());
    const Integer row_count = extent_of(rows.contiguous().span());
    const Integer column_count = extent_of(columns.contiguous().span());
    std::vector<Triplet<Scalar>> entries;
    entries.reserve(values.size());
    for (Integer k = 0; k < values.size(); ++k) {
        if (rows[k] < 0 || columns[k] < 0)
            fail("item {} of `[I, J, C]` has the negative index ({}, {})", k, rows[k], columns[k]);
        entries.push_back({static_cast<Index>(rows[k]), static_cast<Index>(columns[k]), values[k]});
    }
    return {row_count, column_count, entries};
}

template Matrix<double> from_arrays(const Array<Integer>&, const Array<Integer>&, const Array<double>&);

void declare_matrix_construction(Library& library) {
    declare_construction<double>(library);
    declare_construction<Complex>(library);
    library.type<Matrix<double>>("The same as `matrix`.", "matrix<real>");
    library.type<Matrix<Complex>>("The same as `matrix<complex>`.", "Cmatrix");
    library.function("eye(n, m)", "Ones on the diagonal.", [](Integer n, Integer m) { return Identity{n, m}; });
    library.function("eye(n)", "The identity matrix, sparse or dense.", [](Integer n) { return Identity{n, n}; });
    constexpr int cost = conversion_cost::reshaping;
    constexpr int step = conversion_cost::widening;
    library.conversion(cost, sparse_identity<double>);
    library.conversion(cost + step, sparse_identity<Complex>);
    library.conversion(cost + 2 * step, dense_identity<double>);
    library.conversion(cost + 3 * step, dense_identity<Complex>);
    library.conversion(cost + 4 * step, dense_identity<Integer>);
}

} // namespace ritz
