// Declares `plot` and `medit`. Both are special forms, so that a plot that nobody will see evaluates nothing.
#include "base/files.hpp"
#include "base/sandbox.hpp"
#include "builtins/plot/items.hpp"
#include "builtins/plot/plot_options.hpp"
#include "builtins/plot/plotter.hpp"
#include "builtins/plot/topics.hpp"
#include "builtins/values/matrix.hpp"
#include "builtins/values/mesh.hpp"
#include "builtins/values/services.hpp"
#include "compile/compiler.hpp"
#include "fem/evaluation.hpp"
#include "io/solution_file.hpp"
#include "plot/picture.hpp"
#include "runtime/tracer.hpp"

#include <unistd.h>

namespace ritz {
namespace {

void run_effects(const Node& node) {
    if (node.traits.pure()) return;
    if (!is_list(node)) return node.run();
    for (const NodePtr& item : node.operands) run_effects(*item);
}

/// What must be evaluated even if the plot is not made, such as `cmm="step " + step++`: all that has effects, but
/// for the options that are always read.
std::vector<NodePtr> parts_with_effects(const Call& call, std::initializer_list<std::string_view> always_read) {
    std::vector<NodePtr> nodes = call.arguments;
    for (const NamedArgument& option : call.options)
        if (std::find(always_read.begin(), always_read.end(), option.name) == always_read.end())
            nodes.push_back(option.value);
    std::erase_if(nodes, [](const NodePtr& node) { return node->traits.pure(); });
    return nodes;
}

NodePtr make_action(const Call& call, std::function<void()> action) {
    const auto node = make_computed(type_of<Integer>(), call.location, {}, [action = std::move(action)] {
        action();
        return Value(Integer{0});
    });
    node->traits.has_effects = true;
    return node;
}

struct PictureFile {
    std::string path;
    plot::Format format;
};

std::vector<PictureFile> picture_files(Session& session, const Options& options) {
    std::vector<PictureFile> files;
    for (const auto& [name, format] :
         {std::pair{"ps", plot::Format::eps}, {"pdf", plot::Format::pdf}, {"svg", plot::Format::svg}}) {
        const std::string path = options.get<std::string>(name, {});
        if (path.empty()) continue;
        require_writable(path);
        const std::string folder = path.substr(0, path.rfind('/') + 1);
        // FreeFEM passes over a missing folder in silence, so scripts that name one are about.
        if (!folder.empty() && access(folder.c_str(), F_OK) != 0)
            session.warn(fmt::format("the picture `{}` is not saved: there is no folder `{}`", path, folder));
        else
            files.push_back({path, plot::format_of(path).value_or(format)});
    }
    return files;
}

NodePtr expand_plot(const Call& call) {
    std::vector<PlotItem> items;
    for (const NodePtr& argument : call.arguments) items.push_back(compile_plot_item(call, argument));
    const Options options = compile_plot_options(call);
    const std::vector<NodePtr> effects = parts_with_effects(call, {"ps", "pdf", "svg", "wait", "WindowIndex"});
    return make_action(call, [&session = call.session, items, options, effects] {
        auto& plotter = session.service<Plotter>();
        const std::vector<PictureFile> files = picture_files(session, options);
        const auto window = options.get<Integer>("WindowIndex", 0);
        const bool pause = options.get("wait", plotter.waits_by_default);
        if (files.empty() && !plotter.wants(window)) {
            for (const NodePtr& node : effects) run_effects(*node);
            return;
        }
        plot::Scene scene;
        for (const PlotItem& add_to : items) add_to(scene);
        plot::choose_defaults(scene);
        apply_plot_options(session, options, scene);
        for (const PictureFile& file : files) plot::save_picture(scene, scene.view, file.path, file.format);
        plotter.show(std::move(scene), window, pause);
    });
}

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
    all.dimension = mesh.dimension();
    all.space_dimension = mesh.space_dimension();
    for (const Index vertex : mesh.data().cells) all.cells.push_back(vertex + static_cast<Index>(all.vertices.size()));
    all.vertices.insert(all.vertices.end(), mesh.data().vertices.begin(), mesh.data().vertices.end());
    all.vertex_labels.resize(all.vertices.size());
    all.regions.resize(all.regions.size() + mesh.cell_count());
}

/// The real parts of the fields, on one mesh after another.
void save_solution(Session& session, const std::vector<MeditPart>& parts, bool at_vertices, const std::string& path) {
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
    write_solution(solution, Mesh(std::move(all)), at_vertices, path);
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
    const std::vector<NodePtr> effects = parts_with_effects(call, {"save", "wait", "order"});
    return make_action(call, [&session = call.session, title = call.arguments[0], parts,
                              saved = as_numbers(call.compiler, parts), options, effects] {
        auto& plotter = session.service<Plotter>();
        const std::size_t field_count = parts[0].fields.size();
        const bool pause = options.get("wait", true);
        const bool at_vertices = options.get<Integer>("order", 1) != 0;
        if (const auto path = options.find<std::string>("save"); path && field_count > 0)
            save_solution(session, saved, at_vertices, *path);
        if (!plotter.wants(0)) {
            for (const NodePtr& node : effects) run_effects(*node);
            return;
        }
        const std::string caption = *value_of<std::string>(*title);
        for (std::size_t field = 0; field < std::max<std::size_t>(field_count, 1); ++field) {
            plot::Scene scene = medit_scene(session, parts, field);
            scene.caption = field_count > 1 ? fmt::format("{} ({} of {})", caption, field + 1, field_count) : caption;
            plotter.show(std::move(scene), 0, pause);
        }
    });
}

void display_pattern(Session& session, const SparsityPattern& pattern) {
    auto& plotter = session.service<Plotter>();
    if (!plotter.wants(0)) return;
    plot::Scene scene;
    plot::Curve& dots = scene.curves.emplace_back(plot::Curve{.is_scatter = true});
    for (Index row = 0; row < pattern.row_count; ++row)
        for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
            dots.points.push_back({1.0 * pattern.columns[entry], -1.0 * row});
    scene.caption =
        fmt::format("{} × {}, with {} entries", pattern.row_count, pattern.column_count, pattern.columns.size());
    plotter.show(std::move(scene), 0, plotter.waits_by_default);
}

template <class Scalar>
void display(Session& session, const Matrix<Scalar>& matrix) {
    display_pattern(session, *matrix.entries()->pattern);
}

/// For each triangle, a block with its centre and its number, then one with its outline and its vertices' numbers.
void save_for_gnuplot(const PlaneMesh& mesh, const std::string& path) {
    std::string text;
    const auto add = [&](const Point& point, Index number) {
        text += fmt::format("{:g} {:g} {}\n", point.x, point.y, number);
    };
    for (Index cell = 0; cell < mesh->cell_count(); ++cell) {
        add(mesh->position(cell, {1.0 / 3, 1.0 / 3}), cell);
        text += "\n\n";
        for (const int corner : {0, 1, 2, 0}) add(mesh->vertex(mesh->cell(cell)[corner]), mesh->cell(cell)[corner]);
        text += "\n\n";
    }
    write_file(path, text);
}

} // namespace

void declare_plot(Library& library) {
    library.topic("Plots");
    const Parameter anything{&type_of<Anything>(), Passing::rest};
    library.form("plot(things)", "Draws meshes, borders, functions, vectors [u, v] and curves [xs, ys].", {anything},
                 expand_plot, plot_options());
    library.plugin("medit");
    library.form("medit(title, mesh, fields)", "Draws a mesh, and each of the fields after it in a plot of its own.",
                 {{&type_of<std::string>()}, {&type_of<MeshValue>()}, anything}, expand_medit,
                 {option<bool>("wait"), option<std::string>("save"), option<Integer>("order"), option<Integer>("bin"),
                  option<std::string>("meditff")});
    library.function("display(matrix)", "Draws where a sparse matrix has entries.", display<double>);
    library.function("display(matrix)", "Draws where a sparse matrix has entries.", display<Complex>);
    library.function("savegnuplot(mesh, file)", "Writes a mesh's triangles as lines for gnuplot.", save_for_gnuplot);

    library.value("wait", "Whether a plot without wait= pauses the script.",
                  [](Session& session) -> bool& { return session.service<Plotter>().waits_by_default; });
    library.value("NoUseOfWait", "If true, no plot pauses the script.",
                  [](Session& session) -> bool& { return session.service<Plotter>().never_waits; });
    library.value("NoGraphicWindow", "If true, plots open no window.",
                  [](Session& session) -> bool& { return session.service<Plotter>().has_no_window; });
}

} // namespace ritz
