// Eigenvalues from ARPACK, and from LAPACK for the problems that are too small for it.
#include "algebra/dense/blas.hpp"
#include "algebra/eigen/eigenvalues.hpp"
#include "base/error.hpp"

#include <algorithm>
#include <arpack.hpp>
#include <array>
#include <mutex>
#include <utility>

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dgeev_(const char* left, const char* right, const int* n, double* a, const int* lda, double* real,
            double* imaginary, double* vl, const int* ldvl, double* vr, const int* ldvr, double* work, const int* lwork,
            int* info, std::size_t left_length, std::size_t right_length);
void zgeev_(const char* left, const char* right, const int* n, ritz::Complex* a, const int* lda, ritz::Complex* values,
            ritz::Complex* vl, const int* ldvl, ritz::Complex* vr, const int* ldvr, ritz::Complex* work,
            const int* lwork, double* rwork, int* info, std::size_t left_length, std::size_t right_length);
}
// NOLINTEND(readability-identifier-naming)

namespace ritz {
namespace {

using namespace arpack::internal;

__extension__ using CComplex = double _Complex;

CComplex* c_array(std::vector<Complex>& values) {
    return reinterpret_cast<CComplex*>(values.data());
}

/// ARPACK keeps its state in static variables, so only one iteration may be under way.
class Turn {
public:
    Turn() : lock_(state().mutex) {
        if (std::exchange(state().taken, true))
            fail("`EigenValue` cannot be called from a function that another `EigenValue` is using");
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() { state().taken = false; }

private:
    struct State {
        std::recursive_mutex mutex;
        bool taken = false;
    };
    static State& state() {
        static State only;
        return only;
    }

    std::lock_guard<std::recursive_mutex> lock_;
};

/// A symmetric problem is iterated in B's inner product. Any other takes the Euclidean one, which asks nothing of B.
template <class Scalar>
class Arnoldi {
public:
    explicit Arnoldi(const EigenProblem<Scalar>& problem)
        : problem_(problem), weighted_(problem.symmetric && problem.b), product_(weighted_ ? "G" : "I"),
          n_(static_cast<int>(problem.size)), count_(static_cast<int>(problem.count)),
          basis_size_(static_cast<int>(problem.basis_size)), residual_(problem.start),
          basis_(problem.size * basis_size_), exchange_(3 * problem.size),
          work_(3 * problem.basis_size * (basis_size_ + 3)), real_work_(basis_size_),
          status_(problem.start.empty() ? 0 : 1) {
        residual_.resize(n_);
        parameters_[0] = 1;
        parameters_[2] = static_cast<int>(problem.restart_limit);
        parameters_[6] = !weighted_ ? 1 : problem.shifted_inverse ? 3 : 2;
    }

    std::optional<EigenPairs<Scalar>> run(const VectorMap<Scalar>& iterated) {
        constexpr int no_room_for_basis = -9999;
        constexpr int zero_start = -9;
        const Turn turn;
        while (advance() != finished) serve(iterated);
        if (status_ == no_room_for_basis || status_ == zero_start) return std::nullopt;
        if (status_ < 0) fail("ARPACK failed with status {}", status_);
        return parameters_[4] > 0 ? extract() : EigenPairs<Scalar>{};
    }

private:
    /// The values of ARPACK's `ido`.
    enum Request { apply_knowing_bx = 1, apply_b = 2, finished = 99 };

    int advance() {
        const BlasTurn blas;
        const auto call = [&](auto function, auto* residual, auto* basis, auto* exchange, auto* work, auto... more) {
            function(&request_, product_, n_, problem_.which.c_str(), count_, problem_.tolerance, residual, basis_size_,
                     basis, n_, parameters_.data(), pointers_.data(), exchange, work, static_cast<int>(work_.size()),
                     more..., &status_);
        };
        if constexpr (is_complex<Scalar>)
            call(znaupd_c, c_array(residual_), c_array(basis_), c_array(exchange_), c_array(work_), real_work_.data());
        else
            call(problem_.symmetric ? dsaupd_c : dnaupd_c, residual_.data(), basis_.data(), exchange_.data(),
                 work_.data());
        return request_;
    }

    void serve(const VectorMap<Scalar>& iterated) {
        const auto vector = [&](int number) { return std::span(exchange_).subspan(pointers_[number] - 1, n_); };
        if (request_ == apply_b) return problem_.b(vector(0), vector(1));
        if (request_ == apply_knowing_bx && parameters_[6] == 3) return problem_.shifted_inverse(vector(2), vector(1));
        if (parameters_[6] != 2) return iterated(vector(0), vector(1));
        // In this mode ARPACK wants A x in the place of x.
        problem_.a(vector(0), vector(1));
        std::copy_n(vector(1).begin(), n_, vector(0).begin());
        problem_.b_inverse(vector(0), vector(1));
    }

    EigenPairs<Scalar> extract() {
        const BlasTurn blas;
        EigenPairs<Scalar> pairs{std::vector<Complex>(basis_size_ + 1),
                                 std::vector<Scalar>(problem_.size * (count_ + 2))};
        std::vector<int> selection(basis_size_);
        std::vector<Scalar> more_work(3 * basis_size_);
        const char* const which = problem_.which.c_str();
        const auto work_size = static_cast<int>(work_.size());
        if constexpr (is_complex<Scalar>) {
            zneupd_c(1, "A", selection.data(), c_array(pairs.values), c_array(pairs.vectors), n_, CComplex{},
                     c_array(more_work), product_, n_, which, count_, problem_.tolerance, c_array(residual_),
                     basis_size_, c_array(basis_), n_, parameters_.data(), pointers_.data(), c_array(exchange_),
                     c_array(work_), work_size, real_work_.data(), &status_);
        } else {
            std::vector<double> real(pairs.values.size());
            std::vector<double> imaginary(pairs.values.size());
            const auto call = [&](auto function, auto... outputs) {
                function(1, "A", selection.data(), real.data(), outputs..., product_, n_, which, count_,
                         problem_.tolerance, residual_.data(), basis_size_, basis_.data(), n_, parameters_.data(),
                         pointers_.data(), exchange_.data(), work_.data(), work_size, &status_);
            };
            if (problem_.symmetric)
                call(dseupd_c, pairs.vectors.data(), n_, 0.0);
            else
                call(dneupd_c, imaginary.data(), pairs.vectors.data(), n_, 0.0, 0.0, more_work.data());
            // In its third mode ARPACK inverts the operator's eigenvalues, which is left to the caller.
            for (std::size_t k = 0; k < real.size(); ++k)
                pairs.values[k] = {parameters_[6] == 3 ? 1 / real[k] : real[k], imaginary[k]};
        }
        if (status_ != 0) fail("ARPACK failed to form the eigenvectors, with status {}", status_);
        pairs.values.resize(std::min(parameters_[4], count_ + 1));
        return pairs;
    }

    const EigenProblem<Scalar>& problem_;
    bool weighted_;
    const char* product_;
    int n_;
    int count_;
    int basis_size_;
    std::vector<Scalar> residual_;
    std::vector<Scalar> basis_;
    std::vector<Scalar> exchange_;
    std::vector<Scalar> work_;
    std::vector<double> real_work_;
    int status_;
    int request_ = 0;
    std::array<int, 11> parameters_{};
    std::array<int, 14> pointers_{};
};

template <class Scalar>
std::optional<EigenPairs<Scalar>> few(const EigenProblem<Scalar>& problem, const VectorMap<Scalar>& iterated) {
    return Arnoldi<Scalar>(problem).run(iterated);
}

template <class Scalar>
EigenPairs<Scalar> all(std::vector<Scalar> matrix, int size) {
    EigenPairs<Scalar> pairs{std::vector<Complex>(size), std::vector<Scalar>(matrix.size())};
    const int work_size = 64 * size;
    std::vector<Scalar> work(work_size);
    std::vector<double> parts(2 * size);
    int status = 0;
    const BlasTurn blas;
    if constexpr (is_complex<Scalar>) {
        zgeev_("N", "V", &size, matrix.data(), &size, pairs.values.data(), nullptr, &size, pairs.vectors.data(), &size,
               work.data(), &work_size, parts.data(), &status, 1, 1);
    } else {
        dgeev_("N", "V", &size, matrix.data(), &size, parts.data(), parts.data() + size, nullptr, &size,
               pairs.vectors.data(), &size, work.data(), &work_size, &status, 1, 1);
        for (int k = 0; k < size; ++k) pairs.values[k] = {parts[k], parts[size + k]};
    }
    if (status != 0) fail("LAPACK failed to find the eigenvalues, with status {}", status);
    return pairs;
}

} // namespace

extern "C" const ArpackModule ritz_arpack{{few<double>, all<double>}, {few<Complex>, all<Complex>}};

} // namespace ritz
