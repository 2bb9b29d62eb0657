// What a script has done with a name so far. Only warnings depend on it.
#pragma once

#include "runtime/variable.hpp"

#include <map>

namespace ritz {

struct NameHistory;
using HistoryPtr = std::shared_ptr<NameHistory>;

/// By their names. They are not kept alive.
using ReadVariables = std::map<std::string, std::weak_ptr<const Variable>>;

struct NameHistory {
    /// Keeps the declaration's text for a message.
    TextHold texts;
    int use_count = 0;

    /// What a `func`, a `fespace` or a form reads anew at each use.
    ReadVariables reads;

    /// The functions that a `problem` lists.
    std::vector<HistoryPtr> listed;
    /// Of a function that some problem lists, once that problem is solved anywhere.
    bool is_solved_for = false;

    /// Shared by the names of `Vh [a, b]`.
    struct SharedArray {
        /// The first name whose `[]` was taken, or an empty string.
        std::string first_name;
        /// After `a[] = u[] - w[]`, whose extremes are meant to be those of the whole.
        bool is_difference = false;
    };
    std::shared_ptr<SharedArray> array;
};

struct WatchedProblem {
    std::string name;
    Location location;
    HistoryPtr history;
    /// The use counts of the listed functions, just after the declaration.
    std::vector<int> earlier_uses;
};

} // namespace ritz
