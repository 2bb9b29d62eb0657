// What passes between ranks: messages from one to another, broadcasts, reductions, gathers and scatters.
#include "builtins/parallel/mpi_names.hpp"
#include "parallel/subdomain.hpp"
#include "values/streams/parcels.hpp"

namespace ritz {
namespace {

struct MpiOperation {
    static std::string script_name() { return "MPI operation"; }

    Combination how = Combination::sum;
};

void send(const Processor& target, const Parcel& parcel) {
    target.ranks->send(parcel.pack(), target.definite_rank());
    if (target.request) target.request->active = true;
}

void receive(const Processor& source, const Parcel& parcel) {
    if (!source.request) return parcel.unpack(source.ranks->receive(source.rank));
    source.request->receptions.push_back(
        {source.ranks, source.rank, [parcel](const Bytes& bytes) { parcel.unpack(bytes); }});
    source.request->active = true;
}

void broadcast(const Processor& root, const Parcel& parcel) {
    const bool is_root = root.ranks->rank() == root.definite_rank();
    Bytes bytes = is_root ? parcel.pack() : Bytes();
    root.ranks->broadcast(bytes, root.rank);
    if (!is_root) parcel.unpack(bytes);
}

struct Transfer {
    const char* heading;
    const char* help;
    void (*act)(const Processor&, const Parcel&);
    /// It gives the processor again, and not 0.
    bool chains = false;
};

constexpr Transfer transfers[] = {
    {"<<(processor, value)", "Sends a value to another rank, without waiting for it.", send, true},
    {">>(processor, variable)", "Receives a value from another rank.", receive, true},
    {"Send(processor, value)", "The same as `<<`.", send},
    {"Isend(processor, value)", "The same as `<<`.", send},
    {"Recv(processor, variable)", "The same as `>>`.", receive},
    {"Irecv(processor, variable)", "The same as `>>`.", receive},
    {"broadcast(root, variable)", "Gives every rank the root's value.", broadcast},
};

NodePtr make_transfer(const Call& call, const Transfer& transfer) {
    const NodePtr& partner = call.arguments[0];
    const NodePtr& content = call.arguments[1];
    require_sendable(call, *content, transfer.act != send);
    return make_action(transfer.chains ? *partner->type : type_of<Integer>(), call.location, call.arguments,
                       [partner, content, &transfer] {
                           const auto processor = value_of<Processor>(*partner);
                           transfer.act(*processor, Parcel(*content));
                           return transfer.chains ? Value(Handle(processor)) : Value(Integer{0});
                       });
}

/// A collective call, with its arguments evaluated.
struct Collective {
    const Communicator& ranks;
    /// Communicator::any_rank if there is none.
    int root;
    const Type& number;
    Bytes entries;
    Combination how;

    bool is_root() const { return root == Communicator::any_rank || root == ranks.rank(); }
};

/// What this rank receives, if anything.
using Received = std::optional<Bytes>;

template <class Number>
Bytes combined_entries(const Collective& call) {
    std::vector<Number> values = from_bytes<Number>(call.entries);
    call.ranks.combine(values, call.how);
    return to_bytes<Number>(values);
}

Received reduce(const Collective& call) {
    const bool whole = call.number.storage == Storage::integer;
    if (call.number.storage == Storage::complex && call.how != Combination::sum)
        fail("complex numbers can only be reduced with `mpiSUM`");
    if (!whole && call.how > Combination::minimum) fail("this operation is for `int`, not for `{}`", call.number.name);
    Bytes result = whole ? combined_entries<Integer>(call) : combined_entries<double>(call);
    return call.is_root() ? Received(std::move(result)) : std::nullopt;
}

Bytes join(const std::vector<Bytes>& parts) {
    Bytes all;
    for (const Bytes& part : parts) all += part;
    return all;
}

Received gather_entries(const Collective& call) {
    if (call.root == Communicator::any_rank) return call.ranks.concatenate(call.entries);
    Bytes all = join(gather(call.ranks, call.entries, call.root));
    return call.is_root() ? Received(std::move(all)) : std::nullopt;
}

/// Without a root, every rank scatters.
Received scatter_entries(const Collective& call) {
    std::vector<Bytes> parts(call.ranks.size());
    if (call.is_root()) {
        const std::size_t count =
            call.entries.size() / with_storage(call.number, [](auto zero) { return sizeof zero; });
        if (count % parts.size() != 0) fail("{} numbers cannot be dealt evenly to {} ranks", count, parts.size());
        const std::size_t size = call.entries.size() / parts.size();
        for (std::size_t rank = 0; rank < parts.size(); ++rank) parts[rank] = call.entries.substr(rank * size, size);
    }
    return join(call.ranks.exchange(parts));
}

NodePtr make_collective(const Call& call, Received (*act)(const Collective&)) {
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
                           Processor root{MpiComm().ranks(session), Communicator::any_rank};
                           Combination how = Combination::sum;
                           for (const NodePtr& argument : std::span(arguments).subspan(2)) {
                               if (argument->type == &type_of<MpiComm>())
                                   root.ranks = value_of<MpiComm>(*argument)->ranks(session);
                               if (argument->type == &type_of<Processor>())
                                   (root = *value_of<Processor>(*argument)).definite_rank();
                               if (argument->type == &type_of<MpiOperation>())
                                   how = value_of<MpiOperation>(*argument)->how;
                           }
                           if (const Received bytes = act({*root.ranks, root.rank, *number, std::move(entries), how}))
                               target.set_entries(*bytes);
                           return Value(Integer{0});
                       });
}

void declare_collectives(MpiNames& names) {
    const Parameter any{&type_of<Anything>()};
    const Parameter comm{&type_of<MpiComm>()};
    const Parameter root{&type_of<Processor>()};
    const Parameter operation{&type_of<MpiOperation>()};
    const auto declare = [&](std::string_view heading, std::string_view help, std::vector<Parameter> parameters,
                             Received (*act)(const Collective&)) {
        names.form(heading, help, std::move(parameters),
                   [act](const Call& call) { return make_collective(call, act); });
    };
    declare("mpiAllReduce(a, b, comm, operation)", "Combines the ranks' `a`, entry by entry, into every rank's `b`.",
            {any, any, comm, operation}, reduce);
    declare("mpiReduce(a, b, root, operation)", "The same, into the root's.", {any, any, root, operation}, reduce);
    declare("mpiGather(a, b, root)", "Joins the ranks' `a` into the root's `b`.", {any, any, root}, gather_entries);
    declare("mpiAllgather(a, b)", "The same, into every rank's.", {any, any}, gather_entries);
    declare("mpiAllgather(a, b, comm)", "The same, among these ranks.", {any, any, comm}, gather_entries);
    declare("mpiScatter(a, b, root)", "Gives each rank an equal part of the root's `a`.", {any, any, root},
            scatter_entries);
    declare("mpiAlltoall(a, b)", "Gives each rank an equal part of every rank's `a`.", {any, any}, scatter_entries);
    declare("mpiAlltoall(a, b, comm)", "The same, among these ranks.", {any, any, comm}, scatter_entries);

    // In the order of Combination.
    int how = 0;
    for (const char* name :
         {"mpiSUM", "mpiPROD", "mpiMAX", "mpiMIN", "mpiLAND", "mpiLOR", "mpiLXOR", "mpiBAND", "mpiBOR", "mpiBXOR"})
        names.library.constant(name, "An operation for `mpiReduce`.", MpiOperation{static_cast<Combination>(how++)});
}

} // namespace

void declare_messages(MpiNames& names) {
    for (const Transfer& transfer : transfers)
        names.form(transfer.heading, transfer.help, {{&type_of<Processor>()}, {&type_of<Anything>()}},
                   [&transfer](const Call& call) { return make_transfer(call, transfer); });
    declare_collectives(names);
}

} // namespace ritz
