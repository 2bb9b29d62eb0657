// Puts off the end of shared objects to a moment when nothing can be looking at them.
#pragma once

#include <memory>
#include <vector>

namespace ritz {

template <class T>
class Disposal {
public:
    /// Once its last holder has let go, the object waits for take(). If the Disposal is gone, it ends at once.
    std::shared_ptr<T> adopt(std::unique_ptr<T> object) {
        return {object.release(), [list = std::weak_ptr(released_)](T* released) {
                    std::unique_ptr<T> owner(released);
                    if (const auto waiting = list.lock()) waiting->push_back(std::move(owner));
                }};
    }

    /// An object that nothing holds any more, or null.
    std::unique_ptr<T> take() {
        if (released_->empty()) return nullptr;
        std::unique_ptr<T> last = std::move(released_->back());
        released_->pop_back();
        return last;
    }

private:
    std::shared_ptr<std::vector<std::unique_ptr<T>>> released_ = std::make_shared<std::vector<std::unique_ptr<T>>>();
};

} // namespace ritz
