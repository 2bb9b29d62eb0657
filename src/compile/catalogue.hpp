// The content of a Library, as the compiler and the reference read it.
#pragma once

#include "compile/library.hpp"

#include <deque>
#include <map>
#include <set>
#include <unordered_map>

namespace ritz {

using OverloadSet = std::vector<const Overload*>;

struct Library::Catalogue {
    /// A line of the reference.
    struct Entry {
        std::string_view topic;
        /// Null for a type or a keyword.
        const Overload* overload;
        std::string name;
        std::string_view help;
    };

    const OverloadSet& functions_named(std::string_view name) const;
    const Overload* value_named(std::string_view name) const;
    const Type* type_named(const std::string& name) const;
    /// The words that start a declaration.
    std::vector<std::string> type_words() const;

    std::deque<Overload> overloads;
    std::unordered_map<std::string_view, OverloadSet> functions;
    std::unordered_map<std::string_view, const Overload*> values;
    std::map<std::string, const Type*> types;
    std::map<std::pair<const Type*, const Type*>, Conversion> conversions;
    std::vector<Traversal> traversals;
    std::set<std::string> plugins;
    std::map<std::string, Declarer> keyword_declarers;
    std::map<const Type*, Declarer> variable_declarers;
    BorderDeclarer border_declarer;
    std::vector<ContainerRule> container_rules;

    std::vector<Entry> entries;
    std::string_view current_topic;
};

} // namespace ritz
