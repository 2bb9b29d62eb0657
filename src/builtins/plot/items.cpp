#include "builtins/plot/items.hpp"

#include "builtins/mesh/border_chain.hpp"
#include "compile/compiler.hpp"
#include "element/element.hpp"
#include "fem/kernel/evaluation.hpp"
#include "fem/space/space.hpp"
#include "plot/scene/lattice.hpp"
#include "runtime/script_error.hpp"
#include "runtime/tracer.hpp"
#include "symbolic/complex_expression.hpp"
#include "values/arrays/object_array.hpp"
#include "values/fem/function.hpp"
#include "values/fem/services.hpp"

namespace ritz {
namespace {

using plot::Scene;
using Nodes = std::vector<NodePtr>;

template <class T>
bool is_a(const NodePtr& node) {
    return node->type->is_a(type_of<T>());
}

template <class T>
bool is_array_of(const NodePtr& node) {
    return is_a<ObjectArray>(node) && node->type->parts.front()->is_a(type_of<T>());
}

bool all_are(const Nodes& nodes, bool (*test)(const NodePtr&)) {
    return !nodes.empty() && std::all_of(nodes.begin(), nodes.end(), test);
}

Nodes items_of(const NodePtr& argument) {
    return is_list(*argument) ? argument->operands : Nodes{argument};
}

std::string script_words(const Compiler& compiler, const NodePtr& node) {
    std::string words = compiler.quote(node->location);
    std::erase(words, '`');
    return words;
}

std::size_t next_rank(const Scene& scene) {
    return scene.scalars.size() + scene.vectors.size() + scene.curves.size();
}

/// A blank in a picture would not tell the user that their computation has failed.
void warn_of_blanks(Session& session) {
    session.warn("some values are not a number, infinite or beyond 1e300, and are left blank in the plot");
}

/// Gathers the components of one field, then samples them in each cell.
class Sampler {
public:
    explicit Sampler(Session& session) : tracer_(session) {}

    template <class Scalar>
    void add(const Function<Scalar>& function) {
        Coefficients<Scalar>& coefficients = *function.coefficients;
        // Drawing a function that has no values yet must not tie it to today's mesh.
        const bool is_set = coefficients.is_set();
        note(is_set ? *coefficients.space() : *coefficients.fespace().current(), function.component);
        const auto part = [&](int number) {
            const bool exists = is_set && (number == 0 || is_complex<Scalar>);
            return exists ? graph().field(coefficients.field(number), function.component) : graph().constant(0);
        };
        components_.push_back({part(0), part(1)});
    }

    void add(const NodePtr& node) {
        if (is_a<Function<double>>(node)) return add(*value_of<Function<double>>(*node));
        if (is_a<Function<Complex>>(node)) return add(*value_of<Function<Complex>>(*node));
        const ComplexSymbol symbol = components_.emplace_back(tracer_.trace(*node));
        degree_ = std::max(degree_, 2);
        for (const Symbol used : graph().dependencies(std::array{symbol.real, symbol.imaginary}))
            if (const auto leaf = graph().node(used); leaf.kind == NodeKind::field)
                note(*graph().field_of(leaf).space, leaf.component);
    }

    /// The components are the lower triangle of a symmetric tensor, row after row.
    void replace_by_tensor_norm() {
        Symbol sum = graph().constant(0);
        for (std::size_t i = 0; i < components_.size(); ++i) {
            const Symbol size = abs(graph(), components_[i]);
            const bool on_diagonal = i == 0 || i == 2 || i == 5;
            const Symbol count = graph().constant(on_diagonal ? 1 : 2);
            sum = graph().add(sum, graph().multiply(count, graph().multiply(size, size)));
        }
        components_ = {tracer_.as_complex(graph().apply(Operation::sqrt, sum))};
    }

    bool has_mesh() const { return mesh_ != nullptr; }

    void sample_into(Scene& scene, const MeshPtr& given = nullptr, std::vector<std::string> names = {}) {
        plot::SampledField field = sample(given);
        field.names = std::move(names);
        field.rank = next_rank(scene);
        (components_.size() == 1 ? scene.scalars : scene.vectors).push_back(std::move(field));
    }

    /// On the mesh of the first function, unless one is given.
    plot::SampledField sample(const MeshPtr& given) {
        const MeshPtr mesh = given ? given : mesh_;
        if (!mesh) throw Error("there is no mesh to draw this expression on", "name one before it: `plot(Th, sin(x))`");
        const auto has_no_imaginary_part = [&](const ComplexSymbol& value) { return is_real(graph(), value); };
        const bool real = std::all_of(components_.begin(), components_.end(), has_no_imaginary_part);
        std::vector<Symbol> symbols;
        for (const ComplexSymbol& value : components_) symbols.push_back(value.real);
        for (std::size_t i = 0; !real && i < components_.size(); ++i) symbols.push_back(components_[i].imaginary);

        plot::SampledField field{mesh, plot::choose_subdivision(*mesh, degree_)};
        const plot::Lattice lattice(mesh->dimension(), field.subdivision);
        const std::vector<double> values =
            evaluate_in_cells(workspace(tracer_.session), graph(), symbols, *mesh, lattice.points);
        if (!std::all_of(values.begin(), values.end(), plot::is_drawable)) warn_of_blanks(tracer_.session);
        for (std::size_t column = 0; column < symbols.size(); ++column) {
            auto& parts = column < components_.size() ? field.real : field.imaginary;
            std::vector<double>& part = parts.emplace_back(values.size() / symbols.size());
            for (std::size_t i = 0; i < part.size(); ++i) part[i] = values[i * symbols.size() + column];
        }
        return field;
    }

private:
    Graph& graph() { return tracer_.graph; }

    void note(const Space& space, int component) {
        if (!mesh_) mesh_ = space.shared_mesh();
        degree_ = std::max(degree_, space.factors()[space.factor_of(component)].element->degree());
    }

    Tracer tracer_;
    std::vector<ComplexSymbol> components_;
    MeshPtr mesh_;
    int degree_ = 0;
};

void add_mesh(Session& session, const MeshValue& value, Scene& scene) {
    if (value.mesh) return scene.meshes.push_back(value.mesh);
    session.warn("a mesh that has not been built is left out of the plot");
}

void add_borders(const BorderChain& chain, Scene& scene) {
    for (SampledBorder& border : chain.sample()) {
        if (border.reversed) std::reverse(border.points.begin(), border.points.end());
        scene.curves.push_back(
            {.points = std::move(border.points), .is_border = true, .name = border.name, .rank = next_rank(scene)});
    }
}

/// The least of the sizes.
Integer common_size(Session& session, const std::vector<Integer>& sizes) {
    const auto [least, most] = std::minmax_element(sizes.begin(), sizes.end());
    if (*least != *most)
        session.warn(
            fmt::format("these arrays have {} and {} entries: only the first {} are plotted", *most, *least, *least));
    return *least;
}

/// The columns are x, y, then z and a value for the colour if there are more.
void add_curve(Session& session, const std::vector<Handle>& columns, const std::string& name, Scene& scene) {
    const auto column = [&](std::size_t i) -> auto& { return *static_cast<const Array<double>*>(columns[i].get()); };
    std::vector<Integer> sizes;
    for (std::size_t i = 0; i < columns.size(); ++i) sizes.push_back(column(i).size());
    plot::Curve curve{.name = name, .rank = next_rank(scene)};
    for (Integer i = 0, size = common_size(session, sizes); i < size; ++i) {
        curve.points.push_back({column(0)[i], column(1)[i], columns.size() > 2 ? column(2)[i] : 0});
        if (columns.size() > 3) curve.values.push_back(column(3)[i]);
        for (std::size_t number = 0; number < columns.size(); ++number)
            if (!plot::is_drawable(column(number)[i])) warn_of_blanks(session);
    }
    if (curve.points.empty()) session.warn("a curve is left out of the plot: its arrays are empty");
    scene.curves.push_back(std::move(curve));
}

/// Evaluates arrays that are plotted item by item, and gives the number of items.
template <class Items>
Integer evaluate_arrays(Session& session, const Nodes& nodes, std::vector<std::shared_ptr<Items>>& arrays) {
    std::vector<Integer> sizes;
    for (const NodePtr& node : nodes) sizes.push_back(arrays.emplace_back(value_of<Items>(*node))->size());
    return common_size(session, sizes);
}

template <class Scalar>
PlotItem function_arrays(Session& session, const Nodes& nodes) {
    return [&session, nodes](Scene& scene) {
        std::vector<std::shared_ptr<FunctionArray<Scalar>>> arrays;
        for (Integer i = 0, size = evaluate_arrays(session, nodes, arrays); i < size; ++i) {
            Sampler sampler(session);
            for (const auto& array : arrays) sampler.add(array->at(i));
            sampler.sample_into(scene);
        }
    };
}

PlotItem curve_arrays(Session& session, const Nodes& nodes) {
    return [&session, nodes](Scene& scene) {
        std::vector<std::shared_ptr<ObjectArray>> arrays;
        for (Integer i = 0, size = evaluate_arrays(session, nodes, arrays); i < size; ++i) {
            std::vector<Handle> columns;
            for (const auto& array : arrays) columns.push_back(array->at(i));
            add_curve(session, columns, {}, scene);
        }
    };
}

/// Null unless every item is an array of reals, or can be made one.
PlotItem curve(Compiler& compiler, Nodes nodes) {
    // The legend calls a graph by the script's name for its ordinates.
    const std::string name = nodes.size() == 2 ? script_words(compiler, nodes[1]) : "";
    for (NodePtr& node : nodes) {
        if (node->type->is_number() || !compiler.conversion_cost(*node, type_of<Array<double>>())) return nullptr;
        node = compiler.convert(node, type_of<Array<double>>());
    }
    return [&session = compiler.session(), nodes, name](Scene& scene) {
        std::vector<Handle> columns;
        for (const NodePtr& node : nodes) columns.push_back(value_of<Array<double>>(*node));
        add_curve(session, columns, name, scene);
    };
}

PlotItem field(Compiler& compiler, const Nodes& components) {
    std::vector<std::string> names;
    for (const NodePtr& component : components) names.push_back(script_words(compiler, component));
    const bool has_own_mesh = !components.front()->type->is_number();
    return [&session = compiler.session(), components, has_own_mesh, names](Scene& scene) {
        Sampler sampler(session);
        for (const NodePtr& component : components) sampler.add(component);
        sampler.sample_into(scene, has_own_mesh || scene.meshes.empty() ? nullptr : scene.meshes.back(), names);
    };
}

} // namespace

PlotItem compile_contours(Compiler& compiler, const NodePtr& expression) {
    return [&session = compiler.session(), expression, name = script_words(compiler, expression)](Scene& scene) {
        Sampler sampler(session);
        sampler.add(expression);
        MeshPtr first_mesh = scene.meshes.empty() ? nullptr : scene.meshes[0];
        for (const auto* fields : {&scene.vectors, &scene.scalars})
            if (!fields->empty()) first_mesh = fields->front().mesh;
        plot::SampledField lines = sampler.sample(sampler.has_mesh() ? nullptr : first_mesh);
        if (lines.mesh->dimension() == 1) return session.warn("`contours=` is ignored: a function on a curve has none");
        lines.names = {name};
        lines.rank = next_rank(scene);
        scene.contours.push_back(std::move(lines));
    };
}

std::vector<NodePtr> field_components(Compiler& compiler, const NodePtr& argument) {
    Nodes components = items_of(argument);
    for (NodePtr& node : components) {
        if (node->type->is_number() || is_a<Function<double>>(node) || is_a<Function<Complex>>(node)) continue;
        if (!compiler.conversion_cost(*node, type_of<Complex>())) return {};
        node = compiler.convert(node, type_of<Complex>());
    }
    return components;
}

void add_field_on(Session& session, const MeshPtr& mesh, const std::vector<NodePtr>& components, Scene& scene) {
    Sampler sampler(session);
    for (const NodePtr& component : components) sampler.add(component);
    if (std::ssize(components) > mesh->space_dimension()) sampler.replace_by_tensor_norm();
    sampler.sample_into(scene, mesh);
}

PlotItem compile_plot_item(const Call& call, const NodePtr& argument) {
    Compiler& compiler = call.compiler;
    Session& session = compiler.session();
    if (is_a<MeshValue>(argument))
        return [&session, argument](Scene& scene) { add_mesh(session, *value_of<MeshValue>(*argument), scene); };
    if (is_array_of<MeshValue>(argument))
        return [&session, argument](Scene& scene) {
            const auto meshes = value_of<ObjectArray>(*argument);
            for (const Handle& mesh : meshes->items) add_mesh(session, *static_cast<MeshValue*>(mesh.get()), scene);
        };
    if (is_a<BorderChain>(argument))
        return [argument](Scene& scene) { add_borders(*value_of<BorderChain>(*argument), scene); };

    const Nodes items = items_of(argument);
    if (items.size() <= 3) {
        if (all_are(items, is_a<FunctionArray<double>>)) return function_arrays<double>(session, items);
        if (all_are(items, is_a<FunctionArray<Complex>>)) return function_arrays<Complex>(session, items);
        if (const Nodes components = field_components(compiler, argument); !components.empty())
            return field(compiler, components);
    }
    if (items.size() >= 2 && items.size() <= 4) {
        if (all_are(items, is_array_of<Array<double>>)) return curve_arrays(session, items);
        if (PlotItem item = curve(compiler, items)) return item;
    }
    const std::string help =
        is_a<Border>(argument)        ? "give the border a number of segments: `plot(a(20))`"
        : is_a<std::string>(argument) ? "a caption is given by `cmm=`"
        : is_a<Array<double>>(argument)
            ? "a curve needs both coordinates: `plot([xs, ys])`; for a function, leave out its `[]`"
            : "a plot takes meshes, borders, functions, vectors `[u, v]` and curves `[xs, ys]`";
    // A border or a `func` has the place of its declaration.
    const bool in_call =
        argument->location.file == call.location.file && argument->location.begin >= call.location.begin;
    compile_error(in_call ? argument->location : call.location,
                  fmt::format("{} cannot be plotted", compiler.quote(argument->location)), help);
}

} // namespace ritz
