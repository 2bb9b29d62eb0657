#include "parallel/petsc_options.hpp"

#include <optional>
#include <sstream>

namespace ritz {
namespace {

/// The word after the last `name`, which wins.
std::optional<std::string> value_of(const std::string& text, std::string_view name) {
    std::optional<std::string> value;
    std::istringstream words(text);
    for (std::string word; words >> word;)
        if (word == name) words >> value.emplace();
    return value;
}

double number_of(const std::string& text, std::string_view name) {
    double number = 0;
    std::istringstream(value_of(text, name).value_or("")) >> number;
    return number;
}

} // namespace

std::string petsc_options_among(const std::vector<std::string>& arguments) {
    const auto is_flag = [](const std::string& word) {
        return word.size() > 1 && word[0] == '-' && std::isalpha(word[1]);
    };
    std::string options;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        const std::string& word = arguments[i];
        if (!is_flag(word) || word[1] == 'D' || word.find('_') == std::string::npos) continue;
        options += " " + word;
        if (i + 1 < arguments.size() && !is_flag(arguments[i + 1]) && !arguments[i + 1].starts_with("--") &&
            !arguments[i + 1].ends_with(".edp") && !arguments[i + 1].ends_with(".md"))
            options += " " + arguments[++i];
    }
    return options;
}

std::string iteration_options(SolverMethod method, const SolverOptions& options) {
    std::string text = options.eps < 0 ? fmt::format("-ksp_rtol 0 -ksp_atol {}", -options.eps) : "-ksp_atol 0";
    if (options.iteration_limit > 0) text += fmt::format(" -ksp_max_it {}", options.iteration_limit);
    if (method != SolverMethod::petsc)
        text += fmt::format(" -ksp_type {} -ksp_gmres_restart {} -pc_type {} -ksp_initial_guess_nonzero "
                            "-ksp_converged_use_min_initial_residual_norm",
                            method == SolverMethod::cg ? "cg" : "gmres",
                            std::min<Integer>(options.krylov_dimension, 1000), options.multigrid ? "hypre" : "jacobi");
    // A diagonal entry may be next to nothing.
    if (method == SolverMethod::gmres && !options.multigrid) text += " -pc_jacobi_type rowmax";
    // The coarsest matrix may be singular, so it is smoothed and not inverted.
    if (options.multigrid)
        text += " -pc_hypre_boomeramg_relax_type_coarse symmetric-SOR/Jacobi -pc_hypre_boomeramg_grid_sweeps_coarse 8 "
                "-pc_hypre_boomeramg_max_coarse_size 20";
    return text + " " + options.parameters;
}

std::string factorisation_options(bool symmetric, const SolverOptions& options) {
    return fmt::format("-ksp_type preonly -pc_type {} {}", symmetric ? "cholesky" : "lu", options.parameters);
}

void follow_petsc_options(const std::string& text, SolverOptions& options) {
    const std::optional<std::string> preconditioner = value_of(text, "-pc_type");
    // A script that gives PETSc options of its own has chosen.
    if (preconditioner || value_of(text, "-ksp_type") || !options.parameters.empty()) options.may_iterate = false;
    if (preconditioner && preconditioner != "lu" && preconditioner != "cholesky" && !options.is_iterative())
        options.method = SolverMethod::petsc;
    if (const double relative = number_of(text, "-ksp_rtol"); relative > 0) options.eps = relative;
    if (const double absolute = number_of(text, "-ksp_atol"); absolute > 0) {
        if (options.eps > 0 && !value_of(text, "-ksp_rtol"))
            options.parameters += fmt::format(" -ksp_rtol {}", options.eps);
        options.eps = -absolute;
    }
}

} // namespace ritz
