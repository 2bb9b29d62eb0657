#include "fem/assembly/assembly.hpp"
#include "fem/assembly/integral_assembler.hpp"
#include "fem/kernel/missing_normal.hpp"
#include "fem/sharing.hpp"

#include <numeric>

namespace ritz {
namespace {

/// Its outputs are the rule's weight, then the real part times the measure, then any imaginary part likewise.
std::shared_ptr<const Program> integrand_program(Cache& cache, const Inputs& inputs, ComplexSymbol integrand) {
    return find_or_compile<Program>(cache, inputs.key("program of an integrand"), [&] {
        Lowering lowering(inputs);
        std::vector<Symbol> outputs{lowering.weight()};
        for (const Symbol part : {integrand.real, integrand.imaginary})
            outputs.push_back(lowering.graph().multiply(lowering.lower(part), lowering.measure()));
        if (lowering.graph().is_zero(outputs.back())) outputs.pop_back();
        return std::make_shared<Program>(lowering, outputs, &cache);
    });
}

} // namespace

Complex integrate(Workspace& workspace, Graph& graph, const Integral& integral) {
    const CommunicatorPtr ranks = team_for(workspace.team(), graph, std::array{&integral});
    const Sites sites =
        own_sites(workspace, domain_sites(workspace, graph, integral.domain, hierarchic_degree(graph, integral, {})),
                  integral.domain.mesh, ranks.get());
    const std::array roots{integral.integrand.real, integral.integrand.imaginary};
    warn_if_normal_is_missing(workspace, graph, roots, sites.layout);
    const Inputs inputs(graph, roots, sites.layout);
    const auto program = integrand_program(workspace.cache(), inputs, integral.integrand);
    const std::span<const Symbol> outputs = program->outputs();
    const auto part_count = static_cast<int>(outputs.size()) - 1;

    Runner runner(program, inputs, workspace);
    std::vector<Complex> sums(runner.task_count(sites));
    runner.for_each_batch(sites, [&](std::size_t task, Machine& machine, int) {
        std::array<double, 2> parts{};
        for (int part = 0; part < part_count; ++part) {
            Row sum{};
            add_products(machine.view(outputs[0]), machine.view(outputs[1 + part]), sites.layout.point_count(), sum);
            parts[part] = std::accumulate(sum.lanes, sum.lanes + machine.batch.count, 0.0);
        }
        sums[task] += Complex(parts[0], parts[1]);
    });
    Complex total = std::accumulate(sums.begin(), sums.end(), Complex());
    if (ranks) ranks->sum({&total, 1});
    return total;
}

} // namespace ritz
