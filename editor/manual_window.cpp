#include "editor/manual_window.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "base/process/module.hpp"
#include "editor/dialogs.hpp"
#include "modules/window/desktop/scale.hpp"

#include <FL/Fl.H>
#include <FL/Fl_Shared_Image.H>
#include <cmark-gfm-extension_api.h>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <sstream>

// In some releases the header that declares this includes one that is not installed.
extern "C" void cmark_gfm_core_extensions_ensure_registered();

namespace ritz::editor {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view script_scheme = "script:";
/// Starts a path from the manual's folder, which keeps the view from adding a folder of its own.
constexpr std::string_view manual_scheme = "manual:";

void replace_all(std::string& text, std::string_view part, const std::string& other) {
    for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += other.size())
        text.replace(at, part.size(), other);
}

fs::path manual_folder() {
    const std::string folder = find_installed("share/doc/ritz/docs");
    if (folder.empty()) fail("the manual is not installed: share/doc/ritz/docs is missing");
    return folder;
}

/// In the part of HTML that FLTK draws.
std::string to_html(const std::string& markdown) {
    // The manual has line breaks of HTML in its tables.
    constexpr int options = CMARK_OPT_UNSAFE;
    cmark_gfm_core_extensions_ensure_registered();
    const std::unique_ptr<cmark_parser, decltype(&cmark_parser_free)> parser(cmark_parser_new(options),
                                                                             cmark_parser_free);
    cmark_parser_attach_syntax_extension(parser.get(), cmark_find_syntax_extension("table"));
    cmark_parser_feed(parser.get(), markdown.data(), markdown.size());
    const std::unique_ptr<cmark_node, decltype(&cmark_node_free)> page(cmark_parser_finish(parser.get()),
                                                                       cmark_node_free);
    const std::unique_ptr<char, void (*)(void*)> text(cmark_render_html(page.get(), options, nullptr), std::free);
    std::string html = text.get();
    replace_all(html, "<table>", "<table border=\"1\">");
    // The view leaves no room above a block of code.
    replace_all(html, "<pre>", "<pre>&nbsp;\n");
    replace_all(html, " href=\"", fmt::format(" href=\"{}", manual_scheme));
    replace_all(html, " src=\"", fmt::format(" src=\"{}/", manual_folder().string()));
    return html;
}

} // namespace

ManualWindow::ManualWindow() : Fl_Double_Window(1000, 680) {
    constexpr int margin = 12;
    fl_register_images();
    color(FL_WHITE);
    view_ = new Fl_Help_View(margin, 0, w() - margin, h());
    view_->box(FL_FLAT_BOX);
    view_->textfont(FL_HELVETICA);
    view_->textsize(desktop::scaled(13));
    view_->link(resolve);
    end();
    resizable(view_);
    desktop::enlarge(*this);
    size(std::min(w(), Fl::w()), std::min(h(), Fl::h() - desktop::scaled(40)));
}

ManualWindow::~ManualWindow() {
    Fl::remove_timeout(follow, this);
}

void ManualWindow::show_page(const std::string& name) {
    load(manual_folder() / (name + ".md"));
    show();
}

void ManualWindow::load(const std::string& path) {
    const std::string markdown = read_text(path);
    view_->value(to_html(with_script_links(markdown)).c_str());
    const std::size_t start = markdown.starts_with("# ") ? 2 : 0;
    copy_label((markdown.substr(start, markdown.find('\n') - start) + " - Ritz manual").c_str());
}

std::string ManualWindow::with_script_links(const std::string& markdown) {
    scripts_.clear();
    std::string linked;
    std::string link;
    std::size_t link_place = 0;
    bool in_script = false;
    std::istringstream lines(markdown);
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("```freefem")) {
            in_script = true;
            if (line.ends_with("continued") && !scripts_.empty())
                linked.erase(link_place, link.size());
            else
                scripts_.emplace_back();
        } else if (in_script && !line.starts_with("```")) {
            scripts_.back() += line + '\n';
        }
        linked += line + '\n';
        if (!in_script || line != "```") continue;
        in_script = false;
        link_place = linked.size();
        link = fmt::format("\n[Open this script in the editor]({}{})\n\n", script_scheme, scripts_.size() - 1);
        linked += link;
    }
    return linked;
}

/// The view asks this for its pictures too.
const char* ManualWindow::resolve(Fl_Widget* view, const char* target) {
    if (!std::string_view(target).starts_with(manual_scheme)) return target;
    auto& self = *static_cast<ManualWindow*>(view->window());
    self.clicked_ = target + manual_scheme.size();
    Fl::add_timeout(0, follow, &self);
    return nullptr;
}

void ManualWindow::follow(void* window) {
    auto& self = *static_cast<ManualWindow*>(window);
    const std::string target = self.clicked_.substr(0, self.clicked_.find('#'));
    attempt([&] {
        constexpr std::string_view examples = "../examples/";
        if (target.starts_with(script_scheme))
            self.on_script(self.scripts_.at(std::stoul(target.substr(script_scheme.size()))));
        else if (target.starts_with(examples))
            self.on_example(find_installed("share/ritz/examples") + '/' + target.substr(examples.size()));
        else if (target.ends_with(".md") && target.find(':') == std::string::npos)
            self.load(manual_folder() / target);
        else if (!target.empty())
            fail("`{}` is not a page of the manual", target);
    });
}

} // namespace ritz::editor
