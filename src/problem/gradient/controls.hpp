// What a derivative is taken by: numbers, which are known by their place in memory, and the nodes of a mesh.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// One number, the entries of an array, or the coefficients of a function. A place is all that an expression shares
/// with them, whether it reads them as a field, as entries or through a view.
struct NumberSpan {
    const double* first = nullptr;
    std::ptrdiff_t size = 1;
    std::ptrdiff_t stride = 1;

    /// Both parts, if the field is the real part of a complex function.
    static NumberSpan of_function(const Field& real_part);

    std::optional<std::ptrdiff_t> index_of(const double* place) const;
    bool overlaps(const NumberSpan& other) const;
    bool overlaps(const Field& field) const;
};

/// A mesh whose nodes move.
struct MeshMotion {
    /// Of the nodes' displacements, with a Lagrange element for each axis.
    SpacePtr displacements;
    /// The functions that keep their coefficients meanwhile. The others stay where they are in space.
    std::vector<NumberSpan> carried;

    const Mesh& mesh() const { return displacements->mesh(); }
    bool carries(const Field& field) const;
};

struct Controls {
    std::vector<NumberSpan> numbers;
    std::optional<MeshMotion> motion;
};

struct Slope {
    std::vector<double> values;
    /// Whether any term has a derivative by this control, be its value zero.
    bool is_reached = false;
};

/// One for each range of numbers, then one for the motion.
std::vector<Slope> zero_slopes(const Controls& controls);

} // namespace ritz
