#include "parallel/distant_interpolation.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "base/error.hpp"
#include "element/element.hpp"
#include "element/mapping.hpp"
#include "fem/transfer/interpolation.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/number_lists.hpp"
#include "parallel/exchange_lists.hpp"
#include "parallel/subdomain.hpp"

#include <algorithm>
#include <limits>

namespace ritz {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// A degree of freedom takes `weight` times the value of one component at a point.
struct Sample {
    Point point;
    Index dof;
    double weight;
};

void add_samples(const Space& space, Index dof, int component, std::vector<Sample>& samples) {
    const Index cell = space.dof_map()->first_cells[dof];
    if (cell == no_index) return;
    const std::span<const Index> dofs = space.cell_dofs(cell);
    const Factor& factor = space.factors()[space.factor_of(component)];
    const Element& element = *factor.element;
    const int local = static_cast<int>(std::ranges::find(dofs, dof) - dofs.begin()) - factor.first_local_dof;
    if (local < 0 || local >= element.dof_count()) return;
    for (const CellBasis::Term& term : factor.basis_on(cell).terms_of(local)) {
        const Point& reference = element.points()[term.point];
        const Simplex tangent = tangent_cell(space.mesh().data(), cell, reference);
        const double share =
            CellMap(tangent).pull_back(element.sample_mapping(), term.component, component - factor.first_component);
        if (term.weight * share != 0) samples.push_back({tangent.position(reference), dof, term.weight * share});
    }
}

double distance_to_box(const BoundingBox& box, const Point& point) {
    Point gap;
    for (int axis = 0; axis < 3; ++axis)
        gap[axis] = std::max({box.lower[axis] - point[axis], point[axis] - box.upper[axis], 0.0});
    return length(gap);
}

/// Zero for a point of the mesh, to within rounding.
std::vector<double> distances_to_mesh(const Mesh& mesh, std::span<const Point> points) {
    constexpr double rounding = 1e-10;
    std::vector<double> distances;
    CellPoint place;
    for (const Point& point : points) {
        place = mesh.locate(point, place.cell);
        const double distance = length(mesh.position(place.cell, place.reference) - point);
        distances.push_back(distance <= rounding * mesh.cell_diameter(place.cell) ? 0 : distance);
    }
    return distances;
}

/// Finds for each sample the rank whose mesh is nearest.
class RankSearch {
public:
    RankSearch(const Communicator& ranks, const Mesh& mesh, std::span<const Sample> samples)
        : ranks_(ranks), mesh_(mesh), samples_(samples), boxes_(boxes_of_ranks(ranks, mesh)), best_(samples.size()) {}

    std::vector<std::vector<Sample>> samples_of_ranks() && {
        // This rank, then the nearest boxes, then every box that might still hold something nearer.
        ask([&](int rank, Index, double gap) { return rank == ranks_.rank() && gap == 0; });
        std::vector<double> least(samples_.size(), infinity);
        for (std::size_t sample = 0; sample < samples_.size(); ++sample)
            for (int rank = 0; best_[sample].distance > 0 && rank < ranks_.size(); ++rank)
                least[sample] = std::min(least[sample], distance_to_box(boxes_[rank], samples_[sample].point));
        ask([&](int rank, Index sample, double gap) {
            return gap == least[sample] && (rank != ranks_.rank() || gap > 0);
        });
        ask([&](int, Index sample, double gap) { return gap > least[sample]; });

        std::vector<std::vector<Sample>> lists(ranks_.size());
        for (std::size_t sample = 0; sample < samples_.size(); ++sample) {
            if (best_[sample].distance == infinity) fail("the mesh to interpolate from has no cells on any rank");
            lists[best_[sample].rank].push_back(samples_[sample]);
        }
        return lists;
    }

private:
    struct Nearest {
        double distance = infinity;
        int rank = 0;
    };

    void ask(const std::function<bool(int rank, Index sample, double gap_to_box)>& is_asked) {
        std::vector<std::vector<Index>> asked(ranks_.size());
        std::vector<std::vector<Point>> points(ranks_.size());
        for (Index sample = 0; sample < std::ssize(samples_); ++sample)
            for (int rank = 0; best_[sample].distance > 0 && rank < ranks_.size(); ++rank) {
                const double gap = distance_to_box(boxes_[rank], samples_[sample].point);
                if (gap >= best_[sample].distance || !is_asked(rank, sample, gap)) continue;
                asked[rank].push_back(sample);
                points[rank].push_back(samples_[sample].point);
            }
        std::vector<std::vector<double>> distances;
        for (const std::vector<Point>& list : exchange_lists(ranks_, points))
            distances.push_back(distances_to_mesh(mesh_, list));
        distances = exchange_lists(ranks_, distances);
        for (int rank = 0; rank < ranks_.size(); ++rank)
            for (std::size_t i = 0; i < asked[rank].size(); ++i)
                if (Nearest& best = best_[asked[rank][i]]; distances[rank][i] < best.distance)
                    best = {distances[rank][i], rank};
    }

    const Communicator& ranks_;
    const Mesh& mesh_;
    std::span<const Sample> samples_;
    std::vector<BoundingBox> boxes_;
    std::vector<Nearest> best_;
};

/// Gives the entries that the ranks make for this one. `add(dof, column, weight, entries)` is called where the source
/// is, for each of its basis functions that has a share in `dof`.
template <class Scalar, class Add>
std::vector<Triplet<Scalar>> sample_across(const Communicator& ranks, const Space& target, std::span<const Index> dofs,
                                           const Space& source, const Add& add) {
    if (target.component_count() != source.component_count())
        fail("cannot interpolate a space of {} components into one of {}", source.component_count(),
             target.component_count());
    std::vector<Triplet<Scalar>> all;
    for (int component = 0; component < target.component_count(); ++component) {
        std::vector<Sample> own;
        for (const Index dof : dofs) add_samples(target, dof, component, own);
        std::vector<std::vector<Triplet<Scalar>>> answers;
        for (const std::vector<Sample>& samples :
             exchange_lists(ranks, RankSearch(ranks, source.mesh(), own).samples_of_ranks())) {
            std::vector<Point> points(samples.size());
            std::ranges::transform(samples, points.begin(), &Sample::point);
            std::vector<Triplet<Scalar>>& answer = answers.emplace_back();
            for_each_entry(sampling_matrix(points, source, component, {}), [&](Index row, Index column, double value) {
                add(samples[row].dof, column, samples[row].weight * value, answer);
            });
        }
        for (const std::vector<Triplet<Scalar>>& answer : exchange_lists(ranks, answers))
            all.insert(all.end(), answer.begin(), answer.end());
    }
    return all;
}

} // namespace

template <class Scalar>
std::vector<Scalar> interpolate_across(const Communicator& ranks, const Space& target, const Space& source,
                                       std::span<const Scalar> values) {
    const auto add = [&](Index dof, Index column, double weight, std::vector<Triplet<Scalar>>& sums) {
        if (sums.empty() || sums.back().row != dof) sums.push_back({dof});
        sums.back().value += weight * values[column];
    };
    std::vector<Scalar> result(target.dof_count());
    for (const Triplet<Scalar>& sum : sample_across<Scalar>(ranks, target, all_numbers(result.size()), source, add))
        result[sum.row] += sum.value;
    return result;
}

template std::vector<double> interpolate_across(const Communicator&, const Space&, const Space&,
                                                std::span<const double>);
template std::vector<Complex> interpolate_across(const Communicator&, const Space&, const Space&,
                                                 std::span<const Complex>);

std::vector<Triplet<double>> interpolation_entries(const Communicator& ranks, const Space& target,
                                                   std::span<const Index> rows, const Space& source,
                                                   std::span<const Index> source_numbers) {
    const auto add = [&](Index dof, Index column, double weight, std::vector<Triplet<double>>& entries) {
        entries.push_back({dof, source_numbers[column], weight});
    };
    return sample_across<double>(ranks, target, rows, source, add);
}

} // namespace ritz
