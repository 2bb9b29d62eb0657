#include "values/arrays/array.hpp"

#include "base/error.hpp"
#include "base/memory.hpp"

#include <algorithm>
#include <utility>

namespace ritz {

void fail_index(Integer index, Integer size) {
    throw Error(fmt::format("the index {} is out of range: the size is {}", index, size),
                size == 0 ? "an array gets its size where it is declared, as in `real[int] a(10);`, or from `.resize`"
                          : fmt::format("indices run from 0 to {}", size - 1));
}

template <class T>
Array<T>::Array(Integer size) : size_(size) {
    constexpr Integer surely_fits = 1 << 20;
    if (size < 0) fail("an array cannot have the negative size {}", size);
    if (size > surely_fits)
        require_memory(static_cast<double>(size) * sizeof(T), fmt::format("an array of {} entries", size));
    if (size == 0) return;
    const std::shared_ptr<T[]> entries(new T[size]());
    first_ = std::shared_ptr<T>(entries, entries.get());
}

template <class T>
Array<T>::Array(std::span<const T> entries) : Array(static_cast<Integer>(entries.size())) {
    std::copy(entries.begin(), entries.end(), first_.get());
}

template <class T>
Array<T>::Array(std::vector<T>&& entries) : size_(static_cast<Integer>(entries.size())) {
    const auto owner = std::make_shared<std::vector<T>>(std::move(entries));
    first_ = std::shared_ptr<T>(owner, owner->data());
}

template <class T>
Array<T>::Array(const Array& other) : Array(other.size_) {
    assign(other);
}

template <class T>
std::vector<T> Array<T>::to_vector() const {
    std::vector<T> entries(size_);
    for (Integer i = 0; i < size_; ++i) entries[i] = (*this)[i];
    return entries;
}

template <class T>
void Array<T>::resize(Integer size) {
    if (size == size_) return;
    if (is_view_) fail("this array is part of something else, so its size cannot change from {} to {}", size_, size);
    // A view keeps the entries that it has, so only storage that nothing shares changes in place.
    if (size <= capacity_ && size > capacity_ / 2 && first_.use_count() == 1) {
        for (Integer i = size_; i < size; ++i) (*this)[i] = T{};
        size_ = size;
        return;
    }
    const bool creeps = size > size_ && size < size_ + size_ / 4;
    Array resized(creeps ? size_ + size_ / 4 : size);
    resized.capacity_ = std::exchange(resized.size_, size);
    std::copy_n(first_.get(), std::min(size, size_), resized.first_.get());
    *this = std::move(resized);
}

template <class T>
void Array<T>::assign(const Array& source) {
    if (size_ == 0) resize(source.size_);
    if (size_ != source.size_) fail("an array of size {} cannot be assigned to one of size {}", source.size_, size_);
    const bool same_owner = !first_.owner_before(source.first_) && !source.first_.owner_before(first_);
    if (size_ == 0 || (first_ == source.first_ && stride_ == source.stride_)) return;
    if (same_owner) return assign(Array(source));
    if (stride_ == 1 && source.stride_ == 1)
        std::copy_n(source.first_.get(), size_, first_.get());
    else
        for (Integer i = 0; i < size_; ++i) (*this)[i] = source[i];
}

template <class T>
void Array<T>::replace(const Array& source) {
    resize(source.size_);
    assign(source);
}

template <class T>
void Array<T>::fill(T value) const {
    for (Integer i = 0; i < size_; ++i) (*this)[i] = value;
}

template class Array<Integer>;
template class Array<double>;
template class Array<Complex>;

} // namespace ritz
