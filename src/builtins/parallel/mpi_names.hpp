// Declares the names that tell ranks apart. A script that uses one runs on each rank by itself, and not as a team.
#pragma once

#include "base/communicator.hpp"
#include "compile/library.hpp"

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

/// `mpiComm`. It is all ranks until it is given others, and none on a rank that a split left out.
struct MpiComm {
    static std::string script_name() { return "mpiComm"; }

    MpiComm() = default;
    explicit MpiComm(CommunicatorPtr given) : members(std::move(given)) {}

    bool has_this_rank() const { return !members || *members; }
    /// Throws an Error on a rank that is not a member.
    const CommunicatorPtr& ranks(const Session& session) const;

    /// None for all.
    std::optional<CommunicatorPtr> members;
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

    CommunicatorPtr ranks;
    int rank = 0;
    std::shared_ptr<MpiRequest> request;
};

void declare_messages(MpiNames& names);
void declare_distributed_meshes(MpiNames& names);
void declare_petsc(MpiNames& names);
void declare_rank_groups(Library& library);

} // namespace ritz
