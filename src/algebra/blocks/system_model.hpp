// What a form tells of its system, so that a preconditioner can be derived for it. `problem/recognition` makes one.
#pragma once

#include "algebra/multigrid/aggregation.hpp"
#include "algebra/sparse/matrix_share.hpp"

namespace ritz {

/// The degrees of freedom of a scalar element, in an order that keeps neighbours close.
struct NodeSet {
    Index count() const { return static_cast<Index>(positions.size()); }

    /// In units of the mesh's size.
    std::vector<Point> positions;
    /// From the linear element on the same mesh, unless this is one.
    std::optional<Coarsening> linear;
    /// The coefficients of the function 1, and the integrals of the basis functions.
    std::vector<double> constant;
    std::vector<double> integrals;
    /// The connected piece of the mesh that each is in.
    std::vector<Index> pieces;
    Index piece_count = 0;
};

/// A `constant` is one unknown for the whole mesh.
enum class BlockRole { constant, scalar, displacement, pressure, velocity };

/// A scalar or a vector among the unknowns.
struct ModelBlock {
    BlockRole role = BlockRole::scalar;
    std::shared_ptr<const NodeSet> nodes;
    int components = 1;
    /// The system's unknown for each component of each node.
    std::vector<Index> unknowns;
    /// Its energy is that of a symmetric gradient.
    bool rotates = false;
    /// No term carries it along.
    bool is_symmetric = true;
};

/// Of one triangular factor of the system's matrix.
struct FactorSize {
    double entries = 0;
    double products = 0;
};

/// Its members may take some time. Under `mpirun`, every rank must make the same calls.
class SystemModel {
public:
    virtual ~SystemModel() = default;

    /// "flow", "elasticity" or "diffusion".
    virtual std::string name() const = 0;
    virtual int dimension() const = 0;
    virtual Index unknown_count() const = 0;
    /// These three are guesses. The second is of the iterations to the accuracy of a direct solve.
    virtual bool is_symmetric() const = 0;
    virtual double usual_iterations() const = 0;
    virtual FactorSize factor_size() const = 0;
    /// They hold every unknown once. A velocity comes last, right after its pressure.
    virtual std::vector<ModelBlock> blocks() const = 0;

    // For a flow, whose form is like  nu grad u : grad v + (b . grad u) . v + g p div v + d q div u.

    /// The matrix of  (g d / nu) p q + (g / nu) p b . v  on the system's unknowns; none if nu cannot be evaluated.
    virtual std::optional<MatrixShare<double>> pressure_terms() const = 0;
    /// Takes, for each node of the velocity, the speed that a unit force gives it. Gives the inverse of the diagonal
    /// mass matrix that has the inverse of this speed as its density.
    virtual std::vector<double> mobility(std::span<const double> speeds) const = 0;
};

} // namespace ritz
