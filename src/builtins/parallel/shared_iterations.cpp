// The plugin MPICG: conjugate gradients and GMRES on vectors of which each rank holds a part. Also mpi-cmaes.
#include "builtins/parallel/mpi_names.hpp"
#include "builtins/sparse/evolution.hpp"
#include "builtins/sparse/iterations.hpp"

namespace ritz {
namespace {

using Method = FunctionIteration;

CommunicatorPtr ranks_of(const Session& session, const Options& options) {
    return options.get("comm", MpiComm()).ranks(session);
}

template <Method method>
Integer with_right_side(Session& session, ArrayFunction<double> function, Array<double>& x, const Array<double>& b,
                        const Options& options) {
    return iterate_on_function(session, method, function, x, &b, options, ranks_of(session, options));
}

template <Method method>
Integer without_right_side(Session& session, ArrayFunction<double> function, Array<double>& x, const Options& options) {
    return iterate_on_function(session, method, function, x, nullptr, options, ranks_of(session, options));
}

OptionList options_of(Method method) {
    OptionList options = iteration_option_list(method);
    options.push_back(option<MpiComm>("comm"));
    return options;
}

void declare_shared_evolution(MpiNames& names) {
    OptionList options = evolution_options();
    options.push_back(option<MpiComm>("comm"));
    names.library.plugin("mpi-cmaes");
    names
        .function(
            "cmaesMPI(cost, x)", "`cmaes`, where the ranks share the evaluations of each generation.",
            [](Session& session, Callback<double(Array<double>)> cost, Array<double>& x, const Options& given) {
                return minimise_by_evolution(session, cost, x, given, ranks_of(session, given));
            },
            std::move(options))
        .with_effects();
}

} // namespace

void declare_shared_iterations(MpiNames& names) {
    names.library.plugin("MPICG");
    names.function("MPILinearCG(A, x, b)", "`LinearCG`, where each rank has a part of the arrays.",
                   with_right_side<Method::cg>, options_of(Method::cg));
    names.function("MPIAffineCG(f, x)", "`AffineCG`, in the same way.", without_right_side<Method::cg>,
                   options_of(Method::cg));
    names.function("MPINLCG(gradient, x)", "`NLCG`, in the same way.", without_right_side<Method::nonlinear_cg>,
                   options_of(Method::nonlinear_cg));
    names.function("MPILinearGMRES(A, x, b)", "`LinearGMRES`, in the same way.", with_right_side<Method::gmres>,
                   options_of(Method::gmres));
    names.function("MPIAffineGMRES(f, x)", "`AffineGMRES`, in the same way.", without_right_side<Method::gmres>,
                   options_of(Method::gmres));
    declare_shared_evolution(names);
}

} // namespace ritz
