// What a script can ask of the run itself.
#include "base/platform/memory.hpp"
#include "builtins/core/topics.hpp"
#include "compile/catalogue.hpp"
#include "compile/compiler.hpp"
#include "values/streams/stream.hpp"

#include <ostream>

namespace ritz {
namespace {

/// Switches that tune FreeFEM's own workings. Scripts set them, and no result depends on them.
struct Switches : Service {
    Integer search_method = 0;
    bool show_cpu = false;
    bool new_convect = false;
    bool lock_orientation = true;
};

NodePtr make_dump(const Call& call) {
    const NodePtr& output = call.arguments.front();
    return make_action(*output->type, call.location, {output}, [output, &library = call.compiler.library()] {
        const OutputPtr target = value_of<OutputStream>(*output);
        for (const auto& entry : library.catalogue().entries)
            target->stream() << (entry.overload != nullptr ? entry.overload->signature() : entry.name) << "\n    "
                             << entry.help << '\n';
        return Value(Handle(target));
    });
}

Integer bytes_in_use() {
    return static_cast<Integer>(platform::heap_size().in_use);
}

Integer bytes_reserved() {
    return static_cast<Integer>(platform::heap_size().reserved);
}

} // namespace

void declare_program(Library& library) {
    library.topic("The run");
    library.function("exit(code)", "Ends the script with this exit code.",
                     [](Integer code) { throw ExitRequest{static_cast<int>(code)}; });
    library.value("verbosity", "How much Ritz says of its work; 0 for nothing.",
                  [](Session& session) -> Integer& { return session.verbosity; });
    library.constant("version", "The version of FreeFEM whose behaviour Ritz follows.", 4.9);
    library.form("dumptable(stream)", "Lists every name of the language.", {{&type_of<OutputStream>()}}, make_dump);

    library.function("storageused()", "The bytes of memory in use.", bytes_in_use).with_effects();
    library.function("storagetotal()", "The bytes of memory taken from the system.", bytes_reserved).with_effects();
    library.function("ShowAlloc(title, bytes)", "Sets `bytes` to the memory in use, and gives it.",
                     [](const std::string& /*title*/, Integer& bytes) { return bytes = bytes_in_use(); });

    library.value("searchMethod", "Has no effect: Ritz always finds the cell that holds a point.",
                  [](Session& session) -> Integer& { return session.service<Switches>().search_method; });
    library.value("newconvect", "Has no effect: Ritz has one `convect`.",
                  [](Session& session) -> bool& { return session.service<Switches>().new_convect; });
    library.value("lockOrientation", "Has no effect: it turns off a check of FreeFEM's on the orientation of meshes.",
                  [](Session& session) -> bool& { return session.service<Switches>().lock_orientation; });
    for (const std::string_view name : {"showCPU", "CPUTime"})
        library.value(name, "Has no effect: `--profile` shows where the time goes.",
                      [](Session& session) -> bool& { return session.service<Switches>().show_cpu; });
}

} // namespace ritz
