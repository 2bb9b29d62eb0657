// The calls that all ranks make together: reductions, gathers and scatters.
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/ties.hpp"
#include "builtins/parallel/mpi_names.hpp"
#include "parallel/subdomain.hpp"
#include "values/arrays/array.hpp"
#include "values/sparse/matrix.hpp"
#include "values/streams/parcels.hpp"

namespace ritz {
namespace {

struct MpiOperation {
    static std::string script_name() { return "MPI operation"; }

    Combination how = Combination::sum;
};

/// Where in an array each rank's part lies, in numbers.
struct Parts {
    std::vector<Integer> counts;
    std::vector<Integer> starts;
};

/// A collective call, with its arguments evaluated.
struct Collective {
    const Type& number;
    /// Of the array that is given, and of the one that receives.
    Bytes entries;
    const Parcel& target;
    CommunicatorPtr ranks;
    /// Communicator::any_rank if there is none.
    int root = Communicator::any_rank;
    Combination how = Combination::sum;
    std::vector<Parts> parts;

    bool is_root() const { return root == Communicator::any_rank || root == ranks->rank(); }
    Integer entry_size() const {
        return with_storage(number, [](auto zero) -> Integer { return sizeof zero; });
    }
};

template <class Number>
Bytes combined_entries(const Collective& call) {
    std::vector<Number> values = from_bytes<Number>(call.entries);
    call.ranks->combine(values, call.how);
    return to_bytes<Number>(values);
}

void require_operation_for(const Type& number, Combination how) {
    if (number.storage == Storage::complex && how != Combination::sum)
        fail("complex numbers can only be reduced with `mpiSUM`");
    if (number.storage != Storage::integer && how > Combination::minimum)
        fail("this operation is for `int`, not for `{}`", number.name);
}

void reduce(const Collective& call) {
    require_operation_for(call.number, call.how);
    const bool whole = call.number.storage == Storage::integer;
    const Bytes result = whole ? combined_entries<Integer>(call) : combined_entries<double>(call);
    if (call.is_root()) call.target.set_entries(result);
}

Bytes join(const std::vector<Bytes>& parts) {
    Bytes all;
    for (const Bytes& part : parts) all += part;
    return all;
}

void gather_evenly(const Collective& call) {
    const Bytes all = call.root == Communicator::any_rank ? call.ranks->concatenate(call.entries)
                                                          : join(gather(*call.ranks, call.entries, call.root));
    if (call.is_root()) call.target.set_entries(all);
}

/// Without a root, every rank scatters.
void scatter_evenly(const Collective& call) {
    std::vector<Bytes> parts(call.ranks->size());
    if (call.is_root()) {
        const std::size_t count = call.entries.size() / call.entry_size();
        if (count % parts.size() != 0) fail("{} numbers cannot be dealt evenly to {} ranks", count, parts.size());
        const std::size_t size = call.entries.size() / parts.size();
        for (std::size_t rank = 0; rank < parts.size(); ++rank) parts[rank] = call.entries.substr(rank * size, size);
    }
    call.target.set_entries(join(call.ranks->exchange(parts)));
}

void require_inside(const Collective& call, const Parts& parts, const Bytes& array) {
    const int rank_count = call.ranks->size();
    if (std::ssize(parts.counts) < rank_count || std::ssize(parts.starts) < rank_count)
        fail("there are {} ranks, but {} counts and {} starts", rank_count, parts.counts.size(), parts.starts.size());
    const Integer size = std::ssize(array) / call.entry_size();
    for (int rank = 0; rank < rank_count; ++rank)
        if (parts.counts[rank] < 0 || parts.starts[rank] < 0 || parts.counts[rank] > size - parts.starts[rank])
            fail("the part of rank {}, {} numbers from the index {}, is not inside an array of size {}", rank,
                 parts.counts[rank], parts.starts[rank], size);
}

std::vector<Bytes> cut_parts(const Collective& call, const Parts& parts) {
    require_inside(call, parts, call.entries);
    std::vector<Bytes> pieces(call.ranks->size());
    for (std::size_t rank = 0; rank < pieces.size(); ++rank)
        pieces[rank] =
            call.entries.substr(parts.starts[rank] * call.entry_size(), parts.counts[rank] * call.entry_size());
    return pieces;
}

/// What lies between the parts stays as it is.
void place_parts(const Collective& call, const Parts& parts, const std::vector<Bytes>& pieces) {
    Bytes array = call.target.entries();
    require_inside(call, parts, array);
    for (std::size_t rank = 0; rank < pieces.size(); ++rank) {
        const Bytes& piece = pieces[rank];
        if (std::ssize(piece) > parts.counts[rank] * call.entry_size())
            fail("rank {} gives {} numbers, but its count is {}", rank, piece.size() / call.entry_size(),
                 parts.counts[rank]);
        array.replace(parts.starts[rank] * call.entry_size(), piece.size(), piece);
    }
    call.target.set_entries(array);
}

std::vector<Bytes> gather_on_all(const Communicator& ranks, const Bytes& own) {
    const auto sizes = from_bytes<std::size_t>(ranks.concatenate(to_bytes<std::size_t>(std::array{own.size()})));
    const Bytes all = ranks.concatenate(own);
    std::vector<Bytes> pieces;
    pieces.reserve(sizes.size());
    for (std::size_t start = 0; const std::size_t size : sizes)
        pieces.push_back(all.substr(std::exchange(start, start + size), size));
    return pieces;
}

void gather_parts(const Collective& call) {
    const std::vector<Bytes> pieces = call.root == Communicator::any_rank
                                          ? gather_on_all(*call.ranks, call.entries)
                                          : gather(*call.ranks, call.entries, call.root);
    if (call.is_root()) place_parts(call, call.parts.front(), pieces);
}

/// A longer array keeps its size, and the rest of its entries.
void scatter_parts(const Collective& call) {
    Bytes own = join(call.ranks->exchange(call.is_root() ? cut_parts(call, call.parts.front())
                                                         : std::vector<Bytes>(call.ranks->size())));
    if (const Bytes earlier = call.target.entries(); earlier.size() > own.size()) own += earlier.substr(own.size());
    call.target.set_entries(own);
}

void exchange_parts(const Collective& call) {
    place_parts(call, call.parts.back(), call.ranks->exchange(cut_parts(call, call.parts.front())));
}

/// Those after the two arrays, which their types tell apart.
void read_arguments(const Session& session, std::span<const NodePtr> arguments, Collective& call) {
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        const Node& argument = *arguments[i];
        if (argument.type == &type_of<MpiComm>()) {
            call.ranks = value_of<MpiComm>(argument)->ranks(session);
        } else if (argument.type == &type_of<Processor>()) {
            const auto root = value_of<Processor>(argument);
            call.ranks = root->ranks;
            call.root = root->root_rank();
        } else if (argument.type == &type_of<MpiOperation>()) {
            call.how = value_of<MpiOperation>(argument)->how;
        } else {
            call.parts.push_back({value_of<Array<Integer>>(argument)->to_vector(),
                                  value_of<Array<Integer>>(*arguments[++i])->to_vector()});
        }
    }
}

NodePtr make_collective(const Call& call, void (*act)(const Collective&)) {
    std::vector<NodePtr> arguments = call.arguments;
    const Type* number = number_type(*arguments[1]->type);
    if (number != nullptr && arguments[0]->type->is_number())
        arguments[0] = call.compiler.convert(arguments[0], *number);
    if (number == nullptr || number == &type_of<bool>() || number != number_type(*arguments[0]->type))
        compile_error(call.location,
                      fmt::format("this takes numbers, or arrays of numbers, of one type, and not a `{}` and a `{}`",
                                  arguments[0]->type->name, arguments[1]->type->name));
    require_sendable(call, *arguments[1], true);
    return make_action(type_of<Integer>(), call.location, call.arguments,
                       [&session = call.session, arguments, number, act] {
                           Bytes entries = Parcel(*arguments[0]).entries();
                           const Parcel target(*arguments[1]);
                           Collective collective{*number, std::move(entries), target, MpiComm().ranks(session)};
                           read_arguments(session, std::span(arguments).subspan(2), collective);
                           act(collective);
                           return Value(Integer{0});
                       });
}

template <class Scalar>
SparseMatrix<Scalar> reduced(const Communicator& ranks, const SparseMatrix<Scalar>& own, Combination how) {
    require_operation_for(type_of<Scalar>(), how);
    require_no_ties(own.origin, "be reduced over the ranks");
    std::array<Integer, 4> sizes{own.row_count(), -own.row_count(), own.column_count(), -own.column_count()};
    ranks.combine(sizes, Combination::maximum);
    if (sizes[0] != -sizes[1] || sizes[2] != -sizes[3])
        fail("the ranks' matrices have different sizes, from {} x {} to {} x {}", -sizes[1], -sizes[3], sizes[0],
             sizes[2]);
    SparseMatrix<Scalar> result = sum_over(ranks, own);
    if constexpr (!is_complex<Scalar>) {
        if (how == Combination::sum) return result;
        // The sum has every rank's places, and at those that a rank lacks its entry is zero.
        const Matrix<Scalar> entries{SparseMatrix<Scalar>(own)};
        std::vector<double> values;
        for_each_entry(result, [&](Index row, Index column, Scalar /*sum*/) {
            values.push_back(entries.gather_entry(row, column));
        });
        ranks.combine(values, how);
        std::ranges::copy(values, result.values.begin());
    }
    return result;
}

template <class Scalar>
void declare_matrix_reductions(MpiNames& names) {
    names.function("mpiAllReduce(A, B, comm, operation)", "The same for sparse matrices, whose patterns may differ.",
                   [](Session& session, const Matrix<Scalar>& own, Matrix<Scalar>& result, const MpiComm& comm,
                      const MpiOperation& operation) -> Integer {
                       result.replace_entries(reduced(*comm.ranks(session), *own.gather(), operation.how));
                       return 0;
                   });
    names.function("mpiReduce(A, B, root, operation)", "The same for sparse matrices, into the root's.",
                   [](const Matrix<Scalar>& own, Matrix<Scalar>& result, const Processor& root,
                      const MpiOperation& operation) -> Integer {
                       const bool is_root = root.root_rank() == root.ranks->rank();
                       SparseMatrix<Scalar> entries = reduced(*root.ranks, *own.gather(), operation.how);
                       if (is_root) result.replace_entries(std::move(entries));
                       return 0;
                   });
}

} // namespace

void declare_collectives(MpiNames& names) {
    const Parameter any{&type_of<Anything>()};
    const Parameter comm{&type_of<MpiComm>()};
    const Parameter root{&type_of<Processor>()};
    const Parameter operation{&type_of<MpiOperation>()};
    const Parameter list{&type_of<Array<Integer>>()};
    const auto declare = [&](std::string_view heading, std::string_view help, std::vector<Parameter> parameters,
                             void (*act)(const Collective&)) {
        names.form(heading, help, std::move(parameters),
                   [act](const Call& call) { return make_collective(call, act); });
    };
    declare("mpiAllReduce(a, b, comm, operation)", "Combines the ranks' `a`, entry by entry, into every rank's `b`.",
            {any, any, comm, operation}, reduce);
    declare("mpiReduce(a, b, root, operation)", "The same, into the root's.", {any, any, root, operation}, reduce);
    declare_matrix_reductions<double>(names);
    declare_matrix_reductions<Complex>(names);
    declare("mpiGather(a, b, root)", "Joins the ranks' `a` into the root's `b`.", {any, any, root}, gather_evenly);
    declare("mpiAllgather(a, b)", "The same, into every rank's.", {any, any}, gather_evenly);
    declare("mpiAllgather(a, b, comm)", "The same, among these ranks.", {any, any, comm}, gather_evenly);
    declare("mpiScatter(a, b, root)", "Gives each rank an equal part of the root's `a`.", {any, any, root},
            scatter_evenly);
    declare("mpiAlltoall(a, b)", "Gives each rank an equal part of every rank's `a`.", {any, any}, scatter_evenly);
    declare("mpiAlltoall(a, b, comm)", "The same, among these ranks.", {any, any, comm}, scatter_evenly);

    declare("mpiGatherv(a, b, root, counts, starts)", "Puts rank k's `a` into the root's `b`, from `starts[k]` on.",
            {any, any, root, list, list}, gather_parts);
    declare("mpiAllgatherv(a, b, counts, starts)", "The same, into every rank's.", {any, any, list, list},
            gather_parts);
    declare("mpiAllgatherv(a, b, comm, counts, starts)", "The same, among these ranks.", {any, any, comm, list, list},
            gather_parts);
    declare("mpiScatterv(a, b, root, counts, starts)",
            "Gives rank k `counts[k]` numbers of the root's `a`, from `starts[k]` on.", {any, any, root, list, list},
            scatter_parts);
    declare("mpiAlltoallv(a, b, counts, starts, countsInB, startsInB)",
            "Gives each rank its part of every rank's `a`, and places the parts in `b`.",
            {any, any, list, list, list, list}, exchange_parts);
    declare("mpiAlltoallv(a, b, comm, counts, starts, countsInB, startsInB)", "The same, among these ranks.",
            {any, any, comm, list, list, list, list}, exchange_parts);

    // In the order of Combination.
    int how = 0;
    for (const char* name :
         {"mpiSUM", "mpiPROD", "mpiMAX", "mpiMIN", "mpiLAND", "mpiLOR", "mpiLXOR", "mpiBAND", "mpiBOR", "mpiBXOR"})
        names.library.constant(name, "An operation for `mpiReduce`.", MpiOperation{static_cast<Combination>(how++)});
}

} // namespace ritz
