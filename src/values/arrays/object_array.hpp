// An array of anything but numbers: `string[int]`, `mesh[int]`, `real[int][int]`.
#pragma once

#include "compile/arguments.hpp"
#include "values/arrays/array.hpp"

namespace ritz {

/// The base of the types that scripts put together, each of which has its items' type as its one part.
class ObjectArray {
public:
    static std::string script_name() { return "array"; }

    ObjectArray() = default;
    /// Copies the items too.
    ObjectArray(const ObjectArray& other);
    ObjectArray(ObjectArray&&) noexcept = default;
    ObjectArray& operator=(const ObjectArray&) = delete;
    ObjectArray& operator=(ObjectArray&&) noexcept = default;
    ~ObjectArray() = default;

    Integer size() const { return static_cast<Integer>(items.size()); }
    const Handle& at(Integer index) const {
        check_index(index, size());
        return items[index];
    }
    /// New items have their type's default value.
    void resize(Integer size, const Type& type);

    std::vector<Handle> items;

private:
    const Type* item_type_ = nullptr;
};

/// The type `item[int]`. Types with the same base and parts stand for each other, wherever they were made.
Type object_array_type(const Type& item);

/// A parameter or an option of the type `T[int]`.
template <class T>
struct ArrayOf {
    static const Type& type() {
        static const Type type = object_array_type(type_of<T>());
        return type;
    }

    Integer size() const { return array->size(); }
    T& operator[](Integer index) const { return *static_cast<T*>(array->at(index).get()); }
    void resize(Integer size) const { array->resize(size, type_of<T>()); }

    std::shared_ptr<ObjectArray> array = std::make_shared<ObjectArray>();
};

template <class T>
struct binding::Argument<ArrayOf<T>> : ReadArgument<ArrayOf<T>> {
    using ReadArgument<ArrayOf<T>>::ReadArgument;
    static Parameter parameter() { return {&ArrayOf<T>::type()}; }
    static ArrayOf<T> read(const NodePtr& node) { return {value_of<ObjectArray>(*node)}; }
};

template <class T>
struct binding::OptionParameter<ArrayOf<T>> {
    using Is = ArrayOf<T>;
};

} // namespace ritz
