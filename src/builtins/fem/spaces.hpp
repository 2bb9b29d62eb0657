// Composite spaces, which every `varf` is applied to: a plain space is a product of one.
#pragma once

#include "fem/space/space.hpp"
#include "values/fem/function.hpp"

namespace ritz {

struct SpaceProduct {
    static std::string script_name() { return "composite fespace"; }

    /// On the meshes that their variables hold now.
    std::vector<SpacePtr> current() const;

    std::vector<std::shared_ptr<SpaceValue>> parts;
};

} // namespace ritz
