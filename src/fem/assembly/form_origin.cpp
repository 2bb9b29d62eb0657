#include "fem/assembly/form_origin.hpp"

#include "base/error.hpp"
#include "element/element.hpp"

namespace ritz {
namespace {

bool have_same_fields(std::span<const SpacePtr> a, std::span<const SpacePtr> b) {
    return std::ranges::equal(a, b, [](const SpacePtr& first, const SpacePtr& second) { return *first == *second; });
}

} // namespace

std::shared_ptr<const FieldLayout> field_layout(std::span<const SpacePtr> spaces) {
    const std::vector<SpacePart> parts = parts_of(spaces);
    if (parts.empty() || std::ssize(parts) > FieldLayout::most_fields) return nullptr;
    FieldLayout layout{std::vector<std::uint8_t>(dof_count(spaces)), {0}};
    for (std::size_t number = 1; number < parts.size(); ++number) {
        const SpacePart& part = parts[number];
        const bool starts_quantity = &part.element() != &parts[number - 1].element() || part.element().is_global();
        layout.quantities.push_back(layout.quantities.back() + (starts_quantity ? 1 : 0));
        for (Index cell = 0; cell < part.space->mesh().cell_count(); ++cell)
            for (const Index dof : std::span(part.cell_dofs(cell), part.element().dof_count()))
                if (dof != no_index) layout.fields[part.first_dof + dof] = number;
    }
    for (Index unknown = 0; const SpacePtr& space : spaces)
        for (const Index first_cell : space->dof_map()->first_cells) {
            if (first_cell == no_index) layout.lone.push_back(unknown);
            ++unknown;
        }
    return std::make_shared<FieldLayout>(std::move(layout));
}

OriginPtr origin_of_form(const Graph& graph, const Form& form, const OriginPtr& conditions, std::vector<Tie> ties) {
    MatrixOrigin origin = conditions ? *conditions : MatrixOrigin();
    origin.ties = std::move(ties);
    origin.layout = field_layout(form.trial);
    if (origin.layout && !have_same_fields(form.trial, form.test)) {
        const std::shared_ptr<const FieldLayout> of_rows = field_layout(form.test);
        if (!of_rows || of_rows->fields != origin.layout->fields) origin.layout = nullptr;
    }
    origin.coordinates = [spaces = form.trial] { return dof_coordinates(spaces); };
    origin.form = std::make_shared<TracedForm>(TracedForm{graph, form});
    return std::make_shared<MatrixOrigin>(std::move(origin));
}

std::optional<std::string> describe_missing_terms(const TracedForm& traced) {
    Graph graph = traced.graph;
    std::vector<Symbol> integrands;
    for (const Integral& integral : traced.form.integrals)
        integrands.insert(integrands.end(), {integral.integrand.real, integral.integrand.imaginary});
    const std::vector<Symbol> used = graph.dependencies(integrands);
    const auto is_used = [&](Role role, int component) {
        for (int derivative = 0; derivative < derivative_count; ++derivative)
            if (std::ranges::binary_search(used, graph.argument(role, component, static_cast<Derivative>(derivative))))
                return true;
        return false;
    };
    for (int component = 0; const std::string& name : traced.form.trial_names)
        if (!is_used(Role::trial, component++)) return fmt::format("no term holds the unknown `{}`", name);
    for (int component = 0; const std::string& name : traced.form.test_names)
        if (!is_used(Role::test, component++))
            return fmt::format("no term multiplies the test function `{}` by an unknown", name);
    return std::nullopt;
}

} // namespace ritz
