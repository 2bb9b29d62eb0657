// Reads a bilinear form as a system of differential equations: the coefficient of each term in its cells, and which of
// its unknowns are a velocity, a pressure, a displacement or a scalar.
#pragma once

#include "algebra/blocks/system_model.hpp"
#include "fem/assembly/form_origin.hpp"

#include <map>

namespace ritz {

/// A component of the trial or the test function, or its derivative along an axis.
struct TermArgument {
    static constexpr int value = -1;

    int component = 0;
    int axis = value;

    auto operator<=>(const TermArgument&) const = default;
};

struct FormBlock {
    BlockRole role = BlockRole::scalar;
    /// For a vector, one for each axis.
    std::vector<int> components;
};

class FormReader {
public:
    /// None unless the form is on scalar elements of one mesh, with the same trial and test functions, and each of
    /// its unknowns has a role.
    static std::optional<FormReader> read(const TracedForm& traced);

    /// In the order of SystemModel::blocks.
    const std::vector<FormBlock>& blocks() const { return blocks_; }
    bool has_rotations(const FormBlock& block) const;
    bool has_convection(const FormBlock& block) const;
    /// Whether derivatives of two different blocks multiply each other, which a triangular preconditioner misses.
    bool has_cross_diffusion() const;
    /// Whether its terms come in mirrored pairs. Their coefficients may still differ.
    bool is_mirrored() const;

    /// In a flow, the integrand of SystemModel::pressure_terms; none if the viscosity runs script code.
    Symbol pressure_integrand();
    Graph& graph() { return graph_; }

private:
    explicit FormReader(const TracedForm& traced);

    void add_terms(const Integral& integral);
    bool has(TermArgument trial, TermArgument test) const { return terms_.contains({trial, test}); }
    Symbol coefficient(TermArgument trial, TermArgument test);
    bool have_same_element(std::span<const int> components) const;
    std::vector<int> velocity_of(int pressure) const;
    bool starts_displacement(int first, const std::vector<bool>& is_taken) const;
    bool find_blocks();
    Symbol wind_along(int axis);

    Graph graph_;
    std::vector<SpacePart> parts_;
    int dimension_;
    std::map<std::pair<TermArgument, TermArgument>, Symbol> terms_;
    std::vector<FormBlock> blocks_;
};

} // namespace ritz
