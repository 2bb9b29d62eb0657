// A function is smooth if the polynomial of each cell, carried on into the next cell, is close to that cell's own.
// One measure thus serves every element: it sees kinks, jumps and bubbles alike.
#include "legacy/smoothness.hpp"

#include "element/element.hpp"

#include <algorithm>
#include <numeric>

namespace ritz::legacy {
namespace {

/// The ratios of roughness that settle the matter for a factor, and that lean one way.
constexpr double clear_gain = 4;
constexpr double slight_gain = 2;
/// A smooth function's roughness is below this share of its spread. That of noise, or of a spike, is about 1.
constexpr double smooth_share = 0.2;
/// Nor is a function smooth if one point has more than this share of its spread.
constexpr double peak_share = 0.1;
/// Files hold ten digits or more.
constexpr double rounding = 1e-9;
/// On fewer pairs of cells, noise can be smooth by chance.
constexpr Index fewest_pairs = 12;
/// The usual file is recognised on a glance at a few cells, and a rough one on a sample.
constexpr Index cells_in_glance = 32;
constexpr Index cells_in_sample = 1024;

/// Sums over points and components.
struct Measures {
    double roughness = 0;
    /// Of the distances from the component's mean.
    double spread = 0;
    double peak = 0;
    double size = 0;
    Index pairs = 0;
};

/// One near each vertex, and none on a line between the pieces of an element.
std::vector<Point> probes(int dimension) {
    const std::vector<double> all[] = {{0.3, 0.7}, {0.15, 0.3, 0.55}, {0.1, 0.2, 0.25, 0.45}};
    std::vector<double> weights = all[dimension - 1];
    std::vector<Point> points;
    for (int turn = 0; turn <= dimension; ++turn) {
        points.push_back({weights[1], dimension > 1 ? weights[2] : 0, dimension > 2 ? weights[3] : 0});
        std::ranges::rotate(weights, weights.begin() + 1);
    }
    return points;
}

template <class Scalar>
class FactorReading {
public:
    FactorReading(const Space& space, std::size_t factor, std::span<const Scalar> values)
        : space_(space), mesh_(space.mesh()), factor_(space.factors()[factor]), element_(*factor_.element),
          values_(values), probes_(probes(mesh_.dimension())) {}

    /// On about `count` cells from all over the mesh, or on all if it has no more.
    Measures measure(Index count) const {
        // A gradient has another unit than its function.
        const int components = element_.mapping() == Mapping::value_and_gradient ? 1 : element_.component_count();
        Measures sums;
        for (int component = 0; component < components; ++component) {
            std::vector<Scalar> samples;
            for (Index number = 0; number < std::min(count, mesh_.cell_count()); ++number)
                add_cell(count < mesh_.cell_count() ? scattered_cell(number) : number, component, samples, sums);
            const Scalar mean = std::accumulate(samples.begin(), samples.end(), Scalar()) / double(samples.size());
            for (const Scalar& sample : samples) {
                sums.spread += std::abs(sample - mean);
                sums.peak = std::max(sums.peak, std::abs(sample - mean));
                sums.size += std::abs(sample);
            }
        }
        sums.pairs /= components;
        return sums;
    }

private:
    /// Even steps could follow one column of a structured mesh.
    Index scattered_cell(Index number) const {
        constexpr double golden = 0.6180339887498949;
        return static_cast<Index>(std::fmod(number * golden, 1) * mesh_.cell_count());
    }

    void add_cell(Index cell, int component, std::vector<Scalar>& samples, Measures& sums) const {
        const Simplex own = straight_cell(mesh_.data(), cell);
        for (const Point& probe : probes_) samples.push_back(value(cell, own, component, probe));
        const std::size_t count = probes_.size();
        for (const CellFacet& neighbour : mesh_.neighbours().subspan(cell * count, count)) {
            if (neighbour.cell == no_index) continue;
            ++sums.pairs;
            const Simplex next = straight_cell(mesh_.data(), neighbour.cell);
            for (std::size_t probe = 0; probe < count; ++probe) {
                const Point outside = next.coordinates(own.position(probes_[probe]));
                const Scalar gap = value(neighbour.cell, next, component, outside) - samples.end()[probe - count];
                sums.roughness += std::abs(gap) / (growth(outside) * double(count));
            }
        }
    }

    /// How much more a polynomial can grow on its way to a point than on a mesh of equal cells: slivers must not
    /// decide.
    double growth(const Point& reference) const {
        constexpr double usual_reach = 2;
        double reach = 0;
        for (const double weight : barycentric(reference)) reach += std::abs(weight);
        return std::pow(std::max(reach / usual_reach, 1.0), element_.degree());
    }

    Scalar value(Index cell, const Simplex& simplex, int component, const Point& reference) const {
        double basis[max_functions];
        element_.evaluate(simplex, factor_.basis_on(cell), component, Derivative::none, reference, basis);
        const Index* dofs = space_.cell_dofs(cell).data() + factor_.first_local_dof;
        Scalar sum = 0;
        for (int local = 0; local < element_.dof_count(); ++local)
            if (dofs[local] != no_index) sum += basis[local] * values_[dofs[local]];
        return sum;
    }

    const Space& space_;
    const Mesh& mesh_;
    const Factor& factor_;
    const Element& element_;
    std::span<const Scalar> values_;
    std::vector<Point> probes_;
};

/// Such as sin(i/20), which is smooth on any grid whose rows hold whole periods. The coefficients of a function never
/// are, unless they are its values along rows of vertices.
template <class Scalar>
bool is_smooth_in_its_index(std::span<const Scalar> values) {
    constexpr double least_bending = 0.25;
    double slopes = 0;
    double bends = 0;
    for (std::size_t next = 2; next < values.size(); ++next) {
        slopes += std::abs(values[next] - values[next - 1]);
        bends += std::abs(values[next] - 2.0 * values[next - 1] + values[next - 2]);
    }
    return bends < least_bending * slopes;
}

enum class Verdict { usual, open, other };

template <class Scalar>
Verdict judge(const Space& other, const Space& usual, std::span<const Scalar> values, Index cell_count) {
    bool some_is_clear = false;
    bool all_gain = true;
    for (std::size_t factor = 0; factor < usual.factors().size(); ++factor) {
        const Measures in_usual = FactorReading(usual, factor, values).measure(cell_count);
        const Measures in_other = FactorReading(other, factor, values).measure(cell_count);
        const double noise = rounding * in_other.size;
        if (in_other.roughness > slight_gain * in_usual.roughness + noise) return Verdict::usual;
        const bool is_exact = in_other.roughness <= noise && in_usual.roughness > std::sqrt(rounding) * in_other.size;
        const bool is_smooth =
            in_other.roughness <= smooth_share * in_other.spread && in_other.peak <= peak_share * in_other.spread;
        if (in_other.pairs >= fewest_pairs && in_usual.roughness > clear_gain * (in_other.roughness + noise) &&
            (is_exact || is_smooth))
            some_is_clear = true;
        all_gain &= in_other.roughness <= noise || in_usual.roughness > slight_gain * in_other.roughness;
    }
    return some_is_clear && all_gain ? Verdict::other : Verdict::open;
}

} // namespace

template <class Scalar>
bool is_clearly_smoother_in(const Space& other, const Space& usual, std::span<const Scalar> values) {
    if (other.dof_count() != std::ssize(values) || usual.dof_count() != std::ssize(values)) return false;
    const Index all = usual.mesh().cell_count();
    const bool on_vertices = usual.dof_count() <= usual.mesh().vertex_count();
    return judge(other, usual, values, cells_in_glance) != Verdict::usual &&
           (on_vertices || !is_smooth_in_its_index(values)) &&
           judge(other, usual, values, cells_in_sample) == Verdict::other &&
           (all <= cells_in_sample || judge(other, usual, values, all) == Verdict::other);
}

template bool is_clearly_smoother_in(const Space&, const Space&, std::span<const double>);
template bool is_clearly_smoother_in(const Space&, const Space&, std::span<const Complex>);

} // namespace ritz::legacy
