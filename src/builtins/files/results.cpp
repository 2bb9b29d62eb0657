// Saving fields for Medit and ParaView.
#include "builtins/files/topics.hpp"
#include "builtins/mesh/binding.hpp"
#include "builtins/parallel/distributed_meshes.hpp"
#include "io/meshes/solution_file.hpp"
#include "io/vtk/vtk_series.hpp"
#include "runtime/session.hpp"
#include "values/fem/fields.hpp"
#include "values/streams/open_streams.hpp"

#include <algorithm>
#include <map>

namespace ritz {
namespace {

/// At the vertices, then at the middles of the edges.
std::vector<double> values_at_quadratic_nodes(Session& session, const Mesh& mesh,
                                              const std::vector<NodePtr>& components) {
    const std::vector<double> in_cells = values_at(session, mesh, MeshPlaces::edge_middles, components);
    std::vector<double> values = values_at(session, mesh, MeshPlaces::vertices, components);
    const Entities& edges = mesh.entities(1);
    const std::size_t width = components.size();
    const std::size_t first = values.size();
    values.resize(first + width * edges.count);
    for (std::size_t slot = 0; slot < edges.of_cells.size(); ++slot)
        std::copy_n(&in_cells[slot * width], width, &values[first + edges.of_cells[slot] * width]);
    return values;
}

/// On the cells for the order 0, and at the nodes of cells of that order otherwise.
std::vector<double> values_of_order(Session& session, const Mesh& mesh, Integer order,
                                    const std::vector<NodePtr>& components) {
    if (order == 2) return values_at_quadratic_nodes(session, mesh, components);
    return values_at(session, mesh, order == 0 ? MeshPlaces::cell_centres : MeshPlaces::vertices, components);
}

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
    const Solution solution{fields.widths, values_of_order(session, mesh, order, fields.components)};
    session.team.once([&] { write_solution(solution, mesh, order == 1, path); });
}

Array<double> load_solution(Session& session, const std::string& path, const Options& options) {
    prepare_to_read(session);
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

std::vector<std::string> field_names(Session& session, const Options& options, std::size_t field_count) {
    std::vector<std::string> names = words_of(options.get<std::string>("dataname", ""));
    if (!names.empty() && names.size() != field_count)
        session.warn(fmt::format("`dataname=` has too {} names: {} for {} field{}",
                                 names.size() < field_count ? "few" : "many", names.size(), field_count,
                                 field_count == 1 ? "" : "s"),
                     "give each field one name, without spaces; a list such as `[u, v]` is one field");
    return names;
}

/// `ranks` are those that share a distributed mesh.
void add_step(Session& session, const std::string& path, const VtkContent& content, std::optional<double> time,
              bool appends, const Communicator* ranks) {
    auto& known = session.service<TimeSeriesRegister>().series;
    if (!appends || !known.contains(path)) {
        VtkSeries series(path);
        if (appends) session.team.once([&] { series.resume(time); });
        // No rank may replace the index before all have read it.
        if (appends && ranks != nullptr) ranks->combined(1, Combination::all);
        known.insert_or_assign(path, std::move(series));
    }
    const VtkPiece piece = ranks != nullptr ? VtkPiece{ranks->rank(), ranks->size()} : VtkPiece{};
    session.team.once([&] { known.at(path).add(content, time, piece); });
}

void save_vtk(Session& session, const std::string& path, const MeshValue& variable, const FieldNodes& fields,
              const Options& options) {
    const auto subdomain = find_subdomain(session, variable);
    const MeshPtr shared = subdomain ? own_part(variable.shared(), *subdomain) : variable.shared();
    const Mesh& mesh = *shared;
    const std::vector<Integer> orders = field_orders(options, fields.widths.size());
    const std::vector<std::string> names = field_names(session, options, orders.size());
    VtkContent content{.mesh = mesh,
                       .quadratic = mesh.geometry_order() == 2 || std::count(orders.begin(), orders.end(), 2) > 0,
                       .with_borders = options.get("withsurfacemesh", true),
                       .binary = options.get("bin", true),
                       .single_precision_points = options.get("floatmesh", false),
                       .single_precision_fields = options.get("floatsol", false)};
    auto next_component = fields.components.begin();
    for (std::size_t field = 0; field < orders.size(); ++field) {
        const int width = fields.widths[field];
        const std::vector<NodePtr> components(next_component, next_component + width);
        next_component += width;
        const Integer order = orders[field] > 0 && content.quadratic ? 2 : orders[field];
        // FreeFEM's names, which saved ParaView states refer to.
        const char* kind = width == 1 ? "scalaire" : width <= mesh.space_dimension() ? "vector" : "tensor";
        content.fields.push_back({field < names.size() ? names[field] : fmt::format("{}{}", kind, field + 1), width,
                                  order == 0, values_of_order(session, mesh, order, components)});
    }
    make_names_distinct(content.fields, session.warning_sink());

    // FreeFEM writes a legacy file whole, whatever `append=` says.
    const bool is_legacy = path.ends_with(".vtk");
    if (is_legacy && options.get("append", false) && !options.has("time"))
        session.warn(fmt::format("`{}` is replaced, not appended to", path),
                     "a time series needs a name that ends in `.vtu`");
    const bool is_series = (options.has("append") && !is_legacy) || options.has("time") || path.ends_with(".pvd");
    if (!is_series && !subdomain) return session.team.once([&] { write_vtk(content, path, session.warning_sink()); });
    if (subdomain && !path.ends_with(".vtu") && !path.ends_with(".pvd"))
        throw Error(fmt::format("`{}` cannot hold a distributed mesh", path), "end its name with `.vtu`");
    add_step(session, path, content, options.find<double>("time"), options.get("append", is_series),
             subdomain ? subdomain->ranks.get() : nullptr);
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
