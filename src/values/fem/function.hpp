// A `fespace`, and the finite element functions and arrays of them that are declared with it.
#pragma once

#include "symbolic/field.hpp"
#include "values/arrays/array.hpp"
#include "values/mesh/mesh.hpp"
#include "values/numbers/scalar_names.hpp"

#include <functional>

namespace ritz {

class Space;

/// The base of the types of spaces, each of which has its mesh's type as its one part.
class SpaceValue {
public:
    static std::string script_name() { return "fespace"; }

    using Builder = std::function<std::shared_ptr<const Space>(const MeshPtr&)>;
    SpaceValue(std::shared_ptr<MeshValue> mesh, Builder build) : mesh_(std::move(mesh)), build_(std::move(build)) {}

    /// On the mesh that the variable holds now.
    const std::shared_ptr<const Space>& current();
    bool follows(const MeshValue& variable) const { return mesh_.get() == &variable; }

private:
    std::shared_ptr<MeshValue> mesh_;
    Builder build_;
    std::shared_ptr<const Space> space_;
};

/// What the components of one function share. Until its first use it has no mesh, and is zero.
template <class Scalar>
class Coefficients {
public:
    explicit Coefficients(std::shared_ptr<SpaceValue> fespace) : fespace_(std::move(fespace)) {}

    SpaceValue& fespace() const { return *fespace_; }
    bool is_set() const { return space_ != nullptr; }

    /// These two put a function that is not set on the current mesh.
    const std::shared_ptr<const Space>& space();
    /// A view, whose entries are adjacent.
    const std::shared_ptr<Array<Scalar>>& values();

    /// Starts from zero in `space`, unless the function is there already.
    void move_to(const std::shared_ptr<const Space>& space);

    /// `part` is 1 for the imaginary part.
    Field field(int part = 0);

    /// Where the last point was found, to start the next search from.
    Index hint = no_index;

private:
    std::shared_ptr<SpaceValue> fespace_;
    std::shared_ptr<const Space> space_;
    std::shared_ptr<Array<Scalar>> values_;
};

/// One component. It is the base of the types that spaces bring about, which have the same part and component count.
template <class Scalar>
struct Function {
    static std::string script_name() { return with_scalar<Scalar>("finite element function"); }
    static constexpr std::string_view script_advice =
        "for a function `u`, `u[]` is the array of its coefficients (`u[].max`, `u[][i]`, `u[] += w[]`), `u(x, y)` its "
        "value, and `u = u + w` interpolates";

    std::shared_ptr<Coefficients<Scalar>> coefficients;
    int component = 0;
};

/// One component of `Vh[int] [u, v](n)`. It is the base of types whose one part is the type of their functions.
template <class Scalar>
struct FunctionArray {
    static std::string script_name() { return with_scalar<Scalar>("array of finite element functions"); }

    Integer size() const { return static_cast<Integer>(items->size()); }
    Function<Scalar> at(Integer index) const {
        check_index(index, size());
        return {(*items)[index], component};
    }
    void resize(Integer size) const;

    std::shared_ptr<SpaceValue> fespace;
    std::shared_ptr<std::vector<std::shared_ptr<Coefficients<Scalar>>>> items;
    int component = 0;
};

extern template class Coefficients<double>;
extern template class Coefficients<Complex>;

} // namespace ritz
