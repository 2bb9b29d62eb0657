// The outcomes of a run, for people and for continuous integration.
#pragma once

#include "regression/trial.hpp"

namespace ritz::regression {

std::string_view word_for(Verdict verdict);
std::size_t count_of(Verdict verdict, const std::vector<Outcome>& outcomes);
/// "5 scripts: 3 matched, 2 failed"
std::string summary(const std::vector<Outcome>& outcomes);

std::string junit_report(const std::string& title, const std::vector<Outcome>& outcomes);
/// One page that needs no other file, with each script's source, output and pictures.
std::string html_report(const std::string& title, const std::vector<Outcome>& outcomes);

} // namespace ritz::regression
