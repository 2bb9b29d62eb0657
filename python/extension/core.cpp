// ritz._core: ritz::Interpreter, for the Python package around it, which checks the arguments and holds the lock.
#include "core.hpp"

namespace ritz::python {
namespace {

using Text = const std::string&;

/// A method that calls a member of the interpreter without the GIL, and copies its result.
template <class Result, class... Parameters>
auto released(Result (Interpreter::*member)(Parameters...)) {
    return [member](Core& core, Parameters... arguments) {
        Result result{};
        core.perform([&] { result = (core.interpreter().*member)(arguments...); });
        return to_python(result);
    };
}

void set_value(Core& core, Text target, const py::object& value) {
    const HostValue copy = from_python(value);
    core.perform([&] { core.interpreter().set_value(target, copy); });
}

py::object sample(Core& core, Text expression, const py::object& points, bool takes_nearest) {
    const auto positions = items_of<std::array<double, 3>>(points);
    const OutsideMesh outside = takes_nearest ? OutsideMesh::nearest : OutsideMesh::not_a_number;
    PointSamples samples;
    core.perform([&] { samples = core.interpreter().sample(expression, positions, outside); });
    return to_python(samples);
}

py::object field(Core& core, Text expression, bool at_vertices, Text mesh) {
    const FieldSites sites = at_vertices ? FieldSites::vertices : FieldSites::cell_centres;
    FieldArrays values;
    core.perform([&] { values = core.interpreter().field(expression, sites, mesh); });
    return to_python(values);
}

py::list check(Core& core, Text text, Text name) {
    std::vector<Message> messages;
    core.perform([&] { messages = core.interpreter().check(text, name); });
    return list_of(messages);
}

py::object running(Core& core) {
    const std::optional<Place> place = core.interpreter().running();
    return place ? to_python(*place) : py::none();
}

py::list reference() {
    py::list entries;
    for (const NameHelp& entry : language_reference())
        entries.append(py::make_tuple(entry.topic, entry.name, entry.signature, list_of(entry.options), entry.help,
                                      entry.starts_declaration));
    return entries;
}

py::bytes drawn(const std::function<std::string()>& draw) {
    std::string bytes;
    {
        const py::gil_scoped_release others_run;
        bytes = draw();
    }
    return bytes;
}

void declare_plots(py::module_& module) {
    py::class_<ShownPlot>(module, "Scene").def("describe", [](const ShownPlot& plot) {
        return py::make_tuple(to_python(plot.place), plot.waits, to_python(plot.film));
    });
    module.def("png", [](const ShownPlot& plot) { return drawn([&] { return png_of(plot); }); });
    module.def("gif", [](const py::list& plots, double frames_per_second) {
        const std::vector<ShownPlot> frames = vector_of<ShownPlot>(plots);
        return drawn([&] { return gif_of(frames, frames_per_second); });
    });
}

void declare_interpreter(py::module_& module) {
    using RunText = int (Interpreter::*)(Text, Text);
    py::class_<Core>(module, "Core")
        .def(py::init<py::object, const py::dict&>())
        .def("run", released(&Interpreter::run))
        .def("run_typed", released(static_cast<RunText>(&Interpreter::run_typed)))
        .def("run_file", released(&Interpreter::run_file))
        .def("value", released(&Interpreter::value))
        .def("type_name", released(&Interpreter::type_name))
        .def("set_value", set_value)
        .def("sample", sample)
        .def("field", field)
        .def("check", check)
        .def("define", &Core::define)
        .def("show_plots", &Core::show_plots)
        .def("end_plots", [](Core& core) { core.perform([&] { core.interpreter().end_plots(); }); })
        .def("declared_names", [](Core& core) { return list_of(core.interpreter().declared_names()); })
        .def("running", running)
        .def("interrupt", [](Core& core) { core.interpreter().interrupt(); });
}

} // namespace
} // namespace ritz::python

PYBIND11_MODULE(_core, module) {
    using namespace ritz::python;
    declare_plots(module);
    declare_interpreter(module);
    module.def("version", ritz::version);
    module.def("reference", reference);
    module.def("needs_more_input", ritz::needs_more_input);
    module.def("confine", [](const py::list& readable) { ritz::confine_scripts(vector_of<std::string>(readable)); });
}
