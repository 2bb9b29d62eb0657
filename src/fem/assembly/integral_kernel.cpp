#include "fem/assembly/integral_kernel.hpp"

#include "element/element.hpp"

namespace ritz {
namespace {

/// Whether a trace of its basis functions may be zero as a sum of terms that are not, as a normal component is.
bool mixes_components(const Element& element) {
    return element.mapping() != Mapping::identity || element.dependence() == Dependence::cell_shape;
}

/// The absolute value of a coefficient, but with no cancellation in sums that hold the normal, such as 1 - N.x^2.
/// A sum that holds a field may be a residual, whose small values count.
Symbol size_of(Graph& graph, Symbol symbol, std::map<Symbol, Symbol>& known) {
    using enum Operation;
    if (const auto found = known.find(symbol); found != known.end()) return found->second;
    const GraphNode node = graph.node(symbol);
    const auto [left, right, third] = node.operands;
    const bool is_sum = (node.is(add) || node.is(subtract)) && !graph.depends_on(symbol, NodeKind::field);
    const bool is_product = node.is(multiply) || (node.is(divide) && !graph.depends_on(right, NodeKind::direction));
    if (node.is(negate)) return size_of(graph, left, known);
    if (!graph.depends_on(symbol, NodeKind::direction) || !(is_sum || is_product)) return graph.apply(abs, symbol);
    const Symbol first = size_of(graph, left, known);
    const Symbol second = size_of(graph, right, known);
    return known[symbol] = graph.apply(is_sum ? add : node.operation(), first, second);
}

class KernelBuilder {
public:
    KernelBuilder(const Inputs& inputs, const Domain& domain, FormRank rank)
        : lowering_(inputs), graph_(lowering_.graph()), rank_(rank),
          expansions_{{Symbol{}, {{ArgumentPair{}, graph_.constant(1)}}}} {
        for (const Role role : {Role::trial, Role::test})
            lowering_.move_arguments(role, domain.argument_positions[static_cast<int>(role)]);
    }

    void add_terms(Symbol integrand, bool imaginary) {
        FormTerms terms = split_into_terms(graph_, lowering_.lower(integrand));
        for (const auto& [pair, coefficient] : terms)
            if (!pair.test) fail("a term of this form has no test function");
        std::erase_if(terms, [&](auto& term) { return bool(term.first.trial) != (rank_ == FormRank::bilinear); });

        // Terms with one coefficient are summed first, as their geometric factors are mostly the same all over a cell.
        std::map<Symbol, BlockTerms> by_coefficient;
        for (const auto& [pair, coefficient] : terms)
            for (const auto& [trial, trial_factor] : expand(pair.trial))
                for (const auto& [test, test_factor] : expand(pair.test))
                    add_factor(by_coefficient[coefficient], {trial.trial, test.test},
                               graph_.multiply(trial_factor, test_factor));
        for (const auto& [coefficient, factors] : by_coefficient) add_to_blocks(coefficient, factors, imaginary);
    }

    std::shared_ptr<IntegralKernel> finish(Cache& cache) {
        std::erase_if(blocks_, [](auto& block) { return block.second.coefficients.empty(); });
        auto kernel = std::make_shared<IntegralKernel>();
        kernel->program = std::make_shared<Program>(lowering_, outputs(), &cache);
        for (const auto& [block, terms] : blocks_) {
            const CellTensor& tensor =
                kernel->blocks.emplace_back(IntegralKernel::Block{block, {lowering_, *kernel->program, block, terms}})
                    .tensor;
            kernel->tests_own_cell &= block.test.frame == lowering_.site_frame();
            const FramePair frames{block.test.frame, block.trial.frame};
            if (rank_ == FormRank::linear || kernel->meetings.contains(frames)) continue;
            kernel->meetings[frames] = {
                std::make_shared<Program>(lowering_, std::array{frames.first, frames.second}, &cache),
                CellTensor::is_tabulated(lowering_, block), tensor.has_cell_per_point()};
        }
        return kernel;
    }

private:
    /// An argument as a sum of reference ones.
    const FormTerms& expand(Symbol argument) {
        const auto [entry, is_new] = expansions_.try_emplace(argument);
        if (is_new) entry->second = split_into_terms(graph_, lowering_.expand(argument));
        return entry->second;
    }

    bool needs_sizes(Symbol argument) const {
        if (!argument || !lowering_.layout().has_normals) return false;
        const GraphNode node = graph_.node(argument);
        return mixes_components(lowering_.parts(node.role())[node.source].element());
    }

    void add_factor(BlockTerms& factors, ArgumentPair pair, Symbol factor) {
        add_term(graph_, factors.coefficients, pair, factor);
        if (needs_sizes(pair.trial) || needs_sizes(pair.test))
            add_term(graph_, factors.sizes, pair, graph_.apply(Operation::abs, factor));
    }

    TermBlock::Side side_of(Symbol argument) const {
        if (!argument) return {};
        const GraphNode node = graph_.node(argument);
        return {node.source, node.operands[0]};
    }

    void add_to_blocks(Symbol coefficient, const BlockTerms& factors, bool imaginary) {
        const Symbol measure = lowering_.measure();
        for (const auto& [pair, factor] : factors.coefficients) {
            const TermBlock block{side_of(pair.test), side_of(pair.trial), imaginary};
            const Symbol weighted = CellTensor::is_tabulated(lowering_, block)
                                        ? coefficient
                                        : graph_.multiply(coefficient, lowering_.weight());
            BlockTerms& terms = blocks_[block];
            add_term(graph_, terms.coefficients, pair, graph_.multiply(weighted, graph_.multiply(measure, factor)));
            if (const auto size = factors.sizes.find(pair); size != factors.sizes.end())
                add_term(graph_, terms.sizes, pair,
                         graph_.multiply(size_of(graph_, weighted, sizes_), graph_.multiply(measure, size->second)));
        }
    }

    std::vector<Symbol> outputs() const {
        std::vector<Symbol> symbols;
        for (const auto& [block, terms] : blocks_) {
            for (const auto& [pair, coefficient] : terms.coefficients) {
                symbols.push_back(coefficient);
                for (const Symbol argument : {pair.trial, pair.test})
                    if (argument && !CellTensor::is_tabulated(lowering_, block)) symbols.push_back(argument);
            }
            for (const auto& [pair, size] : terms.sizes) symbols.push_back(size);
        }
        return symbols;
    }

    Lowering lowering_;
    Graph& graph_;
    FormRank rank_;
    std::map<Symbol, FormTerms> expansions_;
    std::map<Symbol, Symbol> sizes_;
    std::map<TermBlock, BlockTerms> blocks_;
};

} // namespace

std::size_t IntegralKernel::bytes() const {
    std::size_t sum = program->bytes();
    for (const Block& block : blocks) sum += block.tensor.bytes();
    for (const auto& [frames, meeting] : meetings) sum += meeting.program->bytes();
    return sum;
}

std::array<Symbol, 4> roots_of(const Integral& integral) {
    const auto [trial_position, test_position] = integral.domain.argument_positions;
    return {integral.integrand.real, integral.integrand.imaginary, trial_position, test_position};
}

std::shared_ptr<const IntegralKernel> integral_kernel(Cache& cache, const Inputs& inputs, const Integral& integral,
                                                      FormRank rank, bool complex) {
    CacheKey key = inputs.key("kernel of an integral");
    key.add_list(std::array{int(rank), int(complex)});
    return find_or_compile<IntegralKernel>(cache, std::move(key), [&] {
        KernelBuilder builder(inputs, integral.domain, rank);
        builder.add_terms(integral.integrand.real, false);
        if (complex) builder.add_terms(integral.integrand.imaginary, true);
        return builder.finish(cache);
    });
}

} // namespace ritz
