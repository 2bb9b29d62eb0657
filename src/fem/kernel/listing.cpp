#include "fem/kernel/listing.hpp"

#include "symbolic/printer.hpp"

#include <fmt/core.h>

namespace ritz {
namespace {

std::string register_name(Register place) {
    return fmt::format("r{}{}", place.row, place.stride == 0 ? "" : "*");
}

std::string lines_of(std::span<const Step> steps) {
    std::string text;
    for (const auto& [label, run, repeats] : steps) {
        text += fmt::format("  {} = {}", register_name(label.result), label.action);
        if (label.number >= 0) text += fmt::format(" {}", label.number);
        if (label.derivative != Derivative::none) text += fmt::format(" {}", name_of(label.derivative));
        for (const std::optional<Register>& operand : label.operands)
            if (operand) text += fmt::format(" {}", register_name(*operand));
        text += '\n';
    }
    return text;
}

} // namespace

std::string listing(const Program& program) {
    std::string text =
        fmt::format("once:\n{}each batch:\n{}return", lines_of(program.preparations()), lines_of(program.steps()));
    for (const Symbol output : program.outputs())
        text += fmt::format(" {}", register_name(program.register_of(output)));
    return text + '\n';
}

} // namespace ritz
