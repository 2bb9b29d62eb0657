// Declares `plot`, the variables that steer it, and the smaller commands that draw.
#include "base/files/sandbox.hpp"
#include "builtins/plot/items.hpp"
#include "builtins/plot/plot_call.hpp"
#include "builtins/plot/plot_options.hpp"
#include "builtins/plot/plotter.hpp"
#include "builtins/plot/topics.hpp"
#include "compile/compiler.hpp"
#include "plot/picture.hpp"
#include "values/arrays/array.hpp"
#include "values/sparse/matrix.hpp"

#include <filesystem>

namespace ritz {
namespace {

struct PictureFile {
    std::string path;
    plot::Format format;
};

/// FreeFEM passes over a missing folder in silence, so scripts that name one are about.
bool has_folder(Session& session, std::string_view kind, const std::string& path) {
    require_writable(path);
    const std::string folder = path.substr(0, path.rfind('/') + 1);
    std::error_code ignored;
    if (folder.empty() || std::filesystem::exists(folder, ignored)) return true;
    session.warn(fmt::format("the {} `{}` is not saved: there is no folder `{}`", kind, path, folder));
    return false;
}

std::vector<PictureFile> picture_files(Session& session, const Options& options) {
    std::vector<PictureFile> files;
    for (const auto& [name, format] :
         {std::pair{"ps", plot::Format::eps}, {"pdf", plot::Format::pdf}, {"svg", plot::Format::svg}}) {
        const std::string path = options.get<std::string>(name, {});
        if (path.empty() || !has_folder(session, "picture", path)) continue;
        if (plot::names_other_format(path))
            session.warn(fmt::format("the picture `{}` will not have the format that its name says", path),
                         "end the name with `.png`, `.svg`, `.pdf` or `.eps`; `movie=` writes a `.gif`");
        files.push_back({path, plot::format_of(path).value_or(format)});
    }
    return files;
}

double frames_per_second(Session& session, const Options& options) {
    constexpr double usual = 10;
    const double rate = options.get("fps", usual);
    if (rate >= 0.1 && rate <= 120) return rate;
    session.warn("`fps=` is ignored: a film has from 0.1 to 120 frames in a second");
    return usual;
}

std::optional<PanelPlace> panel_place(const Options& options) {
    constexpr double most_in_line = 8;
    const auto given = options.find<Array<double>>("panel");
    if (!given) return std::nullopt;
    const std::vector<double> numbers = given->to_vector();
    const auto counts = [](double number) { return number >= 1 && number == std::floor(number); };
    if (numbers.size() != 3 || !std::ranges::all_of(numbers, counts) || std::max(numbers[0], numbers[1]) > most_in_line)
        throw Error("`panel=` takes the numbers of rows and of columns, from 1 to 8, and then the panel's own number",
                    "`panel=[1, 2, 1]` is the left of two");
    if (numbers[2] > numbers[0] * numbers[1])
        throw Error(fmt::format("there is no panel {} among {} × {}", numbers[2], numbers[0], numbers[1]),
                    "panels count from 1, row after row");
    return PanelPlace{static_cast<int>(numbers[0]), static_cast<int>(numbers[1]), static_cast<int>(numbers[2]) - 1};
}

NodePtr expand_plot(const Call& call) {
    std::vector<PlotItem> items;
    for (const NodePtr& argument : call.arguments) items.push_back(compile_plot_item(call, argument));
    const Options options = compile_plot_options(call);
    if (const NodePtr lines = options.node("contours")) items.push_back(compile_contours(call.compiler, lines));
    const SideEffects effects(call, {"ps", "pdf", "svg", "movie", "panel", "wait", "WindowIndex"});
    return make_plot_call(call, [&session = call.session, items, options, effects] {
        auto& plotter = session.service<Plotter>();
        const std::vector<PictureFile> files = picture_files(session, options);
        const std::string film = options.get<std::string>("movie", {});
        const bool adds_frame = !film.empty() && has_folder(session, "film", film);
        const bool writes = adds_frame || !files.empty();
        const std::optional<PanelPlace> panel = panel_place(options);
        const auto window = options.get<Integer>("WindowIndex", 0);
        const bool pause = options.get("wait", plotter.waits_by_default);
        // A later panel may write the picture that this one is part of.
        if (!writes && !panel && !plotter.wants(window)) return effects.run();
        plot::Scene scene;
        for (const PlotItem& add_to : items) add_to(scene);
        apply_plot_options(session, options, scene);
        if (panel) scene = plotter.add_panel(std::move(scene), *panel, window);
        for (const PictureFile& file : files)
            session.team.once([&] { plot::save_picture(scene, file.path, file.format); });
        if (adds_frame) plotter.add_frame(scene, film, frames_per_second(session, options));
        const auto is_empty = [](const plot::ScenePtr& held) { return !held; };
        if (writes || pause || std::ranges::none_of(scene.panels, is_empty))
            plotter.show(std::move(scene), window, pause, adds_frame ? film : std::string());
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
