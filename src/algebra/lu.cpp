#include "algebra/factorisation.hpp"

#include <algorithm>
#include <array>
#include <umfpack.h>

namespace ritz {
namespace {

template <class Scalar>
class Lu final : public Analysis<Scalar>, public Factorisation<Scalar> {
public:
    ~Lu() override { (is_complex<Scalar> ? umfpack_zi_free_numeric : umfpack_di_free_numeric)(&numeric_); }

    std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix) override {
        auto result = std::make_unique<Lu>();
        const Index n = matrix.row_count();
        const Index* starts = matrix.pattern->row_starts.data();
        const Index* columns = matrix.pattern->columns.data();
        const auto* values = reinterpret_cast<const double*>(matrix.values.data());
        void* symbolic = nullptr;
        int status = 0;
        if constexpr (is_complex<Scalar>) {
            umfpack_zi_symbolic(n, n, starts, columns, values, nullptr, &symbolic, nullptr, nullptr);
            status =
                umfpack_zi_numeric(starts, columns, values, nullptr, symbolic, &result->numeric_, nullptr, nullptr);
            umfpack_zi_free_symbolic(&symbolic);
        } else {
            umfpack_di_symbolic(n, n, starts, columns, values, &symbolic, nullptr, nullptr);
            status = umfpack_di_numeric(starts, columns, values, symbolic, &result->numeric_, nullptr, nullptr);
            umfpack_di_free_symbolic(&symbolic);
        }
        if (status != UMFPACK_OK) return nullptr;
        return result;
    }

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) override {
        std::array<double, UMFPACK_CONTROL> control{};
        const bool plain = orientation == Orientation::plain;
        const int system = plain ? UMFPACK_Aat : UMFPACK_A;
        std::vector<Scalar> right(b.begin(), b.end());
        if (!plain) std::transform(b.begin(), b.end(), right.begin(), conjugate<Scalar>);
        if constexpr (is_complex<Scalar>)
            umfpack_zi_solve(system, nullptr, nullptr, nullptr, nullptr, reinterpret_cast<double*>(x.data()), nullptr,
                             reinterpret_cast<double*>(right.data()), nullptr, numeric_, control.data(), nullptr);
        else
            umfpack_di_solve(system, nullptr, nullptr, nullptr, x.data(), right.data(), numeric_, control.data(),
                             nullptr);
        if (!plain) std::transform(x.begin(), x.end(), x.begin(), conjugate<Scalar>);
    }

    double bytes() const override { return 1e6; }

private:
    void* numeric_ = nullptr;
};

} // namespace

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_lu(const SparseMatrix<Scalar>&, const SolverOptions&) {
    return std::make_unique<Lu<Scalar>>();
}

template std::unique_ptr<Analysis<double>> analyse_lu(const SparseMatrix<double>&, const SolverOptions&);
template std::unique_ptr<Analysis<Complex>> analyse_lu(const SparseMatrix<Complex>&, const SolverOptions&);

} // namespace ritz
