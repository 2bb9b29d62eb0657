#include "fem/kernel/program_builder.hpp"

#include "fem/kernel/evaluation.hpp"
#include "fem/kernel/frames.hpp"
#include "fem/kernel/trajectories.hpp"
#include "symbolic/operations.hpp"
#include "symbolic/printer.hpp"

#include <algorithm>

namespace ritz {
namespace {

std::array<RowView, 3> views(const Machine& machine, const std::array<Register, 3>& places) {
    return {machine.view(places[0]), machine.view(places[1]), machine.view(places[2])};
}

PointState state_in(const Mesh& mesh, Index cell, const Batch& batch, int lane, bool of_site) {
    return {.mesh = &mesh,
            .place = {cell},
            .facet = of_site ? batch.facets[lane] : -1,
            .label = batch.labels[lane],
            .region = mesh.region(cell)};
}

/// Whether apply_to_rows() uses a vector form of the function, which may be off by a few last digits.
bool has_vector_form(Operation operation) {
    using enum Operation;
    constexpr std::array vectorised{exp, log, sin, cos, power, tanh, atan};
    return std::find(vectorised.begin(), vectorised.end(), operation) != vectorised.end();
}

PureFunction scalar_form(Operation operation) {
    return with_function(operation, [](auto function) -> PureFunction { return {.binary = function}; });
}

/// On the first `lanes` of each row.
void call_on_rows(PureFunction function, RowView left, RowView right, int count, int lanes, Row* results) {
    for (int row = 0; row < count; ++row) {
        const Row& a = left[row];
        const Row& b = right[row];
        if (function.unary)
            std::transform(a.lanes, a.lanes + lanes, results[row].lanes, function.unary);
        else
            std::transform(a.lanes, a.lanes + lanes, b.lanes, results[row].lanes, function.binary);
    }
}

/// Calls to script code at the same points. They take turns at each point, as one may read what another has set.
struct CallStep {
    struct Call {
        const PointCallback* function;
        /// The imaginary part is in the next row.
        Register result;
    };

    std::vector<Call> calls;
    Symbol frame;
    const Mesh* mesh;
    bool of_site;
    bool moved;
    const PointState* fixed_state;
    Register inside;
    Register mask;
    std::array<Register, 3> position;
    std::array<Register, 3> normal;

    PointState state_at(Machine& machine, int point, int lane) const {
        const Places& places = machine.places(frame);
        PointState state = fixed_state && of_site
                               ? *fixed_state
                               : state_in(*mesh, places.cells(point)[lane], machine.batch, lane, of_site);
        state.position = point_of(views(machine, position), point, lane);
        state.normal = point_of(views(machine, normal), point, lane);
        state.place.reference = places.reference(point, lane);
        state.place.outside = machine.view(inside)[point][lane] == 0;
        if (moved) state.mesh = nullptr;
        return state;
    }

    void operator()(Machine& machine) const {
        for (int lane = 0; lane < machine.batch.count; ++lane)
            for (int point = 0; point < machine.batch.places.point_count(); ++point) {
                const PointState state = state_at(machine, point, lane);
                const bool wanted = machine.view(mask)[point][lane] != 0;
                for (const auto& [function, result] : calls) {
                    const Complex value = wanted ? (*function)(state) : 0;
                    Row* rows = machine.rows(result) + point * result.stride;
                    rows[0][lane] = value.real();
                    rows[1][lane] = value.imag();
                }
            }
    }
};

} // namespace

void ProgramBuilder::build(std::span<const Symbol> outputs) {
    symbols_ = graph_.dependencies(outputs);
    program_.registers_.resize(graph_.size());
    program_.place_numbers_.assign(graph_.size(), -1);
    fixed_.resize(graph_.size());

    // What a tuple holds is read by the users of the tuple, so it is kept to the end, as the outputs are.
    const Symbol end{graph_.size()};
    std::vector<Symbol> last_users(graph_.size());
    for (const Symbol symbol : symbols_) {
        const GraphNode node = graph_.node(symbol);
        for (const Symbol used : node.operands)
            if (used && last_users[used.node] != end)
                last_users[used.node] = node.kind == NodeKind::tuple ? end : symbol;
    }
    for (const Symbol output : outputs) last_users[output.node] = end;

    choose_lasting(outputs);
    for (const Symbol symbol : symbols_) {
        fixed_[symbol.node] = is_fixed(symbol);
        step_repeats_ = repeats(symbol);
        program_.registers_[symbol.node] = add_node(symbol);
        for (const Symbol used : graph_.node(symbol).operands)
            if (used && last_users[used.node] == symbol && graph_.node(used).is_arithmetic() && !fixed_[used.node] &&
                !lasting_[used.node]) {
                free_[operand(used).stride].push_back(operand(used));
                last_users[used.node] = end;
            }
    }
}

bool ProgramBuilder::is_fixed(Symbol symbol) const {
    const GraphNode node = graph_.node(symbol);
    if (!node.is_arithmetic()) return node.kind == NodeKind::constant || node.kind == NodeKind::slot;
    return std::ranges::all_of(node.operands, [&](Symbol used) { return !used || fixed_[used.node]; });
}

bool ProgramBuilder::reads_inputs(Symbol symbol) const {
    return graph_.depends_on(symbol, NodeKind::slot) || graph_.depends_on(symbol, NodeKind::field) ||
           graph_.has_callback(symbol);
}

void ProgramBuilder::choose_lasting(std::span<const Symbol> outputs) {
    // Rows that are never reused take room in the processor's cache, which a large mesh would pay for.
    constexpr int most_lasting = 24;
    lasting_.assign(graph_.size(), false);
    const auto keep = [&](Symbol symbol) {
        if (symbol && graph_.node(symbol).is_arithmetic() && !reads_inputs(symbol)) lasting_[symbol.node] = true;
    };
    std::ranges::for_each(outputs, keep);
    for (const Symbol symbol : symbols_)
        if (const GraphNode node = graph_.node(symbol); reads_inputs(symbol) || node.kind == NodeKind::tuple)
            std::ranges::for_each(node.operands, keep);
    repeats_all_ = std::count(lasting_.begin(), lasting_.end(), true) > most_lasting;
    if (repeats_all_) lasting_.assign(graph_.size(), false);
}

Register ProgramBuilder::add_node(Symbol symbol) {
    const GraphNode node = graph_.node(symbol);
    switch (node.kind) {
    case NodeKind::constant: return add_constant({node.value});
    case NodeKind::slot: return add_slot(node.source);
    case NodeKind::tuple: return {};
    case NodeKind::weight: return add_constant(program_.layout_.rule->weights);
    case NodeKind::quantity: return add_quantity(node);
    case NodeKind::callback: return add_callback(node);
    case NodeKind::frame: return add_frame(symbol);
    case NodeKind::field: return add_field(node);
    case NodeKind::geometry: return add_geometry(node);
    case NodeKind::argument:
        return add_basis(lowering_.parts(node.role())[node.source].element(), node.component, node);
    case NodeKind::direction: {
        const Register result = allocate_kept(false);
        add_step({.action = "direction", .result = result, .number = node.component},
                 [=](Machine& machine) { *machine.rows(result) = machine.batch.directions[node.component]; });
        return result;
    }
    default: return add_arithmetic(symbol);
    }
}

Register ProgramBuilder::add_constant(std::vector<double> values) {
    const Register result = allocate_kept(values.size() > 1);
    add_preparation({values.size() > 1 ? "weights" : "constant", result},
                    [result, values = std::move(values)](Machine& machine) {
                        Row* row = machine.rows(result);
                        for (const double value : values) std::fill_n((row++)->lanes, lane_count, value);
                    });
    return result;
}

Register ProgramBuilder::add_slot(int slot) {
    const Register result = allocate_kept(false);
    add_preparation({.action = "slot", .result = result, .number = slot}, [=](Machine& machine) {
        std::fill_n(machine.rows(result)->lanes, lane_count, machine.inputs().slot(slot));
    });
    return result;
}

Register ProgramBuilder::add_arithmetic(Symbol symbol) {
    const GraphNode node = graph_.node(symbol);
    const bool fixed = fixed_[symbol.node];
    RITZ_ASSERT(node.is_arithmetic());
    const auto nth = [&](int index) { return operand(node.operands[node.operands[index] ? index : 0]); };
    const Register a = nth(0);
    const Register b = nth(1);
    const Register c = nth(2);
    const bool varies = a.stride != 0 || b.stride != 0 || c.stride != 0;
    const Register result = fixed || lasting_[symbol.node] ? allocate_kept(varies) : allocate(varies);
    RITZ_ASSERT(result.row != a.row && result.row != b.row && result.row != c.row);
    const int count = count_of(result);
    const bool is_operation = node.kind == NodeKind::operation;
    Step step{{is_operation ? name_of(node.operation()) : name_of(node.kind), result}, {}, step_repeats_};
    for (int index = 0; index < 3 && node.operands[index]; ++index) step.label.operands[index] = nth(index);

    // Parameters, and values at single points, are kept and compared, so they are rounded as the script's numbers are.
    const bool is_scalar =
        is_operation && (fixed || lowering_.layout().rule->dimension == 0) && has_vector_form(node.operation());
    if (is_operation && !is_scalar)
        step.run = [=, operation = node.operation()](Machine& machine) {
            apply_to_rows(operation, machine.view(a), machine.view(b), count, machine.rows(result));
        };
    else if (node.kind == NodeKind::select)
        step.run = [=](Machine& machine) {
            select_rows(machine.view(a), machine.view(b), machine.view(c), count, machine.rows(result));
        };
    else
        step.run = [=,
                    function = is_scalar ? scalar_form(node.operation()) : graph_.function_of(node)](Machine& machine) {
            call_on_rows(function, machine.view(a), machine.view(b), count, machine.batch.count, machine.rows(result));
        };
    (fixed ? program_.preparations_ : program_.steps_).push_back(std::move(step));
    return result;
}

Register ProgramBuilder::add_quantity(const GraphNode& node) {
    const Symbol frame = node.operands[0];
    const Register result = allocate_kept(has_cell_per_point(frame));
    const bool of_site = frame == lowering_.site_frame();
    add_step({name_of(node.quantity()), result},
             [=, number = mesh_of(frame), count = count_of(result)](Machine& machine) {
                 const Mesh* mesh = machine.inputs().mesh(number);
                 for (int point = 0; point < count; ++point)
                     for (int lane = 0; lane < lane_count; ++lane)
                         machine.rows(result)[point][lane] =
                             quantity_at(node.quantity(), state_in(*mesh, machine.places(frame).cells(point)[lane],
                                                                   machine.batch, lane, of_site));
             });
    return result;
}

Register ProgramBuilder::add_callback(const GraphNode& node) {
    const auto key_of = [](const GraphNode& call) { return std::tuple(call.source, call.code, call.operands); };
    if (!calls_.contains(key_of(node))) {
        const Symbol frame = graph_.node(node.operands[0]).operands[0];
        CallStep step{.frame = frame,
                      .mesh = lowering_.source_of(frame).mesh,
                      .of_site = frame == lowering_.site_frame(),
                      .moved = node.is_moved(),
                      .fixed_state = lowering_.layout().state,
                      .inside = operand(frame),
                      .mask = tuple(node.operands[0])[1],
                      .position = tuple(node.operands[1]),
                      .normal = tuple(node.operands[2])};
        // By number, which is the order in which the script wrote them.
        std::map<Index, GraphNode> peers;
        for (const Symbol symbol : symbols_)
            if (const GraphNode other = graph_.node(symbol);
                other.kind == node.kind && other.code == node.code && other.operands == node.operands)
                peers.emplace(other.source, other);
        for (const auto& [number, peer] : peers)
            step.calls.push_back(
                {&lowering_.source().callback_of(peer), calls_[key_of(peer)] = allocate_kept(true, 2)});
        const StepLabel label{"call", step.calls.front().result, {step.mask}};
        add_step(label, std::move(step));
        program_.sequential_ = true;
    }
    const Register result = calls_[key_of(node)];
    return {result.row + node.component, result.stride};
}

Register ProgramBuilder::add_frame(Symbol frame) {
    const GraphNode node = graph_.node(frame);
    const auto kind = node.frame_kind();
    if (kind == FrameKind::sites) return add_constant({1});
    program_.place_numbers_[frame.node] = static_cast<int>(program_.cell_per_point_.size());
    program_.cell_per_point_.push_back(has_cell_per_point(frame));
    if (kind == FrameKind::convected) {
        const Register everywhere = add_constant({1});
        add_convection(frame, everywhere);
        return everywhere;
    }
    const int mesh = mesh_of(frame);
    const Register inside = allocate_kept(has_cell_per_point(frame));
    if (kind == FrameKind::other_side) {
        add_step({"cross facets", inside}, [=](Machine& machine) {
            cross_facets(*machine.inputs().mesh(mesh), machine.batch, machine.places(frame), *machine.rows(inside));
        });
        return inside;
    }
    const std::array<Register, 3> position = tuple(node.operands[0]);
    add_step({"locate", inside, {position[0], position[1], position[2]}}, [=](Machine& machine) {
        locate_points(*machine.inputs().mesh(mesh), views(machine, position), machine.batch.count,
                      machine.places(frame), machine.rows(inside));
    });
    return inside;
}

void ProgramBuilder::add_convection(Symbol frame, Register inside) {
    const FrameSource& source = lowering_.source_of(frame);
    Lowering inner(lowering_.inputs(), point_layout(source.mesh));
    const std::array<Symbol, 3> velocity = inner.lower_vector(source.velocity);
    const auto number = static_cast<int>(program_.inner_programs_.size());
    program_.inner_programs_.push_back(std::make_shared<Program>(inner, velocity, nullptr));
    program_.sequential_ |= program_.inner_programs_.back()->is_sequential();

    const std::array<Symbol, 3> operands = graph_.node(frame).operands;
    const std::shared_ptr<Trajectories> known =
        cache_ && operands[0] == lowering_.site_frame()
            ? shared_trajectories(*cache_, lowering_.source(), lowering_.layout(), source)
            : nullptr;
    const std::array<Register, 3> first_velocity = tuple(operands[1]);
    const StepLabel label{"convect", inside, {first_velocity[0], first_velocity[1], first_velocity[2]}};
    add_step(label, [=, mesh = source.mesh, start = operands[0], time = operand(operands[2])](Machine& machine) {
        Places& end = machine.places(frame);
        if (known && known->recall(machine.batch, end)) return;
        follow_flow({*mesh, machine.inner(number), velocity}, machine.places(start), views(machine, first_velocity),
                    machine.view(time), machine.batch.count, end);
        if (known) known->record(machine.batch, end);
    });
}

Register ProgramBuilder::allocate_kept(bool varies, int width) {
    const Register place{program_.row_count_, varies ? width : 0};
    program_.row_count_ += width * count_of(place);
    return place;
}

Register ProgramBuilder::allocate(bool varies) {
    std::vector<Register>& free = free_[varies];
    if (free.empty()) return allocate_kept(varies);
    const Register place = free.back();
    free.pop_back();
    return place;
}

std::array<Register, 3> ProgramBuilder::tuple(Symbol symbol) const {
    RITZ_ASSERT(graph_.node(symbol).kind == NodeKind::tuple);
    const auto [first, second, third] = graph_.node(symbol).operands;
    return {operand(first), operand(second), operand(third)};
}

} // namespace ritz
