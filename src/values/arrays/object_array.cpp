#include "values/arrays/object_array.hpp"

#include "base/memory.hpp"

namespace ritz {

ObjectArray::ObjectArray(const ObjectArray& other) : items(other.items), item_type_(other.item_type_) {
    if (item_type_ == nullptr || item_type_->copy == nullptr) return;
    for (Handle& item : items) item = item_type_->copy(item.get());
}

void ObjectArray::resize(Integer size, const Type& type) {
    constexpr double bytes_per_item = 96;
    if (size < 0) fail("an array cannot have the negative size {}", size);
    require_memory(static_cast<double>(size) * bytes_per_item, fmt::format("an array of {} items", size));
    item_type_ = &type;
    if (size < this->size()) items.resize(size);
    while (this->size() < size) items.push_back(type.make());
}

Type object_array_type(const Type& item) {
    const Type& base = type_of<ObjectArray>();
    return {.name = item.name + "[int]", .base = &base, .parts = {&item}, .make = base.make, .copy = base.copy};
}

} // namespace ritz
