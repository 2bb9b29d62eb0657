#include "element/catalogue.hpp"

#include "base/error.hpp"
#include "element/conventions.hpp"
#include "element/element.hpp"
#include "element/families.hpp"
#include "mesh/core/kind.hpp"
#include "mesh/core/lazy.hpp"
#include "mesh/core/wording.hpp"

#include <deque>

namespace ritz {
namespace {

constexpr int kind_count = 4;
/// Beyond these, by the dimension of the cell, a basis written in monomials loses too many digits.
constexpr int highest_orders[] = {0, 10, 10, 8};

struct Entry {
    NamedElement named;
    std::array<Lazy<ElementPtr>, kind_count> elements;
    /// Without FreeFEM's convention, where that changes anything.
    std::array<Lazy<ElementPtr>, kind_count> stated;
    /// Of a hierarchic element, by kind and order.
    std::vector<std::array<Lazy<ElementPtr>, highest_orders[2] + 1>> orders;

    explicit Entry(NamedElement element) : named(std::move(element)), orders(named.define_order ? kind_count : 0) {}
};

const std::deque<Entry>& entries() {
    static const std::deque<Entry> all = [] {
        std::deque<Entry> list;
        for (const auto family : {
                 lagrange_family,
                 piecewise_family,
                 vector_family,
                 shape_dependent_family,
                 hierarchic_family,
             })
            for (NamedElement& element : family()) list.emplace_back(std::move(element));
        return list;
    }();
    return all;
}

std::vector<ElementName> list_names() {
    std::vector<ElementName> names;
    for (const Entry& entry : entries()) {
        const auto& [name, help, components, define, aliases, plugin, define_order] = entry.named;
        if (!name.empty())
            names.push_back({name, {components[0], components[1], components[2], components[3]}, plugin, help});
        for (int kind = 0; kind < kind_count; ++kind) {
            if (aliases[kind].empty()) continue;
            names.push_back({aliases[kind], {}, plugin, help});
            names.back().components[kind] = components[kind];
        }
    }
    return names;
}

const Entry& find_entry(std::string_view name, int kind) {
    for (const Entry& entry : entries()) {
        const NamedElement& named = entry.named;
        if (name.empty() || named.components[kind] == 0 || (named.name != name && named.aliases[kind] != name))
            continue;
        return entry;
    }
    fail("the finite element `{}` does not exist on a `{}`", name, type_name(static_cast<MeshKind>(kind)));
}

ElementDefinition definition_of(const NamedElement& named, int dimension) {
    ElementDefinition definition = named.define(dimension);
    definition.name = named.name;
    return definition;
}

} // namespace

std::function<ElementDefinition(int dimension)> with_parameter(ElementDefinition (*define)(int, int), int parameter) {
    return [=](int dimension) { return define(dimension, parameter); };
}

const std::vector<ElementName>& element_names() {
    static const std::vector<ElementName> names = list_names();
    return names;
}

ElementPtr find_element(std::string_view name, int dimension, int space_dimension) {
    const auto kind = static_cast<int>(mesh_kind(dimension, space_dimension));
    const Entry& entry = find_entry(name, kind);
    return entry.elements[kind].get([&] {
        const ElementDefinition stated = definition_of(entry.named, dimension);
        return std::make_shared<const Element>(in_freefem_convention(stated, space_dimension).value_or(stated),
                                               space_dimension);
    });
}

ElementPtr as_its_family_states(const ElementPtr& element) {
    if (!in_freefem_convention(element->definition(), element->space_dimension())) return element;
    const auto kind = static_cast<int>(mesh_kind(element->dimension(), element->space_dimension()));
    const Entry& entry = find_entry(element->definition().name, kind);
    return entry.stated[kind].get([&] {
        return std::make_shared<const Element>(entry.named.define(element->dimension()), element->space_dimension());
    });
}

ElementPtr element_of_order(const ElementPtr& hierarchic, int order) {
    const int dimension = hierarchic->dimension();
    const int space_dimension = hierarchic->space_dimension();
    const auto kind = static_cast<int>(mesh_kind(dimension, space_dimension));
    for (const Entry& entry : entries()) {
        const NamedElement& named = entry.named;
        if (!named.define_order || find_element(named.name, dimension, space_dimension) != hierarchic) continue;
        if (const int lowest = hierarchic->dof_order(0); order < lowest || order > highest_orders[dimension])
            fail("the order of `{}` must be from {} to {} on each {}", named.name, lowest, highest_orders[dimension],
                 cell_noun(dimension));
        return entry.orders[kind][order].get(
            [&] { return std::make_shared<const Element>(named.define_order(dimension, order), space_dimension); });
    }
    fail("only hierarchic finite elements have a local order");
}

} // namespace ritz
