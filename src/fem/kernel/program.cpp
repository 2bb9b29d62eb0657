#include "fem/kernel/program.hpp"

#include "fem/kernel/program_builder.hpp"

#include <algorithm>

namespace ritz {

Program::Program(const Lowering& lowering, std::span<const Symbol> outputs, Cache* cache)
    : layout_(lowering.layout()), outputs_(outputs.begin(), outputs.end()) {
    layout_.mesh = nullptr;
    layout_.state = nullptr;
    ProgramBuilder(*this, lowering, cache).build(outputs);
}

std::size_t Program::bytes() const {
    constexpr std::size_t closure_bytes = 64;
    return sizeof *this + (steps_.size() + preparations_.size()) * (sizeof(Step) + closure_bytes) +
           registers_.size() * (sizeof(Register) + sizeof(int)) + table_bytes_;
}

Machine::Machine(const Program& program, const Inputs& inputs)
    : batch(program.layout_), program_(program), inputs_(&inputs), rows_(program.row_count_) {
    for (const bool cell_per_point : program.cell_per_point_)
        places_.emplace_back(program.layout_.point_count(), cell_per_point);
    for (const auto& inner : program.inner_programs_) inner_.emplace_back(*inner, inputs);
    for (const Step& step : program.preparations_) step.run(*this);
}

void Machine::run() {
    RITZ_ASSERT(batch.count > 0 && batch.count <= lane_count);
    for (const Step& step : program_.steps_) step.run(*this);
}

void Machine::run_again(const Inputs& inputs) {
    RITZ_ASSERT(inner_.empty());
    inputs_ = &inputs;
    for (const std::vector<Step>* steps : {&program_.preparations_, &program_.steps_})
        for (const Step& step : *steps)
            if (step.repeats) step.run(*this);
}

Runner::Runner(std::shared_ptr<const Program> program, const Inputs& inputs, Workspace& workspace)
    : program_(std::move(program)), inputs_(inputs), workspace_(workspace),
      machines_(program_->is_sequential() ? 1 : workspace.threads().size()) {}

Runner::Runner(const Lowering& lowering, std::span<const Symbol> outputs, Workspace& workspace)
    : Runner(std::make_shared<Program>(lowering, outputs, &workspace.cache()), lowering.inputs(), workspace) {}

void Runner::run(std::size_t task_count, const Task& task) {
    const auto on_machine = [&](std::size_t number, int worker) {
        workspace_.poll();
        if (!machines_[worker]) machines_[worker] = std::make_unique<Machine>(*program_, inputs_);
        task(number, *machines_[worker], worker);
    };
    if (!program_->is_sequential()) return workspace_.threads().run(task_count, on_machine);
    for (std::size_t number = 0; number < task_count; ++number) on_machine(number, 0);
}

Index Runner::task_size() const {
    constexpr int points_in_task = 4096;
    return lane_count * std::max(1, points_in_task / lane_count / program_->layout().point_count());
}

void Runner::for_each_batch(const Sites& sites, const Task& visit) {
    RITZ_ASSERT(sites.layout.mesh == inputs_.layout().mesh &&
                sites.layout.whole_cells == program_->layout().whole_cells);
    const Index size = task_size();
    run(task_count(sites), [&](std::size_t task, Machine& machine, int worker) {
        const auto start = static_cast<Index>(task * size);
        for (Index offset = 0; offset < std::min(size, sites.size() - start); offset += lane_count) {
            machine.run(sites, start + offset);
            visit(task, machine, worker);
        }
    });
}

std::vector<double> Runner::evaluate(const Sites& sites, std::span<const Symbol> outputs) {
    const std::size_t points = program_->layout().point_count();
    const std::size_t width = outputs.size();
    std::vector<double> values(sites.size() * points * width);
    for_each_batch(sites, [&](std::size_t, Machine& machine, int) {
        double* first = values.data() + machine.batch.first * points * width;
        for (std::size_t output = 0; output < width; ++output) {
            const RowView rows = machine.view(outputs[output]);
            for (std::size_t point = 0; point < points; ++point)
                for (int lane = 0; lane < machine.batch.count; ++lane)
                    first[(lane * points + point) * width + output] = rows[point][lane];
        }
    });
    return values;
}

} // namespace ritz
