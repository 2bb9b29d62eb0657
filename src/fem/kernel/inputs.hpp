// Separates what a program is compiled for from what it is given each time that it runs: the values of parameters,
// the fields and the meshes. A program knows those only by their numbers here, so it can be kept, and keeps none alive.
#pragma once

#include "base/cache.hpp"
#include "fem/kernel/sites.hpp"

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

    /// Equal for inputs on which one program runs alike. Script code and `convect` forbid reuse.
    CacheKey key(std::string_view kind) const;

private:
    struct Numbers {
        Index position = no_index;
        Index slot = no_index;
    };

    void add_symbol(Symbol symbol);
    void add_quantities(const PointState& state);
    void add_mesh(const Mesh* mesh);
    bool is_reusable() const;
    void describe_nodes(std::vector<Index>& words) const;
    void describe_space(const Space& space, std::vector<Index>& words, CacheKey& key) const;

    const Graph& graph_;
    std::vector<Symbol> roots_;
    SiteLayout layout_;
    std::array<std::vector<SpacePart>, 2> parts_;
    /// What the roots depend on, without the operands of uniform symbols. They are in the order of a walk from the
    /// roots, so that whatever else the graph holds makes no difference.
    std::vector<Symbol> symbols_;
    /// By node of the graph.
    std::vector<Numbers> numbers_;
    std::vector<double> slots_;
    /// Those that have the last slots.
    std::vector<Quantity> quantities_;
    /// Their numbers in the graph, and themselves.
    std::vector<Index> field_sources_;
    std::vector<Field> fields_;
    std::vector<const Mesh*> meshes_;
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
