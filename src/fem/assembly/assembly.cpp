#include "fem/assembly/assembly.hpp"

#include "algebra/sparse/constrain.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "base/memory.hpp"
#include "fem/assembly/conditions.hpp"
#include "fem/assembly/form_origin.hpp"
#include "fem/assembly/integral_assembler.hpp"
#include "fem/fingerprints.hpp"
#include "fem/large_vectors.hpp"
#include "fem/sharing.hpp"

#include <deque>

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
        if (node.kind == NodeKind::argument && node.role() == Role::trial) return with;
        unsigned any = 0;
        unsigned all = without;
        for (const Symbol operand : node.operands)
            if (operand) {
                any |= uses_[operand.node];
                all &= uses_[operand.node];
            }
        const bool product = node.is(Operation::multiply);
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

CacheKey matrix_key(const Graph& graph, const Form& form, std::span<const Integral* const> integrals,
                    const HeldDofs& held, bool complex) {
    CacheKey key("matrix");
    add_spaces(key, form.test);
    add_spaces(key, form.trial);
    key.add_list(std::vector{form.penalty, double(form.compact), double(complex), double(integrals.size())});
    key.add_list(held.fixed);
    for (const Tie& tie : held.ties)
        for (const auto& [column, weight] : tie.terms)
            key.add_list(std::array{double(tie.row), double(column), weight.real(), weight.imag()});
    for (const auto* names : {&form.trial_names, &form.test_names})
        for (const std::string& name : *names) key.add_list(name);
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
    add_expressions(key, graph, roots);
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
    const auto [layout, pattern] = matrix_layout(workspace, form, std::move(couplings), constrained);

    const std::size_t entry_count = layout->pattern->columns.size();
    require_memory(double(entry_count) * sizeof(Scalar), "the matrix of this form");
    workspace.cache().make_room();
    SparseMatrix<Scalar> matrix;
    matrix.pattern = pattern;
    matrix.values = large_vector<Scalar>(entry_count, &workspace.threads());
    for (IntegralAssembler& assembler : assemblers)
        assembler.add_to(reinterpret_cast<double*>(matrix.values.data()), layout.get());
    return matrix;
}

} // namespace

bool has_bilinear_terms(const Graph& graph, const Form& form) {
    return !integrals_of_rank(graph, form, FormRank::bilinear).empty();
}

template <class Scalar>
MatrixShare<Scalar> assemble_matrix(Workspace& workspace, Graph& graph, const Form& form) {
    const std::vector<const Integral*> integrals = integrals_of_rank(graph, form, FormRank::bilinear);
    // A rectangular matrix has no diagonal to put conditions on.
    const bool square = dof_count(form.trial) == dof_count(form.test);
    HeldDofs held = square ? held_dofs(workspace, graph, form) : HeldDofs();
    const std::vector<Index>& constrained = held.fixed;
    CacheKey key = matrix_key(graph, form, integrals, held, is_complex<Scalar>);
    const CommunicatorPtr ranks = team_for(workspace.team(), graph, integrals);
    if (ranks) key.add_object(ranks);
    const auto lend = [&](const MatrixPtr<Scalar>& matrix) {
        const MatrixPtr<Scalar> part = workspace.cache().lend(key, matrix);
        return ranks ? MatrixShare<Scalar>(part, workspace.team()) : MatrixShare<Scalar>(part);
    };
    if (const auto known = workspace.cache().find<const SparseMatrix<Scalar>>(key)) return lend(known);

    const auto matrix = std::make_shared<SparseMatrix<Scalar>>(
        sum_integrals<Scalar>(workspace, graph, form, integrals, constrained, ranks.get()));
    constrain(*matrix, constrained, form.penalty);
    if (square) {
        Form bilinear = form;
        bilinear.integrals.clear();
        for (const Integral* integral : integrals) bilinear.integrals.push_back(*integral);
        matrix->origin = origin_of_form(graph, bilinear, matrix->origin, std::move(held.ties));
    }
    // The shares are summed, so only one may hold the diagonal of a condition.
    if (ranks && ranks->rank() != 0)
        for (const Index dof : constrained) matrix->values[find_entry(*matrix->pattern, dof, dof)] = 0;
    workspace.cache().keep(key, matrix, static_cast<double>(matrix->values.size() * sizeof(Scalar)));
    return lend(matrix);
}

template <class Scalar>
void assemble_vector(Workspace& workspace, Graph& graph, const Form& form, std::span<Scalar> vector) {
    if (std::ssize(vector) != dof_count(form.test))
        fail("an array of {} entries cannot hold a form on {} degrees of freedom", vector.size(), dof_count(form.test));
    std::vector<Scalar> sum(vector.size());
    const std::vector<const Integral*> integrals = integrals_of_rank(graph, form, FormRank::linear);
    const CommunicatorPtr ranks = team_for(workspace.team(), graph, integrals);
    for (const Integral* integral : integrals)
        IntegralAssembler(workspace, graph, form, *integral, FormRank::linear, is_complex<Scalar>, ranks.get())
            .add_to(reinterpret_cast<double*>(sum.data()), nullptr);
    if (ranks) ranks->sum(sum);
    std::copy(sum.begin(), sum.end(), vector.begin());
}

template MatrixShare<double> assemble_matrix(Workspace&, Graph&, const Form&);
template MatrixShare<Complex> assemble_matrix(Workspace&, Graph&, const Form&);
template void assemble_vector(Workspace&, Graph&, const Form&, std::span<double>);
template void assemble_vector(Workspace&, Graph&, const Form&, std::span<Complex>);

} // namespace ritz
