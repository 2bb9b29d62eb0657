// Turns each node of a lowered graph into a step of a Program, and gives it rows, reusing those no longer needed.
// program_builder.cpp has the arithmetic and the frames, and basis_steps.cpp the finite element functions.
#pragma once

#include "element/vanishing.hpp"
#include "fem/kernel/program.hpp"

namespace ritz {

class ProgramBuilder {
public:
    ProgramBuilder(Program& program, const Lowering& lowering, Cache* cache)
        : program_(program), lowering_(lowering), graph_(lowering.graph()), cache_(cache),
          points_(lowering.layout().point_count()) {}

    void build(std::span<const Symbol> outputs);

private:
    Register add_node(Symbol symbol);
    Register add_constant(std::vector<double> values);
    Register add_slot(int slot);
    Register add_arithmetic(Symbol symbol);
    Register add_quantity(const GraphNode& node);
    Register add_callback(const GraphNode& node);
    Register add_frame(Symbol frame);
    void add_convection(Symbol frame, Register inside);

    Register add_field(const GraphNode& node);
    Register add_geometry(const GraphNode& node);
    Register add_combination(const Element& element, int component, const GraphNode& node, Register coefficients);
    Register add_basis(const Element& element, int component, const GraphNode& node);
    Register add_monomials(const Element& element, Symbol frame);
    void add_exact_zeros(std::span<const EntitySet> zeros, Symbol frame, Register basis);
    Register add_entities(Symbol frame);

    /// `width` rows, for each point if `varies`. Those that are kept are never another value's.
    Register allocate_kept(bool varies, int width = 1);
    Register allocate(bool varies);
    int count_of(Register place) const { return place.stride == 0 ? 1 : points_; }
    Register operand(Symbol symbol) const { return program_.registers_[symbol.node]; }
    std::array<Register, 3> tuple(Symbol symbol) const;
    bool has_cell_per_point(Symbol frame) const { return lowering_.has_cell_per_point(frame); }
    int mesh_of(Symbol frame) const { return lowering_.inputs().number_of_mesh(lowering_.source_of(frame).mesh); }
    bool is_fixed(Symbol symbol) const;
    bool reads_inputs(Symbol symbol) const;
    void choose_lasting(std::span<const Symbol> outputs);
    bool repeats(Symbol symbol) const { return repeats_all_ || reads_inputs(symbol); }
    void add_step(const StepLabel& label, std::function<void(Machine&)> run) {
        program_.steps_.push_back({label, std::move(run), step_repeats_});
    }
    void add_preparation(const StepLabel& label, std::function<void(Machine&)> run) {
        program_.preparations_.push_back({label, std::move(run), step_repeats_});
    }

    Program& program_;
    const Lowering& lowering_;
    const Graph& graph_;
    Cache* cache_;
    int points_;
    std::vector<Symbol> symbols_;
    /// By node: whether it is made of constants and slots alone, and so is computed once by each machine.
    std::vector<bool> fixed_;
    /// By node: whether it follows from the sites alone, and keeps its rows for Machine::run_again().
    std::vector<bool> lasting_;
    /// Too many would have to.
    bool repeats_all_ = false;
    /// Of the steps that are being added.
    bool step_repeats_ = true;
    /// Of one row, and of one for each point.
    std::array<std::vector<Register>, 2> free_;
    /// Steps that several nodes use, by their kind, their frame, and what else tells them apart.
    enum class Shared { coefficients, vertices, basis, monomials, entities };
    std::map<std::tuple<Shared, Symbol, const void*, Integer>, Register> shared_;
    std::map<std::tuple<Index, std::uint8_t, std::array<Symbol, 3>>, Register> calls_;
};

} // namespace ritz
