// Adds the bilinear terms of one integral to a matrix, or its linear terms to a vector.
#pragma once

#include "fem/assembly/integral_kernel.hpp"
#include "fem/assembly/scatter.hpp"

namespace ritz {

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
    std::vector<Coupling::Cells> cell_pairs(FramePair frames);
    std::vector<PlacedTensor> placed_tensors(const EntryLayout* layout) const;
    bool follows_cell_order() const;

    Workspace& workspace_;
    const Form& form_;
    int parts_per_value_;
    Sites sites_;
    /// Set if the sites are all of this rank's cells.
    std::shared_ptr<const OwnCells> own_cells_;
    Inputs inputs_;
    std::shared_ptr<const IntegralKernel> kernel_;
};

} // namespace ritz
