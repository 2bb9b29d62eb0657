// The `border` statement.
#include "builtins/core/topics.hpp"
#include "compile/compiler.hpp"
#include "syntax/ast.hpp"
#include "values/mesh/border.hpp"

namespace ritz {
namespace {

struct BorderCount : Service {
    int count = 0;
};

StatementPtr declare_border(Compiler& compiler, const ast::Border& syntax) {
    Session& session = compiler.session();
    const auto border =
        std::make_shared<Border>(Border{session, syntax.name.text, ++session.service<BorderCount>().count});
    // The body may use the name, as its label. That must not keep the border alive.
    const auto refer = [&](Handle handle) {
        compiler.declare_alias(syntax.name, make_constant(type_of<Border>(), std::move(handle), syntax.name.location));
    };
    {
        const Compiler::Scope own_name(compiler);
        refer(Handle(Handle(), border.get()));
        const Compiler::Scope scope(compiler);
        border->parameter = compiler.declare_variable(syntax.parameter, type_of<double>());
        if (syntax.index) border->index = compiler.declare_variable(*syntax.index, type_of<Integer>());
        border->from = compiler.convert(compiler.compile(*syntax.from), type_of<double>());
        border->to = compiler.convert(compiler.compile(*syntax.to), type_of<double>());
        std::vector<StatementPtr> steps;
        steps.push_back(compiler.compile(*syntax.body));
        border->body = scope.block(std::move(steps));
    }
    refer(border);
    return make_block({});
}

} // namespace

void declare_borders(Library& library) {
    library.border_declaration(declare_border);
    library.conversion(conversion_cost::reshaping, [](const Border& border) -> Integer { return border.number; });
    library.conversion(conversion_cost::reshaping + conversion_cost::widening,
                       [](const Border& border) -> double { return border.number; });
}

} // namespace ritz
