// Reads the options of `plot` into numbers, points and words, with a warning for those that make no sense.
#pragma once

#include "compile/arguments.hpp"
#include "plot/scene/scene.hpp"
#include "runtime/session.hpp"
#include "values/arrays/object_array.hpp"

namespace ritz {

/// A doubtful option never stops a run, since whether it is read at all depends on there being a window.
class PlotOptionReader {
public:
    PlotOptionReader(Session& session, const Options& options) : session_(session), options_(options) {}

    template <class T>
    void read(std::string_view name, T& target) const {
        target = options_.get(name, target);
    }

    std::vector<double> numbers(std::string_view name) const {
        const auto array = options_.find<Array<double>>(name);
        return array ? array->to_vector() : std::vector<double>();
    }

    std::optional<Point> point(std::string_view name) const {
        return options_.has(name) ? point_from(name, numbers(name)) : std::nullopt;
    }

    std::optional<Point> point_from(std::string_view name, const std::vector<double>& values) const {
        if (values.size() >= 2 && values.size() <= 3 && std::all_of(values.begin(), values.end(), plot::is_drawable))
            return Point{values[0], values[1], values.size() > 2 ? values[2] : 0};
        ignore(name, "a point has two or three finite coordinates");
        return std::nullopt;
    }

    /// Of an option such as `bb=[[x0, y0], [x1, y1]]`. None unless they differ.
    std::optional<std::pair<Point, Point>> two_points(std::string_view name) const {
        const NodePtr list = options_.node(name);
        if (!list) return std::nullopt;
        const auto item = [&](int i) {
            return point_from(name, value_of<Array<double>>(*list->operands[i])->to_vector());
        };
        const std::optional<Point> first = item(0);
        const std::optional<Point> second = item(1);
        if (!first || !second) return std::nullopt;
        if (*first != *second) return std::pair{*first, *second};
        ignore(name, "it gives the same point twice");
        return std::nullopt;
    }

    /// One string, or an array of them.
    std::vector<std::string> words(std::string_view name) const {
        if (const auto word = options_.find<std::string>(name)) return {*word};
        std::vector<std::string> all;
        if (const auto array = options_.find<ArrayOf<std::string>>(name))
            for (Integer i = 0; i < array->size(); ++i) all.push_back((*array)[i]);
        return all;
    }

    /// The magnitude, within limits.
    void read_size(std::string_view name, double least, double most, double& target) const {
        const double size = std::abs(options_.get(name, 0.0));
        if (size > 0) target = std::clamp(size, least, most);
    }

    void read_count(std::string_view name, int& target) const {
        target =
            static_cast<int>(std::clamp<Integer>(options_.get<Integer>(name, target), 0, plot::max_isovalue_count));
    }

    void ignore(std::string_view name, std::string_view reason) const {
        session_.warn(fmt::format("`{}=` is ignored: {}", name, reason));
    }

    void warn(const std::string& message, const std::string& help = {}) const { session_.warn(message, help); }

    const Options* operator->() const { return &options_; }

private:
    Session& session_;
    const Options& options_;
};

} // namespace ritz
