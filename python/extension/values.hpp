// Copies values between Ritz and Python. An array is a buffer, so that no version of NumPy is built in; what has
// several parts is a tuple that starts with its kind. ritz/_values.py is the other half.
#pragma once

#include <pybind11/complex.h>
#include <ritz/ritz.hpp>

namespace ritz::python {

namespace py = pybind11;

/// A script's strings are bytes, and those that are not UTF-8 still come back as they were.
inline py::object to_python(const std::string& text) {
    PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape");
    if (decoded == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(decoded);
}

template <class T>
py::object bytes_of(const std::vector<T>& items) {
    return py::bytearray(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
}

inline py::object to_python(std::monostate /*nothing*/) {
    return py::none();
}

template <class Number>
    requires std::is_convertible_v<Number, std::complex<double>>
py::object to_python(Number number) {
    return py::cast(number);
}

template <class T>
py::object to_python(const DenseArrays<T>& dense) {
    return py::make_tuple("dense", T(), bytes_of(dense.shape), bytes_of(dense.entries));
}

template <class T>
py::object to_python(const SparseArrays<T>& sparse) {
    return py::make_tuple("sparse", T(), sparse.row_count, sparse.column_count, bytes_of(sparse.row_starts),
                          bytes_of(sparse.columns), bytes_of(sparse.entries));
}

inline py::object to_python(const MeshArrays& mesh) {
    return py::make_tuple("mesh", mesh.dimension, mesh.space_dimension, bytes_of(mesh.vertices), bytes_of(mesh.cells),
                          bytes_of(mesh.regions), bytes_of(mesh.borders), bytes_of(mesh.labels),
                          bytes_of(mesh.vertex_labels), bytes_of(mesh.edge_nodes));
}

inline py::object to_python(const PointSamples& samples) {
    return std::visit([](const auto& held) { return to_python(held); }, samples);
}

inline py::object to_python(const FieldArrays& field) {
    return py::make_tuple("field", to_python(field.mesh), field.sites == FieldSites::vertices, to_python(field.values));
}

inline py::object to_python(const HostValue& value) {
    return std::visit([](const auto& held) { return to_python(held); }, value);
}

inline py::object to_python(const Place& place) {
    return py::make_tuple(to_python(place.file), place.line, place.column, place.length);
}

inline py::object to_python(const Message& message) {
    return py::make_tuple(to_python(message.place), to_python(message.cause), to_python(message.help),
                          to_python(message.rendered));
}

template <class T>
py::list list_of(const std::vector<T>& items) {
    py::list list;
    for (const T& item : items) list.append(to_python(item));
    return list;
}

template <class T>
std::vector<T> vector_of(const py::handle& items) {
    std::vector<T> vector;
    for (const py::handle item : items) vector.push_back(item.cast<T>());
    return vector;
}

/// From a buffer without gaps.
template <class T>
std::vector<T> items_of(const py::object& buffer) {
    Py_buffer view;
    if (PyObject_GetBuffer(buffer.ptr(), &view, PyBUF_SIMPLE) != 0) throw py::error_already_set();
    const std::unique_ptr<Py_buffer, void (*)(Py_buffer*)> release(&view, PyBuffer_Release);
    std::vector<T> items(view.len / sizeof(T));
    std::copy_n(static_cast<const char*>(view.buf), items.size() * sizeof(T), reinterpret_cast<char*>(items.data()));
    return items;
}

template <class T>
HostValue dense_of(const py::tuple& parts) {
    return DenseArrays<T>{items_of<std::int64_t>(parts[2]), items_of<T>(parts[3])};
}

template <class T>
HostValue sparse_of(const py::tuple& parts) {
    return SparseArrays<T>{parts[2].cast<std::int64_t>(), parts[3].cast<std::int64_t>(),
                           items_of<std::int32_t>(parts[4]), items_of<std::int32_t>(parts[5]), items_of<T>(parts[6])};
}

inline HostValue mesh_of(const py::tuple& parts) {
    using Position = std::array<double, 3>;
    return MeshArrays{parts[1].cast<int>(),         parts[2].cast<int>(),
                      items_of<Position>(parts[3]), items_of<std::int32_t>(parts[4]),
                      items_of<int>(parts[5]),      items_of<std::int32_t>(parts[6]),
                      items_of<int>(parts[7]),      items_of<int>(parts[8]),
                      items_of<Position>(parts[9])};
}

inline HostValue from_python(const py::object& value) {
    using Complex = std::complex<double>;
    if (value.is_none()) return {};
    if (PyFloat_Check(value.ptr())) return value.cast<double>();
    if (PyBool_Check(value.ptr())) return value.cast<bool>();
    if (PyLong_Check(value.ptr())) return value.cast<std::int64_t>();
    if (PyComplex_Check(value.ptr())) return value.cast<Complex>();
    if (PyBytes_Check(value.ptr())) return value.cast<std::string>();
    const py::tuple parts = value;
    const auto kind = parts[0].cast<std::string>();
    if (kind == "mesh") return mesh_of(parts);
    const bool is_complex = PyComplex_Check(parts[1].ptr());
    if (kind == "sparse") return is_complex ? sparse_of<Complex>(parts) : sparse_of<double>(parts);
    if (PyLong_Check(parts[1].ptr())) return dense_of<std::int64_t>(parts);
    return is_complex ? dense_of<Complex>(parts) : dense_of<double>(parts);
}

} // namespace ritz::python
