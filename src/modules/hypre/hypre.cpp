// BoomerAMG, hypre's algebraic multigrid, in one process.
#include "algebra/multigrid/hypre_module.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/system/fields.hpp"
#include "base/memory.hpp"
#include "modules/hypre/lone_mpi.hpp"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <algorithm>
#include <mutex>
#include <numeric>

namespace ritz {
namespace {

void start_hypre() {
    start_lone_mpi();
    HYPRE_Init();
}

/// hypre has global state, and interpreters may run on several threads.
[[nodiscard]] std::unique_lock<std::mutex> take_turn() {
    static std::mutex mutex;
    static std::once_flag started;
    std::call_once(started, start_hypre);
    return std::unique_lock(mutex);
}

/// A guess at how many unknowns each node has: those of one node are adjacent, and their rows have the same columns.
int component_count(const SparsityPattern& pattern) {
    const auto columns = [&](Index row) { return pattern.columns.begin() + pattern.row_starts[row]; };
    int count = 0;
    for (Index first = 0, row = 1; row <= pattern.row_count; ++row) {
        if (row < pattern.row_count && std::equal(columns(row - 1), columns(row), columns(row), columns(row + 1)))
            continue;
        count = std::gcd(count, row - std::exchange(first, row));
    }
    constexpr int most_components = 6;
    return count <= most_components ? count : 1;
}

class HypreVector {
public:
    explicit HypreVector(Index size) {
        HYPRE_IJVectorCreate(MPI_COMM_SELF, 0, size - 1, &vector_);
        HYPRE_IJVectorSetObjectType(vector_, HYPRE_PARCSR);
        HYPRE_IJVectorInitialize(vector_);
        HYPRE_IJVectorAssemble(vector_);
        HYPRE_IJVectorGetObject(vector_, reinterpret_cast<void**>(&object));
    }
    HypreVector(const HypreVector&) = delete;
    HypreVector& operator=(const HypreVector&) = delete;
    ~HypreVector() { HYPRE_IJVectorDestroy(vector_); }

    void set(const std::vector<double>& values) {
        HYPRE_IJVectorSetValues(vector_, static_cast<HYPRE_Int>(values.size()), nullptr, values.data());
    }
    void get(std::vector<double>& values) const {
        HYPRE_IJVectorGetValues(vector_, static_cast<HYPRE_Int>(values.size()), nullptr, values.data());
    }

    HYPRE_ParVector object = nullptr;

private:
    HYPRE_IJVector vector_ = nullptr;
};

class Cycle {
public:
    Cycle(const SparseMatrix<double>& matrix, const FreeUnknowns& free, const Scaling& scaling)
        : rows_(free.rows), values_(free.count()), right_(free.count()), solution_(free.count()) {
        copy_matrix(matrix, free, scaling);
        HYPRE_BoomerAMGCreate(&solver_);
        configure(matrix);
        HYPRE_BoomerAMGSetup(solver_, object_, right_.object, solution_.object);
    }
    Cycle(const Cycle&) = delete;
    Cycle& operator=(const Cycle&) = delete;
    ~Cycle() {
        const auto turn = take_turn();
        HYPRE_BoomerAMGDestroy(solver_);
        HYPRE_IJMatrixDestroy(matrix_);
    }

    void apply(std::span<const double> b, std::span<double> x) {
        for (std::size_t i = 0; i < rows_.size(); ++i) values_[i] = b[rows_[i]];
        right_.set(values_);
        HYPRE_ParVectorSetConstantValues(solution_.object, 0);
        HYPRE_BoomerAMGSolve(solver_, object_, right_.object, solution_.object);
        solution_.get(values_);
        for (std::size_t i = 0; i < rows_.size(); ++i) x[rows_[i]] = values_[i];
    }

private:
    void copy_matrix(const SparseMatrix<double>& matrix, const FreeUnknowns& free, const Scaling& scaling) {
        // A Neumann problem may be coarsened to one unknown, whose diagonal would be zero.
        constexpr double firmer_diagonal = 1 + 1e-11;
        std::vector<HYPRE_BigInt> columns;
        std::vector<double> values;
        const auto read_row = [&](Index place) {
            columns.clear();
            values.clear();
            const Index row = free.rows[place];
            for_each_in_row(matrix, row, [&](Index column, double value) {
                if (free.places[column] == no_index || value == 0) return;
                columns.push_back(free.places[column]);
                if (!scaling.is_neutral()) value *= scaling.rows[row] * scaling.columns[column];
                values.push_back(column == row ? firmer_diagonal * value : value);
            });
            return static_cast<HYPRE_Int>(columns.size());
        };
        std::vector<HYPRE_Int> sizes(free.count());
        for (Index place = 0; place < free.count(); ++place) sizes[place] = read_row(place);
        const std::vector<HYPRE_Int> none_elsewhere(free.count());
        HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, free.count() - 1, 0, free.count() - 1, &matrix_);
        HYPRE_IJMatrixSetObjectType(matrix_, HYPRE_PARCSR);
        HYPRE_IJMatrixSetDiagOffdSizes(matrix_, sizes.data(), none_elsewhere.data());
        HYPRE_IJMatrixInitialize(matrix_);
        for (HYPRE_BigInt place = 0; place < free.count(); ++place) {
            HYPRE_Int size = read_row(place);
            HYPRE_IJMatrixSetValues(matrix_, 1, &size, &place, columns.data(), values.data());
        }
        HYPRE_IJMatrixAssemble(matrix_);
        HYPRE_IJMatrixGetObject(matrix_, reinterpret_cast<void**>(&object_));
    }

    /// hypre's defaults smooth forwards on the way down and backwards on the way up, so the cycle suits CG.
    void configure(const SparseMatrix<double>& matrix) {
        const SparsityPattern& pattern = *matrix.pattern;
        HYPRE_BoomerAMGSetMaxIter(solver_, 1);
        HYPRE_BoomerAMGSetTol(solver_, 0);
        // The coarsest matrix may be singular, so it is smoothed and not inverted.
        constexpr int coarsest_level = 3;
        constexpr int symmetric_gauss_seidel = 6;
        HYPRE_BoomerAMGSetMaxCoarseSize(solver_, 20);
        HYPRE_BoomerAMGSetCycleRelaxType(solver_, symmetric_gauss_seidel, coarsest_level);
        HYPRE_BoomerAMGSetCycleNumSweeps(solver_, 8, coarsest_level);
        const Fields fields(matrix.origin);
        const int components = fields.are_known() ? fields.count() : component_count(pattern);
        // Its manual advises a higher threshold in space, where a node has more neighbours.
        const bool wide_stencil = pattern.columns.size() > std::size_t{13} * components * pattern.row_count;
        HYPRE_BoomerAMGSetStrongThreshold(solver_, wide_stencil ? 0.5 : 0.25);
        if (components == 1) return;
        // The solver frees this array.
        auto* const kinds = static_cast<HYPRE_Int*>(std::malloc(rows_.size() * sizeof(HYPRE_Int)));
        if (kinds == nullptr) return;
        for (std::size_t i = 0; i < rows_.size(); ++i)
            kinds[i] = fields.are_known() ? fields.of(rows_[i]) : rows_[i] % components;
        HYPRE_BoomerAMGSetNumFunctions(solver_, components);
        HYPRE_BoomerAMGSetDofFunc(solver_, kinds);
    }

    std::vector<Index> rows_;
    std::vector<double> values_;
    HypreVector right_;
    HypreVector solution_;
    HYPRE_IJMatrix matrix_ = nullptr;
    HYPRE_ParCSRMatrix object_ = nullptr;
    HYPRE_Solver solver_ = nullptr;
};

VectorMap<double> make_cycle(const SparseMatrix<double>& matrix, const FreeUnknowns& free, const Scaling& scaling) {
    // hypre ends the process if an allocation fails.
    require_memory(60.0 * static_cast<double>(matrix.values.size()) + 200.0 * free.count(), "multigrid on this matrix");
    const auto turn = take_turn();
    return [cycle = std::make_shared<Cycle>(matrix, free, scaling)](std::span<const double> b, std::span<double> x) {
        const auto own_turn = take_turn();
        cycle->apply(b, x);
    };
}

} // namespace

extern "C" const HypreModule ritz_hypre{make_cycle};

} // namespace ritz
