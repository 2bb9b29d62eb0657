#include "fem/assembly/assembly.hpp"
#include "fem/assembly/integral_assembler.hpp"
#include "fem/assembly/integrator.hpp"
#include "fem/kernel/missing_normal.hpp"
#include "fem/sharing.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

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

/// Of the batch that the machine has run.
Complex batch_sum(const Program& program, const Machine& machine) {
    const std::span<const Symbol> outputs = program.outputs();
    std::array<double, 2> parts{};
    for (std::size_t part = 0; part + 1 < outputs.size(); ++part) {
        Row sum{};
        add_products(machine.view(outputs[0]), machine.view(outputs[1 + part]), machine.batch.places.point_count(),
                     sum);
        parts[part] = std::accumulate(sum.lanes, sum.lanes + machine.batch.count, 0.0);
    }
    return {parts[0], parts[1]};
}

std::array<Symbol, 2> roots_of(ComplexSymbol integrand) {
    return {integrand.real, integrand.imaginary};
}

Sites integral_sites(Workspace& workspace, const Graph& graph, const Integral& integral) {
    return domain_sites(workspace, graph, integral.domain, hierarchic_degree(graph, integral, {}));
}

Complex sum_over(const Sites& sites, Workspace& workspace, const Inputs& inputs, ComplexSymbol integrand) {
    const auto program = integrand_program(workspace.cache(), inputs, integrand);
    Runner runner(program, inputs, workspace);
    std::vector<Complex> sums(runner.task_count(sites));
    runner.for_each_batch(sites,
                          [&](std::size_t task, Machine& machine, int) { sums[task] += batch_sum(*program, machine); });
    return std::accumulate(sums.begin(), sums.end(), Complex());
}

/// Knows an object again without keeping it alive.
template <class Object>
class Identity {
public:
    explicit Identity(const std::shared_ptr<const Object>& object) : address_(object.get()), life_(object) {}
    bool is_of(const std::shared_ptr<const Object>& object) const {
        return object.get() == address_ && !life_.expired();
    }

private:
    const Object* address_;
    std::weak_ptr<const Object> life_;
};

} // namespace

Complex integrate(Workspace& workspace, Graph& graph, const Integral& integral) {
    const CommunicatorPtr ranks = team_for(workspace.team(), graph, std::array{&integral});
    const Sites sites =
        own_sites(workspace, integral_sites(workspace, graph, integral), integral.domain.mesh, ranks.get());
    warn_if_normal_is_missing(workspace, graph, roots_of(integral.integrand), sites.layout);
    const Inputs inputs(graph, roots_of(integral.integrand), sites.layout);
    Complex total = sum_over(sites, workspace, inputs, integral.integrand);
    if (ranks) ranks->sum({&total, 1});
    return total;
}

/// A machine that has run on the only batch of an integral, and what tells whether it serves another.
class Integrator::Prepared {
public:
    Prepared(Cache& cache, const Integral& integral, const Sites& sites, const Inputs& inputs)
        : domain_(integral.domain), mesh_(std::exchange(domain_.mesh, nullptr)), layout_(sites.layout),
          program_(integrand_program(cache, inputs, integral.integrand)), machine_(*program_, inputs) {
        for (const Field& field : inputs.fields()) spaces_.emplace_back(field.space);
        inputs.describe_nodes(words_);
        machine_.run(sites, 0);
    }

    /// False if it does not serve.
    bool run_again(const Graph& graph, const Integral& integral) {
        if (!is_same(integral.domain)) return false;
        const Inputs inputs(graph, roots_of(integral.integrand), layout_);
        if (!std::ranges::equal(spaces_, inputs.fields(),
                                [](const auto& space, const Field& field) { return space.is_of(field.space); }))
            return false;
        other_words_.clear();
        inputs.describe_nodes(other_words_);
        if (other_words_ != words_) return false;
        machine_.run_again(inputs);
        return true;
    }

    Complex sum() const { return batch_sum(*program_, machine_); }

private:
    bool is_same(const Domain& other) const {
        return mesh_.is_of(other.mesh) && domain_.kind == other.kind && domain_.labels == other.labels &&
               domain_.rule == other.rule && domain_.order == other.order;
    }

    /// Without its mesh.
    Domain domain_;
    Identity<Mesh> mesh_;
    SiteLayout layout_;
    std::vector<Identity<Space>> spaces_;
    std::vector<Index> words_, other_words_;
    std::shared_ptr<const Program> program_;
    Machine machine_;
};

Integrator::Integrator() = default;
Integrator::~Integrator() = default;

Complex Integrator::operator()(Workspace& workspace, Graph& graph, const Integral& integral) {
    if (workspace.team().ranks() || integral.domain.level_set) return integrate(workspace, graph, integral);
    if (prepared_ && prepared_->run_again(graph, integral)) return prepared_->sum();
    prepared_ = nullptr;
    const Sites sites = integral_sites(workspace, graph, integral);
    warn_if_normal_is_missing(workspace, graph, roots_of(integral.integrand), sites.layout);
    const Inputs inputs(graph, roots_of(integral.integrand), sites.layout);
    if (sites.size() == 0 || sites.size() > lane_count || !inputs.is_reusable())
        return sum_over(sites, workspace, inputs, integral.integrand);
    prepared_ = std::make_unique<Prepared>(workspace.cache(), integral, sites, inputs);
    return prepared_->sum();
}

} // namespace ritz
