#include "algebra/linear_solver.hpp"

#include "algebra/factorisation.hpp"
#include "algebra/vector_operations.hpp"

namespace ritz {

template <class Scalar>
class SolverCache::Store {
public:
    void solve(const MatrixPtr<Scalar>& matrix, const SolverOptions& options, VectorView<Scalar> b,
               VectorSpan<Scalar> x, Orientation orientation) {
        if (matrix != matrix_) {
            matrix_ = nullptr;
            factors_ = analyse_lu(*matrix, options)->factorise(*matrix);
            if (!factors_) fail("the matrix is singular");
            matrix_ = matrix;
        }
        factors_->solve(b, x, orientation);
        if (!all_finite<Scalar>(x)) fail("the matrix is singular");
    }

private:
    MatrixPtr<Scalar> matrix_;
    std::unique_ptr<Factorisation<Scalar>> factors_;
};

SolverCache::SolverCache(ThreadPool&)
    : real_(std::make_unique<Store<double>>()), complex_(std::make_unique<Store<Complex>>()) {}

SolverCache::~SolverCache() = default;

void SolverCache::solve(const MatrixPtr<double>& matrix, const SolverOptions& options, VectorView<double> b,
                        VectorSpan<double> x, Orientation orientation) {
    real_->solve(matrix, options, b, x, orientation);
}

void SolverCache::solve(const MatrixPtr<Complex>& matrix, const SolverOptions& options, VectorView<Complex> b,
                        VectorSpan<Complex> x, Orientation orientation) {
    complex_->solve(matrix, options, b, x, orientation);
}

} // namespace ritz
