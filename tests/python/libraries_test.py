"""The module `ritz` with SciPy, Matplotlib and meshio, and the Python blocks of its page in the manual."""
import contextlib
import io
import os
import re
import tempfile
import unittest
from pathlib import Path

import matplotlib
import meshio
import numpy as np
import scipy.sparse
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import ritz

PAGE = Path(__file__).resolve().parents[2] / "docs/python.md"


class Libraries(unittest.TestCase):
    def setUp(self):
        self.script = ritz.Interpreter(verbosity=0)
        self.script.run("mesh Th = square(3, 2); fespace Vh(Th, P1); Vh u = x + 2*y; Vh<complex> w = 1i*x;")
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, Path.cwd())
        os.chdir(folder.name)

    def test_sparse_matrices_go_both_ways(self):
        real = scipy.sparse.random(5, 7, 0.4, random_state=1)
        unsorted = scipy.sparse.csr_matrix(([1, 2, 3], [2, 0, 2], [0, 3, 3]), shape=(2, 3))
        for number, matrix in enumerate([real, (real * (1 + 2j)).tocsc(), unsorted, scipy.sparse.csr_matrix((3, 2))]):
            vector = np.arange(matrix.shape[1]) * (1j if number == 1 else 1.0)
            self.script[f"A{number}"], self.script[f"b{number}"] = matrix, vector
            assert_array_equal(self.script[f"A{number}"].toarray(), matrix.toarray())
            assert_allclose(self.script[f"A{number}*b{number}"], matrix @ vector)
        assert_array_equal(self.script["A1'"].toarray(), (real * (1 - 2j)).toarray().T)
        self.script["A1"], self.script["A2"] = real, np.eye(2, dtype=int)
        self.assertEqual((self.script["A1"].dtype, self.script["A2"].nnz), (complex, 2))
        unsorted.indices[0] = 9
        self.assertRaisesRegex(ritz.ScriptError, "outside", self.script.__setitem__, "B", unsorted)

    def test_an_assembled_matrix(self):
        self.script.run("varf mass(a, b) = int2d(Th)(a*b); matrix M = mass(Vh, Vh);")
        u = self.script["u[]"]
        self.assertAlmostEqual(u @ self.script["M"] @ u, 8 / 3)

    def test_a_matrix_keeps_its_equations_at_home(self):
        self.script.run("fespace Wh(Th, [P1, P1]); varf slip([a, b], [c, d]) = int2d(Th)(a*c + b*d) + on(1, a + b = 0);"
                        "matrix S = slip(Wh, Wh);")
        self.assertRaisesRegex(ritz.ScriptError, "equation of `on`", self.script.__getitem__, "S")

    def test_matplotlib(self):
        axes = Figure().subplots()
        assert_array_equal(self.script["u"].plot(axes).get_array(), self.script["u[]"])
        self.assertEqual(len(self.script.field("u", at="cells").plot(axes).get_array()), 12)
        assert_allclose(self.script["[dx(u), dy(u)]"].plot(axes).V, 2)
        self.assertRaisesRegex(ValueError, "abs", self.script["w"].plot, axes)

    def test_meshio_through_a_file(self):
        for made in "Th", "cube(1, 2, 1)", "segment(3)":
            mesh = self.script[made]
            mesh.to_meshio(w=self.script.field("w", mesh=made),
                           slope=self.script.field("[dx(u), dy(u)]", at="cells", mesh=made)).write("a.vtu")
            read = meshio.read("a.vtu")
            assert_allclose(read.point_data["w_imag"], mesh.vertices[:, 0], atol=1e-15)
            assert_allclose(read.cell_data["slope"][0], [[1, 2, 0]] * len(mesh.cells))
            for name in "vertices", "cells", "regions", "borders", "labels":
                assert_array_equal(getattr(ritz.Mesh.from_meshio(read), name), getattr(mesh, name))
        self.assertRaisesRegex(ValueError, "another mesh", mesh.to_meshio, u=self.script["u"])
        squares = meshio.Mesh(np.zeros((4, 3)), [("quad", [[0, 1, 2, 3]])])
        self.assertRaisesRegex(ValueError, "quad", ritz.Mesh.from_meshio, squares)

    def test_the_manual(self):
        matplotlib.use("agg")
        code = "".join(re.findall(r"(?ms)^```python\n(.*?)^```", PAGE.read_text("utf-8")))
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(compile(code, PAGE.name, "exec"), {})
        self.assertEqual(output.getvalue().splitlines(), re.findall(r"# prints: (.*)", code))


if __name__ == "__main__":
    unittest.main()
