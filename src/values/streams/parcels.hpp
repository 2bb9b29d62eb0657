// The script's values as bytes, to be sent to other ranks.
#pragma once

#include "base/communicator.hpp"
#include "compile/compiler.hpp"

namespace ritz {

/// Numbers, strings, arrays of numbers, meshes, sparse matrices, and arrays of any of these.
/// Throws a compile error for any other argument, and for one that is `received` but cannot be assigned to.
void require_sendable(const Call& call, const Node& argument, bool received);

/// The type of the numbers of a number or an array of them; null for any other type.
const Type* number_type(const Type& type);

/// An argument, evaluated: where its value lies.
class Parcel {
public:
    explicit Parcel(const Node& argument);

    /// With its type and its shape.
    Bytes pack() const;
    /// Throws an Error if the bytes are of another type.
    void unpack(std::string_view bytes) const;

    /// For a number or an array of them: the entries alone, column after column.
    Bytes entries() const;
    /// An array with one index takes the size that they need. Throws an Error if they do not fit.
    void set_entries(std::string_view bytes) const;

private:
    const Type* type_;
    Handle owner_;
    void* place_;
};

} // namespace ritz
