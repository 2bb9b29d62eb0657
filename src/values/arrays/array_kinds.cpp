#include "values/arrays/array_kinds.hpp"

#include "runtime/session.hpp"

#include <array>
#include <cstring>

namespace ritz {
namespace {

template <class T>
ArrayKind vector_kind() {
    return {
        &type_of<Array<T>>(), &type_of<T>(), false,
        [](const void* object) -> ArrayLayout {
            constexpr Integer bytes = sizeof(T);
            const auto& array = *static_cast<const Array<T>*>(object);
            auto* first = reinterpret_cast<std::byte*>(array.shared_data().get());
            return {first, array.size(), 1, array.stride() * bytes, 0, bytes, array.is_view()};
        },
        [](void* object, Integer size, Integer /*column_count*/) { *static_cast<Array<T>*>(object) = Array<T>(size); }};
}

template <class T>
ArrayKind table_kind() {
    return {&type_of<DenseMatrix<T>>(), &type_of<T>(), true,
            [](const void* object) -> ArrayLayout {
                constexpr Integer bytes = sizeof(T);
                const auto& table = *static_cast<const DenseMatrix<T>*>(object);
                auto* first = reinterpret_cast<std::byte*>(table.data());
                return {first,
                        table.row_count(),
                        table.column_count(),
                        table.row_stride() * bytes,
                        table.column_stride() * bytes,
                        bytes,
                        table.is_view()};
            },
            [](void* object, Integer row_count, Integer column_count) {
                *static_cast<DenseMatrix<T>*>(object) = DenseMatrix<T>(row_count, column_count);
            }};
}

template <std::size_t bytes>
void copy_spaced(std::byte* to, Integer to_step, const std::byte* from, Integer from_step, Integer count) {
    for (Integer i = 0; i < count; ++i) std::memcpy(to + i * to_step, from + i * from_step, bytes);
}

} // namespace

std::span<const ArrayKind> array_kinds() {
    static const std::array kinds{vector_kind<Integer>(), vector_kind<double>(), vector_kind<Complex>(),
                                  table_kind<Integer>(),  table_kind<double>(),  table_kind<Complex>()};
    return kinds;
}

const ArrayKind* kind_of(const Type& type) {
    for (const ArrayKind& kind : array_kinds())
        if (type.is_a(*kind.type)) return &kind;
    return nullptr;
}

const ArrayKind& kind_of(const Type& number, bool is_table) {
    const ArrayKind* kind = array_kinds().data();
    while (kind->number != &number || kind->is_table != is_table) ++kind;
    return *kind;
}

void copy_entries(std::byte* to, Integer to_step, const std::byte* from, Integer from_step, Integer count,
                  Integer entry_size) {
    static_assert(sizeof(Integer) == sizeof(double));
    if (entry_size == sizeof(double))
        copy_spaced<sizeof(double)>(to, to_step, from, from_step, count);
    else
        copy_spaced<sizeof(Complex)>(to, to_step, from, from_step, count);
}

void check_size(Session& session, Integer needed, Integer given) {
    if (given == needed) return;
    const std::string sizes = fmt::format("these arrays have the sizes {} and {}", needed, given);
    if (given < needed)
        throw Error(sizes + ", which do not agree",
                    fmt::format("`a(0:{})` is the first {} entries of an array; `a.resize(n)` changes its size",
                                given - 1, given));
    session.warn(fmt::format("{}: only the first {} entries are used", sizes, needed),
                 fmt::format("if that is meant, write the longer one as `a(0:{})`", needed - 1));
}

} // namespace ritz
