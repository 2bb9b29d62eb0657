#include "problem/doubts/form_doubts.hpp"

#include "algebra/failures.hpp"
#include "element/element.hpp"
#include "problem/doubts/flow_doubts.hpp"

namespace ritz {
namespace {

/// Whether the first derivatives of its functions jump between cells, with nothing to tie them.
bool has_kinks(const Element& element) {
    const std::string& name = element.definition().name;
    return name.starts_with('P') && (name.size() == 2 || name.substr(2) == "b");
}

/// Second derivatives beside a term in both gradients are a stabilisation, and are meant to be taken cell by cell.
std::optional<FormDoubt> doubt_strong_form(const TermList& list) {
    const ListedTerm* strong = list.find([&](const ListedTerm& term) {
        return term.trial_order() == 2 && has_kinks(list.part_of(term.trial).element()) &&
               !list.find([&](const ListedTerm& other) {
                   return other.trial == term.trial && other.trial_order() == 1 && other.test_order() == 1;
               });
    });
    if (strong == nullptr) return std::nullopt;
    const Element& element = list.part_of(strong->trial).element();
    const FormDoubt doubt{
        fmt::format(
            "the second derivatives of {} {}", list.name_of(strong->trial),
            element.degree() <= 1
                ? fmt::format("are zero in every cell, as it is `{}`", element.definition().name)
                : fmt::format("miss the kinks that a `{}` function has between cells", element.definition().name)),
        strong->test_order() == 2 ? "an equation of the fourth order needs an element such as `P2Morley` or `HCT`"
                                  : "integrate by parts: `-(dxx(u) + dyy(u))*v` becomes `dx(u)*dx(v) + dy(u)*dy(v)`"};
    const bool has_other_term =
        list.find([&](const ListedTerm& term) { return term.trial == strong->trial && term.trial_order() < 2; });
    if (element.degree() <= 1 && !has_other_term)
        throw SingularMatrix("the matrix is singular: " + doubt.message, doubt.help);
    return doubt;
}

bool calls_script(const Graph& graph) {
    for (Index node = 0; node < graph.size(); ++node)
        if (graph.node({node}).kind == NodeKind::callback) return true;
    return false;
}

/// Terms that are already assembled, and those across facets, may supply whatever seems to be missing.
template <class Scalar>
std::vector<FormDoubt> examine(Workspace& workspace, TermList& list, const ProblemTerms<Scalar>& terms,
                               std::span<const double> u) {
    std::vector<FormDoubt> doubts;
    if (!list.is_whole || !terms.matrices.empty()) return doubts;
    const auto add = [&](std::optional<FormDoubt> doubt) {
        if (doubt) doubts.push_back(std::move(*doubt));
    };
    add(doubt_strong_form(list));
    if (calls_script(list.graph)) return doubts;
    if (const std::optional<IncompressibleFlow> flow = find_incompressible_flow(workspace, list)) {
        add(doubt_element_pair(list, *flow));
        if (!is_complex<Scalar> && terms.vectors.empty()) add(doubt_net_inflow(workspace, list, *flow, u));
    }
    return doubts;
}

} // namespace

template <class Scalar>
std::vector<FormDoubt> examine_problem(Workspace& workspace, const ProblemTerms<Scalar>& terms) {
    TermList list{terms.graph, terms.form};
    list.add(terms.form.integrals);
    return examine(workspace, list, terms, {});
}

std::vector<FormDoubt> examine_problem(Workspace& workspace, const ResidualTerms<double>& residual,
                                       std::span<const double> u) {
    TermList list{residual.terms.graph, residual.terms.form};
    list.add(list.form.integrals);
    list.add(jacobian_form(list.graph, list.form, residual.unknowns[0]).integrals);
    return examine(workspace, list, residual.terms, u);
}

template std::vector<FormDoubt> examine_problem(Workspace&, const ProblemTerms<double>&);
template std::vector<FormDoubt> examine_problem(Workspace&, const ProblemTerms<Complex>&);

} // namespace ritz
