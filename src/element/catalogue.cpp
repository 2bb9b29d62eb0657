#include "element/catalogue.hpp"

#include "base/error.hpp"
#include "element/element.hpp"
#include "element/families.hpp"
#include "mesh/lazy.hpp"

#include <deque>

namespace ritz {
namespace {

constexpr int kind_count = 4;
constexpr int surface = 3;

struct Entry {
    NamedElement named;
    std::array<Lazy<ElementPtr>, kind_count> elements;

    explicit Entry(NamedElement element) : named(std::move(element)) {}
};

const std::deque<Entry>& entries() {
    static const std::deque<Entry> all = [] {
        std::deque<Entry> list;
        for (const auto family : {
                 lagrange_family,
                 piecewise_family,
                 vector_family,
             })
            for (NamedElement& element : family()) list.emplace_back(std::move(element));
        return list;
    }();
    return all;
}

std::vector<ElementName> list_names() {
    std::vector<ElementName> names;
    for (const Entry& entry : entries()) {
        const auto& [name, help, components, define, aliases, plugin] = entry.named;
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

} // namespace

const std::vector<ElementName>& element_names() {
    static const std::vector<ElementName> names = list_names();
    return names;
}

ElementPtr find_element(std::string_view name, int dimension, int space_dimension) {
    const int kind = dimension == 2 && space_dimension == 3 ? surface : dimension - 1;
    for (const Entry& entry : entries()) {
        const NamedElement& named = entry.named;
        if (name.empty() || named.components[kind] == 0 || (named.name != name && named.aliases[kind] != name))
            continue;
        return entry.elements[kind].get(
            [&] { return std::make_shared<const Element>(named.define(dimension), space_dimension); });
    }
    constexpr std::string_view mesh_types[] = {"meshL", "mesh", "mesh3", "meshS"};
    fail("the finite element `{}` does not exist on a `{}`", name, mesh_types[kind]);
}

} // namespace ritz
