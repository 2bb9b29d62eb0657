#include "modules/suitesparse/umfpack.hpp"

#include "algebra/direct/factor_memory.hpp"

#include <tuple>
#include <umfpack.h>

namespace ritz {
namespace {

static_assert(std::is_same_v<SuiteSparse_long, Integer>);

using Control = std::array<double, UMFPACK_CONTROL>;

/// 32-bit indices save time and memory, but UMFPACK then holds at most 2 GB. This leaves room for a poor estimate.
constexpr double most_bytes_for_narrow_indices = 5e8;

template <class Int>
constexpr bool is_wide = std::is_same_v<Int, Integer>;

/// Calls `action` with a zero of the type of the indices.
auto with_indices(bool wide, auto action) {
    return wide ? action(Integer{}) : action(Index{});
}

#define RITZ_UMFPACK(name)                                                                                             \
    std::get<2 * is_complex<Scalar> + is_wide<Int>>(                                                                   \
        std::tuple(&umfpack_di_##name, &umfpack_dl_##name, &umfpack_zi_##name, &umfpack_zl_##name))

/// The arguments for an array of entries. UMFPACK takes complex numbers as pairs of doubles when their array is
/// followed by a null one for the imaginary parts.
template <class Scalar>
auto as_arguments(Scalar* entries) {
    using Part = std::conditional_t<std::is_const_v<Scalar>, const double, double>;
    if constexpr (is_complex<std::remove_const_t<Scalar>>)
        return std::tuple(reinterpret_cast<Part*>(entries), nullptr);
    else
        return std::tuple(entries);
}

Integer call(auto function, auto... groups_of_arguments) {
    return std::apply(function, std::tuple_cat(groups_of_arguments...));
}

void check(Integer status) {
    if (status == UMFPACK_ERROR_out_of_memory) fail_factor_memory();
    if (status < UMFPACK_OK) fail("UMFPACK failed with status {}", status);
}

/// UMFPACK takes its memory through this setting. A host that has chosen an allocator keeps it.
bool ask_for_huge_pages() {
#if SUITESPARSE_MAIN_VERSION >= 7
    const bool is_default =
        SuiteSparse_config_malloc_func_get() == std::malloc && SuiteSparse_config_free_func_get() == std::free;
    if (is_default) SuiteSparse_config_malloc_func_set(allocate_huge);
#else
    const bool is_default = SuiteSparse_config.malloc_func == std::malloc && SuiteSparse_config.free_func == std::free;
    if (is_default) SuiteSparse_config.malloc_func = allocate_huge;
#endif
    return is_default;
}

void prepare_library() {
    [[maybe_unused]] static const bool asked = ask_for_huge_pages();
}

/// The same indices in another width, copied only if it differs.
template <class To, class Indices>
decltype(auto) in_width(Indices&& indices) {
    if constexpr (std::is_same_v<std::remove_cvref_t<Indices>, std::vector<To>>)
        return std::forward<Indices>(indices);
    else
        return std::vector<To>(indices.begin(), indices.end());
}

template <class Scalar, class Int>
Control control_for(const Pivoting& pivoting, const std::optional<DiagonalPlan>& plan) {
    Control control{};
    RITZ_UMFPACK(defaults)(control.data());
    control[UMFPACK_PIVOT_TOLERANCE] = pivoting.tolerance;
    control[UMFPACK_SYM_PIVOT_TOLERANCE] = pivoting.diagonal_tolerance;
    control[UMFPACK_ORDERING] = plan ? UMFPACK_ORDERING_GIVEN : UMFPACK_ORDERING_CHOLMOD;
    control[UMFPACK_STRATEGY] = plan ? UMFPACK_STRATEGY_SYMMETRIC : UMFPACK_STRATEGY_UNSYMMETRIC;
    // Its own first guess, for a given ordering, is a bound that can be a hundred times too high.
    constexpr double bytes_per_unit = std::max(2 * sizeof(Int), sizeof(Scalar));
    if (plan) control[UMFPACK_ALLOC_INIT] = -plan->bytes / bytes_per_unit;
    return control;
}

/// The arguments through which UMFPACK gives one factor. Null ones leave it out.
template <class Scalar, class Int>
auto factor_arguments(Int* starts = nullptr, Int* indices = nullptr, Scalar* values = nullptr) {
    return std::tuple_cat(std::tuple(starts, indices), as_arguments(values));
}

} // namespace

template <class Scalar>
std::vector<Scalar> PackedLu<Scalar>::solve(const std::vector<Scalar>& right, Orientation orientation) const {
    std::vector<Scalar> solution(size_);
    const int system = orientation == Orientation::plain ? UMFPACK_A : UMFPACK_At;
    const Control no_refinement{};
    with_indices(numeric_.wide_indices, [&]<class Int>(Int) {
        check(call(RITZ_UMFPACK(solve), std::tuple(system), factor_arguments<Scalar, Int>(),
                   as_arguments(solution.data()), as_arguments(right.data()),
                   std::tuple(numeric_.handle.get(), no_refinement.data(), nullptr)));
    });
    return solution;
}

template <class Scalar>
typename PackedLu<Scalar>::Pivots PackedLu<Scalar>::pivots() const {
    return with_indices(numeric_.wide_indices, [&]<class Int>(Int) {
        std::vector<Int> rows(size_);
        std::vector<Int> columns(size_);
        std::vector<Scalar> values(size_);
        std::vector<double> scales(size_);
        Int scales_multiply = 0;
        const auto omitted = factor_arguments<Scalar, Int>();
        check(call(RITZ_UMFPACK(get_numeric), omitted, omitted, std::tuple(rows.data(), columns.data()),
                   as_arguments(values.data()), std::tuple(&scales_multiply, scales.data(), numeric_.handle.get())));
        if (scales_multiply == 0)
            for (double& scale : scales) scale = 1 / scale;
        return Pivots{in_width<Integer>(std::move(rows)), in_width<Integer>(std::move(columns)), std::move(values),
                      std::move(scales)};
    });
}

template <class Scalar>
typename PackedLu<Scalar>::Triangle PackedLu<Scalar>::factor(Side side) const {
    return with_indices(numeric_.wide_indices, [&]<class Int>(Int) {
        const bool lower = side == Side::lower;
        Int lower_count = 0, upper_count = 0, unused = 0;
        check(RITZ_UMFPACK(get_lunz)(&lower_count, &upper_count, &unused, &unused, &unused, numeric_.handle.get()));
        std::vector<Int> starts(size_ + 1);
        std::vector<Int> indices(lower ? lower_count : upper_count);
        std::vector<Scalar> values(indices.size());
        const auto wanted = factor_arguments(starts.data(), indices.data(), values.data());
        const auto omitted = factor_arguments<Scalar, Int>();
        check(call(RITZ_UMFPACK(get_numeric), lower ? wanted : omitted, lower ? omitted : wanted,
                   std::tuple(nullptr, nullptr), as_arguments<Scalar>(nullptr),
                   std::tuple(nullptr, nullptr, numeric_.handle.get())));
        return Triangle{in_width<Integer>(std::move(starts)), std::move(indices), std::move(values)};
    });
}

template <class Scalar>
UmfpackAnalysis<Scalar>::UmfpackAnalysis(const CompressedColumns<Scalar>& matrix, const Pivoting& pivoting,
                                         std::optional<DiagonalPlan> plan)
    : pivoting_(pivoting), plan_(std::move(plan)) {
    prepare_library();
    analyse(matrix, !plan_ || plan_->bytes > most_bytes_for_narrow_indices);
}

template <class Scalar>
void UmfpackAnalysis<Scalar>::analyse(const CompressedColumns<Scalar>& matrix, bool wide_indices) {
    with_indices(wide_indices, [&]<class Int>(Int) {
        const auto size = static_cast<Int>(matrix.size());
        const auto& starts = in_width<Int>(matrix.starts);
        const auto& rows = in_width<Int>(matrix.rows);
        const std::vector<Int> order = plan_ ? in_width<Int>(plan_->order) : std::vector<Int>();
        const Control control = control_for<Scalar, Int>(pivoting_, plan_);
        void* symbolic = nullptr;
        check(call(RITZ_UMFPACK(qsymbolic), std::tuple(size, size, starts.data(), rows.data()),
                   as_arguments(matrix.values.data()),
                   std::tuple(plan_ ? order.data() : nullptr, &symbolic, control.data(), nullptr)));
        symbolic_ = {{symbolic, [](void* object) { RITZ_UMFPACK(free_symbolic)(&object); }}, wide_indices};
    });
}

template <class Scalar>
std::unique_ptr<PackedLu<Scalar>> UmfpackAnalysis<Scalar>::factorise(const CompressedColumns<Scalar>& matrix) {
    std::array<double, UMFPACK_INFO> info{};
    UmfpackObject factors;
    const auto attempt = [&]<class Int>(Int) {
        const auto& starts = in_width<Int>(matrix.starts);
        const auto& rows = in_width<Int>(matrix.rows);
        const Control control = control_for<Scalar, Int>(pivoting_, plan_);
        void* numeric = nullptr;
        const Integer status =
            call(RITZ_UMFPACK(numeric), std::tuple(starts.data(), rows.data()), as_arguments(matrix.values.data()),
                 std::tuple(symbolic_.handle.get(), &numeric, control.data(), info.data()));
        factors = {{numeric, [](void* object) { RITZ_UMFPACK(free_numeric)(&object); }}, is_wide<Int>};
        return status;
    };
    Integer status = with_indices(symbolic_.wide_indices, attempt);
    // Pivots off the diagonal can fill in far more than was planned.
    if (status == UMFPACK_ERROR_out_of_memory && !symbolic_.wide_indices) {
        analyse(matrix, true);
        status = attempt(Integer{});
    }
    check(status);
    if (status == UMFPACK_WARNING_singular_matrix) return nullptr;
    const typename PackedLu<Scalar>::Counts counts{info[UMFPACK_NUMERIC_SIZE] * info[UMFPACK_SIZE_OF_UNIT],
                                                   info[UMFPACK_LNZ] + info[UMFPACK_UNZ],
                                                   info[UMFPACK_FLOPS] / (is_complex<Scalar> ? 8 : 2)};
    return std::make_unique<PackedLu<Scalar>>(std::move(factors), matrix.size(), counts);
}

template class PackedLu<double>;
template class PackedLu<Complex>;
template class UmfpackAnalysis<double>;
template class UmfpackAnalysis<Complex>;

} // namespace ritz
