// Declares `plot`, the variables that steer it, and the smaller commands that draw.
#include "base/sandbox.hpp"
#include "builtins/plot/items.hpp"
#include "builtins/plot/plot_call.hpp"
#include "builtins/plot/plot_options.hpp"
#include "builtins/plot/plotter.hpp"
#include "builtins/plot/topics.hpp"
#include "compile/compiler.hpp"
#include "plot/picture.hpp"
#include "values/sparse/matrix.hpp"

#include <unistd.h>

namespace ritz {
namespace {

struct PictureFile {
    std::string path;
    plot::Format format;
};

std::vector<PictureFile> picture_files(Session& session, const Options& options) {
    std::vector<PictureFile> files;
    for (const auto& [name, format] :
         {std::pair{"ps", plot::Format::eps}, {"pdf", plot::Format::pdf}, {"svg", plot::Format::svg}}) {
        const std::string path = options.get<std::string>(name, {});
        if (path.empty()) continue;
        require_writable(path);
        const std::string folder = path.substr(0, path.rfind('/') + 1);
        // FreeFEM passes over a missing folder in silence, so scripts that name one are about.
        if (!folder.empty() && access(folder.c_str(), F_OK) != 0) {
            session.warn(fmt::format("the picture `{}` is not saved: there is no folder `{}`", path, folder));
            continue;
        }
        if (plot::names_other_format(path))
            session.warn(fmt::format("the picture `{}` will not have the format that its name says", path),
                         "end the name with `.png`, `.svg`, `.pdf` or `.eps`");
        files.push_back({path, plot::format_of(path).value_or(format)});
    }
    return files;
}

NodePtr expand_plot(const Call& call) {
    std::vector<PlotItem> items;
    for (const NodePtr& argument : call.arguments) items.push_back(compile_plot_item(call, argument));
    const Options options = compile_plot_options(call);
    const SideEffects effects(call, {"ps", "pdf", "svg", "wait", "WindowIndex"});
    return make_plot_call(call, [&session = call.session, items, options, effects] {
        auto& plotter = session.service<Plotter>();
        const std::vector<PictureFile> files = picture_files(session, options);
        const auto window = options.get<Integer>("WindowIndex", 0);
        const bool pause = options.get("wait", plotter.waits_by_default);
        if (files.empty() && !plotter.wants(window)) return effects.run();
        plot::Scene scene;
        for (const PlotItem& add_to : items) add_to(scene);
        plot::choose_defaults(scene);
        apply_plot_options(session, options, scene);
        for (const PictureFile& file : files)
            session.team.once([&] { plot::save_picture(scene, scene.view, file.path, file.format); });
        plotter.show(std::move(scene), window, pause);
    });
}

void display_pattern(Session& session, const SparsityPattern& pattern) {
    auto& plotter = session.service<Plotter>();
    if (!plotter.wants(0)) return;
    plot::Scene scene;
    plot::Curve& dots = scene.curves.emplace_back(plot::Curve{.is_scatter = true});
    for (Index row = 0; row < pattern.row_count; ++row)
        for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
            dots.points.push_back({1.0 * pattern.columns[entry], -1.0 * row});
    scene.caption =
        fmt::format("{} × {}, with {} entries", pattern.row_count, pattern.column_count, pattern.columns.size());
    plotter.show(std::move(scene), 0, plotter.waits_by_default);
}

template <class Scalar>
void display(Session& session, const Matrix<Scalar>& matrix) {
    display_pattern(session, *matrix.gather()->pattern);
}

} // namespace

void declare_plot(Library& library) {
    library.topic("Plots");
    library.form("plot(things)", "Draws meshes, borders, functions, vectors [u, v] and curves [xs, ys].",
                 {{&type_of<Anything>(), Passing::rest}}, expand_plot, plot_options());
    declare_medit(library);
    library.function("display(matrix)", "Draws where a sparse matrix has entries.", display<double>);
    library.function("display(matrix)", "Draws where a sparse matrix has entries.", display<Complex>);

    library.value("wait", "Whether a plot without wait= pauses the script.",
                  [](Session& session) -> bool& { return session.service<Plotter>().waits_by_default; });
    library.value("NoUseOfWait", "If true, no plot pauses the script.",
                  [](Session& session) -> bool& { return session.service<Plotter>().never_waits; });
    library.value("NoGraphicWindow", "If true, plots open no window.",
                  [](Session& session) -> bool& { return session.service<Plotter>().has_no_window; });
}

} // namespace ritz
