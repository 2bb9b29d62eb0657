// The help that no declaration of the library carries: that of the grammar's keywords, and that of options.
#pragma once

#include <span>
#include <string_view>

namespace ritz {

struct KeywordHelp {
    std::string_view name;
    /// How it is written.
    std::string_view usage;
    std::string_view help;
};

std::span<const KeywordHelp> keyword_help();

struct OptionHelp {
    /// Separated by spaces, where several mean the same.
    std::string_view names;
    std::string_view help;
};

struct OptionGroup {
    /// The functions and declarations in which these options have this meaning, separated by spaces. Empty for all
    /// those that no other group speaks of.
    std::string_view owners;
    std::span<const OptionHelp> options;
};

std::span<const OptionGroup> mesh_option_help();
std::span<const OptionGroup> solver_option_help();
std::span<const OptionGroup> petsc_option_help();
std::span<const OptionGroup> output_option_help();

} // namespace ritz
