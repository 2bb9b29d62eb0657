// A mesh, and values that go with it, bit for bit. The file is a `.npz` archive, which docs/files.md describes.
#pragma once

#include "io/arrays/npy_format.hpp"
#include "io/arrays/zip_archive.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// What is known of a value besides its numbers.
struct StateItem {
    /// As a script would say: "real", "complex[int]", "real function of [P2, P2]".
    std::string type;
    /// For a function: the release whose numbering it has, and a checksum of that numbering.
    std::string release;
    Integer numbering = 0;
};

class StateWriter {
public:
    explicit StateWriter(const Mesh& mesh);

    /// `array` is the content of a `.npy` file.
    void add(const StateItem& item, std::string_view array);
    /// Replaces the file in one step.
    void write(const std::string& path) &&;

private:
    ZipWriter archive_;
    std::size_t item_count_ = 0;
};

/// Its members throw an Error that names the file.
class StateReader {
public:
    explicit StateReader(std::string path);
    StateReader(const StateReader&) = delete;
    StateReader& operator=(const StateReader&) = delete;

    const std::string& path() const { return path_; }
    MeshPtr mesh() const;
    std::size_t item_count() const;
    /// Items are numbered from 1.
    StateItem item(std::size_t number) const;
    template <class T>
    ShapedArray<T> values(std::size_t number) const {
        return array<T>("item" + std::to_string(number));
    }

private:
    template <class T>
    ShapedArray<T> array(const std::string& name) const {
        return decode_npy<T>(path_, member(name));
    }
    bool has(const std::string& name) const { return members_.contains(name + ".npy"); }
    std::string_view member(const std::string& name) const;
    std::string text(const std::string& name) const { return decode_npy_text(path_, member(name)); }
    Index number(const std::string& name) const;
    std::vector<Point> points(const std::string& name) const;

    std::string path_, bytes_;
    std::map<std::string, std::string_view> members_;
};

} // namespace ritz
