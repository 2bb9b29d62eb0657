#include "fem/assembly/cell_tensor.hpp"

#include "element/element.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Below this share of the sizes of its terms, an integral on the reference cell is zero but for rounding.
constexpr double cancelled = 1e-14;

/// For each point of the rule, the values of the functions of an argument; 1 if there is none.
std::vector<double> table_of(const Lowering& lowering, Symbol argument) {
    const std::vector<Point>& points = lowering.layout().rule->points;
    if (!argument) return std::vector(points.size(), 1.0);
    const GraphNode node = lowering.graph().node(argument);
    const Element& element = lowering.parts(node.role())[node.source].element();
    std::vector<double> table(points.size() * element.function_count());
    for (std::size_t point = 0; point < points.size(); ++point)
        element.tabulate(node.component, node.derivative, points[point], &table[point * element.function_count()]);
    return table;
}

struct TabulatedTerm {
    Register coefficient;
    const double* test;
    const double* trial;
};

double reference_integral(std::span<const double> weights, const double* test, int height, const double* trial,
                          int width) {
    double sum = 0;
    double size = 0;
    for (std::size_t point = 0; point < weights.size(); ++point) {
        const double term = weights[point] * (test[point * height] * trial[point * width]);
        sum += term;
        size += std::abs(term);
    }
    return std::abs(sum) < cancelled * size ? 0 : sum;
}

} // namespace

bool CellTensor::is_tabulated(const Lowering& lowering, const TermBlock& block) {
    const Symbol sites = lowering.site_frame();
    return lowering.layout().whole_cells && block.test.frame == sites &&
           (!block.trial.frame || block.trial.frame == sites);
}

CellTensor::CellTensor(const Lowering& lowering, const Program& program, const TermBlock& block,
                       const BlockTerms& terms)
    : height_(lowering.parts(Role::test)[block.test.part].element().function_count()), has_trial_(block.trial.frame),
      has_sizes_(!terms.sizes.empty()),
      cell_per_point_(lowering.has_cell_per_point(block.test.frame) ||
                      (has_trial_ && lowering.has_cell_per_point(block.trial.frame))) {
    RITZ_ASSERT(!terms.coefficients.empty());
    if (has_trial_) width_ = lowering.parts(Role::trial)[block.trial.part].element().function_count();
    if (is_tabulated(lowering, block)) {
        RITZ_ASSERT(!has_sizes_ && !cell_per_point_);
        tabulate(lowering, program, terms.coefficients);
        return;
    }
    std::map<Symbol, std::vector<Product>> by_test;
    for (const auto& [pair, coefficient] : terms.coefficients) {
        RITZ_ASSERT(pair.test && bool(pair.trial) == has_trial_);
        by_test[pair.test].push_back({program.register_of(coefficient),
                                      pair.trial ? program.register_of(pair.trial) : Register{},
                                      has_sizes_ ? program.register_of(terms.sizes.at(pair)) : Register{}});
    }
    for (auto& [test, products] : by_test) groups_.push_back({program.register_of(test), std::move(products)});
    scratch_size_ = lowering.layout().point_count();
}

std::size_t CellTensor::bytes() const {
    std::size_t sum = sizeof *this + uniform_.bytes() + tests_.bytes();
    for (const RowMap& column : columns_) sum += column.bytes();
    for (const Group& group : groups_) sum += sizeof group + group.products.size() * sizeof(Product);
    return sum;
}

void CellTensor::tabulate(const Lowering& lowering, const Program& program, const FormTerms& terms) {
    const std::vector<double>& weights = lowering.layout().rule->weights;
    const int points = lowering.layout().point_count();
    std::map<Symbol, std::vector<double>> tables;
    const auto table = [&](Symbol argument) {
        std::vector<double>& known = tables[argument];
        if (known.empty()) known = table_of(lowering, argument);
        return known.data();
    };
    std::vector<TabulatedTerm> uniform;
    std::map<Symbol, std::vector<TabulatedTerm>> varying;
    for (const auto& [pair, symbol] : terms) {
        const Register coefficient = program.register_of(symbol);
        (coefficient.stride == 0 ? uniform : varying[pair.test])
            .push_back({coefficient, table(pair.test), table(pair.trial)});
    }

    for (int column = 0; !uniform.empty() && column < width_; ++column)
        for (int row = 0; row < height_; ++row) {
            for (const auto& [coefficient, test, trial] : uniform)
                uniform_.add(coefficient.row, reference_integral(weights, test + row, height_, trial + column, width_));
            uniform_.end_result();
        }
    if (varying.empty()) return;

    columns_.resize(width_);
    for (int column = 0; column < width_; ++column)
        for (const auto& [test, group] : varying)
            for (int point = 0; point < points; ++point) {
                for (const TabulatedTerm& term : group)
                    columns_[column].add(term.coefficient.row + point * term.coefficient.stride,
                                         term.trial[point * width_ + column]);
                columns_[column].end_result();
            }
    // Scratch holds A, then a column of F, then a copy of that column's uniform part.
    const int flux_size = columns_.front().result_count();
    for (int row = 0; row < height_; ++row) {
        int source = 0;
        for (const auto& [test, group] : varying)
            for (int point = 0; point < points; ++point)
                tests_.add(source++, weights[point] * group.front().test[point * height_ + row]);
        if (!uniform.empty()) tests_.add(flux_size + row, 1);
        tests_.end_result();
    }
    scratch_size_ = flux_size + height_;
}

void CellTensor::compute_from_tables(const Machine& machine, Row* scratch) const {
    const Row* sources = machine.view(Register{}).first;
    Row* flux = scratch + height_ * width_;
    uniform_.apply(sources, scratch);
    for (const RowMap& column : columns_) {
        column.apply(sources, flux);
        if (uniform_.result_count() > 0) std::copy_n(scratch, height_, flux + column.result_count());
        tests_.apply(flux, scratch);
        scratch += height_;
    }
}

void CellTensor::compute(const Machine& machine, int first, int count, Row* scratch) const {
    RITZ_ASSERT(first >= 0 && count > 0 && first + count <= machine.batch.places.point_count());
    RITZ_ASSERT(!groups_.empty() || count == machine.batch.places.point_count());
    if (groups_.empty()) return compute_from_tables(machine, scratch);
    compute_from_bases(machine, first, count, false, scratch);
    if (has_sizes_) compute_from_bases(machine, first, count, true, scratch + entry_count());
}

void CellTensor::compute_from_bases(const Machine& machine, int first, int count, bool sizes, Row* scratch) const {
    const auto add = sizes ? add_magnitudes : add_products;
    const auto coefficient = sizes ? &Product::size : &Product::coefficient;
    const auto from_first = [&](Register place, int function) {
        return machine.view(Register{place.row + first * place.stride + function, place.stride});
    };
    Row* flux = scratch + height_ * width_;
    std::fill(scratch, flux, Row{});
    for (int column = 0; column < width_; ++column)
        for (const Group& group : groups_) {
            RowView fluxes = from_first(group.products.front().*coefficient, 0);
            if (has_trial_) {
                fluxes = {flux};
                std::fill_n(flux, count, Row{});
                for (const Product& product : group.products)
                    for (int point = 0; point < count; ++point)
                        add({&from_first(product.*coefficient, 0)[point]}, {&from_first(product.trial, column)[point]},
                            1, flux[point]);
            }
            for (int row = 0; row < height_; ++row)
                add(from_first(group.test, row), fluxes, count, scratch[column * height_ + row]);
        }
}

} // namespace ritz
