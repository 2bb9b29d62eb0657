// `int2d` and its relatives.
#include "forms/integral_syntax.hpp"

#include "builtins/fem/topics.hpp"
#include "compile/doubts/points.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/assembly/integrator.hpp"
#include "runtime/profile.hpp"
#include "runtime/tracer.hpp"
#include "values/arrays/array.hpp"
#include "values/fem/elements.hpp"
#include "values/fem/services.hpp"
#include "values/mesh/labels.hpp"
#include "values/mesh/mesh.hpp"

#include <algorithm>

namespace ritz {
namespace {

struct IntegralName {
    std::string_view name;
    std::string_view help;
    /// On cells of dimension 1, 2 and 3.
    std::optional<DomainKind> kinds[3];
};

using enum DomainKind;
constexpr IntegralName integral_names[] = {
    {"int0d", "The sum over the labelled ends of a curve.", {borders, {}, {}}},
    {"int1d", "The integral over the borders of a mesh or a surface, or over a curve.", {cells, borders, {}}},
    {"int2d", "The integral over a mesh or a surface, or over the borders of a `mesh3`.", {{}, cells, borders}},
    {"int3d", "The integral over a `mesh3`.", {{}, {}, cells}},
    {"intalledges", "The sum of the integrals over each edge of each cell.", {{}, cell_facets, cell_edges}},
    {"intallfaces", "The sum of the integrals over each face of each tetrahedron.", {{}, {}, cell_facets}},
    {"intallBE", "The sum of the integrals over the boundary of each cell.", {cell_facets, cell_facets, cell_facets}},
};

DomainKind kind_of(const IntegralName& integral, const Call& call, const Options& options) {
    const Node& mesh = *call.arguments.front();
    const int dimension = cell_dimension(mesh_kind(*mesh.type));
    const std::optional<DomainKind> kind = integral.kinds[dimension - 1];
    if (!kind)
        compile_error(
            call.location, fmt::format("there is no `{}` on a `{}`", integral.name, mesh.type->name),
            fmt::format("`int{}d` integrates over it, and `int{}d` over its borders", dimension, dimension - 1));
    if (!options.has("levelset")) return *kind;
    if (kind != cells && kind != borders)
        compile_error(call.location, fmt::format("`{}` takes no `levelset=`", integral.name));
    return kind == cells ? below_level_set : level_set;
}

NodePtr make_domain(const IntegralName& integral, const Call& call) {
    DomainSyntax domain{.mesh = call.arguments.front(), .options = Options(call.options), .location = call.location};
    for (const std::string_view name : {"mapu", "mapt"})
        if (const NodePtr position = domain.options.node(name); position && position->operands.size() > 3)
            compile_error(position->location, fmt::format("`{}=` takes at most three coordinates", name));
    domain.kind = kind_of(integral, call, domain.options);
    for (const NodePtr& label : std::span(call.arguments).subspan(1))
        domain.labels.push_back(compile_label(call.compiler, label));
    return make_constant(std::move(domain), call.location);
}

NodePtr make_integral(const Call& call) {
    const std::shared_ptr<const DomainSyntax> domain = value_of<DomainSyntax>(*call.arguments[0]);
    const NodePtr& integrand = call.arguments[1];
    doubt_hidden_coordinates(call.compiler, *integrand);
    if (integrand->traits.has_arguments) return make_constant(IntegralSyntax{domain, integrand}, call.location);

    std::vector<NodePtr> operands = domain->labels;
    operands.push_back(domain->mesh);
    operands.push_back(make_constant(IntegralSyntax{domain, integrand}, call.location));
    const auto integrator = std::make_shared<Integrator>();
    const auto node = make_computed(*integrand->type, call.location, operands, [=, &session = call.session] {
        const Profile::During during(session, Phase::assembly);
        Tracer tracer(session);
        const Integral integral{domain->trace(tracer), tracer.trace(*integrand)};
        const Complex value = (*integrator)(workspace(session), tracer.graph, integral);
        return integrand->type->storage == Storage::complex ? Value(value) : Value(value.real());
    });
    node->traits.has_effects |= !integrand->traits.pure();
    return node;
}

/// `dt*int2d(Th)(u*v)`, or with the number on the right, `*` or `/`.
NodePtr scale_integral(const Call& call, std::string_view operation) {
    std::vector<NodePtr> operands = call.arguments;
    const int side = operands[0]->type->is_number() ? 1 : 0;
    if (operands[1 - side]->traits.has_arguments)
        compile_error(operands[side]->location, "an integral of an unknown or of a test function cannot be a factor",
                      std::string(IntegralSyntax::script_advice));
    if (operands[1 - side]->traits.varies)
        compile_error(call.location, "this factor depends on the point, so it belongs inside the integral");
    IntegralSyntax integral = *value_of<IntegralSyntax>(*operands[side]);
    operands[side] = integral.integrand;
    integral.integrand = call.compiler.apply(operation, operands, call.location);
    return make_constant(std::move(integral), call.location);
}

double measure_below(Session& session, const MeshValue& mesh, const Array<double>& levels, double threshold) {
    if (levels.size() != mesh->vertex_count())
        fail("the level set has {} values, but the mesh has {} vertices", levels.size(), mesh->vertex_count());
    const std::vector<double> values = levels.to_vector();
    const SpacePtr linear =
        make_space(workspace(session), mesh.shared(), {find_element("P1", mesh->dimension(), mesh->space_dimension())});
    Graph graph;
    const Symbol level = graph.subtract(graph.field({linear, {linear, values.data()}}, 0), graph.constant(threshold));
    const Domain below{.mesh = mesh.shared(), .kind = below_level_set, .level_set = level, .order = 1};
    return integrate(workspace(session), graph, {below, {graph.constant(1), graph.constant(0)}}).real();
}

} // namespace

void declare_integrals(Library& library) {
    library.topic("Integrals");
    // `optimize=` chose among FreeFEM's ways to the same result.
    const OptionList options{option<Integer>("qforder"),
                             option<QuadratureValue<1>>("qfe"),
                             option<QuadratureValue<2>>("qft"),
                             option<QuadratureValue<3>>("qfV"),
                             option<Integer>("qfnbpE"),
                             option<Integer>("qfnbpT"),
                             option<PointExpression<>>("levelset"),
                             option<PointExpressions<>>("mapu"),
                             option<PointExpressions<>>("mapt"),
                             option<Integer>("optimize")};
    for (const IntegralName& integral : integral_names)
        library.form(
            std::string(integral.name) + "(mesh, labels)", integral.help,
            {{&type_of<MeshValue>()}, {&type_of<Anything>(), Passing::rest}},
            [&integral](const Call& call) { return make_domain(integral, call); }, options);
    for (const std::string name : {"arealevelset", "volumelevelset"})
        library.function(name + "(mesh, levels, threshold)",
                         "The measure of the part where the function with these vertex values is below `threshold`.",
                         measure_below);
    for (const Type* number : {&type_of<double>(), &type_of<Complex>()}) {
        library.form("()(domain, f)", "The integral of `f`.", {{&type_of<DomainSyntax>()}, {number}}, make_integral);
        const Parameter integral{&type_of<IntegralSyntax>()};
        const auto multiply = [](const Call& call) { return scale_integral(call, "*"); };
        library.form("*(factor, integral)", "The integral of the product.", {{number}, integral}, multiply);
        library.form("*(integral, factor)", "The integral of the product.", {integral, {number}}, multiply);
        library.form("/(integral, divisor)", "The integral of the quotient.", {integral, {number}},
                     [](const Call& call) { return scale_integral(call, "/"); });
    }
}

} // namespace ritz
