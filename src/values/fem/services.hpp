// What the numerical folders keep for the length of a session.
#pragma once

#include "runtime/session.hpp"

namespace ritz {

class LinearSolvers;
class Numerics;
class Workspace;

Numerics& numerics(Session& session);
Workspace& workspace(Session& session);
LinearSolvers& solvers(Session& session);

} // namespace ritz
