#include "values/streams/parcels.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "algebra/sparse/ties.hpp"
#include "parallel/subdomain.hpp"
#include "values/arrays/array_kinds.hpp"
#include "values/arrays/object_array.hpp"
#include "values/mesh/mesh.hpp"
#include "values/sparse/matrix.hpp"

namespace ritz {
namespace {

Bytes pack_sizes(const std::vector<Integer>& sizes) {
    return to_bytes<Integer>(sizes);
}

/// Removes a size from the front.
Integer take_size(std::string_view& bytes) {
    return from_bytes<Integer>(std::exchange(bytes, bytes.substr(sizeof(Integer))).substr(0, sizeof(Integer))).front();
}

ArrayLayout layout_of(const Type& type, void* place) {
    if (const ArrayKind* kind = kind_of(type)) return kind->layout(place);
    const Integer size = with_storage(type, [](auto zero) -> Integer { return sizeof zero; });
    return {static_cast<std::byte*>(place), 1, 1, size, size, size, true};
}

Bytes read_entries(const ArrayLayout& layout) {
    Bytes bytes(layout.size() * layout.entry_size, '\0');
    auto* next = reinterpret_cast<std::byte*>(bytes.data());
    for (Integer column = 0; column < layout.column_count; ++column, next += layout.row_count * layout.entry_size)
        copy_entries(next, layout.entry_size, layout.at(0, column), layout.row_step, layout.row_count,
                     layout.entry_size);
    return bytes;
}

void write_entries(const Type& type, void* place, Integer row_count, Integer column_count, std::string_view bytes) {
    ArrayLayout layout = layout_of(type, place);
    if ((layout.row_count != row_count || layout.column_count != column_count) && !layout.is_view) {
        kind_of(type)->reset(place, row_count, column_count);
        layout = layout_of(type, place);
    }
    if (layout.size() * layout.entry_size != std::ssize(bytes))
        fail("{} numbers were sent, but there is room for {}", std::ssize(bytes) / layout.entry_size, layout.size());
    const auto* next = reinterpret_cast<const std::byte*>(bytes.data());
    for (Integer column = 0; column < layout.column_count; ++column, next += layout.row_count * layout.entry_size)
        copy_entries(layout.at(0, column), layout.row_step, next, layout.entry_size, layout.row_count,
                     layout.entry_size);
}

struct Codec {
    Bytes (*pack)(const Type& type, void* place);
    void (*unpack)(const Type& type, void* place, std::string_view bytes);
};

std::optional<Codec> codec_of(const Type& type);

constexpr Codec numbers_codec{[](const Type& type, void* place) {
                                  const ArrayLayout layout = layout_of(type, place);
                                  return pack_sizes({layout.row_count, layout.column_count}) + read_entries(layout);
                              },
                              [](const Type& type, void* place, std::string_view bytes) {
                                  const Integer row_count = take_size(bytes);
                                  const Integer column_count = take_size(bytes);
                                  write_entries(type, place, row_count, column_count, bytes);
                              }};

constexpr Codec text_codec{
    [](const Type& /*type*/, void* place) { return *static_cast<std::string*>(place); },
    [](const Type& /*type*/, void* place, std::string_view bytes) { *static_cast<std::string*>(place) = bytes; }};

constexpr Codec mesh_codec{[](const Type& /*type*/, void* place) {
                               const MeshPtr& mesh = static_cast<MeshValue*>(place)->mesh;
                               return mesh ? pack_mesh(mesh->data()) : Bytes();
                           },
                           [](const Type& /*type*/, void* place, std::string_view bytes) {
                               static_cast<MeshValue*>(place)->mesh =
                                   bytes.empty() ? nullptr : std::make_shared<const Mesh>(unpack_mesh(bytes));
                           }};

template <class Scalar>
constexpr Codec matrix_codec{
    [](const Type& /*type*/, void* place) {
        const SparseMatrix<Scalar>& matrix = *static_cast<Matrix<Scalar>*>(place)->gather();
        require_no_ties(matrix.origin, "be sent to another rank");
        std::vector<Triplet<Scalar>> entries;
        for_each_entry(matrix, [&](Index row, Index column, Scalar value) { entries.push_back({row, column, value}); });
        return pack_sizes({matrix.row_count(), matrix.column_count()}) + to_bytes<Triplet<Scalar>>(entries);
    },
    [](const Type& /*type*/, void* place, std::string_view bytes) {
        const Integer row_count = take_size(bytes);
        const Integer column_count = take_size(bytes);
        *static_cast<Matrix<Scalar>*>(place) =
            Matrix<Scalar>(from_triplets(row_count, column_count, from_bytes<Triplet<Scalar>>(bytes)));
    }};

constexpr Codec objects_codec{[](const Type& type, void* place) {
                                  const auto& array = *static_cast<ObjectArray*>(place);
                                  const Type& item_type = *type.parts.front();
                                  Bytes bytes = pack_sizes({array.size()});
                                  for (const Handle& item : array.items) {
                                      const Bytes packed = codec_of(item_type)->pack(item_type, item.get());
                                      bytes += pack_sizes({std::ssize(packed)}) + packed;
                                  }
                                  return bytes;
                              },
                              [](const Type& type, void* place, std::string_view bytes) {
                                  auto& array = *static_cast<ObjectArray*>(place);
                                  const Type& item_type = *type.parts.front();
                                  array.resize(take_size(bytes), item_type);
                                  for (const Handle& item : array.items) {
                                      const Integer size = take_size(bytes);
                                      codec_of(item_type)->unpack(item_type, item.get(), bytes.substr(0, size));
                                      bytes.remove_prefix(size);
                                  }
                              }};

std::optional<Codec> codec_of(const Type& type) {
    if (number_type(type) != nullptr) return numbers_codec;
    if (&type == &type_of<std::string>()) return text_codec;
    if (type.is_a(type_of<MeshValue>())) return mesh_codec;
    if (&type == &type_of<Matrix<double>>()) return matrix_codec<double>;
    if (&type == &type_of<Matrix<Complex>>()) return matrix_codec<Complex>;
    if (type.is_a(type_of<ObjectArray>()) && codec_of(*type.parts.front())) return objects_codec;
    return {};
}

} // namespace

void require_sendable(const Call& call, const Node& argument, bool received) {
    const std::string words = call.compiler.quote(argument.location);
    if (!codec_of(*argument.type))
        compile_error(
            argument.location,
            fmt::format("{} has the type `{}`, which cannot pass between ranks", words, argument.type->name),
            "numbers, strings, arrays, meshes and matrices can; of a finite element function `u`, pass `u[]`");
    if (received && argument.type->is_number() && !argument.assignable)
        compile_error(argument.location, fmt::format("{} is not a variable, so it cannot receive a value", words));
}

const Type* number_type(const Type& type) {
    if (const ArrayKind* kind = kind_of(type)) return kind->number;
    return type.is_number() ? &type : nullptr;
}

Parcel::Parcel(const Node& argument) : type_(argument.type) {
    place_ = with_storage(*type_, [&](auto zero) -> void* {
        using Stored = decltype(zero);
        const Expression<Stored>& node = as<Stored>(argument);
        if constexpr (is_number<Stored>) {
            if (node.assignable) return node.address(owner_);
            owner_ = std::make_shared<Stored>(node.evaluate());
        } else {
            owner_ = node.evaluate();
        }
        return owner_.get();
    });
}

Bytes Parcel::pack() const {
    return type_->name + '\0' + codec_of(*type_)->pack(*type_, place_);
}

void Parcel::unpack(std::string_view bytes) const {
    const std::string_view sent = bytes.substr(0, bytes.find('\0'));
    if (sent != type_->name) fail("the other rank sent a `{}`, where this one receives a `{}`", sent, type_->name);
    codec_of(*type_)->unpack(*type_, place_, bytes.substr(sent.size() + 1));
}

Bytes Parcel::entries() const {
    return read_entries(layout_of(*type_, place_));
}

void Parcel::set_entries(std::string_view bytes) const {
    const ArrayLayout layout = layout_of(*type_, place_);
    const bool keeps_shape = kind_of(*type_) == nullptr || kind_of(*type_)->is_table;
    write_entries(*type_, place_, keeps_shape ? layout.row_count : std::ssize(bytes) / layout.entry_size,
                  layout.column_count, bytes);
}

} // namespace ritz
