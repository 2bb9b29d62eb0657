// The options that describe a `Mat`'s preconditioner: its fields, its Schur complement and its near null space.
#include "builtins/petsc/petsc_names.hpp"
#include "parallel/derived_numberings.hpp"
#include "values/fem/function.hpp"

#include <cmath>

namespace ritz {
namespace {

/// A real or a complex array, which holds whole numbers from 0 to `most`.
std::optional<std::vector<int>> whole_numbers(const Options& options, std::string_view name, double most) {
    std::vector<double> given;
    if (const auto reals = options.find<Array<double>>(name))
        given = reals->to_vector();
    else if (const auto complexes = options.find<Array<Complex>>(name))
        for (const Complex number : complexes->to_vector()) given.push_back(number.real());
    else
        return {};
    std::vector<int> numbers;
    for (const double number : given) {
        if (!(number > -0.5 && number <= most))
            fail("`{}=` holds numbers from 0 to at most {}, and not {}", name, most, number);
        numbers.push_back(static_cast<int>(std::lround(number)));
    }
    return numbers;
}

/// From a local array or one of PETSc's, which count from 1.
std::vector<int> owned_fields(const Numbering& numbering, const std::vector<int>& numbers) {
    const bool is_local = std::ssize(numbers) == numbering.local_count();
    if (!is_local && std::ssize(numbers) != numbering.owned_count())
        fail("`fields=` has {} entries, but the `Mat` has {} local unknowns", numbers.size(), numbering.local_count());
    std::vector<int> fields(numbering.owned_count());
    for (Index row = 0; row < numbering.owned_count(); ++row)
        fields[row] = numbers[is_local ? numbering.owned()[row] : row] - 1;
    return fields;
}

/// `places` has, for each local unknown, its row in `local` counted from 1, or 0.
template <class Scalar>
MatPtr<Scalar> complement_from(Session& session, const Numbering& whole, const Matrix<Scalar>& local,
                               const std::vector<int>& places) {
    if (std::ssize(places) != whole.local_count())
        fail("`schurList=` has {} entries, but the `Mat` has {} local unknowns", places.size(), whole.local_count());
    std::vector<Index> sources(local.row_count(), no_index);
    for (Index unknown = 0; unknown < whole.local_count(); ++unknown) {
        if (places[unknown] > local.row_count())
            fail("`schurList=` names row {}, but the matrix has {}", places[unknown], local.row_count());
        if (places[unknown] > 0) sources[places[unknown] - 1] = unknown;
    }
    if (const auto missing = std::ranges::find(sources, no_index); missing != sources.end())
        fail("`schurList=` gives no unknown to row {} of the matrix", missing - sources.begin() + 1);
    const auto numbering = std::make_shared<const Numbering>(restrict_numbering(whole, sources));
    const auto complement = std::make_shared<Mat<Scalar>>(session, numbering, numbering);
    complement->assign(*local.gather());
    return complement;
}

void require_one(std::string_view name, Integer count) {
    if (count != 1) fail("`{}=` takes one matrix, for the last field, and this has {}", name, count);
}

template <class Scalar>
void read_split(Session& session, const Numbering& numbering, const Options& options, FieldChoice<Scalar>& choice) {
    constexpr double most_fields = 1000;
    if (const auto fields = whole_numbers(options, "fields", most_fields))
        choice.fields = owned_fields(numbering, *fields);
    if (const auto names = options.find<ArrayOf<std::string>>("names")) {
        choice.names.clear();
        for (Integer i = 0; i < names->size(); ++i) choice.names.push_back((*names)[i]);
    }
    if (const auto matrices = options.find<ArrayOf<Mat<Scalar>>>("schur")) {
        require_one("schur", matrices->size());
        choice.complement = std::make_shared<Mat<Scalar>>((*matrices)[0]);
    }
    if (const auto locals = options.find<ArrayOf<Matrix<Scalar>>>("schurPreconditioner")) {
        require_one("schurPreconditioner", locals->size());
        const auto places = whole_numbers(options, "schurList", numbering.local_count());
        if (!places) fail("`schurPreconditioner=` needs `schurList=`");
        choice.complement = complement_from(session, numbering, (*locals)[0], *places);
    }
}

template <class Scalar>
void read_near_null_space(const Numbering& numbering, const Options& options, std::vector<std::vector<Scalar>>& space) {
    if (options.has("nearnullspace")) space.clear();
    const auto add = [&](const Array<Scalar>& local) {
        space.push_back(numbering.to_owned<Scalar>(local.to_vector()));
    };
    if (const auto functions = options.find<FunctionArray<Scalar>>("nearnullspace"))
        for (const auto& function : *functions->items) add(*function->values());
    if (const auto arrays = options.find<ArrayOf<Array<Scalar>>>("nearnullspace"))
        for (Integer i = 0; i < arrays->size(); ++i) add((*arrays)[i]);
}

} // namespace

template <class Scalar>
OptionList preconditioner_options() {
    return {option<std::string>("sparams"),          option<std::string>("prefix"),
            option<Array<double>>("fields"),         option<Array<Complex>>("fields"),
            option<ArrayOf<std::string>>("names"),   option<Integer>("fieldsplit"),
            option<ArrayOf<Mat<Scalar>>>("schur"),   option<ArrayOf<Matrix<Scalar>>>("schurPreconditioner"),
            option<Array<double>>("schurList"),      option<Array<Complex>>("schurList"),
            option<VectorFunction<Scalar>>("precon")};
}

template <class Scalar>
void read_preconditioner(Session& session, const Mat<Scalar>& matrix, const Options& options,
                         MatSettings<Scalar>& settings) {
    if (const auto prefix = options.find<std::string>("prefix")) settings.krylov.prefix = *prefix;
    const Integer inner = options.get<Integer>("fieldsplit", -1);
    read_split(session, *matrix.rows(), options, inner < 0 ? settings.split : settings.inner_splits[inner]);
    read_near_null_space(*matrix.rows(), options, settings.krylov.near_null_space);
    if (const auto function = options.find<VectorFunction<Scalar>>("precon"))
        settings.krylov.preconditioner = map_of(*function);
}

template OptionList preconditioner_options<double>();
template OptionList preconditioner_options<Complex>();
template void read_preconditioner(Session&, const Mat<double>&, const Options&, MatSettings<double>&);
template void read_preconditioner(Session&, const Mat<Complex>&, const Options&, MatSettings<Complex>&);

} // namespace ritz
