// Computes one integral again and again. On a few cells it takes longer to prepare than to compute, so it keeps the
// machine of the last time, with all that follows from the sites alone.
#pragma once

#include "fem/form.hpp"
#include "fem/workspace.hpp"

namespace ritz {

/// It keeps no mesh and no field alive.
class Integrator {
public:
    Integrator();
    ~Integrator();

    /// Gives the bits that integrate() does.
    Complex operator()(Workspace& workspace, Graph& graph, const Integral& integral);

private:
    class Prepared;
    std::unique_ptr<Prepared> prepared_;
};

} // namespace ritz
