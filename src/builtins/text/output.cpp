// Printing.
#include "builtins/text/topics.hpp"
#include "builtins/values/stream.hpp"
#include "compile/library.hpp"

#include <ostream>

namespace ritz {
namespace {

template <class T>
void declare_printing(Library& library) {
    library
        .function("<<(stream, value)", "Prints a value.",
                  [](OutputPtr output, T value) {
                      output->stream() << value;
                      return output;
                  })
        .with_effects();
}

} // namespace

void declare_output(Library& library) {
    library.topic("Printing");
    library.value("cout", "The standard output.",
                  [](Session& session) { return OutputStream(*session.settings.output); });
    library.constant("endl", "The end of a line.", std::string("\n"));
    declare_printing<bool>(library);
    declare_printing<Integer>(library);
    declare_printing<double>(library);
    declare_printing<Complex>(library);
    declare_printing<const std::string&>(library);
}

} // namespace ritz
