#include "io/meshes/geometry_file.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/memory.hpp"
#include "io/scanning/text_scanner.hpp"

#include <algorithm>
#include <numbers>

namespace ritz {
namespace {

struct ListedEdge {
    Edge ends;
    int label = 0;
    /// The curve that it became part of, and whether that runs the other way.
    int curve = -1;
    bool backwards = false;
};

struct ListedVertex {
    Point point;
    double size = 0;
    /// A required vertex ends a curve, which only a corner bends.
    bool required = false;
    bool corner = false;
    std::vector<Index> edges;
};

struct ListedFace {
    Index edge = 0;
    bool on_right = false;
    int region = 0;
};

/// A fine polygon on a curve.
struct FineCurve {
    std::vector<Point> points;
    /// Its length up to each point, in units of the size that edges should have there.
    std::vector<double> units;
};

class GeometryReader {
public:
    GeometryReader(const std::string& path, std::string_view text) : path_(path), scanner_(path, text) {
        while (!scanner_.at_end() && scanner_.peek() != "End") read_section(scanner_.word("a keyword"));
        if (edges_.empty()) fail("the geometry in `{}` has no edges", path_);
        for (ListedVertex& vertex : vertices_) classify(vertex);
    }

    PlaneGeometry geometry() {
        PlaneGeometry result;
        // Curves start at the required vertices. What is left are closed loops, which start anywhere.
        for (const bool only_required : {true, false})
            for (Index edge = 0; edge < std::ssize(edges_); ++edge)
                for (const Index start : edges_[edge].ends)
                    if (edges_[edge].curve < 0 && (vertices_[start].required || !only_required))
                        result.borders.push_back(sample_curve(start, edge, static_cast<int>(result.borders.size())));
        for (const ListedFace& face : faces_)
            result.faces.push_back(
                {edges_[face.edge].curve, face.on_right != edges_[face.edge].backwards, face.region});
        for (int curve = 0; faces_.empty() && curve < std::ssize(result.borders); ++curve)
            result.faces.insert(result.faces.end(), {{curve, false}, {curve, true}});
        return result;
    }

private:
    Index read_number(std::string_view item, std::size_t count) {
        const int number = scanner_.integer(fmt::format("the number of {}", item));
        if (number < 1 || std::size_t(number) > count)
            scanner_.reject(fmt::format("{} is not the number of {}: there are {}", number, item, count));
        return number - 1;
    }

    void read_edge() {
        const Edge ends{read_number("a vertex", vertices_.size()), read_number("a vertex", vertices_.size())};
        if (vertices_[ends[0]].point == vertices_[ends[1]].point) scanner_.reject("this edge has no length");
        for (const Index end : ends) vertices_[end].edges.push_back(static_cast<Index>(edges_.size()));
        edges_.push_back({ends, scanner_.integer("a label")});
    }

    void read_record(std::string_view keyword) {
        if (keyword == "Vertices") {
            vertices_.push_back({{scanner_.real("a coordinate"), scanner_.real("a coordinate")}});
            scanner_.integer("a label");
        } else if (keyword == "Edges") {
            read_edge();
        } else if (keyword == "Corners") {
            vertices_[read_number("a vertex", vertices_.size())].corner = true;
        } else if (keyword == "RequiredVertices") {
            vertices_[read_number("a vertex", vertices_.size())].required = true;
        } else {
            scanner_.integer("the number 2");
            faces_.push_back(
                {read_number("an edge", edges_.size()), scanner_.integer("1 or -1") < 0, scanner_.integer("a region")});
        }
    }

    void read_section(std::string_view keyword) {
        constexpr std::string_view lists[] = {"Vertices",         "Edges",     "Corners",
                                              "RequiredVertices", "SubDomain", "SubDomainFromGeom"};
        if (std::find(std::begin(lists), std::end(lists), keyword) != std::end(lists)) {
            for (Index left = scanner_.count("items"); left > 0; --left) read_record(keyword);
        } else if (keyword == "hVertices") {
            for (ListedVertex& vertex : vertices_)
                if (vertex.size = scanner_.real("a size"); !(vertex.size > 0))
                    scanner_.reject("a size must be positive");
        } else if (keyword == "AngleOfCornerBound" || keyword == "MaximalAngleOfCorner") {
            corner_angle_ = scanner_.real("an angle in degrees") * std::numbers::pi / 180;
        } else if (keyword == "MeshVersionFormatted" || keyword == "Dimension") {
            scanner_.integer("a number");
        } else {
            scanner_.reject(fmt::format("`{}` is not a section of a geometry that Ritz reads", keyword),
                            "it reads Vertices, Edges, hVertices, Corners, RequiredVertices, AngleOfCornerBound and "
                            "SubDomainFromGeom");
        }
    }

    /// Along an edge, away from one of its ends.
    Point chord(Index edge, const ListedVertex& from) const {
        const auto [first, second] = edges_[edge].ends;
        return vertices_[&vertices_[first] == &from ? second : first].point - from.point;
    }

    void classify(ListedVertex& vertex) const {
        if (vertex.size == 0)
            for (const Index edge : vertex.edges)
                vertex.size += length(chord(edge, vertex)) / double(vertex.edges.size());
        if (vertex.edges.size() != 2) {
            vertex.corner = vertex.required = true;
            return;
        }
        const Point one = chord(vertex.edges[0], vertex);
        const Point other = chord(vertex.edges[1], vertex);
        vertex.corner |= one == other || -dot(one, other) < std::cos(corner_angle_) * length(one) * length(other);
        vertex.required |= vertex.corner || edges_[vertex.edges[0]].label != edges_[vertex.edges[1]].label;
    }

    static Index next_edge(const ListedVertex& vertex, Index edge) {
        return vertex.edges[vertex.edges[0] == edge ? 1 : 0];
    }

    /// The curve's derivative where it leaves a vertex along an edge.
    Point tangent(Index edge, const ListedVertex& vertex) const {
        const Point ahead = chord(edge, vertex);
        if (vertex.corner) return ahead;
        const Point through = ahead - chord(next_edge(vertex, edge), vertex);
        return length(ahead) / length(through) * through;
    }

    /// Follows the cubic arcs of the curve `number`, which leaves the vertex `start` along `edge`, and claims their
    /// edges.
    FineCurve trace_curve(Index start, Index edge, int number) {
        constexpr int steps = 32;
        FineCurve curve{{vertices_[start].point}, {0}};
        for (Index vertex = start; edges_[edge].curve < 0;) {
            edges_[edge].curve = number;
            edges_[edge].backwards = edges_[edge].ends[0] != vertex;
            const ListedVertex& from = vertices_[vertex];
            vertex = edges_[edge].ends[edges_[edge].backwards ? 0 : 1];
            const ListedVertex& to = vertices_[vertex];
            const Point line = to.point - from.point;
            for (int step = 1; step <= steps; ++step) {
                const double t = double(step) / steps;
                const Point bulge = (1 - t) * (tangent(edge, from) - line) + t * (tangent(edge, to) + line);
                const Point point = from.point + t * line + t * (1 - t) * bulge;
                const double size = from.size + t * (to.size - from.size);
                curve.units.push_back(curve.units.back() + length(point - curve.points.back()) / size);
                curve.points.push_back(point);
            }
            if (!to.required) edge = next_edge(to, edge);
        }
        return curve;
    }

    SampledBorder sample_curve(Index start, Index edge, int number) {
        constexpr double bytes_for_segment = 400;
        const auto [points, units] = trace_curve(start, edge, number);
        if (!(std::isfinite(units.back()) && units.back() > 0))
            fail("`{}`: the curve through edge {} is too long or too short to be measured", path_, edge + 1);
        const bool is_closed = length(points.back() - points[0]) < 1e-9 * length(points[1] - points[0]);
        const double count = std::max(std::round(units.back()), is_closed ? 3.0 : 1.0);
        require_memory(bytes_for_segment * count, fmt::format("a curve of {:g} segments in `{}`", count, path_));

        SampledBorder border{fmt::format("edge {}", edge + 1)};
        for (Integer step = 0; step <= static_cast<Integer>(count); ++step) {
            const double at = units.back() * double(step) / count;
            const auto after = std::lower_bound(units.begin() + 1, units.end() - 1, at) - units.begin();
            const double part = (at - units[after - 1]) / (units[after] - units[after - 1]);
            border.points.push_back(points[after - 1] + part * (points[after] - points[after - 1]));
        }
        border.labels.assign(border.points.size(), edges_[edge].label);
        return border;
    }

    std::string path_;
    TextScanner scanner_;
    std::vector<ListedVertex> vertices_;
    std::vector<ListedEdge> edges_;
    std::vector<ListedFace> faces_;
    double corner_angle_ = std::numbers::pi / 18;
};

} // namespace

PlaneGeometry read_geometry(const std::string& path) {
    const std::string text = read_text(path);
    return GeometryReader(path, text).geometry();
}

std::vector<Point> read_plane_points(const std::string& path) {
    const std::string text = read_text(path);
    TextScanner scanner(path, text);
    std::vector<Point> points;
    while (!scanner.at_end()) {
        const double x = scanner.real("a coordinate");
        if (scanner.at_line_end())
            scanner.reject("this line has one number", "each line starts with a point's x and y; there is no count");
        points.push_back({x, scanner.real("a coordinate")});
        scanner.line();
    }
    if (points.empty()) fail("`{}` is empty", path);
    return points;
}

std::vector<Point> read_space_points(const std::string& path) {
    const std::string text = read_text(path);
    TextScanner scanner(path, text);
    std::vector<Point> points;
    const Index count = scanner.count("points");
    for (Index point = 0; point < count; ++point) {
        scanner.within("point", point, count);
        points.push_back({scanner.real("a coordinate"), scanner.real("a coordinate"), scanner.real("a coordinate")});
    }
    return points;
}

} // namespace ritz
