#include "editor/panes/history.hpp"

#include <cstdlib>

namespace ritz::editor {

std::string take_text(char* allocated) {
    std::string text = allocated;
    std::free(allocated);
    return text;
}

History::History(Fl_Text_Buffer& buffer) : buffer_(buffer) {
    buffer_.canUndo(0);
    buffer_.add_modify_callback(record, this);
}

History::~History() {
    buffer_.remove_modify_callback(record, this);
}

void History::clear() {
    done_.clear();
    undone_.clear();
    end_step();
}

void History::record(int position, int inserted, int removed, int /*restyled*/, const char* removed_text,
                     void* history) {
    auto& self = *static_cast<History*>(history);
    if (self.reversing_ || inserted + removed == 0) return;
    if (!self.step_open_) self.done_.emplace_back();
    self.step_open_ = true;
    self.done_.back().push_back(
        {position, removed > 0 ? removed_text : "", take_text(self.buffer_.text_range(position, position + inserted))});
    self.undone_.clear();
}

std::optional<int> History::reverse(Steps& from, Steps& to) {
    if (from.empty()) return {};
    end_step();
    reversing_ = true;
    int cursor = 0;
    to.emplace_back();
    for (auto change = from.back().rbegin(); change != from.back().rend(); ++change) {
        const auto& [position, removed, inserted] = *change;
        buffer_.replace(position, position + static_cast<int>(inserted.size()), removed.c_str());
        to.back().push_back({position, inserted, removed});
        cursor = position + static_cast<int>(removed.size());
    }
    from.pop_back();
    reversing_ = false;
    return cursor;
}

} // namespace ritz::editor
