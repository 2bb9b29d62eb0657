#include "plot/paint/streamlines.hpp"

#include "plot/scene/interpolant.hpp"

#include <numbers>
#include <unordered_map>

namespace ritz::plot {
namespace {

// Distances are in units of the spacing between lines.
constexpr double longest_step = 1.0 / 8;
constexpr double shortest_step = 1.0 / 60;
/// A line ends this near to itself. Where it comes upon its own start, it closes.
constexpr double nearest_to_itself = 0.25;
constexpr double closing_reach = 0.45;
constexpr double closing_offset = 0.15;
constexpr double longest_line = 400;

/// The points of the lines so far, sorted into cubes of unit size.
class Occupancy {
public:
    struct Mark {
        Point position;
        /// Along its line, from the seed.
        double arc;
    };

    void add(const Mark& mark) { cubes_[key(mark.position)].push_back(mark); }

    /// Whether a point that `counts` lies within `radius`, which is at most 1.
    template <class Test>
    bool has_near(const Point& point, double radius, Test counts) const {
        for (int neighbour = 0; neighbour < 27; ++neighbour) {
            const std::array<int, 3> offset{neighbour % 3 - 1, neighbour / 3 % 3 - 1, neighbour / 9 - 1};
            const auto cube = cubes_.find(key(point) + offset[0] + side * (offset[1] + side * offset[2]));
            if (cube == cubes_.end()) continue;
            for (const Mark& mark : cube->second)
                if (length(mark.position - point) < radius && counts(mark)) return true;
        }
        return false;
    }
    bool has_near(const Point& point, double radius) const {
        return has_near(point, radius, [](const Mark&) { return true; });
    }

private:
    static constexpr Integer side = 1 << 20;

    static Integer key(const Point& point) {
        return std::llround(point.x) + side * (std::llround(point.y) + side * std::llround(point.z));
    }

    std::unordered_map<Integer, std::vector<Mark>> cubes_;
};

/// Works in coordinates that start at the box's corner, and in which the spacing is 1.
class StreamTracer {
public:
    StreamTracer(const ShownField& field, const BoundingBox& box, double spacing)
        : field_(field), interpolant_(field.samples()), origin_(box.lower), spacing_(spacing),
          size_((1 / spacing) * (box.upper - box.lower)), fills_volume_(field.mesh().dimension() == 3),
          is_curved_surface_(!fills_volume_ && size_.z > 0), least_speed_(1e-7 * range_of(field.values()).upper) {}

    std::vector<Streamline> trace() && {
        std::size_t sown = 0;
        for (const Point& seed : first_seeds()) {
            try_seed(seed);
            // In the plane each line sows others at one spacing on either side, which packs them evenly.
            for (; size_.z == 0 && sown < lines_.size(); ++sown)
                for (std::size_t i = 1; i < lines_[sown].size(); i += 2) {
                    const Point here = lines_[sown][i].position;
                    const Point along = here - lines_[sown][i - 1].position;
                    for (const double side : {1.02, -1.02})
                        try_seed(here + (side / length(along)) * Point{-along.y, along.x, 0});
                }
        }
        for (Streamline& line : lines_)
            for (Vertex& vertex : line) vertex.position = origin_ + spacing_ * vertex.position;
        return std::move(lines_);
    }

private:
    struct Flow {
        Point position;
        /// Of unit length.
        Point direction;
        double speed = 0;
        /// No step should be longer than this.
        double step = 0;
    };

    Point local(const Point& point) const { return (1 / spacing_) * (point - origin_); }

    /// A grid from the middle outwards, then points of the cells, for surfaces and for what is too thin for the grid.
    std::vector<Point> first_seeds() const {
        std::vector<Point> seeds;
        const auto nodes = [](double size) { return std::max(1, static_cast<int>(2 * size)); };
        const auto at = [&](int node, double size) { return size * (node + 0.5) / nodes(size); };
        for (int k = 0; !is_curved_surface_ && k < nodes(size_.z); ++k)
            for (int j = 0; j < nodes(size_.y); ++j)
                for (int i = 0; i < nodes(size_.x); ++i)
                    seeds.push_back({at(i, size_.x), at(j, size_.y), at(k, size_.z)});
        std::ranges::stable_sort(seeds, {}, [&](const Point& seed) { return length(seed - 0.5 * size_); });
        constexpr Integer count = 3000;
        const Mesh& mesh = field_.mesh();
        for (Integer i = 0; i < count; ++i) {
            // Multiples of two irrational numbers spread the points that fall in one cell.
            const double reach = std::sqrt(std::fmod(static_cast<double>(i + 1) * std::numbers::phi, 1.0));
            const double share = std::fmod(static_cast<double>(i + 1) * std::numbers::sqrt2, 1.0);
            const Point reference = fills_volume_ ? Point{0.25, 0.25, 0.25} : reach * Point{share, 1 - share, 0};
            seeds.push_back(local(mesh.position(static_cast<Index>(i * mesh.cell_count() / count), reference)));
        }
        return seeds;
    }

    /// None outside the mesh or the box, and where the field is at rest.
    std::optional<Flow> flow_at(const Point& point) {
        for (int axis = 0; axis < 3; ++axis)
            if (!(point[axis] >= -1e-9 && point[axis] <= size_[axis] + 1e-9)) return std::nullopt;
        const Stencil stencil = interpolant_.at(origin_ + spacing_ * point);
        const Point nearest = local(stencil.position);
        // A step along a curved surface leaves it a little, and is brought back.
        if (length(nearest - point) > (is_curved_surface_ ? longest_step : 1e-4)) return std::nullopt;
        Point vector;
        for (int axis = 0; axis < std::ssize(field_.components()); ++axis)
            vector[axis] = stencil.of(field_.components()[axis]);
        const double speed = magnitude(vector);
        if (size_.z == 0) vector.z = 0;
        if (!(magnitude(vector) > least_speed_ && is_drawable(speed))) return std::nullopt;
        const double cell_size = field_.mesh().cell_diameter(stencil.cell) / spacing_;
        return Flow{is_curved_surface_ ? nearest : point, (1 / magnitude(vector)) * vector, speed,
                    std::clamp(cell_size / 2, shortest_step, longest_step)};
    }

    /// One step of the classical Runge-Kutta scheme. None where the direction turns round: at a sink or a wall.
    std::optional<Flow> advance(const Flow& start, double step) {
        Point sum = start.direction;
        Point slope = start.direction;
        for (const auto& [share, weight] : {std::pair{0.5, 2.0}, {0.5, 2.0}, {1.0, 1.0}}) {
            const std::optional<Flow> trial = flow_at(start.position + (share * step) * slope);
            if (!trial || dot(trial->direction, start.direction) < 0) return std::nullopt;
            slope = trial->direction;
            sum = sum + weight * slope;
        }
        const std::optional<Flow> end = flow_at(start.position + (step / 6) * sum);
        return end && length(end->position - start.position) > 0.3 * std::abs(step) ? end : std::nullopt;
    }

    /// With the flow for a `sense` of 1, and against it for -1. Returns whether the line has closed.
    bool follow(const Flow& seed, double sense, Occupancy& own, Streamline& line) {
        // Lines in a volume pass behind each other, and would be mere stubs if they had to keep apart.
        const double nearest_to_others = fills_volume_ ? 0.08 : 0.42;
        Flow flow = seed;
        for (double arc = 0; std::abs(arc) < (fills_volume_ ? longest_line / 8 : longest_line);) {
            std::optional<Flow> next = advance(flow, sense * flow.step);
            if (!next) next = advance(flow, sense * shortest_step);
            if (!next || others_.has_near(next->position, nearest_to_others)) return false;
            arc += sense * length(next->position - flow.position);
            flow = *next;
            line.push_back({flow.position, flow.speed});
            const Point to_seed = seed.position - flow.position;
            if (arc > 1 && length(to_seed) < closing_reach && dot(to_seed, flow.direction) > 0 &&
                length(cross(to_seed, flow.direction + seed.direction)) < closing_offset) {
                line.push_back({seed.position, seed.speed});
                return true;
            }
            const auto is_far_along = [&](const Occupancy::Mark& mark) { return std::abs(mark.arc - arc) > 1; };
            if (own.has_near(flow.position, nearest_to_itself, is_far_along)) return false;
            own.add({flow.position, arc});
        }
        return false;
    }

    /// A line from there would only thicken the wall. In a passage with no more room on the other side, it will do.
    bool hugs_a_wall(const Flow& seed) {
        if (size_.z > 0) return false;
        const Point aside = 0.3 * Point{-seed.direction.y, seed.direction.x, 0};
        return flow_at(seed.position + aside).has_value() != flow_at(seed.position - aside).has_value();
    }

    void try_seed(const Point& point) {
        if (others_.has_near(point, 1)) return;
        const std::optional<Flow> seed = flow_at(point);
        if (!seed || hugs_a_wall(*seed)) return;
        Occupancy own;
        Streamline line{{seed->position, seed->speed}};
        const bool is_closed = follow(*seed, 1, own, line);
        if (!is_closed) {
            Streamline upstream;
            follow(*seed, -1, own, upstream);
            line.insert(line.begin(), upstream.rbegin(), upstream.rend());
        }
        double arc = 0;
        for (std::size_t i = 1; i < line.size(); ++i) arc += length(line[i].position - line[i - 1].position);
        // A stub would only add clutter.
        if (!is_closed && arc < (fills_volume_ ? 1.0 : 2.0)) return;
        for (const Vertex& vertex : line) others_.add({vertex.position, 0});
        lines_.push_back(std::move(line));
    }

    const ShownField& field_;
    Interpolant interpolant_;
    Point origin_;
    double spacing_;
    Point size_;
    bool fills_volume_;
    bool is_curved_surface_;
    double least_speed_;
    Occupancy others_;
    std::vector<Streamline> lines_;
};

} // namespace

void trace_streamlines(const ShownField& field, const BoundingBox& box, double spacing,
                       std::vector<Streamline>& lines) {
    const Mesh& mesh = field.mesh();
    if (mesh.cell_count() == 0 || mesh.dimension() < 2) return;
    BoundingBox seen = mesh.bounding_box();
    for (int axis = 0; axis < (is_flat(seen) ? 2 : 3); ++axis) {
        seen.lower[axis] = std::max(seen.lower[axis], box.lower[axis]);
        seen.upper[axis] = std::min(seen.upper[axis], box.upper[axis]);
        if (seen.upper[axis] < seen.lower[axis]) return;
    }
    const Point size = seen.upper - seen.lower;
    std::array<double, 3> sides{size.x, size.y, size.z};
    std::ranges::sort(sides);
    // A long channel still gets several lines across, though not closer than the page can show.
    const double usual = mesh.dimension() == 3 ? std::max(std::sqrt(sides[0] * sides[1]) / 5.5, sides[2] / 40)
                                               : std::clamp(sides[1] / 14, sides[2] / 90, sides[2] / 26);
    if (!(usual > 0)) return;
    for (Streamline& line : StreamTracer(field, seen, spacing * usual).trace()) lines.push_back(std::move(line));
}

} // namespace ritz::plot
