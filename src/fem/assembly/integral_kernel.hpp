// The compiled form of the bilinear or the linear terms of one integral: a program for their coefficients, and a
// tensor for each pair of elements. Like a program, it holds no mesh, space or field, and never changes.
#pragma once

#include "fem/assembly/cell_tensor.hpp"

namespace ritz {

enum class FormRank : std::uint8_t { linear, bilinear };

/// The test frame, and the trial frame.
using FramePair = std::pair<Symbol, Symbol>;

struct IntegralKernel {
    struct Block {
        TermBlock sides;
        CellTensor tensor;
    };
    /// Finds the cells whose test and trial functions meet at a site.
    struct Meeting {
        std::shared_ptr<const Program> program;
        /// Both are the site, which is a whole cell.
        bool is_tabulated = false;
        bool cell_per_point = false;
    };

    std::shared_ptr<const Program> program;
    std::vector<Block> blocks;
    /// Of bilinear terms.
    std::map<FramePair, Meeting> meetings;
    /// Whether a site adds only to the rows of its own cell.
    bool tests_own_cell = true;

    std::size_t bytes() const;
};

/// The symbols from which to make the inputs of its kernel.
std::array<Symbol, 4> roots_of(const Integral& integral);

/// From the cache, if terms of the same structure were compiled lately.
std::shared_ptr<const IntegralKernel> integral_kernel(Cache& cache, const Inputs& inputs, const Integral& integral,
                                                      FormRank rank, bool complex);

} // namespace ritz
