#include "values/sparse/petsc_matrix.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "algebra/sparse/ties.hpp"
#include "parallel/job.hpp"
#include "values/arrays/object_array.hpp"
#include "values/fem/function.hpp"

#include <cmath>

namespace ritz {
namespace {

using Vector = Array<double>;

/// Every `sparams=` so far, the latest last. As in FreeFEM, they stay in force for whatever is set up after them.
struct PetscOptionHistory : Service {
    std::vector<std::string> texts;
};

} // namespace

const PetscModule& petsc(Session& session) {
    return session.job->start(session.settings.arguments);
}

Mat::Mat(Session& session, NumberingPtr rows, NumberingPtr columns)
    : rows_(std::move(rows)), columns_(std::move(columns)) {
    const LocalShape shape{static_cast<Index>(rows_->owned().size()), static_cast<Index>(columns_->owned().size()),
                           rows_ == columns_ ? rows_->block_size() : 1};
    matrix_ = petsc(session).make_matrix(rows_->ranks(), shape);
}

const NumberingPtr& Mat::rows(Orientation orientation) const {
    if (!matrix_)
        throw Error("this `Mat` has no distribution yet", "give it one with `MatCreate(Th, A, Pk)` of macro_ddm.idp");
    return orientation == Orientation::plain ? rows_ : columns_;
}

void Mat::assign(const SparseMatrix<double>& local) {
    require_no_ties(local.origin, "fill a `Mat`");
    const std::vector<Index>& numbers = columns()->numbers();
    if (local.row_count() != std::ssize(rows_->numbers()) || local.column_count() != std::ssize(numbers))
        throw Error(fmt::format("a {} x {} matrix does not fit this `Mat`, whose local size is {} x {}",
                                local.row_count(), local.column_count(), rows_->numbers().size(), numbers.size()),
                    "assemble it with the mesh and the finite element that the `Mat` was made for");
    matrix_->set_rows([&](Index position, MatrixRow& row) {
        const Index dof = rows_->owned()[position];
        // PETSc's preconditioners want the diagonal stored, even where it is zero.
        if (rows_ == columns_ && find_entry(*local.pattern, dof, dof) == no_index) row.add(numbers[dof], 0);
        for_each_in_row(local, dof, [&](Index column, double value) { row.add(numbers[column], value); });
    });
}

void Mat::set(Session& session, const Options& options) {
    const Numbering& numbering = *rows();
    std::vector<std::string>& history = session.service<PetscOptionHistory>().texts;
    if (const auto text = options.find<std::string>("sparams")) {
        std::erase(history, *text);
        history.push_back(*text);
    }
    for (const std::string& text : history) matrix_->add_options(text);
    is_set_ = true;

    if (const auto prefix = options.find<std::string>("prefix")) settings_.prefix = *prefix;
    if (const auto fields = options.find<Vector>("fields"))
        read_fields(numbering.to_owned<double>(fields->to_vector()));
    if (const auto names = options.find<ArrayOf<std::string>>("names")) {
        settings_.field_names.clear();
        for (Integer i = 0; i < names->size(); ++i) settings_.field_names.push_back((*names)[i]);
    }
    if (options.has("nearnullspace")) settings_.near_null_space.clear();
    const auto add = [&](const Vector& local) {
        settings_.near_null_space.push_back(numbering.to_owned<double>(local.to_vector()));
    };
    if (const auto functions = options.find<FunctionArray<double>>("nearnullspace"))
        for (const auto& function : *functions->items) add(*function->values());
    if (const auto arrays = options.find<ArrayOf<Vector>>("nearnullspace"))
        for (Integer i = 0; i < arrays->size(); ++i) add((*arrays)[i]);
    matrix_->configure(settings_);
}

std::vector<double> Mat::multiply(std::span<const double> x, Orientation orientation) const {
    require_owned(*columns(orientation), x.size());
    std::vector<double> y(rows(orientation)->owned().size());
    filled().multiply(x, y, orientation);
    return y;
}

std::vector<double> Mat::solve(Session& session, std::span<const double> b, std::vector<double> x,
                               Orientation orientation) {
    session.check_interruption();
    require_owned(*rows(orientation), b.size());
    x.resize(columns(orientation)->owned().size());
    if (!is_set_) set(session, {});
    filled().solve(b, x, orientation);
    return x;
}

void Mat::require_owned(const Numbering& numbering, std::size_t size) {
    if (size != numbering.owned().size())
        throw Error(fmt::format("this array has {} entries, but PETSc's vector has {} on this rank", size,
                                numbering.owned().size()),
                    "`ChangeNumbering(A, u[], x)` turns a local array into PETSc's");
}

DistributedMatrix& Mat::filled() const {
    if (!shared()->has_entries())
        throw Error("this `Mat` has no entries yet", "assign it a local matrix: `A = a(Vh, Vh);`");
    return *matrix_;
}

void Mat::read_fields(const std::vector<double>& numbers) {
    constexpr double most_fields = 1000;
    settings_.fields.clear();
    for (const double number : numbers) {
        if (!(number >= 0 && number <= most_fields))
            fail("`fields=` numbers the fields from 1 to at most {}, but it holds {}", most_fields, number);
        settings_.fields.push_back(static_cast<int>(std::lround(number)) - 1);
    }
}

} // namespace ritz
