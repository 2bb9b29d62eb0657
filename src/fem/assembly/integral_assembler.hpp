// Adds the bilinear terms of one integral to a matrix, or its linear terms to a vector.
#pragma once

#include "fem/assembly/cell_tensor.hpp"
#include "fem/assembly/matrix_layout.hpp"

namespace ritz {

enum class FormRank : std::uint8_t { linear, bilinear };

/// The highest degree of the hierarchic elements among the spaces and in the integrand, or 0.
int hierarchic_degree(const Graph& graph, const Integral& integral, const Form& form);

class IntegralAssembler {
public:
    /// With `ranks`, it takes only this rank's cells.
    IntegralAssembler(Workspace& workspace, const Graph& graph, const Form& form, const Integral& integral,
                      FormRank rank, bool complex, const Communicator* ranks);

    void add_couplings(Couplings& couplings);

    /// `values` are a matrix's, or with no layout a vector's; for complex ones, real and imaginary parts in turn.
    void add_to(double* values, const EntryLayout* layout);

private:
    void add_terms(Symbol integrand, FormRank rank, bool imaginary);
    std::vector<Coupling::Cells> cell_pairs(const TermBlock& block);
    bool has_cell_per_point(const TermBlock& block) const;
    bool follows_cell_order() const;

    Workspace& workspace_;
    const Form& form_;
    int parts_per_value_;
    Sites sites_;
    Lowering lowering_;
    std::map<TermBlock, FormTerms> blocks_;
};

} // namespace ritz
