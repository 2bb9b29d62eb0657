// A lowered graph as a list of steps over rows, and the memory in which one thread runs it on a batch of sites.
// What is the same all over a cell, such as the Jacobian of a straight one, takes one row and not one for each point.
// A program never changes, and reads its inputs through the machine, so any number of machines may run it at once.
#pragma once

#include "fem/kernel/lowering.hpp"
#include "fem/workspace.hpp"

namespace ritz {

class Machine;

/// Where a value is among the rows of a Machine.
struct Register {
    int row = 0;
    /// From one point to the next; 0 if they share the value.
    int stride = 0;
};

/// What a step does, for listings.
struct StepLabel {
    std::string_view action;
    Register result;
    std::array<std::optional<Register>, 3> operands;
    /// Of the slot, the field or the component that it reads, or -1.
    int number = -1;
    Derivative derivative = Derivative::none;
};

struct Step {
    StepLabel label;
    std::function<void(Machine&)> run;
    /// False if its result follows from the sites alone, and is still there when the machine is run again on them.
    bool repeats = true;
};

class Program {
public:
    /// `outputs` are lowered symbols. A reference argument gives, for each point, a row for each of its functions.
    /// With `cache`, the paths of `convect` are shared with other programs.
    Program(const Lowering& lowering, std::span<const Symbol> outputs, Cache* cache);

    /// Without its mesh and its fixed point, which are inputs.
    const SiteLayout& layout() const { return layout_; }
    std::span<const Symbol> outputs() const { return outputs_; }
    Register register_of(Symbol output) const {
        RITZ_ASSERT(output && output.node < std::ssize(registers_));
        return registers_[output.node];
    }
    /// Run once by each machine, and then for each batch.
    std::span<const Step> preparations() const { return preparations_; }
    std::span<const Step> steps() const { return steps_; }
    /// An estimate of its memory.
    std::size_t bytes() const;
    /// Whether it calls script code, and so must run in order on the calling thread.
    bool is_sequential() const { return sequential_; }

private:
    friend class Machine;
    friend class ProgramBuilder;

    SiteLayout layout_;
    std::vector<Symbol> outputs_;
    std::vector<Step> steps_;
    std::vector<Step> preparations_;
    /// By node: its rows, and for a frame other than the sites', the number of its places.
    std::vector<Register> registers_;
    std::vector<int> place_numbers_;
    std::vector<bool> cell_per_point_;
    /// They compute the velocities of `convect`.
    std::vector<std::shared_ptr<const Program>> inner_programs_;
    int row_count_ = 0;
    std::size_t table_bytes_ = 0;
    bool sequential_ = false;
};

class Machine {
public:
    /// `inputs` are those that the program was compiled from, or have the same key.
    Machine(const Program& program, const Inputs& inputs);

    /// On the batch as it is.
    void run();
    void run(const Sites& sites, Index first) {
        batch.load(sites, first);
        run();
    }

    /// On the batch of the last run, with other numbers and coefficients. The spaces are the same, and the program
    /// has no `convect`.
    void run_again(const Inputs& inputs);

    const Inputs& inputs() const { return *inputs_; }
    Row* rows(Register place) {
        RITZ_ASSERT(place.row >= 0 && place.row < std::ssize(rows_));
        return rows_.data() + place.row;
    }
    RowView view(Register place) const { return {rows_.data() + place.row, place.stride}; }
    RowView view(Symbol output) const { return view(program_.register_of(output)); }
    Places& places(Symbol frame) {
        const int number = program_.place_numbers_[frame.node];
        return number < 0 ? batch.places : places_[number];
    }
    Machine& inner(int number) { return inner_[number]; }

    Batch batch;

private:
    const Program& program_;
    const Inputs* inputs_;
    std::vector<Row> rows_;
    std::vector<Places> places_;
    std::vector<Machine> inner_;
};

/// A program and its inputs, with a machine for each thread that comes to run it.
class Runner {
public:
    using Task = std::function<void(std::size_t task, Machine& machine, int worker)>;

    Runner(std::shared_ptr<const Program> program, const Inputs& inputs, Workspace& workspace);
    /// Compiles a program for this one use.
    Runner(const Lowering& lowering, std::span<const Symbol> outputs, Workspace& workspace);
    Runner(const Runner&) = delete;
    Runner& operator=(const Runner&) = delete;

    int worker_count() const { return static_cast<int>(machines_.size()); }
    void run(std::size_t task_count, const Task& task);

    /// Calls `visit` after each batch. A task is a fixed number of sites, whatever the number of threads.
    void for_each_batch(const Sites& sites, const Task& visit);
    std::size_t task_count(const Sites& sites) const { return (sites.size() + task_size() - 1) / task_size(); }
    /// The values of `outputs`, point after point.
    std::vector<double> evaluate(const Sites& sites, std::span<const Symbol> outputs);

private:
    Index task_size() const;

    std::shared_ptr<const Program> program_;
    const Inputs& inputs_;
    Workspace& workspace_;
    std::vector<std::unique_ptr<Machine>> machines_;
};

} // namespace ritz
