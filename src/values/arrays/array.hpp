// `int[int]`, `real[int]` and `complex[int]`: an array of numbers, or a view of part of one.
#pragma once

#include "runtime/type.hpp"

#include <span>

namespace ritz {

[[noreturn]] void fail_index(Integer index, Integer size);

inline void check_index(Integer index, Integer size) {
    if (static_cast<std::uint64_t>(index) >= static_cast<std::uint64_t>(size)) fail_index(index, size);
}

/// A view shares the ownership of its entries, so it never dangles. A copy is always a new, whole array.
template <class T>
class Array {
public:
    static std::string script_name() { return type_of<T>().name + "[int]"; }

    Array() = default;
    /// Of zeros. Throws an Error for a size that is negative or cannot fit in memory.
    explicit Array(Integer size);
    explicit Array(std::span<const T> entries);
    explicit Array(std::vector<T>&& entries);
    /// A view.
    Array(std::shared_ptr<T> first, Integer size, Integer stride)
        : first_(std::move(first)), size_(size), stride_(stride), is_view_(true) {}
    Array(const Array& other);
    Array(Array&& other) noexcept = default;
    /// Use `assign` for the entries, or move an array in to replace the storage.
    Array& operator=(const Array&) = delete;
    Array& operator=(Array&& other) noexcept = default;
    ~Array() = default;

    Integer size() const { return size_; }
    Integer stride() const { return stride_; }
    bool is_view() const { return is_view_; }
    const std::shared_ptr<T>& shared_data() const { return first_; }

    T& operator[](Integer index) const { return first_.get()[index * stride_]; }
    T& at(Integer index) const {
        check_index(index, size_);
        return (*this)[index];
    }

    /// `count` entries, `step` apart. The caller has checked the bounds.
    Array view(Integer first, Integer count, Integer step = 1) const {
        return {std::shared_ptr<T>(first_, first_.get() + first * stride_), count, step * stride_};
    }
    /// A view of itself if its entries are adjacent, and otherwise a copy.
    Array contiguous() const { return stride_ == 1 ? view(0, size_) : Array(*this); }
    /// Of an array whose entries are adjacent.
    std::span<T> span() const { return {first_.get(), static_cast<std::size_t>(size_)}; }
    std::vector<T> to_vector() const;

    /// Keeps the first entries and adds zeros, in a time that is on average that of the change. Throws an Error for a
    /// view.
    void resize(Integer size);
    /// An empty array takes the size of `source`; any other must have it. The two may overlap.
    void assign(const Array& source);
    /// Takes the size of `source` too, which a view must have already.
    void replace(const Array& source);
    void fill(T value) const;

private:
    std::shared_ptr<T> first_;
    Integer size_ = 0;
    Integer stride_ = 1;
    /// How many entries there is room for, if `resize` made the storage.
    Integer capacity_ = 0;
    bool is_view_ = false;
};

extern template class Array<Integer>;
extern template class Array<double>;
extern template class Array<Complex>;

} // namespace ritz
