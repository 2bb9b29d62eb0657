// What `plot` and `medit` share as special forms: a plot that nobody will see evaluates next to nothing.
#pragma once

#include "compile/overload.hpp"

namespace ritz {

/// The parts of a call that must be evaluated even if its plot is not made, such as `cmm="step " + step++`.
class SideEffects {
public:
    /// The options that are `always_read` are left to the caller.
    SideEffects(const Call& call, std::initializer_list<std::string_view> always_read);

    void run() const;

private:
    std::vector<NodePtr> nodes_;
};

/// A call that runs `action`, and gives 0 as FreeFEM's does.
NodePtr make_plot_call(const Call& call, std::function<void()> action);

} // namespace ritz
