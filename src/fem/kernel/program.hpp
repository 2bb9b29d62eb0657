// A lowered graph as a list of steps over rows, and the memory in which one thread runs it on a batch of sites.
// What is the same all over a cell, such as the Jacobian of a straight one, takes one row and not one for each point.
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

class Program {
public:
    using Step = std::function<void(Machine&)>;

    /// `outputs` are lowered symbols. A reference argument gives, for each point, a row for each of its functions.
    /// With `cache`, the paths of `convect` are shared with other programs.
    Program(const Lowering& lowering, std::span<const Symbol> outputs, Cache* cache);

    const SiteLayout& layout() const { return layout_; }
    Register register_of(Symbol output) const { return registers_[output.node]; }
    /// Whether it calls script code, and so must run in order on the calling thread.
    bool is_sequential() const { return sequential_; }

private:
    friend class Machine;
    friend class ProgramBuilder;

    SiteLayout layout_;
    std::vector<Step> steps_;
    /// Run once by each machine.
    std::vector<Step> preparations_;
    /// By node: its rows, and for a frame other than the sites', the number of its places.
    std::vector<Register> registers_;
    std::vector<int> place_numbers_;
    std::vector<bool> cell_per_point_;
    /// They compute the velocities of `convect`.
    std::vector<std::shared_ptr<const Program>> inner_programs_;
    int row_count_ = 0;
    bool sequential_ = false;
};

class Machine {
public:
    explicit Machine(const Program& program);

    /// On the batch as it is.
    void run();
    void run(const Sites& sites, Index first) {
        batch.load(sites, first);
        run();
    }

    Row* rows(Register place) { return rows_.data() + place.row; }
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
    std::vector<Row> rows_;
    std::vector<Places> places_;
    std::vector<Machine> inner_;
};

/// A program, with a machine for each thread that comes to run it.
class Runner {
public:
    using Task = std::function<void(std::size_t task, Machine& machine, int worker)>;

    Runner(const Lowering& lowering, std::span<const Symbol> outputs, Workspace& workspace);
    Runner(const Runner&) = delete;
    Runner& operator=(const Runner&) = delete;

    const Program& program() const { return program_; }
    int worker_count() const { return static_cast<int>(machines_.size()); }
    void run(std::size_t task_count, const Task& task);

    /// Calls `visit` after each batch. A task is a fixed number of sites, whatever the number of threads.
    void for_each_batch(const Sites& sites, const Task& visit);
    std::size_t task_count(const Sites& sites) const { return (sites.size() + task_size() - 1) / task_size(); }
    /// The values of `outputs`, point after point.
    std::vector<double> evaluate(const Sites& sites, std::span<const Symbol> outputs);

private:
    Index task_size() const;

    Program program_;
    Workspace& workspace_;
    std::vector<std::unique_ptr<Machine>> machines_;
};

} // namespace ritz
