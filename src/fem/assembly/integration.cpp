#include "fem/assembly/assembly.hpp"
#include "fem/assembly/integral_assembler.hpp"
#include "fem/sharing.hpp"

#include <numeric>

namespace ritz {

Complex integrate(Workspace& workspace, Graph& graph, const Integral& integral) {
    const CommunicatorPtr ranks = team_for(workspace.team(), graph, std::array{&integral});
    const Sites sites =
        own_sites(workspace, domain_sites(workspace, graph, integral.domain, hierarchic_degree(graph, integral, {})),
                  integral.domain.mesh, ranks.get());
    Lowering lowering(graph, sites.layout);
    std::vector<Symbol> outputs{lowering.weight()};
    for (const Symbol part : {integral.integrand.real, integral.integrand.imaginary})
        outputs.push_back(lowering.graph().multiply(lowering.lower(part), lowering.measure()));
    const int part_count = lowering.graph().is_zero(outputs.back()) ? 1 : 2;

    Runner runner(lowering, outputs, workspace);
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
