// Finds, before anything runs, the slips that are common in a first weak form.
#pragma once

#include "forms/weak_form.hpp"

namespace ritz {

/// Throws a ScriptError for `dy(u)*dy(u)` or `v*v`, where one name stands for the other.
void refuse_repeated_name(const Compiler& compiler, const IntegralSyntax& integral, const FormNames& names);

/// `on(1, v = 0)` among the terms of a problem.
void doubt_conditions(Session& session, const ast::Expression& terms, const FormNames& names);

/// `a(Vh, Vh)` of a form that is only linear, and `a(0, Vh)` of one that is only bilinear.
void doubt_matrix_of(Session& session, const WeakForm& form, Location place);
void doubt_vector_of(Session& session, const WeakForm& form, Location place);

} // namespace ritz
