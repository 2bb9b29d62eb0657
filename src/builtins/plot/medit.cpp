// Declares `medit`, which draws fields one after another in Ritz's own window, and can save them.
#include "builtins/plot/items.hpp"
#include "builtins/plot/plot_call.hpp"
#include "builtins/plot/plotter.hpp"
#include "builtins/plot/topics.hpp"
#include "compile/compiler.hpp"
#include "fem/kernel/evaluation.hpp"
#include "io/meshes/solution_file.hpp"
#include "runtime/tracer.hpp"
#include "values/fem/services.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {
namespace {

/// One mesh among the arguments of `medit`, and the fields that follow it.
struct MeditPart {
    NodePtr mesh;
    std::vector<std::vector<NodePtr>> fields;
};

std::vector<MeditPart> medit_parts(const Call& call) {
    std::vector<MeditPart> parts;
    for (const NodePtr& argument : std::span(call.arguments).subspan(1)) {
        if (argument->type->is_a(type_of<MeshValue>())) {
            parts.push_back({argument, {}});
            continue;
        }
        const std::size_t count = parts.back().fields.emplace_back(field_components(call.compiler, argument)).size();
        if (count == 0 || (count > 3 && count != 6))
            compile_error(argument->location,
                          fmt::format("`medit` cannot draw {}", call.compiler.quote(argument->location)),
                          "after each mesh it takes scalars, vectors and symmetric tensors");
    }
    for (const MeditPart& part : parts) {
        const auto same_size = [](const auto& a, const auto& b) { return a.size() == b.size(); };
        if (!std::equal(part.fields.begin(), part.fields.end(), parts[0].fields.begin(), parts[0].fields.end(),
                        same_size))
            compile_error(part.mesh->location, "this mesh is not followed by the same kinds of fields as the first");
    }
    return parts;
}

/// Without merging any vertices.
void append_cells(const Mesh& mesh, MeshData& all) {
    if (!all.cells.empty() && (all.dimension != mesh.dimension() || all.space_dimension != mesh.space_dimension()))
        fail("`save=` cannot put meshes of different kinds in one file");
    all.dimension = mesh.dimension();
    all.space_dimension = mesh.space_dimension();
    for (const Index vertex : mesh.data().cells) all.cells.push_back(vertex + static_cast<Index>(all.vertices.size()));
    all.vertices.insert(all.vertices.end(), mesh.data().vertices.begin(), mesh.data().vertices.end());
    all.vertex_labels.resize(all.vertices.size());
    all.regions.resize(all.regions.size() + mesh.cell_count());
}

/// The real parts of the fields, on one mesh after another.
void save_solution(Session& session, const std::vector<MeditPart>& parts, bool at_vertices, const std::string& path) {
    if (parts[0].fields.empty())
        return session.warn(fmt::format("`{}` is not saved: no field follows the mesh", path),
                            "a mesh alone is written by `savemesh`");
    Solution solution;
    for (const auto& field : parts[0].fields) solution.widths.push_back(static_cast<int>(field.size()));
    MeshData all;
    for (const MeditPart& part : parts) {
        const MeshPtr mesh = value_of<MeshValue>(*part.mesh)->shared();
        append_cells(*mesh, all);
        Tracer tracer(session);
        std::vector<Symbol> symbols;
        for (const auto& field : part.fields)
            for (const NodePtr& component : field) symbols.push_back(tracer.real(*component));
        const std::vector<double> values = (at_vertices ? evaluate_at_vertices : evaluate_at_cell_centres)(
            workspace(session), tracer.graph, symbols, *mesh);
        solution.values.insert(solution.values.end(), values.begin(), values.end());
    }
    session.team.once([&] { write_solution(solution, Mesh(std::move(all)), at_vertices, path); });
}

/// The meshes, with their fields of this number if they have any.
plot::Scene medit_scene(Session& session, const std::vector<MeditPart>& parts, std::size_t field) {
    plot::Scene scene;
    for (const MeditPart& part : parts) {
        scene.meshes.push_back(value_of<MeshValue>(*part.mesh)->shared());
        if (field < part.fields.size()) add_field_on(session, scene.meshes.back(), part.fields[field], scene);
    }
    plot::choose_defaults(scene);
    scene.view.fill = true;
    scene.view.mesh = scene.vectors.empty();
    return scene;
}

/// For a solution file, functions are traced like any other expression.
std::vector<MeditPart> as_numbers(Compiler& compiler, std::vector<MeditPart> parts) {
    for (MeditPart& part : parts)
        for (auto& field : part.fields)
            for (NodePtr& component : field) component = compiler.convert(component, type_of<Complex>());
    return parts;
}

NodePtr expand_medit(const Call& call) {
    const std::vector<MeditPart> parts = medit_parts(call);
    const Options options(call.options);
    const SideEffects effects(call, {"save", "wait", "order"});
    return make_plot_call(call, [&session = call.session, title = call.arguments[0], parts,
                                 saved = as_numbers(call.compiler, parts), options, effects] {
        auto& plotter = session.service<Plotter>();
        const std::size_t field_count = parts[0].fields.size();
        const bool pause = options.get("wait", true);
        const bool at_vertices = options.get<Integer>("order", 1) != 0;
        if (const auto path = options.find<std::string>("save"); path)
            save_solution(session, saved, at_vertices, *path);
        if (!plotter.wants(0)) return effects.run();
        if (options.find<std::string>("meditff"))
            session.warn("`meditff=` is ignored: `medit` draws in Ritz's own window, and starts no other program");
        const std::string caption = *value_of<std::string>(*title);
        for (std::size_t field = 0; field < std::max<std::size_t>(field_count, 1); ++field) {
            plot::Scene scene = medit_scene(session, parts, field);
            scene.caption = field_count > 1 ? fmt::format("{} ({} of {})", caption, field + 1, field_count) : caption;
            plotter.show(std::move(scene), 0, pause);
        }
    });
}

} // namespace

void declare_medit(Library& library) {
    library.plugin("medit");
    library.form("medit(title, mesh, fields)", "Draws a mesh, and each of the fields after it in a plot of its own.",
                 {{&type_of<std::string>()}, {&type_of<MeshValue>()}, {&type_of<Anything>(), Passing::rest}},
                 expand_medit,
                 {option<bool>("wait"), option<std::string>("save"), option<Integer>("order"), option<Integer>("bin"),
                  option<std::string>("meditff")});
}

} // namespace ritz
