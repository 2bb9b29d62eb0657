// `varf`: a form that the script turns into matrices and vectors.
#include "builtins/fem/spaces.hpp"
#include "builtins/fem/topics.hpp"
#include "compile/compiler.hpp"
#include "forms/form_tracer.hpp"
#include "forms/function_values.hpp"
#include "forms/slips.hpp"
#include "runtime/profile.hpp"
#include "values/sparse/matrix.hpp"
#include "values/sparse/solver_options.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// `a(Uh, Vh)` or `a(0, Vh)`
struct Application {
    explicit Application(const Call& call)
        : session(call.session), form(value_of<WeakForm>(*call.arguments[0])), trial(call.arguments[1]),
          test(call.arguments[2]) {
        std::vector<NamedArgument> all = form->options;
        all.insert(all.end(), call.options.begin(), call.options.end());
        options = Options(std::move(all));
    }

    template <class Scalar>
    FormTracer<Scalar> tracer(std::vector<SpacePtr> trial_spaces, std::vector<SpacePtr> test_spaces) const {
        for (const NodePtr& unknown : form->unknowns) {
            if (is_complex_function(*unknown))
                move_to_current_mesh(session, *value_of<Function<Complex>>(*unknown)->coefficients);
            else
                move_to_current_mesh(session, *value_of<Function<double>>(*unknown)->coefficients);
        }
        return {session, *form, std::move(trial_spaces), std::move(test_spaces), options};
    }

    template <class Scalar>
    Value matrix() const {
        const Profile::During during(session, Phase::assembly);
        const auto traced =
            tracer<Scalar>(value_of<SpaceProduct>(*trial)->current(), value_of<SpaceProduct>(*test)->current());
        const auto result =
            std::make_shared<Matrix<Scalar>>(traced.problem(WantedTerms::matrix).matrix(MatrixUse::script));
        result->solver = traced.solver_options();
        return Handle(result);
    }

    template <class Scalar>
    Value vector() const {
        const Profile::During during(session, Phase::assembly);
        const auto traced = tracer<Scalar>({}, value_of<SpaceProduct>(*test)->current());
        return Handle(std::make_shared<Array<Scalar>>(traced.problem(WantedTerms::vector).vector(1)));
    }

    NodePtr make(const Type& type, Value (Application::*assemble)() const, Location location) const {
        // Its coefficients may call any function of the script.
        return make_action(type, location, {trial, test}, [*this, assemble] { return (this->*assemble)(); });
    }

    Session& session;
    std::shared_ptr<const WeakForm> form;
    NodePtr trial, test;
    Options options;
};

NodePtr make_matrix(const Call& call) {
    const Application application(call);
    const WeakForm& form = *application.form;
    doubt_matrix_of(call.session, form, call.location);
    const auto complex = [](const NodePtr& unknown) { return is_complex_function(*unknown); };
    if (!form.unknowns.empty() &&
        (form.has_complex_vector() || form.has_complex_matrix() || std::ranges::any_of(form.unknowns, complex)))
        compile_error(call.location,
                      fmt::format("`{}` is a complex residual, so its Jacobian is not one matrix", form.name),
                      "`solve` can use it; for the matrix, make the real and imaginary parts two unknowns");
    return form.has_complex_matrix()
               ? application.make(type_of<Matrix<Complex>>(), &Application::matrix<Complex>, call.location)
               : application.make(type_of<Matrix<double>>(), &Application::matrix<double>, call.location);
}

NodePtr make_vector(const Call& call) {
    const Application application(call);
    doubt_vector_of(call.session, *application.form, call.location);
    return application.form->has_complex_vector()
               ? application.make(type_of<Array<Complex>>(), &Application::vector<Complex>, call.location)
               : application.make(type_of<Array<double>>(), &Application::vector<double>, call.location);
}

OptionList varf_options() {
    OptionList options = solver_option_list();
    options.push_back(option<bool>("init"));
    return options;
}

StatementPtr declare_varf(Compiler& compiler, const ast::TypeName& /*type*/, const ast::Declarator& declarator) {
    OptionList allowed = varf_options();
    allowed.push_back(option<bool>("newton"));
    WeakForm form = compile_form(compiler, declarator, read_form_names(declarator), allowed);
    const ast::Identifier& name = declarator.names.front();
    compiler.declare_alias(name, make_constant(std::move(form), name.location));
    return make_block({});
}

} // namespace

void declare_varfs(Library& library) {
    library.topic("Variational forms");
    library.declaration("varf",
                        "`varf a(u, v) = ...` declares a form, whose coefficients are read at each use. With "
                        "`newton=true` it is a residual at the function `u`, and its matrix is the Jacobian.",
                        declare_varf);
    declare_conditions(library);
    const Parameter form{&type_of<WeakForm>()};
    const Parameter spaces{&type_of<SpaceProduct>()};
    library.form(
        "()(a, Uh, Vh)",
        "The matrix of the bilinear terms: a column for each unknown of `Uh`, a row for each test function of `Vh`.",
        {form, spaces, spaces}, make_matrix, varf_options());
    library.form("()(a, 0, Vh)", "The vector of the linear terms.", {form, {&type_of<Integer>()}, spaces}, make_vector,
                 varf_options());
    library.value("tgv", "The penalty that `on` puts on the diagonal, unless `tgv=` gives another.",
                  [](Session& session) -> double& { return session.service<DefaultPenalty>().value; });
}

} // namespace ritz
