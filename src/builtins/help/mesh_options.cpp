// The help of the options that build, change and read meshes.
#include "builtins/help/help.hpp"

namespace ritz {
namespace {

constexpr OptionHelp building[] = {
    {"nbvx", "The most vertices that the mesh may have."},
    {"points", "Points to put inside: a table with a row x, y for each, and perhaps the size of the triangles there."},
    {"splitpbedge", "Cuts each inner edge that joins two vertices of borders."},
    {"fixedborder fixeborder", "Accepted: the points of the borders are always kept."},
    {"alea", "Accepted, and has no effect."},
    {"order", "2 for edges that follow the borders' curves; by default 1, for straight ones."},
};

constexpr OptionHelp regular[] = {
    {"label", "The label of each side, in the order of the usual ones."},
    {"region", "The region of the cells."},
    {"flags", "How boxes are cut. A square: 0 rising diagonals, 1 alternating, 2 falling, and 3 and 4 as 0 and 2 but "
              "towards the corners. A cube: 5 for five tetrahedra, not six."},
};

constexpr OptionHelp cutting[] = {
    {"label", "The label of the borders that the cut makes."},
    {"labels", "Pairs of an old label and its new one."},
    {"split", "Into how many parts each edge is cut."},
    {"new2old", "An `int[int]` that receives the old cell of each new one."},
    {"old2new", "An `int[int]` that receives the first new cell of each old one, or -1."},
    {"renum", "Renumbers the vertices of a plane mesh, so that neighbours are close."},
};

constexpr OptionHelp gluing[] = {
    {"eps", "Vertices closer than this are merged; by default a tenth of the shortest edge."},
    {"labtodel", "The borders with this label are dropped where they end up inside."},
};

constexpr OptionHelp extraction[] = {
    {"label", "The labels of the border elements to take; by default all."},
    {"region", "Takes only the borders of the cells of these regions."},
    {"refpoint refedge refe reftri refface reft reftet",
     "As `region=` for the mesh's own cells, and as `label=` for its border elements."},
};

constexpr OptionHelp layers[] = {
    {"zbound", "`[bottom, top]`, two expressions of x and y; by default `[0, 1]`."},
    {"coef", "The share of the layers that the column over each vertex has, from 0 to 1."},
    {"region reftet", "Pairs of a triangle's region and that of the tetrahedra over it."},
    {"labelup reffaceup", "Pairs of a triangle's region and the label of the top face over it."},
    {"labeldown reffacelow", "Pairs of a triangle's region and the label of the bottom face."},
    {"labelmid reffacemid", "Pairs of an edge's label and that of the side faces over it."},
};

constexpr OptionHelp filling[] = {
    {"region reftet", "The region of the tetrahedra."},
};

constexpr OptionHelp hull[] = {
    {"label refface", "The label of the hull's faces."},
};

constexpr OptionHelp reading[] = {
    {"order", "2 for curved cells, from a `.geo` file or a mesh of that order; 1 for straight ones."},
    {"namelabel", "The array of the file that holds the labels."},
    {"fields", "A `real[int][int]` that receives the file's other arrays."},
    {"refbdpoint refe refedge reft reftri refface reftet",
     "One label for all the points, edges, triangles or tetrahedra of a VTK file, without `namelabel=`."},
    {"renum swap ridgeangledetection", "Accepted, and has no effect."},
};

constexpr OptionHelp adaptation[] = {
    {"err", "The error level; by default 0.01."},
    {"abserror", "If false, the error is relative to the function's local value."},
    {"cutoff", "The least local value that a relative error is divided by."},
    {"rescaling", "If true, the default, `err=` and `cutoff=` are fractions of the function's size."},
    {"power", "Raises the metric to this power."},
    {"nbjacoby", "Steps of averaging of the Hessian."},
    {"hmin", "The shortest edge."},
    {"hmax", "The longest edge."},
    {"anisomax", "The greatest stretch of a triangle."},
    {"iso", "Allows no stretched triangles."},
    {"ratio", "How fast sizes may grow from a triangle to the next; by default 1.8."},
    {"maxsubdiv", "Into how many parts an edge may be cut in one call, at most 10."},
    {"nbvx", "The most vertices; by default 9000, and for a solid 100,000."},
    {"thetamax", "A border that turns by more degrees than this has a corner."},
    {"errg", "How far an edge may be from a curved border, relative to its radius."},
    {"requirededges", "The labels whose edges stay as they are."},
    {"requiredTriangle", "The labels whose faces stay as they are."},
    {"hausd", "How far a face may be from the smooth surface through the old ones."},
    {"periodic", "Sides that keep matching points, written as for a `fespace`."},
    {"nbsmooth", "Final steps of smoothing; by default 3."},
    {"omega", "The relaxation of that smoothing."},
    {"splitpbedge", "Lets no inner edge join two vertices of borders."},
    {"splitin2", "Cuts each new triangle in four."},
    {"IsMetric", "The functions are a size, or the entries m11, m21, m22 of a metric, and in space m31, m32, m33."},
    {"metric",
     "`[m11, m12, m22]`, three arrays on the old vertices: a metric to respect too, replaced by the one used."},
    {"nomeshgeneration", "Only computes `metric=`."},
    {"verbosity keepbackvertices inquire", "Accepted, and has no effect."},
};

constexpr OptionHelp hessians[] = {
    {"err", "The error of linear interpolation; by default 0.01."},
    {"normalization", "If true, the default, `err=` is a fraction of each function's range."},
    {"aniso", "Gives the 3 or 6 entries of a metric for each vertex, and not one size."},
    {"hmin", "The shortest edge; by default a hundredth of the mesh's extent."},
    {"hmax", "The longest edge; by default the mesh's extent."},
    {"nbregul", "Steps of averaging of the Hessian."},
    {"levelset", "Refines where the function is zero, and not where it bends."},
    {"width", "How far from that level to refine, as a fraction of the mesh's extent; by default 0.05."},
    {"metric", "Sizes or a metric to respect too."},
    {"loptions", "Seven integers, of which the first is `normalization`, the second not `aniso`, the third `levelset` "
                 "and the sixth `nbregul`."},
    {"doptions", "`[hmin, hmax, err, width]`."},
    {"verbosity", "Accepted: there is nothing to print."},
};

constexpr OptionHelp high_order[] = {
    {"kDeg", "The degree of the elements, from 1 to 4; by default 2."},
    {"rDeg", "The order of the derivatives whose error counts; by default 1."},
    {"pExp", "The p of the norm of that error; by default 2."},
    {"mass", "The area of the mesh in the metric, which gives about 2.3 times as many triangles; by default 1000."},
    {"rmax", "The longest edge."},
    {"TriangulationType", "From 1 to 3 if the triangles will have no flat angles, which lets them stretch more."},
    {"MetricType", "0 allows that stretch anyway; 1, the default, and 2 are alike."},
    {"iterJacobiDeriv", "Steps of averaging of the derivatives; by default 0."},
    {"iterJacobiMetric", "Steps of averaging of the metric; by default 1."},
    {"Derivatives", "An array that receives, for each vertex, the derivatives of the order `kDeg` + 1."},
};

constexpr OptionHelp remeshing[] = {
    {"metric", "For each vertex a size, or the entries m11, m21, m22 of a metric, and in space m31, m32, m33. With "
               "`iso=1`, the values of the level set."},
    {"hmin", "The shortest edge."},
    {"hmax", "The longest edge."},
    {"hsiz", "One length for all edges."},
    {"hausd", "How far the new borders may be from the smooth ones through the old; by default a hundredth of the "
              "narrowest label."},
    {"hgrad", "The greatest ratio of the lengths of neighbouring edges; by default 1.3, and -1 for no limit."},
    {"hgradreq", "The same, next to what is required; by default 2.3."},
    {"localParameter", "A table with rows of a label, and the `hmin`, `hmax` and `hausd` on it."},
    {"angle", "If 0, no bend is kept as a ridge."},
    {"angleDetection", "A bend of more degrees than this is a ridge; by default 45."},
    {"iso", "Cuts the mesh along a level set, into the region 3 below it and 2 above."},
    {"ls", "The value of that level; by default 0."},
    {"isoref", "The label of that level; by default 10."},
    {"sizes", "With `iso=1`, the sizes or the metric."},
    {"rmc", "Removes the pieces that the level cuts off, if they are less than this fraction of the whole."},
    {"keepRef", "Keeps the old regions on both sides of the level."},
    {"requiredVertex", "The numbers of the vertices that stay."},
    {"requiredEdge", "The labels whose edges stay as they are."},
    {"requiredTriangle", "The labels of a solid, or else the regions, whose triangles stay as they are."},
    {"requiredTetrahedron", "The regions whose tetrahedra stay as they are."},
    {"nosizreq", "Keeps the metric next to what is required, and does not take the lengths there."},
    {"optim", "Improves the cells, and keeps their sizes."},
    {"optimLES", "Improves the worst cells harder, for large eddy simulation."},
    {"anisosize", "Without a metric, stretches the cells to follow the borders' curvature."},
    {"noinsert", "Adds and removes no vertex."},
    {"noswap", "Flips no edge or face."},
    {"nomove", "Moves no vertex."},
    {"nosurf", "Leaves the borders as they are."},
    {"nofem", "Allows an inner edge between two vertices of borders."},
    {"nreg", "Smooths the borders' normals."},
    {"opnbdy", "If 0, drops the borders that have one region on both sides."},
    {"renum", "Renumbers the mesh with Scotch."},
    {"octree", "The most vertices in a box of Mmg's search tree."},
    {"mem", "The most megabytes that Mmg may use; by default half of the memory."},
    {"verbose", "From 1 to 10, prints Mmg's log to the standard error."},
    {"debug", "Has Mmg check its work, and prints its log."},
};

constexpr OptionHelp isolines[] = {
    {"iso", "The value of the lines; by default 0."},
    {"close", "If 0, the boundary does not close them."},
    {"smoothing", "Steps of smoothing, for each point of a line."},
    {"ratio", "The power of a line's number of points by which `smoothing=` is multiplied."},
    {"eps", "Values this close to `iso=`, relative to the largest, count as equal to it."},
    {"beginend", "An `int[int]` that receives each line's first column, and the one after its last."},
    {"file", "Also writes the points to this file."},
};

constexpr OptionHelp restriction[] = {
    {"R", "Another restriction, for the columns."},
    {"eps", "Drops the entries whose modulus is at most this."},
};

constexpr OptionHelp basins[] = {
    {"eps convex", "Accepted, and has no effect."},
};

constexpr OptionHelp distribution[] = {
    {"split", "Cuts each edge into this many parts first."},
    {"overlap", "The layers of cells that a rank has beyond its own; by default 1."},
    {"partition", "The rank of each cell."},
    {"n2o", "An `int[int]` that receives the number, in the whole mesh, of each cell of this rank."},
    {"periodic", "The labels of the periodic sides, whose cells all go to the first rank."},
    {"cartesian", "Divides the mesh into equal boxes."},
    {"communicator", "The ranks that get the parts; by default all."},
    {"worker", "Accepted: the first rank alone does the work."},
};

constexpr OptionHelp shared[] = {
    {"label", "Pairs of an old label and its new one."},
    {"region", "Pairs of an old region and its new one."},
    {"refpoint", "Pairs of an old label of points and its new one."},
    {"refedge refe", "Pairs of an old label or region of edges and its new one."},
    {"reftri refface reft", "Pairs of an old label or region of triangles and its new one."},
    {"reftet", "Pairs of an old region of tetrahedra and its new one."},
    {"flabel", "An expression, which gives each border element its label from its centre."},
    {"fregion", "An expression, which gives each cell its region from its centre."},
    {"renumv", "The new number of each vertex."},
    {"renumt", "The new number of each cell."},
    {"rmledges rmledge rmlfaces rmlpoint", "Drops the inner border elements with this label."},
    {"rmInternalEdges rmInternalFaces rmInternalPoints", "Drops all the inner border elements."},
    {"transfo", "`[X, Y, Z]`, the image of each point."},
    {"orientation", "-1 turns the cells over."},
    {"cleanmesh", "Merges the vertices that coincide."},
    {"removeduplicate facemerge", "Drops both of two border elements that coincide, and not only one."},
    {"precismesh precis_mesh precisvertice ptmerge",
     "How close two vertices must be to merge, relative to the mesh's size; by default 1e-7."},
    {"rebuildboundary", "Adds the border elements that are missing."},
    {"deltax deltay deltaz", "For each vertex, its step along that axis."},
    {"angle ridgeangledetection", "A bend of more radians than this is a ridge; by default 40 degrees."},
    {"labeledBoundary sublabBd", "Makes a ridge too where the label changes."},
    {"unbounded", "Turns the normals inwards, as for the domain outside."},
    {"manifolds", "Closed surfaces, each a list of pairs of a region and 1 or -1 for the way that it faces."},
    {"switch", "TetGen's switches, of which `a`, `A` and `Y` act."},
    {"regionlist", "For each region: a point in it, its number, and the largest volume of its cells."},
    {"nbofregions", "How many points of `regionlist=` to use."},
    {"holelist", "A point in each hole."},
    {"nbofholes", "How many points of `holelist=` to use."},
    {"facetcl nboffacetcl", "Ignored: split the surface first."},
    {"sizeofvolume", "An expression for the largest volume of a cell."},
    {"getZ", "A `real[int]` that receives each vertex's z."},
    {"nu", "An `int` that receives the cell of the nearest point."},
    {"Phat", "An `R3` that receives its coordinates in the reference cell."},
    {"closure", "Cells that share only a vertex are joined too."},
    {"vertices", "Numbers the vertices, and not the cells."},
    {"weight", "An `int[int]` with the weight of each cell; by default 1."},
    {"distmax", "The distance at which to stop."},
};

constexpr OptionGroup groups[] = {
    {"buildmesh", building},
    {"square square3 cube bcube segment Sline", regular},
    {"trunc", cutting},
    {"gluemesh", gluing},
    {"extract", extraction},
    {"buildlayers", layers},
    {"tetg tetgtransfo tetgconvexhull", filling},
    {"tetgconvexhull", hull},
    {"readmesh readmesh3 readmeshS readmeshL mesh mesh3 meshS meshL gmshload gmshload3 gmshloadS gmshloadL vtkload "
     "vtkload3 vtkloadS vtkloadL",
     reading},
    {"adaptmesh", adaptation},
    {"mshmet", hessians},
    {"MetricPk", high_order},
    {"mmg2d mmgs mmg3d", remeshing},
    {"isoline", isolines},
    {"findalllocalmin", basins},
    {"renumbering", restriction},
    {"distributeMesh parmetis", distribution},
    {"", shared},
};

} // namespace

std::span<const OptionGroup> mesh_option_help() {
    return groups;
}

} // namespace ritz
