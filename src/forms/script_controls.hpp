// The controls that a script names in `sensitivity`: its real variables, arrays, finite element functions and a mesh.
#pragma once

#include "problem/gradient/controls.hpp"
#include "runtime/node.hpp"
#include "runtime/session.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {

class ScriptControls {
public:
    /// One of the script's, with its place among the slopes.
    struct Named {
        Location location;
        std::size_t slope = 0;
    };

    /// Each node passes `check`. `order` is that of the mesh's displacements.
    ScriptControls(Session& session, std::span<const NodePtr> nodes, Integer order);

    /// Throws a compile error unless `node` can be a control.
    static void check(const Node& node);

    const Controls& controls() const { return controls_; }
    /// In the script's order. The components of one function are one control.
    const std::vector<Named>& named() const { return named_; }
    /// The variable whose mesh moves, or null.
    MeshValue* mesh() const { return mesh_.get(); }

private:
    NumberSpan numbers_of(const Node& node);
    void add_mesh(Session& session, const Node& node, Integer order);

    Controls controls_;
    std::vector<Named> named_;
    std::shared_ptr<MeshValue> mesh_;
    std::vector<Handle> owners_;
};

} // namespace ritz
