// Reading the coefficients of a function that another release may have written.
#include "values/fem/stored_functions.hpp"

#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "values/streams/stream.hpp"

namespace ritz {
namespace {

Release release_named(const std::string& name) {
    if (name == "0.1") return Release::v0_1;
    if (name != "0.2") fail("the release must be \"0.1\" or \"0.2\", not \"{}\"", name);
    return Release::current;
}

/// Leaves the reading to the operation `name` on arrays, and then looks at what has been read.
template <class Scalar>
NodePtr read_function(const Call& call, std::string_view name) {
    const Node& array = *call.arguments[1];
    // `u[]` is the one operation that makes an array of a function.
    if (array.operands.size() != 1 || !array.operands.front()->type->is_a(type_of<Function<Scalar>>())) return nullptr;
    const auto target = std::make_shared<std::shared_ptr<Coefficients<Scalar>>>();
    const NodePtr values = make_action(*array.type, array.location, {}, [function = array.operands.front(), target] {
        *target = value_of<Function<Scalar>>(*function)->coefficients;
        return Value(Handle((*target)->values()));
    });
    const NodePtr read = call.compiler.apply(name, {call.arguments[0], values}, call.location);
    return make_action(*read->type, call.location, call.arguments, [&session = call.session, read, target] {
        Value stream = evaluate(*read);
        convert_if_older(session, *std::exchange(*target, nullptr));
        return stream;
    });
}

template <class Scalar>
void declare_for(Library& library) {
    for (const std::string name : {">>", ".read", "read"})
        library.form(name + "(stream, coefficients)",
                     "Reads into `u[]`, and converts what is clearly in the numbering of release 0.1.",
                     {{&type_of<InputStream>()}, {&type_of<Array<Scalar>>()}},
                     [name](const Call& call) { return read_function<Scalar>(call, name); });
    library
        .function(
            "importdofs(u, coefficients, release)",
            "Sets a function from its coefficients in a release, \"0.1\" or \"0.2\".",
            [](Session& session, const Function<Scalar>& u, const Array<Scalar>& values, const std::string& release) {
                import_coefficients(session, *u.coefficients, values, release_named(release));
            })
        .with_effects();
    library.function("exportdofs(u, release)", "The coefficients of a function in a release, \"0.1\" or \"0.2\".",
                     [](Session& session, const Function<Scalar>& u, const std::string& release) {
                         return export_coefficients(session, *u.coefficients, release_named(release));
                     });
}

} // namespace

void declare_stored_functions(Library& library) {
    library.topic("Functions stored by other releases");
    declare_for<double>(library);
    declare_for<Complex>(library);
}

} // namespace ritz
