// Which entries the matrix of a form has, and where the entries of each cell go among them.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"
#include "fem/form.hpp"
#include "fem/sharing.hpp"

#include <map>

namespace ritz {

/// The numbers of a test part and of a trial part.
using PartPair = std::pair<int, int>;

/// The cells on which two parts meet.
struct Coupling {
    struct Cells {
        Index test;
        Index trial;
        bool operator==(const Cells&) const = default;
    };
    /// They share a mesh and meet on every cell of it, besides the pairs in `cells`.
    bool everywhere = false;
    /// If set, "every cell" means those of this rank.
    std::shared_ptr<const OwnCells> own;
    std::vector<Cells> cells;
};

using Couplings = std::map<PartPair, Coupling>;

struct EntryLayout {
    using Offset = std::uint16_t;

    struct Table {
        std::vector<Offset> entries;
        /// If set, it has only these cells.
        std::shared_ptr<const OwnCells> own;
    };

    PatternPtr pattern;
    /// For parts that meet everywhere: by cell, test and trial degree of freedom, an entry's position in its row.
    /// Without them, entries are searched for.
    std::map<PartPair, Table> offsets;
    /// Its offsets were dropped to save memory.
    bool is_partial = false;
};

struct MatrixLayoutLoan {
    std::shared_ptr<const EntryLayout> layout;
    /// The layout's, for the matrix to keep: the cache keeps the layout for as long.
    PatternPtr pattern;
};

/// `diagonal` lists, in increasing order, rows that must have their diagonal entry.
/// The same couplings give the same pattern again.
MatrixLayoutLoan matrix_layout(Workspace& workspace, const Form& form, Couplings couplings,
                               const std::vector<Index>& diagonal);

} // namespace ritz
