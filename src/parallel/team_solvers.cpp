#include "parallel/team_solvers.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/shared_matrix.hpp"
#include "parallel/team_system.hpp"

#include <algorithm>
#include <list>
#include <map>
#include <tuple>

namespace ritz {
namespace {

/// The same system on real and imaginary parts, interleaved as in an array of Complex: Debian's PETSc is real.
SparseMatrix<double> real_equivalent(const SparseMatrix<Complex>& matrix) {
    RowBuilder<double> builder(2 * Integer{matrix.row_count()}, 2 * Integer{matrix.column_count()});
    for (Index row = 0; row < matrix.row_count(); ++row)
        for (const bool imaginary : {false, true}) {
            for_each_in_row(matrix, row, [&](Index column, Complex value) {
                builder.append(2 * column, imaginary ? value.imag() : value.real());
                builder.append(2 * column + 1, imaginary ? value.real() : -value.imag());
            });
            builder.end_row();
        }
    return builder.finish();
}

template <class Scalar>
MatrixPtr<double> real_matrix(const MatrixPtr<Scalar>& matrix, Orientation orientation) {
    SparseMatrix<double> real;
    if constexpr (is_complex<Scalar>) {
        real = real_equivalent(*matrix);
        if (orientation == Orientation::adjoint) real = transpose(real);
    } else {
        if (orientation == Orientation::plain) return matrix;
        real = transpose(*matrix);
    }
    real.ranks = matrix->ranks;
    return std::make_shared<SparseMatrix<double>>(std::move(real));
}

/// What a system was prepared for, besides its matrix.
auto recipe_of(const SolverOptions& options, Orientation orientation) {
    return std::tuple(options.method, options.multigrid, options.parameters, options.eps, options.iteration_limit,
                      options.krylov_dimension, orientation);
}

/// The systems of one team. Its ranks keep the same list, as they take every decision together.
template <class Scalar>
class Store {
public:
    TeamSystem& system_for(const MatrixPtr<Scalar>& matrix, const SolverOptions& options, Orientation orientation) {
        const auto recipe = recipe_of(options, orientation);
        const std::vector<Likeness> likeness = compare(matrix, recipe);
        const auto best = std::max_element(likeness.begin(), likeness.end(),
                                           [](const Likeness& a, const Likeness& b) { return a.use() < b.use(); });
        const Use use = best == likeness.end() ? Use::none : best->use();
        auto chosen = use == Use::none ? entries_.end() : std::next(entries_.begin(), best - likeness.begin());
        Entry entry{{}, recipe, use == Use::none ? nullptr : chosen->system};
        // Two matrices that are equal and both alive share one system.
        if (use != Use::none && (best->abandoned != 0 || best->identical != 0)) chosen->system = nullptr;
        make_room(likeness);

        if (use != Use::as_it_is) {
            const MatrixPtr<double> real = real_matrix(matrix, orientation);
            const bool has_fields = !is_complex<Scalar> && options.fields;
            std::vector<int> fields = has_fields ? options.fields() : std::vector<int>();
            if (std::ssize(fields) != real->row_count()) fields.clear();
            if (!entry.system) entry.system = std::make_shared<TeamSystem>(team(), *real, fields);
            entry.system->load(*real, options);
        }
        entry.matrix = matrix;
        return *entries_.emplace_front(std::move(entry)).system;
    }

private:
    using Recipe = decltype(recipe_of({}, {}));

    struct Entry {
        MatrixPtr<Scalar> matrix;
        Recipe recipe;
        std::shared_ptr<TeamSystem> system;
    };

    enum class Use { none, with_new_values, as_it_is };

    /// What is true of an entry on every rank.
    struct Likeness {
        Integer identical, same_values, same_pattern, abandoned, sole_user;

        Use use() const {
            if (same_values != 0) return Use::as_it_is;
            return same_pattern != 0 && abandoned != 0 && sole_user != 0 ? Use::with_new_values : Use::none;
        }
    };

    std::vector<Likeness> compare(const MatrixPtr<Scalar>& matrix, const Recipe& recipe) const {
        const bool known = std::any_of(entries_.begin(), entries_.end(), [&](const Entry& entry) {
            return entry.matrix == matrix && entry.recipe == recipe;
        });
        std::vector<Likeness> all;
        for (const Entry& entry : entries_) {
            const bool identical = entry.matrix == matrix && entry.recipe == recipe;
            const bool pattern =
                identical || (!known && entry.recipe == recipe && entry.matrix->ranks == matrix->ranks &&
                              same_pattern(entry.matrix->pattern, matrix->pattern));
            const auto holders = std::count_if(entries_.begin(), entries_.end(),
                                               [&](const Entry& other) { return other.matrix == entry.matrix; });
            all.push_back({identical, identical || (pattern && entry.matrix->values == matrix->values), pattern,
                           entry.matrix.use_count() == holders, entry.system.use_count() == 1});
        }
        team()->combine({reinterpret_cast<Integer*>(all.data()), all.size() * (sizeof(Likeness) / sizeof(Integer))},
                        Combination::minimum);
        return all;
    }

    /// Of the matrices that the script has let go, the latest few stay, for their patterns.
    void make_room(const std::vector<Likeness>& likeness) {
        int places_left = 2;
        auto next = likeness.begin();
        for (auto entry = entries_.begin(); entry != entries_.end(); ++next) {
            const bool stays = entry->system && (next->abandoned == 0 || places_left-- > 0);
            entry = stays ? std::next(entry) : entries_.erase(entry);
        }
    }

    /// The latest comes first.
    std::list<Entry> entries_;
};

class TeamSolvers final : public OtherSolvers {
public:
    bool serves(const SolverOptions& options) const override {
        // A script's preconditioner wants whole vectors.
        return team() && !options.preconditioner && !options.complex_preconditioner;
    }

    void solve(const MatrixPtr<double>& matrix, const SolverOptions& options, std::span<const double> b,
               std::span<double> x, Orientation orientation) override {
        if (matrix->ranks) require_team(*matrix->ranks);
        real_[team()].system_for(matrix, options, orientation).solve(b, x, options);
    }

    void solve(const MatrixPtr<Complex>& matrix, const SolverOptions& options, std::span<const Complex> b,
               std::span<Complex> x, Orientation orientation) override {
        if (matrix->ranks) require_team(*matrix->ranks);
        complex_[team()]
            .system_for(matrix, options, orientation)
            .solve({reinterpret_cast<const double*>(b.data()), 2 * b.size()},
                   {reinterpret_cast<double*>(x.data()), 2 * x.size()}, options);
    }

private:
    std::map<CommunicatorPtr, Store<double>> real_;
    std::map<CommunicatorPtr, Store<Complex>> complex_;
};

} // namespace

std::unique_ptr<OtherSolvers> make_team_solvers() {
    return std::make_unique<TeamSolvers>();
}

} // namespace ritz
