#include "values/arrays/entrywise.hpp"

#include "runtime/script_error.hpp"
#include "runtime/session.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace ritz {
namespace {

constexpr std::size_t most_operands = 4;
/// A longer expression keeps some of its parts in temporary arrays.
constexpr std::size_t most_steps = 16;
/// Short enough for the blocks of every step to stay in the first cache.
constexpr Integer block_size = 128;

/// The entries of an operand. A number is its own storage, and is read with steps of zero.
struct Source {
    void load(const Node& node, const ArrayKind* kind) {
        if (kind != nullptr) {
            array = as<Handle>(node).evaluate();
            return;
        }
        with_number(*node.type, [&]<class T>(T) {
            const T value = as<T>(node).evaluate();
            std::memcpy(number.data(), &value, sizeof value);
            layout = {number.data(), 1, 1, 0, 0, sizeof value, true};
        });
    }

    Handle array;
    ArrayLayout layout;
    alignas(Complex) std::array<std::byte, sizeof(Complex)> number;
};

bool overlap(const ArrayLayout& a, const ArrayLayout& b) {
    const auto extent = [](const ArrayLayout& layout) {
        const std::byte* first = layout.first;
        const std::byte* last = layout.at(layout.row_count - 1, layout.column_count - 1);
        return std::pair(std::min(first, last), std::max(first, last) + layout.entry_size);
    };
    if (a.size() == 0 || b.size() == 0) return false;
    return std::less()(extent(a).first, extent(b).second) && std::less()(extent(b).first, extent(a).second);
}

bool coincide(const ArrayLayout& a, const ArrayLayout& b) {
    return a.first == b.first && a.row_step == b.row_step && a.column_step == b.column_step;
}

void copy_all(const ArrayLayout& to, const ArrayLayout& from) {
    for (Integer j = 0; j < to.column_count; ++j)
        copy_entries(to.at(0, j), to.row_step, from.at(0, j), from.row_step, to.row_count, to.entry_size);
}

Handle make_array(const ArrayKind& kind, const ArrayLayout& shape) {
    Handle array = kind.type->make();
    kind.reset(array.get(), shape.row_count, shape.column_count);
    return array;
}

/// Gives `target` the storage of `source`, if the sizes agree and nothing else could tell that from a copy.
template <class T>
bool hand_over(const Handle& source, Array<T>& target) {
    auto& array = *static_cast<Array<T>*>(source.get());
    const auto is_unshared = [](const Array<T>& one) { return !one.is_view() && one.shared_data().use_count() <= 1; };
    if (source.use_count() != 1 || !is_unshared(array) || !is_unshared(target)) return false;
    if (target.size() != array.size() && target.size() != 0) return false;
    target = std::move(array);
    return true;
}

/// Steps in the order of evaluation. Each reads an operand, or applies a kernel to earlier steps.
class EntryProgram {
public:
    EntryProgram(Session& session, const ArrayKind& result, EntryKernel kernel, std::span<const NodePtr> operands);

    /// Into `target`, or into a new array if it is null. If `updates`, the target stands for the first operand.
    Handle run(Handle target, bool updates) const {
        Sources sources;
        for (std::size_t i = updates ? 1 : 0; i < steps_.size(); ++i)
            if (steps_[i].operand != nullptr) sources[i].load(*steps_[i].operand, steps_[i].kind);
        if (updates) sources[0].array = target;
        if (!target) target = result_->type->make();
        const auto takes_storage = [&]<class T>(T) {
            return hand_over(sources[0].array, *static_cast<Array<T>*>(target.get()));
        };
        if (copies_vector && with_number(*result_->number, takes_storage)) return target;

        // Only now, as a function that an operand calls may resize an array.
        const ArrayLayout destination = fit(target, sources, updates);
        const auto is_overwritten = [&](const Source& source) {
            return source.array && !coincide(destination, source.layout) && overlap(destination, source.layout);
        };
        if (std::none_of(sources.begin(), sources.begin() + steps_.size(), is_overwritten)) {
            compute(destination, sources);
        } else {
            const Handle temporary = make_array(*result_, destination);
            compute(result_->layout(temporary.get()), sources);
            copy_all(destination, result_->layout(temporary.get()));
        }
        return target;
    }

    /// It does nothing but copy its one operand, which is a vector of the result's type.
    bool copies_vector = false;

private:
    struct Step {
        NodePtr operand;
        /// Null for a number.
        const ArrayKind* kind = nullptr;
        EntryKernel kernel;
        std::array<std::size_t, most_operands> inputs{};
    };
    using Sources = std::array<Source, most_steps>;

    /// Finds the operands' entries and checks their sizes. An empty target takes the size of the first, and so
    /// does a table that is computed from just one other.
    ArrayLayout fit(const Handle& target, Sources& sources, bool updates) const {
        ArrayLayout shape = result_->layout(target.get());
        const auto is_array = [](const Step& step) { return step.kind != nullptr; };
        const bool follows_table = result_->is_table && std::count_if(steps_.begin(), steps_.end(), is_array) == 1;
        bool is_open = !updates && !shape.is_view && (shape.size() == 0 || follows_table);
        for (std::size_t i = 0; i < steps_.size(); ++i) {
            if (steps_[i].kind == nullptr) continue;
            const ArrayLayout& given = sources[i].layout = steps_[i].kind->layout(sources[i].array.get());
            const bool may_resize = std::exchange(is_open, false);
            if (shape.row_count == given.row_count && shape.column_count == given.column_count) continue;
            if (may_resize) {
                result_->reset(target.get(), given.row_count, given.column_count);
                shape = result_->layout(target.get());
            } else if (result_->is_table) {
                fail("these arrays have the sizes {} by {} and {} by {}, which do not agree", shape.row_count,
                     shape.column_count, given.row_count, given.column_count);
            } else {
                check_size(*session_, shape.row_count, given.row_count);
            }
        }
        return shape;
    }

    /// Kept apart from `run`, so that its blocks are not on the stack while operands call script functions.
    [[gnu::noinline]] void compute(const ArrayLayout& target, const Sources& sources) const {
        alignas(Complex) std::array<std::array<std::byte, block_size * sizeof(Complex)>, most_steps> blocks;
        std::array<const void*, most_steps> values;
        const std::size_t last = steps_.size() - 1;
        const bool is_adjacent = target.row_step == target.entry_size;
        for (Integer column = 0; column < target.column_count; ++column) {
            for (Integer row = 0; row < target.row_count; row += block_size) {
                const Integer count = std::min(block_size, target.row_count - row);
                for (std::size_t i = 0; i <= last; ++i) {
                    const Step& step = steps_[i];
                    std::byte* block = blocks[i].data();
                    const ArrayLayout& from = sources[i].layout;
                    if (step.operand == nullptr) {
                        if (i == last && is_adjacent) block = target.at(row, column);
                        std::array<const void*, most_operands> inputs;
                        for (std::size_t k = 0; k < most_operands; ++k) inputs[k] = values[step.inputs[k]];
                        step.kernel(block, inputs.data(), count);
                    } else if (from.row_step == from.entry_size) {
                        block = from.at(row, column);
                    } else if (step.kind != nullptr || row + column == 0) {
                        copy_entries(block, from.entry_size, from.at(row, column), from.row_step, count,
                                     from.entry_size);
                    }
                    values[i] = block;
                }
                if (!is_adjacent)
                    copy_entries(target.at(row, column), target.row_step, blocks[last].data(), target.entry_size, count,
                                 target.entry_size);
            }
        }
    }

    Session* session_;
    const ArrayKind* result_;
    std::vector<Step> steps_;
};

/// Gives an array, and the script's line to its errors.
class ArrayNode : public Expression<Handle> {
public:
    Handle evaluate() const final {
        try {
            return compute();
        } catch (...) {
            rethrow_at(location);
        }
    }

private:
    virtual Handle compute() const = 0;
};

class Entrywise final : public ArrayNode {
public:
    Entrywise(EntryProgram steps, bool scaling) : program(std::move(steps)), scales(scaling) {}

    EntryProgram program;
    bool scales;

private:
    Handle compute() const override { return program.run(nullptr, false); }
};

EntryProgram::EntryProgram(Session& session, const ArrayKind& result, EntryKernel kernel,
                           std::span<const NodePtr> operands)
    : session_(&session), result_(&result) {
    Step own{.kernel = std::move(kernel)};
    for (std::size_t k = 0; k < operands.size(); ++k) {
        const std::size_t offset = steps_.size();
        const auto* inner = dynamic_cast<const Entrywise*>(operands[k].get());
        if (inner != nullptr && offset + inner->program.steps_.size() + operands.size() - k <= most_steps) {
            for (const Step& step : inner->program.steps_)
                for (std::size_t& input : steps_.emplace_back(step).inputs) input += offset;
        } else {
            steps_.push_back({operands[k], kind_of(*operands[k]->type)});
        }
        own.inputs[k] = steps_.size() - 1;
    }
    steps_.push_back(std::move(own));
}

class Assignment final : public ArrayNode {
public:
    Assignment(EntryProgram program, bool updates) : program_(std::move(program)), updates_(updates) {}

private:
    Handle compute() const override { return program_.run(as<Handle>(*operands[0]).evaluate(), updates_); }

    EntryProgram program_;
    bool updates_;
};

class Selection final : public ArrayNode {
public:
    Selection(Session& session, const ArrayKind& kind) : session_(session), kind_(kind) {}

    /// Entries of `target` whose index is negative stay as they are.
    Handle gather(Handle target) const {
        Handle array = as<Handle>(*operands[0]).evaluate();
        ArrayPtr<Integer> indices = value_of<Array<Integer>>(*operands[1]);
        if (const ArrayLayout to = kind_.layout(target.get()); to.size() == 0 && !to.is_view)
            kind_.reset(target.get(), indices->size(), 1);
        const ArrayLayout to = kind_.layout(target.get());
        check_size(session_, to.row_count, indices->size());
        const ArrayLayout from = apart_from(to, kind_, array);
        for (Integer i = 0; i < to.row_count; ++i) {
            const Integer index = (*indices)[i];
            if (index < 0) continue;
            check_index(index, from.row_count);
            copy_entries(to.at(i), 0, from.at(index), 0, 1, to.entry_size);
        }
        return target;
    }

    /// One entry after the other, so that `a(I) += b` adds up the entries with the same index.
    Handle scatter(const Node& value, const EntryKernel& combine) const {
        Handle array = as<Handle>(*operands[0]).evaluate();
        const Array<Integer> indices(*value_of<Array<Integer>>(*operands[1]));
        Source source;
        source.load(value, kind_of(*value.type));
        const ArrayLayout to = kind_.layout(array.get());
        if (source.array) {
            source.layout = apart_from(to, kind_, source.array);
            check_size(session_, indices.size(), source.layout.row_count);
        }
        for (Integer i = 0; i < indices.size(); ++i) {
            if (indices[i] < 0) continue;
            check_index(indices[i], to.row_count);
            const std::array<const void*, 2> inputs{to.at(indices[i]), source.layout.at(i)};
            if (combine)
                combine(to.at(indices[i]), inputs.data(), 1);
            else
                copy_entries(to.at(indices[i]), 0, source.layout.at(i), 0, 1, to.entry_size);
        }
        return array;
    }

private:
    Handle compute() const override { return gather(kind_.type->make()); }

    /// Replaces `array` by a copy if writing to `target` could change it.
    static ArrayLayout apart_from(const ArrayLayout& target, const ArrayKind& kind, Handle& array) {
        if (overlap(target, kind.layout(array.get()))) array = kind.type->copy(array.get());
        return kind.layout(array.get());
    }

    Session& session_;
    const ArrayKind& kind_;
};

/// An assignment with a Selection on one side.
class SelectiveAssignment final : public ArrayNode {
public:
    explicit SelectiveAssignment(std::function<Handle()> assign) : assign_(std::move(assign)) {}

private:
    Handle compute() const override { return assign_(); }

    std::function<Handle()> assign_;
};

} // namespace

NodePtr make_entrywise(const Call& call, const ArrayKind& result, EntryKernel kernel, bool scales) {
    return make_node(
        std::make_unique<Entrywise>(EntryProgram(call.session, result, std::move(kernel), call.arguments), scales),
        *result.type, call.location, call.arguments);
}

NodePtr make_selection(const Call& call) {
    const ArrayKind& kind = *kind_of(*call.arguments[0]->type);
    return make_node(std::make_unique<Selection>(call.session, kind), *kind.type, call.location, call.arguments);
}

bool is_entrywise(const Node& node) {
    return dynamic_cast<const Entrywise*>(&node) != nullptr;
}

bool is_multiple(const Node& node) {
    return is_entrywise(node) && static_cast<const Entrywise&>(node).scales;
}

bool is_selection(const Node& node) {
    return dynamic_cast<const Selection*>(&node) != nullptr;
}

std::unique_ptr<Node> make_array_assignment(const Call& call, const EntryKernel& combine) {
    const Node* target = call.arguments[0].get();
    const Node* value = call.arguments[1].get();
    const ArrayKind& kind = *kind_of(*target->type);
    if (is_entrywise(*target))
        compile_error(target->location, "this is the result of a computation, and cannot be assigned to");
    if (const auto* selection = dynamic_cast<const Selection*>(target))
        return std::make_unique<SelectiveAssignment>([=] { return selection->scatter(*value, combine); });
    if (combine) return std::make_unique<Assignment>(EntryProgram(call.session, kind, combine, call.arguments), true);

    if (const auto* selection = dynamic_cast<const Selection*>(value))
        return std::make_unique<SelectiveAssignment>([=] { return selection->gather(as<Handle>(*target).evaluate()); });
    if (const auto* expression = dynamic_cast<const Entrywise*>(value))
        return std::make_unique<Assignment>(expression->program, false);
    const std::size_t entry_size = with_number(*kind.number, [](auto zero) { return sizeof zero; });
    const auto copy = [entry_size](void* result, const void* const* operands, Integer count) {
        std::memmove(result, operands[0], count * entry_size);
    };
    EntryProgram program(call.session, kind, copy, std::span(call.arguments).last(1));
    program.copies_vector = !kind.is_table && kind_of(*value->type) == &kind;
    return std::make_unique<Assignment>(std::move(program), false);
}

} // namespace ritz
