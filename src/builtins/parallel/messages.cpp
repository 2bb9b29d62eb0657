// What passes between ranks: messages from one to another, and broadcasts.
#include "builtins/parallel/mpi_names.hpp"
#include "values/streams/parcels.hpp"

namespace ritz {
namespace {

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
    const bool is_root = root.ranks->rank() == root.root_rank();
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

} // namespace

void declare_messages(MpiNames& names) {
    for (const Transfer& transfer : transfers)
        names.form(transfer.heading, transfer.help, {{&type_of<Processor>()}, {&type_of<Anything>()}},
                   [&transfer](const Call& call) { return make_transfer(call, transfer); });
}

} // namespace ritz
