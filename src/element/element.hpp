// The one construction that derives a basis from a definition.
//
// The reference functions are dual to the functionals on the reference cell, its vertices in increasing order. On any
// other cell the basis is a linear combination of their images, found by applying that cell's functionals to them
// and inverting. So directions of edges and faces, and elements that are not affine-equivalent, need no code of
// their own.
#pragma once

#include "element/catalogue.hpp"
#include "element/definition.hpp"
#include "element/vanishing.hpp"

namespace ritz {

/// An element on one cell.
struct CellBasis {
    /// Basis function `dof` holds `weight` times the image of a reference function.
    struct Share {
        int dof;
        int function;
        double weight;
    };
    /// Degree of freedom `dof` takes `weight` times a component at one of Element::points().
    struct Term {
        int dof;
        int point;
        int component;
        double weight;
    };

    std::vector<Share> shares;
    /// The components are reference ones, unless the element depends on the cell's shape.
    std::vector<Term> terms;
    /// Where the terms of each degree of freedom start, and where the last one's end.
    std::vector<int> term_starts{0};

    std::span<const Term> terms_of(int dof) const {
        return {terms.data() + term_starts[dof], terms.data() + term_starts[dof + 1]};
    }
};

class Element {
public:
    Element(ElementDefinition definition, int space_dimension);

    const ElementDefinition& definition() const { return definition_; }
    int dimension() const { return definition_.dimension; }
    int space_dimension() const { return space_dimension_; }
    Mapping mapping() const { return definition_.mapping; }
    Dependence dependence() const { return definition_.dependence; }
    bool is_hierarchic() const { return definition_.hierarchic; }
    bool is_global() const { return definition_.global; }
    bool is_piecewise() const { return definition_.piece_count > 1; }
    /// The highest degree of its polynomials.
    int degree() const { return degree_; }
    int component_count() const { return component_count_; }
    int reference_component_count() const { return definition_.components; }

    int dof_count() const { return static_cast<int>(dofs_.size()); }
    Entity dof_entity(int dof) const { return dofs_[dof].entity; }
    int dof_order(int dof) const { return dofs_[dof].order; }
    /// The degrees of freedom that `on` sets on a facet.
    const std::vector<int>& facet_dofs(int facet) const { return facet_dofs_[facet]; }

    /// Where interpolation reads a function.
    const std::vector<Point>& points() const { return points_; }
    /// How the components that CellBasis::terms read come from those on the cell.
    Mapping sample_mapping() const { return dependence() == Dependence::cell_shape ? Mapping::identity : mapping(); }

    /// More than dof_count() where the space itself depends on the cell's shape.
    int function_count() const { return function_count_; }
    /// The monomials up to degree(), by increasing degree.
    const std::vector<Exponents>& monomials() const { return monomials_; }
    /// For each reference function, the coefficient of each monomial.
    const double* coefficients(int component, Derivative derivative, int piece = 0) const;
    /// For each reference function, the entities on which it is zero throughout.
    const EntitySet* zeros(int component, Derivative derivative, int piece = 0) const;
    /// Writes a value for each reference function: exactly 0 if the point is on an entity where it vanishes.
    void tabulate(int component, Derivative derivative, const Point& point, double* values, int piece = -1) const;

    /// Whether the basis is the image of the reference functions as they are, on every cell.
    bool is_plain() const { return dependence() == Dependence::nothing; }
    /// On a cell whose vertices the mesh orders as `keys`, for an element that does not depend on its shape.
    const CellBasis& basis_for(const std::array<Index, 4>& keys) const;
    const CellBasis& reference_basis() const { return variants_.front(); }
    CellBasis derive_cell_basis(const CellShape& cell) const;
    /// Writes a value for each degree of freedom: a component on `cell`, and a derivative along the axes of space.
    void evaluate(const Simplex& cell, const CellBasis& basis, int component, Derivative derivative, const Point& point,
                  double* values) const;

private:
    std::vector<Functional> conditions(const CellShape& cell) const;
    std::vector<long double> dual_combinations(const CellShape& cell, const std::vector<Functional>& conditions) const;
    void store(const std::vector<ShapeFunction>& functions);
    void derive_reference_functions();
    void find_zeros();
    std::size_t table_number(int component, Derivative derivative, int piece) const;
    double tolerance_of_share(int dof, int function) const;
    void collect_points(const CellShape& cell);
    void evaluate_monomials(const Point& point, double* values) const;
    int piece_at(const Point& point, int piece) const;

    ElementDefinition definition_;
    int space_dimension_;
    int component_count_;
    int degree_ = 0;
    int function_count_ = 0;
    std::vector<Functional> dofs_;
    std::vector<std::vector<int>> facet_dofs_;
    std::vector<Exponents> monomials_;
    /// By piece, component, derivative, function and monomial.
    std::vector<double> coefficients_;
    /// By piece, component, derivative and function.
    std::vector<EntitySet> zeros_;
    std::vector<Point> points_;
    /// By their rounded coordinates.
    std::map<std::array<Integer, 3>, int> point_numbers_;
    /// For each order of the vertices.
    std::vector<CellBasis> variants_;
};

/// Bounds the monomials and the reference functions of any element, so that scratch space fits on the stack.
inline constexpr int max_functions = 512;

} // namespace ritz
