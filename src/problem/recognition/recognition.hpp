// Recognises flow, elasticity and diffusion in a matrix's form, for the solvers to derive a preconditioner from.
#pragma once

#include "algebra/blocks/system_model.hpp"
#include "fem/workspace.hpp"

namespace ritz {

struct TracedForm;

/// Null for any other form. The result keeps a reference to the workspace.
std::shared_ptr<const SystemModel> recognise(Workspace& workspace, const std::shared_ptr<const TracedForm>& traced);

} // namespace ritz
