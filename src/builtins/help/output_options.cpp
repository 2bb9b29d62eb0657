// The help of the options that save and draw results.
#include "builtins/help/help.hpp"

namespace ritz {
namespace {

constexpr OptionHelp medit_files[] = {
    {"order", "0 for values on the cells; by default 1, at the vertices."},
    {"number", "The field to read, counted from 1; by default all."},
    {"save", "Also writes the fields to this `.sol` file."},
    {"wait", "Pauses at each plot; by default true."},
    {"bin meditff", "Accepted, and has no effect."},
};

constexpr OptionHelp vtk_files[] = {
    {"dataname", "The names of the fields, separated by spaces."},
    {"order",
     "For all fields or for each: 0, the default, on the cells; 1 at the vertices; 2 at the middles of edges too."},
    {"withsurfacemesh", "If false, leaves out the border elements."},
    {"floatmesh floatsol", "Writes the points, or the fields, in single precision."},
    {"bin", "If false, writes text."},
    {"append", "Adds a step to a time series."},
    {"time", "The time of that step."},
    {"swap", "Accepted, and has no effect."},
};

constexpr OptionHelp csv_writing[] = {
    {"names", "The header: a name for each column."},
    {"separator", "\",\", \";\", \"|\", \"\\t\" or \" \"; by default a comma, or \";\" with decimal commas."},
    {"decimal", "\".\", the default, or \",\"."},
};

constexpr OptionHelp csv_reading[] = {
    {"columns column", "The names of the columns to read, or of one; by default all."},
    {"names", "A `string[int]` that receives the names of the columns that were read."},
    {"separator", "\",\", \";\", \"|\", \"\\t\", or \" \" for any blanks; by default found from the file."},
    {"decimal", "\".\" or \",\"; by default found from the file."},
    {"skip", "The number of lines to pass over first."},
    {"missing", "The number that stands for an empty cell, `NA` or `#N/A`; without it these are errors."},
};

constexpr OptionHelp plots[] = {
    {"cmm", "The caption."},
    {"title", "The heading."},
    {"xlabel ylabel zlabel", "The name of that axis."},
    {"logx logy", "Makes that axis logarithmic."},
    {"legend", "A name for each curve."},
    {"markers", "True, or for each curve a name such as \"circle\", \"square\" or \"none\"."},
    {"linestyles", "For each curve \"solid\", \"dashed\", \"dotted\", \"dashdot\" or \"none\"."},
    {"slopes", "Orders of convergence, drawn as triangles between logarithmic axes."},
    {"along", "`[[x0, y0], [x1, y1]]`: draws the graph of the functions on that line."},
    {"streamlines", "Draws a vector by its streamlines, in place of arrows."},
    {"contours", "An expression whose isolines are drawn over the colours."},
    {"nbcontours vcontours", "The number, or the values, of the isolines of `contours=`."},
    {"palette", "The colours by name, such as \"viridis\", or \"coolwarm\", which is centred on zero."},
    {"barlabel", "The label of the colour bar."},
    {"opacity", "Below 1, surfaces in space are transparent."},
    {"panel", "`[rows, columns, number]`: the plot's place in a grid, counted from 1."},
    {"size", "`[width, height]` of the saved picture, in points."},
    {"fontsize", "The size of the numbers, in points."},
    {"movie", "A `.gif` or `.mp4` file, to which each call adds a frame."},
    {"fps", "The frames in a second of `movie=`; by default 10."},
    {"wait", "Pauses until Enter."},
    {"ps pdf svg", "A file to write the picture to."},
    {"fill", "Colours between the isovalues."},
    {"value", "If false, hides the colour bar and the legend."},
    {"nbiso", "The number of isovalues."},
    {"viso", "The isovalues."},
    {"hsv", "A palette: hue, saturation and value, from 0 to 1, for each colour."},
    {"grey", "Shades of grey."},
    {"bw", "Black lines."},
    {"coef", "The size of arrows, from 0.5 to 4."},
    {"ArrowSize", "The size of their heads."},
    {"nbarrow varrow", "As `nbiso=` and `viso=`, for the colours of arrows."},
    {"ComplexDisplay", "0 the real part, 1 the imaginary part, 2 the modulus, 3 the argument."},
    {"boundary ShowMeshes ShowAxes LabelColors",
     "Shows or hides the border, the cells, the axes or the labels' colours."},
    {"bb", "`[[x0, y0], [x1, y1]]`, the part to show."},
    {"aspectratio", "One scale for all axes."},
    {"dim", "3 for perspective, 2 for a view from above."},
    {"ZScale", "Stretches heights."},
    {"CutPlane CutPlaneOrigin CutPlaneNormal", "Cuts a volume open, and removes the side that the normal points to."},
    {"CameraPosition CameraFocalPoint CameraViewUp CameraViewAngle CameraClippingRange",
     "The first view in perspective."},
    {"prev", "Keeps the window's viewpoint."},
    {"WindowIndex", "Each number has a window of its own."},
    {"add clean WhiteBackground OpaqueBorders BorderAsMesh pNormalT ColorScheme NbColors NbColorTicks ArrowShape ech",
     "For FreeFEM's own viewers: a warning says what to write instead."},
};

constexpr OptionGroup groups[] = {
    {"savesol readsol medit", medit_files},
    {"savevtk", vtk_files},
    {"savecsv", csv_writing},
    {"readcsv", csv_reading},
    {"plot", plots},
};

} // namespace

std::span<const OptionGroup> output_option_help() {
    return groups;
}

} // namespace ritz
