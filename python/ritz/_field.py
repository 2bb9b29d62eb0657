"""The values of an expression of the point on a mesh."""
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._mesh import Mesh

Sites = Literal["vertices", "cells"]


@dataclass(frozen=True, eq=False)
class Field:
    """`values` has a number, or for a list such as "[u, v]" a row, for each vertex or for the centre of each cell."""
    mesh: Mesh
    values: NDArray[Any]
    at: Sites = "vertices"

    @property
    def points(self) -> NDArray[np.float64]:
        """Where the values lie. Curved cells count as straight."""
        vertices = self.mesh.vertices
        return vertices if self.at == "vertices" else np.asarray(vertices[self.mesh.cells].mean(axis=1))

    def plot(self, axes: Any = None, **options: Any) -> Any:
        """Draws colours with Matplotlib's `tripcolor`, or arrows with `quiver`, and returns what that does."""
        if self.mesh.space_dimension != 2 or self.values.shape[1:] not in ((), (2,)) or np.iscomplexobj(self.values):
            raise ValueError("this draws a real number, or a list of two, on a plane mesh: "
                             "take `real(u)` or `abs(u)`, a `sample` on a plane, or `to_meshio`")
        if axes is None:
            from matplotlib.pyplot import gca
            axes = gca()
        axes.set_aspect("equal")
        if self.values.ndim == 2:
            return axes.quiver(*self.points.T, *self.values.T, **options)
        if self.at == "cells":
            return axes.tripcolor(self.mesh.to_matplotlib(), facecolors=self.values, **options)
        return axes.tripcolor(self.mesh.to_matplotlib(), self.values, **{"shading": "gouraud", **options})
