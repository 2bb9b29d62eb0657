// Arrays of anything but numbers, such as `mesh[int]`, and maps, such as `real[string]`.
#include "base/memory.hpp"
#include "builtins/arrays/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/variable.hpp"
#include "values/arrays/array_kinds.hpp"
#include "values/arrays/object_array.hpp"
#include "values/streams/stream.hpp"

#include <map>
#include <ostream>

namespace ritz {
namespace {

const Type& item_type(const Node& container) {
    return *container.type->parts.front();
}

/// The base of the types `item[string]`. Adding a key moves no item.
class StringMap {
public:
    static std::string script_name() { return "map"; }

    StringMap() = default;
    StringMap(const StringMap& other) { assign(other); }
    StringMap& operator=(const StringMap&) = delete;
    ~StringMap() = default;

    /// A new key gets the default value of `type`.
    Value& at(const std::string& key, const Type& type) {
        item_type_ = &type;
        const auto [found, is_new] = items_->try_emplace(key);
        if (!is_new) return found->second;
        try {
            check_size();
            found->second = type.is_number() ? Variable({}, type).value : Value(type.make());
        } catch (...) {
            items_->erase(found);
            throw;
        }
        return found->second;
    }

    void assign(const StringMap& other) {
        items_ = std::make_shared<Items>(*other.items_);
        item_type_ = other.item_type_;
        for (auto& [key, value] : *items_)
            if (auto* object = std::get_if<Handle>(&value)) *object = item_type_->copy(object->get());
    }

    /// Shared, as the body of a loop may assign to the map that it goes through.
    using Items = std::map<std::string, Value>;
    std::shared_ptr<Items> shared_data() const { return items_; }

private:
    /// Keys come one by one, so no single request would ever be refused.
    void check_size() const {
        constexpr std::size_t keys_between_checks = 1 << 16;
        constexpr std::size_t bytes_per_key = sizeof(Items::value_type) + 6 * sizeof(void*);
        if (items_->size() % keys_between_checks == 0)
            require_memory(static_cast<double>(items_->size() * bytes_per_key),
                           fmt::format("a map of {} keys", items_->size()));
    }

    std::shared_ptr<Items> items_ = std::make_shared<Items>();
    const Type* item_type_ = nullptr;
};

Type map_type(const Type& item) {
    const Type& base = type_of<StringMap>();
    return {.name = item.name + "[string]", .base = &base, .parts = {&item}, .make = base.make, .copy = base.copy};
}

const Type* container_of(Compiler& compiler, const Type& item, std::string_view index) {
    const bool is_plain_object = item.make != nullptr && item.copy != nullptr;
    if (index == "int" && is_plain_object) return &compiler.intern(object_array_type(item));
    if (index == "string" && (is_plain_object || item.is_number())) return &compiler.intern(map_type(item));
    return nullptr;
}

/// A new container, filled by assigning to its items. For a map, the list holds keys and values in turn.
NodePtr container_of_list(const Call& call, const Type& type, const Node& list) {
    const auto apply = [&](std::string_view name, NodePtr first, NodePtr second) {
        return call.compiler.apply(name, {std::move(first), second}, second->location);
    };
    const auto number = [&](std::size_t n) { return make_constant(static_cast<Integer>(n), call.location); };
    const auto variable = std::make_shared<Variable>("", type);
    const NodePtr container = make_use(variable, call.location);
    const std::vector<NodePtr>& items = list.operands;
    std::vector<NodePtr> steps;
    if (type.is_a(type_of<StringMap>())) {
        if (items.size() % 2 != 0)
            compile_error(list.location, "the last key of this list has no value", R"(write `["a", 1, "b", 2]`)");
        for (std::size_t i = 0; i < items.size(); i += 2)
            steps.push_back(apply("=", apply("[]", container, items[i]), items[i + 1]));
    } else {
        steps.push_back(apply(".resize", container, number(items.size())));
        for (std::size_t i = 0; i < items.size(); ++i)
            steps.push_back(apply("=", apply("[]", container, number(i)), items[i]));
    }
    return make_computed(type, call.location, items, [variable, steps] {
        // An item may call a function that comes here again.
        Value outer = std::exchange(variable->value, variable->type->make());
        for (const NodePtr& step : steps) step->run();
        return std::exchange(variable->value, std::move(outer));
    });
}

/// `assign` is given two containers of the same type.
void declare_copying(Library& library, const Type& base, Overload& assign) {
    assign.expand = [overload = assign](const Call& call) -> NodePtr {
        if (call.arguments[0]->type->parts != call.arguments[1]->type->parts) return nullptr;
        const auto node = make_node(overload.instantiate(call), type_of<void>(), call.location, call.arguments);
        node->traits.has_effects = true;
        return node;
    };
    library.form("=(a, list)", "Replaces the items. For a map, the list holds keys and values in turn.",
                 {{&base}, {&type_of<List>()}}, [](const Call& call) {
                     const NodePtr& target = call.arguments[0];
                     return call.compiler.apply(
                         "=", {target, container_of_list(call, *target->type, *call.arguments[1])}, call.location);
                 });
}

/// Prints one item, with the `<<` of its type.
using ItemPrinter = std::function<void(const Value& item)>;
using ContainerPrinter = void (*)(std::ostream&, const void* container, const ItemPrinter&);

void declare_printing(Library& library, const Type& base, std::string_view help, ContainerPrinter print) {
    library.form("<<(stream, a)", help, {{&type_of<OutputStream>()}, {&base}}, [print](const Call& call) -> NodePtr {
        const auto stream = std::make_shared<Variable>("", type_of<OutputStream>());
        const auto item = std::make_shared<Variable>("", item_type(*call.arguments[1]));
        const NodePtr print_item =
            call.compiler.try_apply("<<", {call.compiler,
                                           call.session,
                                           call.location,
                                           {make_use(stream, call.location), make_use(item, call.location)}});
        if (!print_item) return nullptr;
        return make_action(*stream->type, call.location, call.arguments, [=, operands = call.arguments] {
            const Handle container = value_of<void>(*operands[1]);
            const OutputPtr output = value_of<OutputStream>(*operands[0]);
            stream->value = Handle(output);
            print(output->stream(), container.get(), [&](const Value& value) {
                item->value = value;
                print_item->run();
                item->release();
            });
            stream->release();
            return Value(Handle(output));
        });
    });
}

NodePtr resize_object_array(const Call& call) {
    const NodePtr& array = call.arguments[0];
    return make_action(*array->type, call.location, call.arguments, [array, size = call.arguments[1]] {
        auto resized = value_of<ObjectArray>(*array);
        resized->resize(value_of<Integer>(*size), item_type(*array));
        return Value(Handle(std::move(resized)));
    });
}

void declare_object_arrays(Library& library) {
    const Type& base = type_of<ObjectArray>();
    for (const std::string_view heading : {"[](a, i)", "()(a, i)"})
        library.function(heading, "An item.", [](const ObjectArray& array, Integer i) { return array.at(i); })
            .returning([](const Call& call) -> const Type& { return item_type(*call.arguments[0]); });
    library.function(".n(a)", "The number of items.", [](const ObjectArray& array) { return array.size(); });
    library.form(".resize(a, n)", "Changes the size, keeping the first items.", {{&base}, {&type_of<Integer>()}},
                 resize_object_array);
    declare_copying(library, base,
                    library.function("=(a, b)", "Copies the items.",
                                     [](ObjectArray& a, const ObjectArray& b) { a = ObjectArray(b); }));
    declare_printing(library, base, "Prints the size, then the items.",
                     [](std::ostream& stream, const void* container, const ItemPrinter& print_item) {
                         const auto& array = *static_cast<const ObjectArray*>(container);
                         stream << array.size() << "\t\n\t";
                         for (Integer i = 0; i < array.size(); ++i) {
                             stream.width(3);
                             print_item(array.at(i));
                             stream << separator_after(i);
                         }
                     });
    library.traversal({&base, {{&type_of<Integer>()}, {nullptr}}, [](const Handle& container, const Visit& visit) {
                           const auto& array = *static_cast<const ObjectArray*>(container.get());
                           for (Integer i = 0; i < array.size(); ++i)
                               if (!visit({i, array.at(i)})) return;
                       }});

    const Type& texts = ArrayOf<std::string>::type();
    library.conversion_form(
        type_of<List>(), texts,
        [](const Compiler& compiler, const Node& list) -> std::optional<int> {
            const auto cost = compiler.conversion_cost(list, Parameter{&type_of<std::string>(), Passing::expressions});
            return cost ? std::optional(conversion_cost::reshaping + *cost) : std::nullopt;
        },
        [&texts](const Call& call) { return container_of_list(call, texts, *call.arguments[0]); });
}

constexpr std::string_view map_item_help = "The item with this key, which is added if it is new.";

template <class T>
void declare_map_of_numbers(Library& library) {
    static const Type type = map_type(type_of<T>());
    const auto item = [](StringMap& map, const std::string& key) -> T& {
        return std::get<T>(map.at(key, type_of<T>()));
    };
    library.function("[](map, key)", map_item_help, item).parameters[0] = {&type};
}

void visit_items(const Handle& container, const Visit& visit) {
    const auto items = static_cast<StringMap*>(container.get())->shared_data();
    for (auto& [key, value] : *items) {
        const auto place = [](auto& item) { return Value(static_cast<void*>(&item)); };
        const Handle name = std::make_shared<std::string>(key);
        if (!visit({name, std::holds_alternative<Handle>(value) ? value : std::visit(place, value)})) return;
    }
}

void declare_maps(Library& library) {
    const Type& base = type_of<StringMap>();
    declare_map_of_numbers<bool>(library);
    declare_map_of_numbers<Integer>(library);
    declare_map_of_numbers<double>(library);
    declare_map_of_numbers<Complex>(library);
    library.form("[](map, key)", map_item_help, {{&base}, {&type_of<std::string>()}}, [](const Call& call) {
        const Type& type = item_type(*call.arguments[0]);
        return make_computed(type, call.location, call.arguments, [&type, operands = call.arguments] {
            const auto key = value_of<std::string>(*operands[1]);
            return value_of<StringMap>(*operands[0])->at(*key, type);
        });
    });
    library.function(".n(map)", "The number of keys.",
                     [](const StringMap& map) { return static_cast<Integer>(map.shared_data()->size()); });
    declare_copying(library, base,
                    library.function("=(a, b)", "Copies the keys and the items.",
                                     [](StringMap& a, const StringMap& b) { a.assign(b); }));
    declare_printing(library, base, "Prints a line for each key, in alphabetical order.",
                     [](std::ostream& stream, const void* container, const ItemPrinter& print_item) {
                         const auto items = static_cast<const StringMap*>(container)->shared_data();
                         for (const auto& [key, value] : *items) {
                             stream << key << ' ';
                             print_item(value);
                             stream << '\n';
                         }
                     });
    library.traversal({&base, {{&type_of<std::string>()}, {nullptr, Passing::reference}}, visit_items});
}

} // namespace

void declare_containers(Library& library) {
    library.topic("Arrays of other things, and maps");
    library.container_rule(container_of);
    declare_object_arrays(library);
    declare_maps(library);
}

} // namespace ritz
