// Declares the names that tell ranks apart. A script that uses one runs on each rank by itself, and not as a team.
#pragma once

#include "compile/library.hpp"
#include "values/streams/mpi_comm.hpp"

namespace ritz {

class MpiNames {
public:
    explicit MpiNames(Library& declared) : library(declared) {}

    template <class Function>
    Overload& function(std::string_view heading, std::string_view help, Function function, OptionList options = {}) {
        return mark(library.function(heading, help, std::move(function), std::move(options)));
    }
    template <class Function>
    void value(std::string_view name, std::string_view help, Function read) {
        mark(library.value(name, help, std::move(read)));
    }
    void form(std::string_view heading, std::string_view help, std::vector<Parameter> parameters,
              std::function<NodePtr(const Call&)> expand) {
        mark(library.form(heading, help, std::move(parameters), std::move(expand)));
    }

    Library& library;

private:
    static Overload& mark(Overload& overload);
};

/// `mpiRequest`. A send is copied and over at once, so only receptions wait here.
struct MpiRequest {
    static std::string script_name() { return "mpiRequest"; }

    struct Reception {
        CommunicatorPtr ranks;
        int source;
        std::function<void(const Bytes&)> store;
    };

    /// Takes the messages that have come or, if `wait`, all. Gives whether none is left.
    bool complete(bool wait);

    std::vector<Reception> receptions;
    /// It has been used since it was last waited for.
    bool active = false;
};

/// What `processor(...)` gives.
struct Processor {
    static std::string script_name() { return "processor"; }

    /// Throws an Error if it stands for any rank.
    int definite_rank() const;
    /// The same, and also if it is in the other group of an intercommunicator.
    int root_rank() const;

    CommunicatorPtr ranks;
    int rank = 0;
    std::shared_ptr<MpiRequest> request;
    /// It came from an intercommunicator, and `ranks` are both groups.
    bool is_across = false;
};

void declare_messages(MpiNames& names);
void declare_collectives(MpiNames& names);
void declare_shared_iterations(MpiNames& names);
void declare_distributed_meshes(MpiNames& names);

void declare_rank_groups(Library& library);

} // namespace ritz
