#include "io/vtk/vtk_series.hpp"

#include "base/files/files.hpp"
#include "base/process/module.hpp"
#include "base/text/markup.hpp"
#include "io/vtk/xml_module.hpp"

#include <charconv>
#include <cmath>
#include <unistd.h>

namespace ritz {
namespace {

std::string without_folder(const std::string& path) {
    return path.substr(path.rfind('/') + 1);
}

/// Zero if the text does not start with one.
template <class Number>
Number leading_number(std::string_view text) {
    Number number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

double time_of(const XmlElement& entry) {
    return leading_number<double>(entry.attribute("timestep"));
}

std::vector<XmlElement> read_entries(const std::string& index) {
    if (access(index.c_str(), F_OK) != 0) return {};
    try {
        const std::string text = read_text(index);
        if (text.empty()) return {};
        std::vector<XmlElement> entries = load_module<XmlModule>("xml").parse(index, text);
        std::erase_if(entries, [](const XmlElement& element) { return element.name != "DataSet"; });
        return entries;
    } catch (const Error& error) {
        throw Error(fmt::format("cannot carry on the time series: {}", error.what()), "`append=false` starts it again");
    }
}

} // namespace

VtkSeries::VtkSeries(const std::string& path) : stem_(path.substr(0, path.rfind('.'))) {
    if (!path.ends_with(".vtu") && !path.ends_with(".pvd"))
        throw Error(fmt::format("`{}` cannot be a time series", path), "end its name with `.vtu`");
}

void VtkSeries::resume(std::optional<double> time) {
    const std::vector<XmlElement> entries = read_entries(stem_ + ".pvd");
    if (entries.empty()) return;
    // Time may run backwards, as in an adjoint problem, and a restarted run may reach it with other rounding.
    const double direction = time_of(entries.back()) < time_of(entries.front()) ? -1 : 1;
    const double rounding = 1e-12 * std::abs(time.value_or(0));
    const std::string prefix = without_folder(stem_) + '_';
    for (const XmlElement& entry : entries) {
        if (time && direction * (*time - time_of(entry)) <= rounding) break;
        entries_ += "<DataSet";
        for (const char* key : {"timestep", "part", "file"})
            if (const std::string_view value = entry.attribute(key); !value.empty())
                entries_ += fmt::format(" {}=\"{}\"", key, escape_markup(value));
        entries_ += "/>\n";
        if (const std::string_view file = entry.attribute("file"); file.starts_with(prefix))
            steps_ = std::max(steps_, Integer{leading_number<int>(file.substr(prefix.size()))} + 1);
    }
}

void VtkSeries::add(const VtkContent& content, std::optional<double> time, VtkPiece piece) {
    for (int part = 0; part < piece.count; ++part) {
        const std::string step =
            fmt::format("{}_{:04}{}.vtu", stem_, steps_, piece.count > 1 ? fmt::format("_{}", part) : "");
        if (part == piece.number) write_vtk(content, step);
        if (piece.number != 0) continue;
        entries_ +=
            fmt::format("<DataSet timestep=\"{}\"{} file=\"{}\"/>\n", time.value_or(steps_),
                        piece.count > 1 ? fmt::format(" part=\"{}\"", part) : "", escape_markup(without_folder(step)));
    }
    ++steps_;
    if (piece.number == 0) write_file(stem_ + ".pvd", vtk_xml_file("Collection", entries_));
}

} // namespace ritz
