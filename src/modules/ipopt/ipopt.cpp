// Hands a constrained problem to Ipopt.
#include "algebra/dense/blas.hpp"
#include "algebra/nonlinear/constrained.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"

#include <IpIpoptApplication.hpp>
#include <IpTNLP.hpp>
#include <algorithm>
#include <mutex>
#include <optional>
#include <sstream>

namespace ritz {
namespace {

/// Ipopt and its MUMPS work in static variables, so only one thread may be inside them. A problem's own state is in
/// its objects, so the turn is given up while the script's functions run: they may wait for other libraries' turns,
/// or call IPOPT themselves.
class Turn {
public:
    Turn() : lock_(mutex()) {}

private:
    static std::mutex& mutex() {
        static std::mutex only;
        return only;
    }

    std::lock_guard<std::mutex> lock_;
    BlasTurn blas_;
};

/// Ipopt wants a matrix's pattern in advance. If an entry turns up outside it, it grows, and the solve starts again.
struct PatternGrew {};

class FixedPattern {
public:
    enum class Part { whole, lower };

    FixedPattern(Index rows, Index columns, Part part, const char* name)
        : known_(RowBuilder<double>(rows, columns).finish()), part_(part), name_(name) {}

    int size() const { return static_cast<int>(known_.values.size()); }

    void include(const SparseMatrix<double>& matrix) {
        check_size(matrix);
        std::vector<Triplet<double>> entries;
        const auto add = [&](Index row, Index column, double) {
            if (part_ == Part::whole || column <= row) entries.push_back({row, column});
        };
        for_each_entry(known_, add);
        for_each_entry(matrix, add);
        known_ = from_triplets(known_.row_count(), known_.column_count(), entries);
    }

    void include(const PatternPtr& pattern) {
        if (pattern) include({pattern, std::vector<double>(pattern->columns.size())});
    }

    void list(int* rows, int* columns) const {
        for_each_entry(known_, [&](Index row, Index column, double) {
            *rows++ = row;
            *columns++ = column;
        });
    }

    void fill(const SparseMatrix<double>& matrix, double* values) {
        check_size(matrix);
        std::fill_n(values, size(), 0.0);
        for_each_entry(matrix, [&](Index row, Index column, double value) {
            if (value == 0 || (part_ == Part::lower && column > row)) return;
            const Index entry = find_entry(*known_.pattern, row, column);
            if (entry == no_index) {
                include(matrix);
                throw PatternGrew{};
            }
            values[entry] = value;
        });
    }

private:
    /// A matrix made from its entries is smaller than it should be if its last rows are empty.
    void check_size(const SparseMatrix<double>& matrix) const {
        if (matrix.row_count() > known_.row_count() || matrix.column_count() > known_.column_count())
            fail("{} is a {} x {} matrix, and should be {} x {}", name_, matrix.row_count(), matrix.column_count(),
                 known_.row_count(), known_.column_count());
    }

    SparseMatrix<double> known_;
    Part part_;
    const char* name_;
};

class Adapter final : public Ipopt::TNLP {
public:
    Adapter(const ConstrainedProblem& problem, const ConstrainedPoint& start, std::optional<Turn>& turn)
        : result(start), turn_(turn), problem_(problem), start_(start), n_(start.x.size()),
          m_(start.constraint_multipliers.size()),
          jacobian_(m_, n_, FixedPattern::Part::whole, "the Jacobian of the constraints"),
          hessian_(n_, n_, FixedPattern::Part::lower, "the Hessian") {
        jacobian_.include(problem.jacobian_pattern);
        hessian_.include(problem.hessian_pattern);
        if (problem.jacobian) jacobian_.include(*problem.jacobian(start.x));
        if (problem.hessian) hessian_.include(*problem.hessian(start.x, 1, std::vector(m_, 1.0)));
    }

    bool get_nlp_info(int& n, int& m, int& jacobian_size, int& hessian_size, IndexStyleEnum& style) override {
        n = static_cast<int>(n_);
        m = static_cast<int>(m_);
        jacobian_size = jacobian_.size();
        hessian_size = hessian_.size();
        style = C_STYLE;
        return true;
    }

    bool get_bounds_info(int, double* lower, double* upper, int, double* c_lower, double* c_upper) override {
        copy(problem_.lower, lower);
        copy(problem_.upper, upper);
        copy(problem_.constraint_lower, c_lower);
        copy(problem_.constraint_upper, c_upper);
        return true;
    }

    bool get_starting_point(int, bool wants_x, double* x, bool wants_bounds, double* lower, double* upper, int,
                            bool wants_multipliers, double* multipliers) override {
        if (wants_x) copy(start_.x, x);
        if (wants_bounds) copy(start_.lower_multipliers, lower);
        if (wants_bounds) copy(start_.upper_multipliers, upper);
        if (wants_multipliers) copy(start_.constraint_multipliers, multipliers);
        return true;
    }

    bool eval_f(int, const double* x, bool, double& cost) override {
        return guarded([&] { cost = problem_.cost({x, n_}); });
    }

    bool eval_grad_f(int, const double* x, bool, double* gradient) override {
        return guarded([&] { problem_.gradient({x, n_}, {gradient, n_}); });
    }

    bool eval_g(int, const double* x, bool, int, double* values) override {
        return m_ == 0 || guarded([&] { problem_.constraints({x, n_}, {values, m_}); });
    }

    bool eval_jac_g(int, const double* x, bool, int, int, int* rows, int* columns, double* values) override {
        if (values == nullptr) jacobian_.list(rows, columns);
        return values == nullptr || m_ == 0 || guarded([&] { jacobian_.fill(*problem_.jacobian({x, n_}), values); });
    }

    bool eval_h(int, const double* x, bool, double weight, int, const double* multipliers, bool, int, int* rows,
                int* columns, double* values) override {
        if (!problem_.hessian) return false;
        if (values == nullptr) hessian_.list(rows, columns);
        return values == nullptr ||
               guarded([&] { hessian_.fill(*problem_.hessian({x, n_}, weight, {multipliers, m_}), values); });
    }

    void finalize_solution(Ipopt::SolverReturn, int, const double* x, const double* lower, const double* upper, int,
                           const double*, const double* multipliers, double cost, const Ipopt::IpoptData*,
                           Ipopt::IpoptCalculatedQuantities*) override {
        result = {{x, x + n_}, {lower, lower + n_}, {upper, upper + n_}, {multipliers, multipliers + m_}, cost};
    }

    ConstrainedPoint result;
    /// What a callback threw. Ipopt would swallow it, so every evaluation fails from then on, until it gives up.
    std::exception_ptr failure;

private:
    static void copy(const std::vector<double>& from, double* to) { std::copy(from.begin(), from.end(), to); }

    bool guarded(const std::function<void()>& evaluate) {
        turn_.reset();
        try {
            if (!failure) evaluate();
        } catch (...) {
            failure = std::current_exception();
        }
        turn_.emplace();
        return !failure;
    }

    std::optional<Turn>& turn_;
    const ConstrainedProblem& problem_;
    const ConstrainedPoint& start_;
    std::size_t n_;
    std::size_t m_;
    FixedPattern jacobian_;
    FixedPattern hessian_;
};

Ipopt::SmartPtr<Ipopt::IpoptApplication> configure(const ConstrainedProblem& problem) {
    Ipopt::SmartPtr<Ipopt::IpoptApplication> application = IpoptApplicationFactory();
    Ipopt::OptionsList& options = *application->Options();
    options.SetStringValue("sb", "yes");
    if (!problem.hessian) options.SetStringValue("hessian_approximation", "limited-memory");
    for (const auto& [name, value] : problem.settings) {
        const auto* integer = std::get_if<Integer>(&value);
        const auto* number = std::get_if<double>(&value);
        const bool accepted = integer  ? options.SetIntegerValue(name, std::clamp<Integer>(*integer, -1, 2e9))
                              : number ? options.SetNumericValue(name, *number)
                                       : options.SetStringValue(name, std::get<std::string>(value));
        if (!accepted) fail("Ipopt does not accept the value given for its option {}", name);
    }
    std::istringstream file(problem.settings_text + "\n");
    if (application->Initialize(file) != Ipopt::Solve_Succeeded)
        fail("Ipopt does not accept the options in \"{}\"", problem.settings_file);
    return application;
}

int minimise(const ConstrainedProblem& problem, ConstrainedPoint& point) {
    constexpr int most_attempts = 20;
    std::optional<Turn> turn;
    auto* const adapter = new Adapter(problem, point, turn);
    const Ipopt::SmartPtr<Ipopt::TNLP> owner = adapter;
    turn.emplace();
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
        const int status = configure(problem)->OptimizeTNLP(owner);
        try {
            if (adapter->failure) std::rethrow_exception(std::exchange(adapter->failure, nullptr));
            point = std::move(adapter->result);
            return status;
        } catch (const PatternGrew&) {
            continue;
        }
    }
    throw Error("the Jacobian or the Hessian keeps gaining entries",
                "give all that they may have, with `structjacc=[I, J]` and `structhess=[I, J]`");
}

} // namespace

extern "C" const IpoptModule ritz_ipopt{minimise};

} // namespace ritz
