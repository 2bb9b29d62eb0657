// Gives a variable another value for a scope.
#pragma once

#include <type_traits>
#include <utility>

namespace ritz {

template <class T>
class Override {
public:
    Override(T& variable, std::type_identity_t<T> value)
        : variable_(variable), earlier_(std::exchange(variable, value)) {}
    Override(const Override&) = delete;
    Override& operator=(const Override&) = delete;
    ~Override() { variable_ = earlier_; }

private:
    T& variable_;
    T earlier_;
};

} // namespace ritz
