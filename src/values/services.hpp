// What the numerical folders keep for the length of a session.
#pragma once

#include "runtime/session.hpp"

namespace ritz {

class SolverCache;
class Workspace;

Workspace& workspace(Session& session);
SolverCache& solvers(Session& session);

} // namespace ritz
