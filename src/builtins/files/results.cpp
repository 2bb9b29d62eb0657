// Saving fields for Medit and ParaView.
#include "builtins/files/topics.hpp"
#include "builtins/parallel/distributed_meshes.hpp"
#include "builtins/values/array.hpp"
#include "builtins/values/fields.hpp"
#include "builtins/values/mesh.hpp"
#include "builtins/values/services.hpp"
#include "fem/evaluation.hpp"
#include "io/solution_file.hpp"
#include "io/vtk_file.hpp"
#include "mesh/simplex.hpp"
#include "runtime/tracer.hpp"

#include <algorithm>
#include <map>

namespace ritz {
namespace {

/// Samples expressions on a mesh, all the components of one place together.
class Sampler {
public:
    Sampler(Session& session, const Mesh& mesh, std::span<const NodePtr> components)
        : tracer_(session), workspace_(workspace(session)), mesh_(mesh),
          symbols_(tracer_.real({components.begin(), components.end()})) {}

    std::vector<double> at_vertices() { return evaluate_at_vertices(workspace_, tracer_.graph, symbols_, mesh_); }
    std::vector<double> at_cells() { return evaluate_at_cell_centres(workspace_, tracer_.graph, symbols_, mesh_); }

    /// At the vertices, then at the middles of the edges.
    std::vector<double> at_quadratic_nodes() {
        std::vector<Point> middles(entity_count(mesh_.dimension(), 1));
        for (int edge = 0; edge < std::ssize(middles); ++edge)
            for (const int end : entity_vertices(mesh_.dimension(), 1, edge))
                if (end > 0) middles[edge][end - 1] = 0.5;
        const std::vector<double> in_cells = evaluate_in_cells(workspace_, tracer_.graph, symbols_, mesh_, middles);
        const Entities& edges = mesh_.entities(1);
        const std::size_t width = symbols_.size();
        std::vector<double> values = at_vertices();
        const std::size_t first = values.size();
        values.resize(first + width * edges.count);
        for (std::size_t i = 0; i < edges.of_cells.size(); ++i)
            std::copy_n(&in_cells[i * width], width, &values[first + edges.of_cells[i] * width]);
        return values;
    }

private:
    Tracer tracer_;
    Workspace& workspace_;
    const Mesh& mesh_;
    std::vector<Symbol> symbols_;
};

using Saver = void (*)(Session&, const std::string& path, const MeshValue&, const FieldNodes&, const Options&);

NodePtr compile_saving(const Call& call, Saver save) {
    return make_field_call(call, type_of<Integer>(),
                           [save, &session = call.session, path = call.arguments[0], mesh = call.arguments[1],
                            fields = compile_fields(call, 2), options = Options(call.options)] {
                               const std::string name = *value_of<std::string>(*path);
                               save(session, name, *value_of<MeshValue>(*mesh), fields, options);
                               return Value(Integer{0});
                           });
}

void save_solution(Session& session, const std::string& path, const MeshValue& variable, const FieldNodes& fields,
                   const Options& options) {
    const MeshPtr shared = variable.shared();
    const Mesh& mesh = *shared;
    const Integer order = options.get<Integer>("order", 1);
    if (order != 0 && order != 1) fail("`order=` of `savesol` is 0, for cells, or 1, for vertices, not {}", order);
    if (fields.widths.empty()) fail("`savesol` needs at least one field after the mesh");
    Sampler sampler(session, mesh, fields.components);
    write_solution({fields.widths, order == 1 ? sampler.at_vertices() : sampler.at_cells()}, mesh, order == 1, path);
}

Array<double> load_solution(const std::string& path, const Options& options) {
    Solution solution = read_solution(path);
    const Integer number = options.get<Integer>("number", -1);
    if (number == -1) return Array<double>(std::move(solution.values));
    if (number < 1 || number > std::ssize(solution.widths))
        fail("`{}` has no field {}: its fields are numbered 1 to {}", path, number, solution.widths.size());
    return Array<double>(solution.field(number - 1));
}

std::vector<std::string> words_of(const std::string& text) {
    constexpr const char* blanks = " \t\n";
    std::vector<std::string> words;
    for (std::size_t start = text.find_first_not_of(blanks); start != std::string::npos;) {
        const std::size_t end = text.find_first_of(blanks, start);
        words.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(blanks, end);
    }
    return words;
}

std::vector<Integer> field_orders(const Options& options, std::size_t field_count) {
    const auto given = options.find<Array<Integer>>("order");
    std::vector<Integer> orders = given ? given->to_vector() : std::vector<Integer>();
    orders.resize(field_count, options.has("order") && !given ? options.get<Integer>("order", 0) : 0);
    for (const Integer order : orders)
        if (order < 0 || order > 2) fail("`order=` of `savevtk` is 0, 1 or 2 for each field, not {}", order);
    return orders;
}

/// The time series that the script has begun, by the name that it gives them.
struct TimeSeriesRegister : Service {
    std::map<std::string, VtkSeries> series;
};

void save_vtk(Session& session, const std::string& path, const MeshValue& variable, const FieldNodes& fields,
              const Options& options) {
    const auto subdomain = find_subdomain(session, variable);
    const MeshPtr shared = subdomain ? own_part(variable.shared(), *subdomain) : variable.shared();
    const Mesh& mesh = *shared;
    const std::vector<Integer> orders = field_orders(options, fields.widths.size());
    const std::vector<std::string> names = words_of(options.get<std::string>("dataname", ""));
    VtkContent content{.mesh = mesh,
                       .quadratic = mesh.geometry_order() == 2 || std::count(orders.begin(), orders.end(), 2) > 0,
                       .with_borders = options.get("withsurfacemesh", true),
                       .binary = options.get("bin", true),
                       .single_precision_points = options.get("floatmesh", false),
                       .single_precision_fields = options.get("floatsol", false)};
    std::span<const NodePtr> components = fields.components;
    for (std::size_t field = 0; field < orders.size(); ++field) {
        const int width = fields.widths[field];
        Sampler sampler(session, mesh, components.first(width));
        components = components.subspan(width);
        // FreeFEM's names, which saved ParaView states refer to.
        const char* kind = width == 1 ? "scalaire" : width <= mesh.space_dimension() ? "vector" : "tensor";
        content.fields.push_back({field < names.size() ? names[field] : fmt::format("{}{}", kind, field + 1), width,
                                  orders[field] == 0,
                                  orders[field] == 0  ? sampler.at_cells()
                                  : content.quadratic ? sampler.at_quadratic_nodes()
                                                      : sampler.at_vertices()});
    }

    const bool is_series = options.has("append") || options.has("time") || path.ends_with(".pvd");
    if (!is_series && !subdomain) return write_vtk(content, path);
    if (subdomain && !path.ends_with(".vtu") && !path.ends_with(".pvd"))
        throw Error(fmt::format("`{}` cannot hold a distributed mesh", path), "end its name with `.vtu`");
    VtkSeries& series = session.service<TimeSeriesRegister>().series[path];
    if (!options.get("append", is_series)) series = {};
    series.add(content, path, options.find<double>("time"),
               subdomain ? VtkPiece{subdomain->ranks->rank(), subdomain->ranks->size()} : VtkPiece{});
}

} // namespace

void declare_result_files(Library& library) {
    library.topic("Solution files");
    library.plugin("iovtk");
    const std::vector<Parameter> parameters{{&type_of<std::string>()}, {&type_of<MeshValue>()}, any_fields()};
    library.form("savesol(file, Th, fields)", "Saves scalars, vectors and symmetric tensors in Medit's format.",
                 parameters, [](const Call& call) { return compile_saving(call, save_solution); },
                 {option<Integer>("order")});
    library
        .function("readsol(file)", "The values in a Medit solution file, or with `number=` those of one field.",
                  load_solution, {option<Integer>("number")})
        .with_effects();
    library.form("savevtk(file, Th, fields)",
                 "Saves a mesh and fields for ParaView, as `.vtk` or `.vtu`. `append=` or `time=` makes a time series.",
                 parameters, [](const Call& call) { return compile_saving(call, save_vtk); },
                 {option<std::string>("dataname"), option<Array<Integer>>("order"), option<Integer>("order"),
                  option<bool>("withsurfacemesh"), option<bool>("floatmesh"), option<bool>("floatsol"),
                  option<bool>("bin"), option<bool>("swap"), option<bool>("append"), option<double>("time")});
}

} // namespace ritz
