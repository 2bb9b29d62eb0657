// Separates what a program is compiled for from what it is given each time that it runs: the values of parameters,
// the fields and the meshes. A program knows those only by their numbers here, so it can be kept, and keeps none alive.
#pragma once

#include "base/cache.hpp"
#include "fem/kernel/sites.hpp"

#include <memory_resource>

namespace ritz {

class Inputs {
public:
    /// Of `roots`, some of which may be absent. The graph and the form must outlive it.
    Inputs(const Graph& graph, std::span<const Symbol> roots, SiteLayout layout, const Form* form = nullptr);
    Inputs(const Inputs&) = delete;
    Inputs& operator=(const Inputs&) = delete;

    const Graph& graph() const { return graph_; }
    const SiteLayout& layout() const { return layout_; }
    const std::vector<SpacePart>& parts(Role role) const { return parts_[static_cast<int>(role)]; }

    /// Each largest expression of parameters has a slot, unless it is zero: then its terms are dropped, as those of a
    /// constant are. Other symbols have none.
    std::optional<int> slot_of(Symbol symbol) const;
    /// If the layout is of one fixed point, what is asked of that point has slots too.
    int slot_of(Quantity quantity) const;
    int number_of_field(const GraphNode& node) const;
    int number_of_mesh(const Mesh* mesh) const;

    double slot(int number) const { return slots_[number]; }
    const Field& field(int number) const { return fields_[number]; }
    /// Null for a point that lies in no mesh.
    const Mesh* mesh(int number) const { return meshes_[number]; }

    std::span<const Field> fields() const { return fields_; }

    /// Script code and `convect` forbid it.
    bool is_reusable() const;
    /// Equal for inputs on which one program runs alike.
    CacheKey key(std::string_view kind) const;
    /// Appends the part of the key that is about the expressions, without their spaces and their sites.
    void describe_nodes(std::vector<Index>& words) const;

private:
    struct Numbers {
        Index position = no_index;
        Index slot = no_index;
        bool is_uniform = false;
    };

    void add_symbol(Symbol symbol);
    void add_quantities(const PointState& state);
    void add_mesh(const Mesh* mesh);
    void describe_space(const Space& space, std::vector<Index>& words, CacheKey& key) const;

    /// The lists of a short expression take nothing from the heap.
    std::array<std::byte, 768> first_room_;
    std::pmr::monotonic_buffer_resource room_{first_room_.data(), first_room_.size()};

    const Graph& graph_;
    std::pmr::vector<Symbol> roots_;
    SiteLayout layout_;
    std::array<std::vector<SpacePart>, 2> parts_;
    /// What the roots depend on, without the operands of uniform symbols. They are in the order of a walk from the
    /// roots, so that whatever else the graph holds makes no difference.
    std::pmr::vector<Symbol> symbols_{&room_};
    /// By node of the graph.
    std::pmr::vector<Numbers> numbers_;
    std::pmr::vector<double> slots_{&room_};
    /// Those that have the last slots.
    std::pmr::vector<Quantity> quantities_{&room_};
    /// Their numbers in the graph, and themselves.
    std::pmr::vector<Index> field_sources_{&room_};
    std::pmr::vector<Field> fields_{&room_};
    std::pmr::vector<const Mesh*> meshes_{&room_};
};

/// What the cache has under `key`, or else the result of `compile`, which is kept there.
template <class Compiled, class Compile>
std::shared_ptr<const Compiled> find_or_compile(Cache& cache, CacheKey key, Compile compile) {
    if (auto known = cache.find<const Compiled>(key)) return known;
    const std::shared_ptr<const Compiled> compiled = compile();
    cache.keep(std::move(key), compiled, static_cast<double>(compiled->bytes()));
    return compiled;
}

} // namespace ritz
