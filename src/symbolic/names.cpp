// The names that listings use.
#include "symbolic/printer.hpp"

namespace ritz {

std::string_view name_of(Operation operation) {
    switch (operation) {
    case Operation::negate: return "negate";
    case Operation::logical_not: return "logical_not";
    case Operation::abs: return "abs";
    case Operation::sign: return "sign";
    case Operation::floor: return "floor";
    case Operation::ceil: return "ceil";
    case Operation::truncate: return "truncate";
    case Operation::sqrt: return "sqrt";
    case Operation::exp: return "exp";
    case Operation::log: return "log";
    case Operation::log10: return "log10";
    case Operation::sin: return "sin";
    case Operation::cos: return "cos";
    case Operation::tan: return "tan";
    case Operation::asin: return "asin";
    case Operation::acos: return "acos";
    case Operation::atan: return "atan";
    case Operation::sinh: return "sinh";
    case Operation::cosh: return "cosh";
    case Operation::tanh: return "tanh";
    case Operation::asinh: return "asinh";
    case Operation::acosh: return "acosh";
    case Operation::atanh: return "atanh";
    case Operation::erf: return "erf";
    case Operation::erfc: return "erfc";
    case Operation::add: return "add";
    case Operation::subtract: return "subtract";
    case Operation::multiply: return "multiply";
    case Operation::divide: return "divide";
    case Operation::power: return "power";
    case Operation::remainder: return "remainder";
    case Operation::atan2: return "atan2";
    case Operation::hypot: return "hypot";
    case Operation::min: return "min";
    case Operation::max: return "max";
    case Operation::less: return "less";
    case Operation::less_equal: return "less_equal";
    case Operation::equal: return "equal";
    case Operation::not_equal: return "not_equal";
    case Operation::logical_and: return "logical_and";
    case Operation::logical_or: return "logical_or";
    }
    return {};
}

std::string_view name_of(Quantity quantity) {
    switch (quantity) {
    case Quantity::x: return "x";
    case Quantity::y: return "y";
    case Quantity::z: return "z";
    case Quantity::normal_x: return "normal_x";
    case Quantity::normal_y: return "normal_y";
    case Quantity::normal_z: return "normal_z";
    case Quantity::surface_normal_x: return "surface_normal_x";
    case Quantity::surface_normal_y: return "surface_normal_y";
    case Quantity::surface_normal_z: return "surface_normal_z";
    case Quantity::tangent_x: return "tangent_x";
    case Quantity::tangent_y: return "tangent_y";
    case Quantity::tangent_z: return "tangent_z";
    case Quantity::label: return "label";
    case Quantity::region: return "region";
    case Quantity::cell_number: return "cell_number";
    case Quantity::cell_measure: return "cell_measure";
    case Quantity::cell_diameter: return "cell_diameter";
    case Quantity::facet_number: return "facet_number";
    case Quantity::facet_measure: return "facet_measure";
    case Quantity::facet_orientation: return "facet_orientation";
    case Quantity::cells_on_facet: return "cells_on_facet";
    case Quantity::area: return "area";
    }
    return {};
}

std::string_view name_of(NodeKind kind) {
    switch (kind) {
    case NodeKind::constant: return "constant";
    case NodeKind::parameter: return "parameter";
    case NodeKind::quantity: return "quantity";
    case NodeKind::field: return "field";
    case NodeKind::argument: return "argument";
    case NodeKind::callback: return "callback";
    case NodeKind::operation: return "operation";
    case NodeKind::function: return "function";
    case NodeKind::select: return "select";
    case NodeKind::tuple: return "tuple";
    case NodeKind::at: return "at";
    case NodeKind::convect: return "convect";
    case NodeKind::other_side: return "other_side";
    case NodeKind::slot: return "slot";
    case NodeKind::geometry: return "geometry";
    case NodeKind::direction: return "direction";
    case NodeKind::weight: return "weight";
    case NodeKind::frame: return "frame";
    }
    return {};
}

std::string_view name_of(FrameKind kind) {
    switch (kind) {
    case FrameKind::sites: return "sites";
    case FrameKind::other_side: return "other_side";
    case FrameKind::located: return "located";
    case FrameKind::convected: return "convected";
    }
    return {};
}

std::string name_of(Derivative derivative) {
    std::string name = derivative == Derivative::none ? "" : "d";
    for (int step = 0; step < derivative_order(derivative); ++step) name += "xyz"[derivative_axes(derivative)[step]];
    return name;
}

} // namespace ritz
