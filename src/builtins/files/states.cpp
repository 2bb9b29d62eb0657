// Saves a mesh with its functions, arrays and numbers, and restores them all or none.
#include "builtins/files/topics.hpp"
#include "element/element.hpp"
#include "fem/space/space.hpp"
#include "io/arrays/state_file.hpp"
#include "io/scanning/byte_scanner.hpp"
#include "runtime/script_error.hpp"
#include "runtime/session.hpp"
#include "values/fem/fields.hpp"
#include "values/fem/services.hpp"
#include "values/fem/stored_functions.hpp"
#include "values/streams/open_streams.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <set>

namespace ritz {
namespace {

std::string release_name(Release release) {
    return release == Release::v0_1 ? "0.1" : "0.2";
}

/// Tells apart spaces of the same elements and size, such as those that are periodic in different directions.
Integer checksum_of(const Space& space) {
    std::string bytes;
    for (const Index dof : space.dof_map()->cell_dofs) append_bytes(bytes, dof, std::endian::little);
    return crc32_of(bytes);
}

template <class Scalar>
std::string function_type_name(const Space& space, bool is_array) {
    std::vector<std::string> names;
    for (const ElementPtr& element : space.dof_map()->plan.elements) names.push_back(element->definition().name);
    return fmt::format("{} function{} of [{}]", type_of<Scalar>().name, is_array ? "s" : "", fmt::join(names, ", "));
}

/// The components of a vector function are one item. Remembers those that have been met.
class DistinctFunctions {
public:
    bool is_new(const void* shared_by_components) { return met_.insert(shared_by_components).second; }

private:
    std::set<const void*> met_;
};

class Saving {
public:
    Saving(Session& session, MeshPtr mesh) : session_(session), mesh_(std::move(mesh)), file_(*mesh_) {}

    template <class T>
    void number(const Node& node, const std::string& /*words*/) {
        const T value = value_of<T>(node);
        file_.add({node.type->name}, encode_npy<T>({}, {&value, 1}));
    }

    template <class T>
    void array(const Node& node, const std::string& /*words*/) {
        const std::vector<T> values = value_of<Array<T>>(node)->to_vector();
        file_.add({Array<T>::script_name()}, encode_npy<T>({values.size()}, values));
    }

    template <class Scalar>
    void function(const Node& node, const std::string& words) {
        const auto function = value_of<Function<Scalar>>(node)->coefficients;
        if (!functions_.is_new(function.get())) return;
        const std::vector<Scalar> values = function->values()->to_vector();
        file_.add(item_of<Scalar>(*function->space(), false, words), encode_npy<Scalar>({values.size()}, values));
    }

    template <class Scalar>
    void functions(const Node& node, const std::string& words) {
        const auto array = value_of<FunctionArray<Scalar>>(node);
        if (!functions_.is_new(array->items.get())) return;
        const SpacePtr space = array->fespace->current();
        std::vector<Scalar> values;
        for (const auto& function : *array->items) {
            require_on_mesh(*function->space(), words);
            std::ranges::copy(function->values()->span(), std::back_inserter(values));
        }
        const ArrayShape shape{array->items->size(), static_cast<std::size_t>(space->dof_count())};
        file_.add(item_of<Scalar>(*space, true, words), encode_npy<Scalar>(shape, values));
    }

    void write(const std::string& path) {
        session_.team.once([&] { std::move(file_).write(path); });
    }

private:
    void require_on_mesh(const Space& space, const std::string& words) const {
        if (space.shared_mesh() != mesh_)
            throw Error(fmt::format("{} is on another mesh than the one that is saved", words),
                        "after a mesh has changed, `u = u;` brings a function onto it");
    }

    template <class Scalar>
    StateItem item_of(const Space& space, bool is_array, const std::string& words) const {
        require_on_mesh(space, words);
        return {function_type_name<Scalar>(space, is_array), release_name(session_.settings.release),
                checksum_of(space)};
    }

    Session& session_;
    MeshPtr mesh_;
    StateWriter file_;
    DistinctFunctions functions_;
};

class Restoring {
public:
    Restoring(Session& session, const std::string& path) : session_(session), file_(path) {}

    void mesh(const Node& node) {
        mesh_ = file_.mesh();
        const MeshKind kind = mesh_kind(mesh_->dimension(), mesh_->space_dimension());
        if (kind != mesh_kind(*node.type))
            fail("`{}` holds a `{}`, not a `{}`", file_.path(), type_name(kind), node.type->name);
        const auto variable = value_of<MeshValue>(node);
        undoings_.emplace_back(
            [variable, earlier = std::exchange(variable->mesh, mesh_)] { variable->mesh = earlier; });
    }

    template <class T>
    void number(const Node& node, const std::string& words) {
        next_item(node.type->name, words);
        const T value = values<T>(0, {}).values.front();
        Handle owner;
        T* place = as<T>(node).lasting_address(owner);
        undoings_.emplace_back([place, owner, earlier = std::exchange(*place, value)] { *place = earlier; });
    }

    template <class T>
    void array(const Node& node, const std::string& words) {
        next_item(Array<T>::script_name(), words);
        replace(value_of<Array<T>>(node), Array<T>(values<T>(1, {}).values));
    }

    template <class Scalar>
    void function(const Node& node, const std::string& words) {
        const auto function = value_of<Function<Scalar>>(node)->coefficients;
        if (!functions_.is_new(function.get())) return;
        const auto [release, size] = next_function<Scalar>(function->fespace(), false, words);
        set(function, Array<Scalar>(values<Scalar>(1, size).values), release);
    }

    template <class Scalar>
    void functions(const Node& node, const std::string& words) {
        const auto array = value_of<FunctionArray<Scalar>>(node);
        if (!functions_.is_new(array->items.get())) return;
        const auto [release, size] = next_function<Scalar>(*array->fespace, true, words);
        auto [shape, all] = values<Scalar>(2, size);
        undoings_.emplace_back([items = array->items, earlier = *array->items] { *items = earlier; });
        array->resize(static_cast<Integer>(shape.front()));
        const Array<Scalar> rows(std::move(all));
        for (Integer i = 0; i < array->size(); ++i) set((*array->items)[i], rows.view(i * size, size), release);
    }

    void undo() {
        for (; !undoings_.empty(); undoings_.pop_back()) undoings_.back()();
    }

private:
    StateItem next_item(const std::string& type, const std::string& words) {
        if (++number_ > file_.item_count())
            fail("`{}` has nothing for {}: it holds {} item{} after the mesh", file_.path(), words, number_ - 1,
                 number_ == 2 ? "" : "s");
        StateItem item = file_.item(number_);
        if (item.type != type)
            throw Error(fmt::format("item {} of `{}` is of the type `{}`, and {} of the type `{}`", number_,
                                    file_.path(), item.type, words, type),
                        "list them in the order in which they were saved");
        return item;
    }

    /// The release whose numbering the next item has, and the size of a function in it.
    template <class Scalar>
    std::pair<Release, Integer> next_function(SpaceValue& fespace, bool is_array, const std::string& words) {
        const SpacePtr space = fespace.current();
        if (space->shared_mesh() != mesh_)
            throw Error(fmt::format("the `fespace` of {} is not on the mesh that is restored", words),
                        "declare the mesh, then its spaces and functions, and then call `readstate`");
        const StateItem item = next_item(function_type_name<Scalar>(*space, is_array), words);
        const Release release = item.release == release_name(Release::v0_1) ? Release::v0_1 : Release::current;
        const SpacePtr stored = in_convention(workspace(session_), *space, dof_convention(release));
        if (item.release != release_name(release) || item.numbering != checksum_of(*stored))
            throw Error(fmt::format("the space of {} is not that of item {} of `{}`", words, number_, file_.path()),
                        "declare it with the same `periodic=` and the same orders");
        return {release, stored->dof_count()};
    }

    template <class T>
    ShapedArray<T> values(std::size_t index_count, std::optional<Integer> last_size) const {
        ShapedArray<T> array = file_.values<T>(number_);
        if (array.shape.size() != index_count || (last_size && std::cmp_not_equal(array.shape.back(), *last_size)))
            fail("`{}` is damaged: item {} has the shape {}", file_.path(), number_, shape_text(array.shape));
        return array;
    }

    template <class T>
    void replace(const std::shared_ptr<Array<T>>& array, const Array<T>& values) {
        undoings_.emplace_back([array, earlier = *array] { array->replace(earlier); });
        array->replace(values);
    }

    template <class Scalar>
    void set(const std::shared_ptr<Coefficients<Scalar>>& function, const Array<Scalar>& values, Release release) {
        // The mesh is new, so the function gets a new array and leaves the earlier one as it is.
        undoings_.emplace_back([function, earlier = *function] { *function = earlier; });
        function->hint = no_index;
        if (release != session_.settings.release) return import_coefficients(session_, *function, values, release);
        function->move_to(function->fespace().current());
        function->values()->assign(values);
    }

    Session& session_;
    StateReader file_;
    MeshPtr mesh_;
    std::size_t number_ = 0;
    DistinctFunctions functions_;
    std::vector<std::function<void()>> undoings_;
};

/// An argument after the mesh.
template <class Action>
struct StateArgument {
    void (Action::*treat)(const Node&, const std::string& words);
    NodePtr node;
    /// As the script writes it.
    std::string words;
};

template <class Action>
void add_arguments(const Compiler& compiler, std::span<const NodePtr> nodes, std::vector<StateArgument<Action>>& all) {
    const std::pair<const Type*, decltype(StateArgument<Action>::treat)> treatments[] = {
        {&type_of<Integer>(), &Action::template number<Integer>},
        {&type_of<double>(), &Action::template number<double>},
        {&type_of<Complex>(), &Action::template number<Complex>},
        {&type_of<Array<Integer>>(), &Action::template array<Integer>},
        {&type_of<Array<double>>(), &Action::template array<double>},
        {&type_of<Array<Complex>>(), &Action::template array<Complex>},
        {&type_of<Function<double>>(), &Action::template function<double>},
        {&type_of<Function<Complex>>(), &Action::template function<Complex>},
        {&type_of<FunctionArray<double>>(), &Action::template functions<double>},
        {&type_of<FunctionArray<Complex>>(), &Action::template functions<Complex>}};
    for (const NodePtr& node : nodes) {
        if (is_list(*node)) {
            add_arguments(compiler, node->operands, all);
            continue;
        }
        const std::string words = compiler.quote(node->location);
        const auto* found =
            std::ranges::find_if(treatments, [&](const auto& one) { return node->type->is_a(*one.first); });
        if (found == std::end(treatments) || (node->type->is_number() && node->traits.varies))
            compile_error(node->location, fmt::format("{} cannot be a part of a state", words),
                          "a state holds finite element functions, arrays of them, numbers and arrays of numbers");
        if (std::is_same_v<Action, Restoring> && node->type->is_number() && !node->assignable)
            compile_error(node->location, fmt::format("{} cannot be assigned to", words), "name a variable");
        all.push_back({found->second, node, words});
    }
}

template <class Action>
std::vector<StateArgument<Action>> arguments_after_mesh(const Call& call) {
    std::vector<StateArgument<Action>> all;
    add_arguments(call.compiler, std::span(call.arguments).subspan(2), all);
    return all;
}

NodePtr compile_saving(const Call& call) {
    return make_field_call(call, type_of<void>(),
                           [&session = call.session, path = call.arguments[0], mesh = call.arguments[1],
                            arguments = arguments_after_mesh<Saving>(call)] {
                               Saving saving(session, value_of<MeshValue>(*mesh)->shared());
                               for (const auto& [treat, node, words] : arguments) (saving.*treat)(*node, words);
                               saving.write(*value_of<std::string>(*path));
                               return Value();
                           });
}

NodePtr compile_restoring(const Call& call) {
    return make_field_call(call, type_of<void>(),
                           [&session = call.session, path = call.arguments[0], mesh = call.arguments[1],
                            arguments = arguments_after_mesh<Restoring>(call)] {
                               prepare_to_read(session);
                               Restoring restoring(session, *value_of<std::string>(*path));
                               try {
                                   restoring.mesh(*mesh);
                                   for (const auto& [treat, node, words] : arguments) (restoring.*treat)(*node, words);
                               } catch (...) {
                                   restoring.undo();
                                   throw;
                               }
                               return Value();
                           });
}

} // namespace

void declare_state_files(Library& library) {
    const std::vector<Parameter> parameters{{&type_of<std::string>()}, {&type_of<MeshValue>()}, any_fields()};
    library.form("savestate(file, Th, items)",
                 "Saves a mesh with finite element functions on it, arrays and numbers, exactly, in one `.npz` file.",
                 parameters, compile_saving);
    library.form("readstate(file, Th, items)",
                 "Restores the mesh, and the items in the order that `savestate` had them.", parameters,
                 compile_restoring);
}

} // namespace ritz
