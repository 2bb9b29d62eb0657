#include "problem/recognition/form_reader.hpp"

#include "base/error.hpp"
#include "element/element.hpp"
#include "symbolic/terms.hpp"

#include <numeric>

namespace ritz {
namespace {

/// Such an element has the linear functions, or the constants, and nothing in it depends on a direction.
bool is_plain_scalar(const Element& element) {
    return element.component_count() == 1 && element.mapping() == Mapping::identity &&
           element.dependence() != Dependence::cell_shape;
}

bool has_suitable_spaces(const Form& form) {
    const auto same = [](const SpacePtr& a, const SpacePtr& b) { return *a == *b; };
    if (form.trial.empty() || !std::ranges::equal(form.trial, form.test, same)) return false;
    const Mesh& mesh = form.trial.front()->mesh();
    return mesh.dimension() == mesh.space_dimension() &&
           std::ranges::all_of(parts_of(form.trial), [&](const SpacePart& part) {
               return &part.space->mesh() == &mesh && is_plain_scalar(part.element());
           });
}

/// Empty unless each cell has an order of its own.
std::span<const int> orders_of(const SpacePart& part) {
    const std::vector<std::vector<int>>& orders = part.space->dof_map()->plan.cell_orders;
    const auto number = static_cast<std::size_t>(part.factor - part.space->factors().data());
    return number < orders.size() ? orders[number] : std::span<const int>();
}

std::optional<TermArgument> operand_of(const GraphNode& argument) {
    const int order = derivative_order(argument.derivative);
    if (order > 1) return std::nullopt;
    return TermArgument{argument.component, order == 0 ? TermArgument::value : derivative_axes(argument.derivative)[0]};
}

} // namespace

FormReader::FormReader(const TracedForm& traced)
    : graph_(traced.graph), parts_(parts_of(traced.form.trial)), dimension_(parts_.front().space->mesh().dimension()) {}

std::optional<FormReader> FormReader::read(const TracedForm& traced) {
    if (!has_suitable_spaces(traced.form)) return std::nullopt;
    FormReader reader(traced);
    try {
        for (const Integral& integral : traced.form.integrals)
            if (integral.domain.kind == DomainKind::cells &&
                integral.domain.mesh == traced.form.trial.front()->shared_mesh())
                reader.add_terms(integral);
    } catch (const Error&) {
        // It reads a function somewhere else than at the point.
        return std::nullopt;
    }
    return reader.find_blocks() ? std::optional(std::move(reader)) : std::nullopt;
}

void FormReader::add_terms(const Integral& integral) {
    Symbol inside = graph_.constant(integral.domain.labels ? 0 : 1);
    for (const int region : integral.domain.labels.value_or(std::vector<int>()))
        inside =
            graph_.apply(Operation::logical_or, inside,
                         graph_.apply(Operation::equal, graph_.quantity(Quantity::region), graph_.constant(region)));
    for (const auto& [pair, factor] : split_into_terms(graph_, integral.integrand.real)) {
        if (!pair.trial || !pair.test) continue;
        const std::optional<TermArgument> trial = operand_of(graph_.node(pair.trial));
        const std::optional<TermArgument> test = operand_of(graph_.node(pair.test));
        if (!trial || !test) continue;
        const Symbol sum = graph_.add(coefficient(*trial, *test), graph_.select(inside, factor, graph_.constant(0)));
        terms_[{*trial, *test}] = sum;
    }
}

Symbol FormReader::coefficient(TermArgument trial, TermArgument test) {
    const auto found = terms_.find({trial, test});
    return found != terms_.end() ? found->second : graph_.constant(0);
}

bool FormReader::have_same_element(std::span<const int> components) const {
    const SpacePart& first = parts_[components.front()];
    return std::ranges::all_of(components, [&](int component) {
        const SpacePart& part = parts_[component];
        const SpacePlan& plan = part.space->dof_map()->plan;
        const SpacePlan& first_plan = first.space->dof_map()->plan;
        return &part.element() == &first.element() && plan.classes == first_plan.classes &&
               plan.convention == first_plan.convention && std::ranges::equal(orders_of(part), orders_of(first));
    });
}

/// The components that diffuse, feel this one's gradient and give it their divergence; empty if there are none.
std::vector<int> FormReader::velocity_of(int pressure) const {
    std::vector<int> velocity;
    if (parts_[pressure].element().is_global()) return velocity;
    for (int axis = 0; axis < dimension_; ++axis)
        for (int own = 0; own < std::ssize(parts_) && std::ssize(velocity) == axis; ++own)
            if (own != pressure && std::ranges::count(velocity, own) == 0 && has({own, axis}, {own, axis}) &&
                (has({pressure}, {own, axis}) || has({pressure, axis}, {own})) &&
                (has({own, axis}, {pressure}) || has({own}, {pressure, axis})))
                velocity.push_back(own);
    return std::ssize(velocity) == dimension_ && have_same_element(velocity) ? velocity : std::vector<int>();
}

bool FormReader::starts_displacement(int first, const std::vector<bool>& is_taken) const {
    std::vector<int> components(dimension_);
    std::iota(components.begin(), components.end(), first);
    return components.back() < std::ssize(parts_) && have_same_element(components) &&
           std::ranges::all_of(
               components,
               [&](int own) {
                   const int axis = own - first;
                   return !is_taken[own] && has({own, axis}, {own, axis}) &&
                          (axis == 0 || has({own, 0}, {first, axis}) || has({own, axis}, {first, 0}));
               });
}

bool FormReader::find_blocks() {
    const int count = static_cast<int>(parts_.size());
    std::vector<bool> is_taken(count);
    std::vector<FormBlock> flow;
    for (int pressure = count; pressure-- > 0 && flow.empty();)
        if (std::vector<int> velocity = velocity_of(pressure); !velocity.empty())
            flow = {{BlockRole::pressure, {pressure}}, {BlockRole::velocity, std::move(velocity)}};
    for (const FormBlock& block : flow)
        for (const int component : block.components) is_taken[component] = true;
    for (int own = 0; own < count; ++own) {
        if (is_taken[own]) continue;
        if (parts_[own].element().is_global()) {
            blocks_.push_back({BlockRole::constant, {own}});
            continue;
        }
        const bool is_vector = starts_displacement(own, is_taken);
        if (!has({own, 0}, {own, 0}) && !has({own}, {own})) return false;
        FormBlock& block = blocks_.emplace_back(FormBlock{is_vector ? BlockRole::displacement : BlockRole::scalar});
        for (int axis = 0; axis < (is_vector ? dimension_ : 1); ++axis) {
            block.components.push_back(own + axis);
            is_taken[own + axis] = true;
        }
    }
    blocks_.insert(blocks_.end(), flow.begin(), flow.end());
    return true;
}

bool FormReader::has_rotations(const FormBlock& block) const {
    return block.components.size() > 1 && has({block.components[1], 0}, {block.components[0], 1});
}

bool FormReader::has_convection(const FormBlock& block) const {
    for (const int own : block.components)
        for (int axis = 0; axis < dimension_; ++axis) {
            const auto carried = terms_.find({{own, axis}, {own}});
            const auto mirror = terms_.find({{own}, {own, axis}});
            if (carried == terms_.end() ? mirror != terms_.end()
                                        : mirror == terms_.end() || carried->second != mirror->second)
                return true;
        }
    return false;
}

bool FormReader::has_cross_diffusion() const {
    std::vector<const FormBlock*> owners(parts_.size());
    for (const FormBlock& block : blocks_)
        for (const int component : block.components) owners[component] = &block;
    return std::ranges::any_of(terms_, [&](const auto& term) {
        const auto& [trial, test] = term.first;
        const FormBlock* const first = owners[trial.component];
        const FormBlock* const second = owners[test.component];
        return first != second && trial.axis != TermArgument::value && test.axis != TermArgument::value &&
               first->role == BlockRole::scalar && second->role == BlockRole::scalar;
    });
}

bool FormReader::is_mirrored() const {
    return std::ranges::all_of(terms_, [&](const auto& term) { return has(term.first.second, term.first.first); });
}

/// It is read on another component than its own, where Newton's method and the rotational form add nothing to it.
Symbol FormReader::wind_along(int axis) {
    const int carried = blocks_.back().components[(axis + 1) % dimension_];
    const Symbol wind =
        graph_.subtract(coefficient({carried, axis}, {carried}), coefficient({carried}, {carried, axis}));
    return graph_.has_callback(wind) ? graph_.constant(0) : wind;
}

Symbol FormReader::pressure_integrand() {
    const std::vector<int>& velocity = blocks_.back().components;
    const int pressure = blocks_.end()[-2].components.front();
    const int along = velocity.front();
    Symbol viscosity = graph_.constant(0);
    for (int axis = 0; axis < dimension_; ++axis)
        viscosity = graph_.add(viscosity, coefficient({velocity[axis], axis}, {velocity[axis], axis}));
    // Stabilisation may add terms of the second kind to a form that has the first.
    const Symbol gradient = has({pressure}, {along, 0}) ? coefficient({pressure}, {along, 0})
                                                        : graph_.negate(coefficient({pressure, 0}, {along}));
    const Symbol divergence = has({along, 0}, {pressure}) ? coefficient({along, 0}, {pressure})
                                                          : graph_.negate(coefficient({along}, {pressure, 0}));
    Symbol tests = graph_.multiply(divergence, graph_.argument(Role::test, pressure));
    for (int axis = 0; axis < dimension_; ++axis)
        tests = graph_.add(tests, graph_.multiply(wind_along(axis), graph_.argument(Role::test, velocity[axis])));
    const Symbol weight = graph_.divide(graph_.multiply(graph_.constant(dimension_), gradient), viscosity);
    const Symbol integrand = graph_.multiply(graph_.multiply(weight, graph_.argument(Role::trial, pressure)), tests);
    return graph_.has_callback(integrand) ? Symbol() : integrand;
}

} // namespace ritz
