// The operators that change a number.
#include "builtins/core/checked.hpp"
#include "builtins/core/topics.hpp"
#include "compile/library.hpp"

namespace ritz {
namespace {

template <class T>
void declare_assignment(Library& library) {
    library.function("=(a, b)", "Assigns.", Inlined{[](T& a, T b) -> T& { return a = b; }});
}

template <class T>
void declare_updates(Library& library) {
    declare_assignment<T>(library);
    library.function("+=(a, b)", "Adds.", Inlined{[](T& a, T b) -> T& { return a = checked::add(a, b); }});
    library.function("-=(a, b)", "Subtracts.", [](T& a, T b) -> T& { return a = checked::subtract(a, b); });
    library.function("*=(a, b)", "Multiplies.", [](T& a, T b) -> T& { return a = checked::multiply(a, b); });
    library.function("/=(a, b)", "Divides.", [](T& a, T b) -> T& { return a = checked::divide(a, b); });
    library.function("swap(a, b)", "Exchanges the values of two variables.", [](T& a, T& b) { std::swap(a, b); });
}

template <class T>
void declare_steps(Library& library) {
    library.function("++(a)", "Adds 1, and gives the new value.",
                     Inlined{[](T& a) { return a = checked::add(a, T{1}); }});
    library.function("++after(a)", "Adds 1, and gives the old value.",
                     Inlined{[](T& a) { return std::exchange(a, checked::add(a, T{1})); }});
    library.function("--(a)", "Subtracts 1, and gives the new value.",
                     [](T& a) { return a = checked::subtract(a, T{1}); });
    library.function("--after(a)", "Subtracts 1, and gives the old value.",
                     [](T& a) { return std::exchange(a, checked::subtract(a, T{1})); });
}

} // namespace

void declare_assignments(Library& library) {
    library.topic("Assignment");
    declare_assignment<bool>(library);
    declare_updates<Integer>(library);
    declare_updates<double>(library);
    declare_updates<Complex>(library);
    declare_steps<Integer>(library);
    declare_steps<double>(library);
}

} // namespace ritz
