// What must hold of every mesh, and random meshes to try it on.
#pragma once

#include "mesh/core/mesh.hpp"

#include <random>

namespace ritz {

double total_measure(const Mesh& mesh);
double label_measure(const Mesh& mesh, int label);

/// Every vertex is used, no facet has three cells, the cells on a facet agree in orientation, and every facet of the
/// boundary is a border. With `exact_borders`, no other facet is.
void expect_conforming(const Mesh& mesh, bool exact_borders = true);

/// A unit segment, square or cube of a few cells, with its inner vertices shaken and all numbers shuffled.
MeshData random_box(int dimension, std::mt19937& random);

inline double uniform(std::mt19937& random, double low, double high) {
    return low + (high - low) * double(random()) / double(std::mt19937::max());
}

} // namespace ritz
