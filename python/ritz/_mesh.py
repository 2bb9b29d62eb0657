"""A mesh as NumPy arrays, and its way to and from Matplotlib and meshio."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from ._field import Field

Indices = NDArray[np.int32]
Reals = NDArray[np.float64]

# By their dimension.
_MESHIO_CELLS = ["vertex", "line", "triangle", "tetra"]
_MESHIO_LABELS = ["label", "gmsh:physical", "medit:ref"]
# Each side of a cell, turned outwards.
_SIDES = {1: [[0], [1]], 2: [[1, 2], [2, 0], [0, 1]], 3: [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]}


def as_indices(values: ArrayLike, what: str) -> Indices:
    given = np.asarray(values)
    with np.errstate(invalid="ignore"):
        indices = np.array(given, np.int32, order="C")
    if not np.array_equal(indices, given):
        raise ValueError(f"{what} must be whole numbers that fit in 32 bits")
    return indices


def as_reals(values: ArrayLike, what: str) -> Reals:
    if np.iscomplexobj(values):
        raise ValueError(f"{what} must be real")
    return np.array(values, np.float64, order="C")


def _one_each(values: ArrayLike, count: int, what: str) -> Indices:
    numbers = as_indices(values, what)
    if numbers.shape not in ((), (count,)):
        raise ValueError(f"{what} must be one number or {count}, and have the shape {numbers.shape}")
    return np.array(np.broadcast_to(numbers, count))


def _corners(values: ArrayLike, widths: list[int], vertex_count: int, what: str) -> Indices:
    table = as_indices(values, what)
    if table.shape == (0,) and len(widths) == 1:
        table = table.reshape(0, widths[0])
    if table.ndim != 2 or table.shape[1] not in widths:
        counts = " or ".join(map(str, widths))
        raise ValueError(f"{what} need a row of {counts} vertices each, and have the shape {table.shape}")
    if ((table < 0) | (table >= vertex_count)).any():
        raise ValueError(f"{what} must use the vertices from 0 to {vertex_count - 1}")
    return table


class Mesh:
    """A copy of a mesh of segments, triangles or tetrahedra. Vertices are numbered from 0.

    `vertices` has 2 columns for a `mesh`, and 3 for a `mesh3`, `meshS` or `meshL`. `regions` are those of the cells,
    and `labels` those of the `borders`. Without `borders`, the boundary is found, and reversed cells are turned over.
    `edge_nodes` has the middle of each edge of each cell of a curved mesh.
    """

    def __init__(self, vertices: ArrayLike, cells: ArrayLike, *, regions: ArrayLike = 0,
                 borders: ArrayLike | None = None, labels: ArrayLike = 1, vertex_labels: ArrayLike | None = None,
                 edge_nodes: ArrayLike | None = None) -> None:
        self.vertices = as_reals(vertices, "the vertices")
        if self.vertices.ndim != 2 or self.vertices.shape[1] not in (2, 3):
            raise ValueError(f"the vertices need a row of 2 or 3 coordinates each, and have the shape "
                             f"{self.vertices.shape}")
        count = len(self.vertices)
        self.cells = _corners(cells, [3] if self.space_dimension == 2 else [2, 3, 4], count, "the cells")
        self.regions = _one_each(regions, len(self.cells), "the regions")
        self.edge_nodes = None if edge_nodes is None else as_reals(edge_nodes, "the edge nodes")
        if self.edge_nodes is not None and self.edge_nodes.shape[-1:] != (self.space_dimension,):
            raise ValueError(f"the edge nodes need {self.space_dimension} coordinates each, as the vertices have")
        if borders is None:
            self._turn_cells()
            borders = self._boundary()
        self.borders = _corners(borders, [self.dimension], count, "the borders")
        self.labels = _one_each(labels, len(self.borders), "the labels")
        self.vertex_labels = _one_each(0 if vertex_labels is None else vertex_labels, count, "the vertex labels")
        if vertex_labels is None:
            self.vertex_labels[self.borders] = self.labels[:, np.newaxis]

    @property
    def dimension(self) -> int:
        return int(self.cells.shape[1]) - 1

    @property
    def space_dimension(self) -> int:
        return int(self.vertices.shape[1])

    def __repr__(self) -> str:
        noun = ["segments", "triangles", "tetrahedra"][self.dimension - 1]
        return f"<ritz.Mesh of {len(self.vertices)} vertices and {len(self.cells)} {noun} in {self.space_dimension}D>"

    def to_matplotlib(self) -> Any:
        """A Triangulation, for `triplot`, `tripcolor` and `tricontourf`."""
        from matplotlib.tri import Triangulation
        if self.dimension != 2:
            raise ValueError("Matplotlib draws meshes of triangles: take `Th.Gamma`, a `sample` or `to_meshio`")
        return Triangulation(self.vertices[:, 0], self.vertices[:, 1], self.cells)

    def to_meshio(self, **fields: Field) -> Any:
        """A meshio.Mesh of the cells and the borders, whose regions and labels are the cell data "label".

        A complex field becomes NAME_real and NAME_imag. Points and plane vectors get a third component, as in VTK.
        """
        import meshio
        blocks = [(_MESHIO_CELLS[self.dimension], self.cells), (_MESHIO_CELLS[self.dimension - 1], self.borders)]
        point_data = {}
        cell_data: dict[str, list[Any]] = {"label": [self.regions, self.labels]}
        for name, field in fields.items():
            if not (np.array_equal(field.mesh.cells, self.cells) and len(field.mesh.vertices) == len(self.vertices)):
                raise ValueError(f"the field `{name}` lies on another mesh")
            for key, values in _real_parts(name, field.values).items():
                if field.at == "vertices":
                    point_data[key] = values
                else:
                    cell_data[key] = [values, np.full((len(self.borders), *values.shape[1:]), np.nan)]
        used = 2 if len(self.borders) else 1
        return meshio.Mesh(in_space(self.vertices), blocks[:used], point_data=point_data,
                           cell_data={name: data[:used] for name, data in cell_data.items()})

    @staticmethod
    def from_meshio(mesh: Any) -> Mesh:
        """Regions and labels come from the cell data "label", "gmsh:physical" or "medit:ref".

        Triangles whose z is 0 make a plane mesh.
        """
        kinds = {block.type for block in mesh.cells if len(block.data)}
        if not kinds <= set(_MESHIO_CELLS) or kinds <= {"vertex"}:
            raise ValueError(f"a mesh is made of `line`, `triangle` or `tetra` cells, and this has {sorted(kinds)}")
        dimension = max(map(_MESHIO_CELLS.index, kinds))
        points = in_space(as_reals(mesh.points, "the points"))
        if dimension == 2 and not points[:, 2].any():
            points = points[:, :2]
        cells, regions = _meshio_cells(mesh, dimension, default_label=0)
        bare = Mesh(points, cells, regions=regions)
        if _MESHIO_CELLS[dimension - 1] not in kinds:
            return bare
        borders, labels = _meshio_cells(mesh, dimension - 1, default_label=1)
        return Mesh(points, bare.cells, regions=regions, borders=borders, labels=labels)

    def _turn_cells(self) -> None:
        if self.dimension == self.space_dimension and self.edge_nodes is None:
            corners = self.vertices[self.cells]
            reversed_cells = np.linalg.det(corners[:, 1:] - corners[:, :1]) < 0
            self.cells[reversed_cells, :2] = self.cells[reversed_cells, 1::-1]

    def _boundary(self) -> Indices:
        sides: Indices = self.cells[:, _SIDES[self.dimension]].reshape(-1, self.dimension)
        _, first, counts = np.unique(np.sort(sides, axis=1), axis=0, return_index=True, return_counts=True)
        return np.take(sides, np.sort(first[counts == 1]), axis=0)


def in_space(points: NDArray[Any]) -> Reals:
    """With zeros for the coordinates that the last axis lacks."""
    padded = np.zeros((*points.shape[:-1], 3))
    padded[..., :points.shape[-1]] = points
    return padded


def _real_parts(name: str, values: NDArray[Any]) -> dict[str, NDArray[Any]]:
    parts = {f"{name}_real": values.real, f"{name}_imag": values.imag} if np.iscomplexobj(values) else {name: values}
    return {key: in_space(part) if part.shape[1:] == (2,) else part for key, part in parts.items()}


def _meshio_cells(mesh: Any, dimension: int, default_label: int) -> tuple[Indices, Indices]:
    key = next((key for key in _MESHIO_LABELS if key in mesh.cell_data), None)
    chosen = [(number, block.data) for number, block in enumerate(mesh.cells) if block.type == _MESHIO_CELLS[dimension]]
    labels = [np.ravel(mesh.cell_data[key][number]) if key else np.full(len(cells), default_label)
              for number, cells in chosen]
    return np.concatenate([cells for _, cells in chosen]), np.concatenate(labels)
