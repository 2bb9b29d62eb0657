// The functions that receive the solution of a problem, seen as one vector.
#pragma once

#include "fem/assembly/assembly.hpp"
#include "forms/function_values.hpp"

#include <algorithm>

namespace ritz {

/// The functions whose components a problem lists. Their coefficients follow one another in its vectors.
template <class Scalar>
class Unknowns {
public:
    explicit Unknowns(std::span<const NodePtr> components) {
        for (std::size_t count = 0; !components.empty(); components = components.subspan(count)) {
            count = components.front()->type->component_count;
            functions_.push_back(whole_function<Scalar>(components.first(count)));
            spaces_.push_back(functions_.back()->fespace().current());
        }
    }

    const std::vector<SpacePtr>& spaces() const { return spaces_; }
    const auto& functions() const { return functions_; }

    /// Zero for a function on an earlier mesh.
    std::vector<Scalar> gather() const {
        std::vector<Scalar> values(dof_count(spaces_));
        auto next = values.begin();
        for (std::size_t i = 0; i < spaces_.size(); next += spaces_[i++]->dof_count())
            if (functions_[i]->is_set() && *functions_[i]->space() == *spaces_[i])
                std::copy_n(functions_[i]->values()->span().begin(), spaces_[i]->dof_count(), next);
        return values;
    }

    void scatter(std::span<const Scalar> values) const {
        auto next = values.begin();
        for (std::size_t i = 0; i < spaces_.size(); next += spaces_[i++]->dof_count()) {
            functions_[i]->move_to(spaces_[i]);
            std::copy_n(next, spaces_[i]->dof_count(), functions_[i]->values()->span().begin());
        }
    }

private:
    std::vector<std::shared_ptr<Coefficients<Scalar>>> functions_;
    std::vector<SpacePtr> spaces_;
};

} // namespace ritz
