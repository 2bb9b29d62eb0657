"""Packs values for the compiled part, and unpacks its own. extension/values.hpp is the other half."""
import sys
from typing import Any

import numpy as np

from ._field import Field
from ._mesh import Mesh, as_indices, in_space

_INTEGERS = range(-2**63, 2**63)
# By NumPy's letter for the kind of an array.
_SCALARS: dict[str, type] = {"b": int, "i": int, "u": int, "f": float, "c": complex}


def encode(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"a script or an expression is a str, not {type(text).__name__}")
    return text.encode("utf-8", "surrogateescape")


def pack(value: object) -> object:
    if isinstance(value, str):
        return encode(value)
    if isinstance(value, int) and int(value) not in _INTEGERS:
        raise OverflowError(f"{value} does not fit in an `int`, which has 64 bits")
    if isinstance(value, (int, float, complex)):
        return value
    if isinstance(value, Mesh):
        return _pack_mesh(value)
    if isinstance(value, Field):
        raise TypeError("a field cannot be given to a script: give it the mesh, and the coefficients as `u[]`")
    # Whoever has a sparse matrix has imported SciPy.
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value):
        return _pack_sparse(value)
    return _pack_dense(value)


def unpack(packed: Any) -> Any:
    if not isinstance(packed, tuple):
        return packed
    kind, *parts = packed
    if kind == "dense":
        zero, shape, entries = parts
        return np.frombuffer(entries, type(zero)).reshape(np.frombuffer(shape, np.int64))
    if kind == "sparse":
        return _unpack_sparse(*parts)
    if kind == "mesh":
        return _unpack_mesh(*parts)
    mesh, at_vertices, values = parts
    return Field(unpack(mesh), unpack(values), "vertices" if at_vertices else "cells")


def _pack_dense(value: object) -> object:
    if np.ma.is_masked(value):  # type: ignore[no-untyped-call]
        raise ValueError("a script has no masked entries: fill them first")
    array = np.asarray(value)
    if array.dtype.kind not in _SCALARS:
        raise TypeError(f"a script takes numbers, strings, arrays of numbers, sparse matrices and meshes, "
                        f"and this is {type(value).__name__}" + (f" of {array.dtype}" if array.ndim else ""))
    if array.dtype.kind == "u" and array.size:
        pack(int(array.max()))
    scalar = _SCALARS[array.dtype.kind]
    if array.ndim == 0:
        return bool(array) if array.dtype.kind == "b" else scalar(array)
    return "dense", scalar(), np.array(array.shape, np.int64), np.ascontiguousarray(array, scalar)


def _pack_sparse(value: Any) -> object:
    matrix = value.tocsr()
    if len(matrix.shape) != 2:
        raise ValueError("a sparse matrix has two indices")
    scalar = complex if matrix.dtype.kind == "c" else float
    return ("sparse", scalar(), *map(int, matrix.shape), as_indices(matrix.indptr, "a sparse matrix's offsets"),
            as_indices(matrix.indices[:matrix.nnz], "a sparse matrix's columns"),
            np.ascontiguousarray(matrix.data[:matrix.nnz], scalar))


def _unpack_sparse(zero: complex, row_count: int, column_count: int, starts: bytes, columns: bytes,
                   entries: bytes) -> Any:
    from scipy.sparse import csr_matrix
    arrays = np.frombuffer(entries, type(zero)), np.frombuffer(columns, np.int32), np.frombuffer(starts, np.int32)
    return csr_matrix(arrays, shape=(row_count, column_count))


def _pack_mesh(given: Mesh) -> object:
    # Its arrays may have been replaced since it was made.
    mesh = Mesh(**vars(given))
    edge_nodes = b"" if mesh.edge_nodes is None else in_space(mesh.edge_nodes)
    return ("mesh", mesh.dimension, mesh.space_dimension, in_space(mesh.vertices), mesh.cells, mesh.regions,
            mesh.borders, mesh.labels, mesh.vertex_labels, edge_nodes)


def _unpack_mesh(dimension: int, space_dimension: int, vertices: bytes, *buffers: bytes) -> Mesh:
    cells, regions, borders, labels, vertex_labels = (np.frombuffer(buffer, np.int32) for buffer in buffers[:-1])
    edge_nodes = np.frombuffer(buffers[-1]).reshape(len(regions), -1, 3)[..., :space_dimension] if buffers[-1] else None
    return Mesh(np.frombuffer(vertices).reshape(-1, 3)[:, :space_dimension], cells.reshape(-1, dimension + 1),
                regions=regions, borders=borders.reshape(-1, dimension), labels=labels, vertex_labels=vertex_labels,
                edge_nodes=edge_nodes)
