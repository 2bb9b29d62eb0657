// What the solvers ask of the folders above them, which know of forms and of the user.
#pragma once

#include "algebra/sparse/origin.hpp"

#include <string>

namespace ritz {

class SystemModel;

struct SolverHost {
    /// Null for a form that has no preconditioner of ours (blocks/system_model.hpp).
    std::function<std::shared_ptr<const SystemModel>(const std::shared_ptr<const TracedForm>& form)> recognise;
    /// Told where a long solve stands, and with an empty text that it is over. Until then it may throw to stop it.
    std::function<void(const std::string& text)> report;
};

} // namespace ritz
