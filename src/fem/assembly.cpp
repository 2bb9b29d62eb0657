#include "fem/assembly.hpp"

#include "algebra/sparse_operations.hpp"
#include "base/memory.hpp"
#include "fem/caches.hpp"
#include "fem/conditions.hpp"
#include "fem/integral_assembler.hpp"
#include "fem/large_vectors.hpp"
#include "fem/sharing.hpp"

#include <deque>
#include <limits>
#include <numeric>

namespace ritz {
namespace {

/// For each node, whether it has a term without the trial function, and whether it has one with it.
class TrialUse {
public:
    explicit TrialUse(const Graph& graph) : uses_(graph.size()) {
        for (Index number = 0; number < graph.size(); ++number) uses_[number] = derive(graph, {number});
    }

    bool has_terms(const Integral& integral, FormRank rank) const {
        const unsigned use = uses_[integral.integrand.real.node] | uses_[integral.integrand.imaginary.node];
        return (use & (rank == FormRank::bilinear ? with : without)) != 0;
    }

private:
    static constexpr unsigned without = 1;
    static constexpr unsigned with = 2;

    unsigned derive(const Graph& graph, Symbol symbol) const {
        const GraphNode node = graph.node(symbol);
        if (graph.is_zero(symbol)) return 0;
        if (node.kind == NodeKind::argument && static_cast<Role>(node.code) == Role::trial) return with;
        unsigned any = 0;
        unsigned all = without;
        for (const Symbol operand : node.operands)
            if (operand) {
                any |= uses_[operand.node];
                all &= uses_[operand.node];
            }
        const bool product = node.kind == NodeKind::operation && node.code == std::uint8_t(Operation::multiply);
        return (any & with) | (product ? all : (any & with) != 0 ? any & without : without);
    }

    std::vector<unsigned char> uses_;
};

std::vector<const Integral*> integrals_of_rank(const Graph& graph, const Form& form, FormRank rank) {
    const TrialUse use(graph);
    std::vector<const Integral*> integrals;
    for (const Integral& integral : form.integrals)
        if (use.has_terms(integral, rank)) integrals.push_back(&integral);
    return integrals;
}

Fingerprint matrix_fingerprint(const Graph& graph, const Form& form, std::span<const Integral* const> integrals,
                               const std::vector<Index>& constrained, bool complex) {
    Fingerprint key;
    key.add_spaces(form.test);
    key.add_spaces(form.trial);
    key.add_list(std::vector{form.penalty, double(form.compact), double(complex), double(integrals.size())});
    key.add_list(constrained);
    std::vector<Symbol> roots;
    for (const Integral* integral : integrals) {
        const Domain& domain = integral->domain;
        key.add_object(domain.mesh);
        key.add_list(std::vector<int>{int(domain.kind), domain.labels.has_value(), domain.order.has_value(),
                                      domain.order.value_or(0)});
        key.add_list(domain.labels.value_or(std::vector<int>()));
        key.add_list(domain.rule ? domain.rule->points : std::vector<Point>());
        key.add_list(domain.rule ? domain.rule->weights : std::vector<double>());
        roots.insert(roots.end(), {integral->integrand.real, integral->integrand.imaginary});
        for (const Symbol optional : {domain.level_set, domain.argument_positions[0], domain.argument_positions[1]}) {
            key.add_number(bool(optional));
            if (optional) roots.push_back(optional);
        }
    }
    key.add_expressions(graph, roots);
    return key;
}

template <class Scalar>
SparseMatrix<Scalar> sum_integrals(Workspace& workspace, const Graph& graph, const Form& form,
                                   std::span<const Integral* const> integrals, const std::vector<Index>& constrained,
                                   const Communicator* ranks) {
    std::deque<IntegralAssembler> assemblers;
    Couplings couplings;
    for (const Integral* integral : integrals)
        assemblers.emplace_back(workspace, graph, form, *integral, FormRank::bilinear, is_complex<Scalar>, ranks)
            .add_couplings(couplings);
    const std::shared_ptr<const EntryLayout> layout = matrix_layout(workspace, form, std::move(couplings), constrained);

    const std::size_t entry_count = layout->pattern->columns.size();
    require_memory(double(entry_count) * sizeof(Scalar), "the matrix of this form");
    SparseMatrix<Scalar> matrix;
    matrix.pattern = layout->pattern;
    matrix.values = large_vector<Scalar>(entry_count);
    for (IntegralAssembler& assembler : assemblers)
        assembler.add_to(reinterpret_cast<double*>(matrix.values.data()), layout.get());
    return matrix;
}

} // namespace

Complex integrate(Workspace& workspace, Graph& graph, const Integral& integral) {
    const CommunicatorPtr ranks = team_for(graph, std::array{&integral});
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

template <class Scalar>
std::shared_ptr<const SparseMatrix<Scalar>> assemble_matrix(Workspace& workspace, Graph& graph, const Form& form) {
    const std::vector<const Integral*> integrals = integrals_of_rank(graph, form, FormRank::bilinear);
    // A rectangular matrix has no diagonal to put conditions on.
    const std::vector<Index> constrained =
        dof_count(form.trial) == dof_count(form.test) ? constrained_dofs(workspace, form) : std::vector<Index>();
    Fingerprint key = matrix_fingerprint(graph, form, integrals, constrained, is_complex<Scalar>);
    const CommunicatorPtr ranks = team_for(graph, integrals);
    if (ranks) key.add_object(ranks);
    auto& matrices = workspace.caches().matrices;
    matrices.drop_if([](const auto& known) { return known.expired(); });
    if (const auto* known = matrices.find(key))
        return std::static_pointer_cast<const SparseMatrix<Scalar>>(known->lock());

    const auto matrix = std::make_shared<SparseMatrix<Scalar>>(
        sum_integrals<Scalar>(workspace, graph, form, integrals, constrained, ranks.get()));
    constrain(*matrix, constrained, form.penalty);
    matrix->ranks = ranks;
    // The shares are summed, so only one may hold the diagonal of a condition.
    if (ranks && ranks->rank() != 0)
        for (const Index dof : constrained) matrix->values[find_entry(*matrix->pattern, dof, dof)] = 0;
    if (key.is_valid()) matrices[std::move(key)] = matrix;
    return matrix;
}

template <class Scalar>
void assemble_vector(Workspace& workspace, Graph& graph, const Form& form, std::span<Scalar> vector) {
    if (std::ssize(vector) != dof_count(form.test))
        fail("an array of {} entries cannot hold a form on {} degrees of freedom", vector.size(), dof_count(form.test));
    std::vector<Scalar> sum(vector.size());
    const std::vector<const Integral*> integrals = integrals_of_rank(graph, form, FormRank::linear);
    const CommunicatorPtr ranks = team_for(graph, integrals);
    for (const Integral* integral : integrals)
        IntegralAssembler(workspace, graph, form, *integral, FormRank::linear, is_complex<Scalar>, ranks.get())
            .add_to(reinterpret_cast<double*>(sum.data()), nullptr);
    if (ranks) ranks->sum(sum);
    std::copy(sum.begin(), sum.end(), vector.begin());
}

template std::shared_ptr<const SparseMatrix<double>> assemble_matrix(Workspace&, Graph&, const Form&);
template std::shared_ptr<const SparseMatrix<Complex>> assemble_matrix(Workspace&, Graph&, const Form&);
template void assemble_vector(Workspace&, Graph&, const Form&, std::span<double>);
template void assemble_vector(Workspace&, Graph&, const Form&, std::span<Complex>);

Index dof_count(std::span<const SpacePtr> spaces) {
    Integer count = 0;
    for (const SpacePtr& space : spaces) count += space->dof_count();
    if (count > std::numeric_limits<Index>::max()) fail("{} degrees of freedom are too many to number", count);
    return static_cast<Index>(count);
}

} // namespace ritz
