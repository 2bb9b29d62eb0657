// Where expressions are evaluated. A site is a simplex within a cell (the cell itself, a facet, a piece cut by a
// level set, a single point) that carries the points of a rule. Programs take them a batch at a time.
#pragma once

#include "fem/form.hpp"
#include "fem/kernel/rows.hpp"

namespace ritz {

class Workspace;

/// What all the sites of one evaluation have in common, and a program is compiled for.
struct SiteLayout {
    /// Null only for a `state` that lies in no mesh.
    const Mesh* mesh = nullptr;
    /// Of the sites' dimension.
    QuadraturePtr rule;
    /// Whether the sites are whole cells, so that one table of a basis serves them all.
    bool whole_cells = false;
    bool has_normals = false;
    /// If set, this is the only point.
    const PointState* state = nullptr;

    int point_count() const { return static_cast<int>(rule->points.size()); }
};

/// For sites that are single points.
SiteLayout point_layout(const Mesh* mesh);

/// A simplex in the reference cell.
struct Piece {
    std::array<Point, 4> corners;
    /// On a level set, its gradient along the reference axes.
    Point normal;
};

struct Site {
    Index cell = 0;
    Index piece = 0;
    int facet = -1;
    int label = 0;
};

struct Sites {
    SiteLayout layout;
    /// Stands for a list of all the cells.
    bool all_cells = false;
    std::vector<Site> list;
    std::vector<Piece> pieces;

    Index size() const { return all_cells ? layout.mesh->cell_count() : static_cast<Index>(list.size()); }
    Index cell(Index site) const { return all_cells ? site : list[site].cell; }
};

/// A cell and reference coordinates for each point of each lane.
class Places {
public:
    /// Unless `cell_per_point`, the points of a lane share a cell.
    Places(int point_count, bool cell_per_point)
        : cell_stride_(cell_per_point ? lane_count : 0), cells_((cell_per_point ? point_count : 1) * lane_count),
          coordinates_(3 * point_count) {}

    int point_count() const { return static_cast<int>(coordinates_.size() / 3); }
    /// One for each lane.
    Index* cells(int point) { return cells_.data() + point * cell_stride_; }
    const Index* cells(int point) const { return cells_.data() + point * cell_stride_; }
    /// One for each axis.
    Row* coordinates(int point) { return coordinates_.data() + 3 * point; }
    const Row* coordinates(int point) const { return coordinates_.data() + 3 * point; }

    Point reference(int point, int lane) const {
        const Row* rows = coordinates(point);
        return {rows[0][lane], rows[1][lane], rows[2][lane]};
    }
    void set(int point, int lane, Index cell, const Point& reference) {
        cells(point)[lane] = cell;
        for (int axis = 0; axis < 3; ++axis) coordinates(point)[axis][lane] = reference[axis];
    }

    bool operator==(const Places&) const = default;

private:
    int cell_stride_;
    std::vector<Index> cells_;
    std::vector<Row> coordinates_;
};

/// A site in each lane. Spare lanes repeat the last site, so that loops need not stop short.
struct Batch {
    explicit Batch(const SiteLayout& layout);
    void load(const Sites& sites, Index first_site);

    /// The first three directions are the sides of the piece, from its first corner.
    static constexpr int normal_direction = 3;

    Index first = 0;
    int count = lane_count;
    Places places;
    std::array<int, lane_count> facets{};
    std::array<int, lane_count> labels{};
    /// Three rows for each: reference coordinates.
    std::array<Row, 12> directions{};
};

/// `degree` is that of the highest hierarchic element in use, or 0.
Sites domain_sites(Workspace& workspace, const Graph& graph, const Domain& domain, int degree);

/// The borders that have one of `labels`. Warns of those that the mesh lacks.
std::vector<Index> borders_with(Workspace& workspace, const Mesh& mesh, std::span<const int> labels);

/// Whether they hold `label`, or script code.
bool may_read_labels(const Graph& graph, std::span<const Symbol> symbols);

/// For each facet of each cell, the label of its border, or 0.
std::vector<int> facet_labels(const Mesh& mesh);

} // namespace ritz
