#!/usr/bin/python3
"""Exchanges `.npy`, `.npz` and CSV files with NumPy: numpy_test.py RITZ"""
import itertools
import os
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

import numpy as np

RITZ = os.path.abspath(sys.argv.pop(1))
AWKWARD = np.array([0.1, -0.0, 1 / 3, 5e-324, 1.7976931348623157e308, np.inf, -np.inf, 1e22, 123456.0])
STATE = "mesh Th; fespace Vh(Th, P1); Vh u; readstate(\"state.npz\", Th, u);"


class Exchange(unittest.TestCase):
    def setUp(self):
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))

    def ritz(self, script, error=None):
        Path("script.edp").write_text(script)
        result = subprocess.run([RITZ, "-nw", "script.edp"], capture_output=True, text=True, errors="replace")
        self.assertEqual(result.returncode, 8 if error else 0, result.stderr)
        self.assertIn(error or "", result.stderr)
        return result.stdout

    def test_every_type_order_and_byte_order_goes_both_ways(self):
        types = {"int": ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f8"],
                 "real": ["f2", "f4", "f8", "i8"], "complex": ["c8", "c16", "f8", "i4"]}
        script, expected = "", []
        for own, ending, order, shape in itertools.product(types, "<>", "CF", [(6,), (2, 3), (0,), (0, 2)]):
            for kind in types[own]:
                values = np.arange(np.prod(shape)).reshape(shape) - (0 if kind[0] == "u" else 2)
                values = values * (1 if own == "int" else {"f": 0.3, "c": 0.3 - 2j}.get(kind[0], 1))
                name = f"{len(expected)}.npy"
                expected.append((np.array(values, dtype=ending + kind, order=order), own))
                with open(name, "wb") as file:
                    np.lib.format.write_array(file, expected[-1][0], version=(1 + len(expected) % 3, 0))
                array = "[int] a(1)" if len(shape) == 1 else "[int, int] a(1, 1)"
                script += f'{{ {own}{array}; readnpy("{name}", a); savenpy("{name}", a); }}\n'
        self.ritz(script)
        for number, (values, own) in enumerate(expected):
            back = np.load(f"{number}.npy")
            self.assertEqual((back.shape, back.dtype.name),
                             (values.shape, {"int": "int64", "real": "float64", "complex": "complex128"}[own]))
            np.testing.assert_array_equal(back, values)

    def test_indices_and_views_mean_the_same(self):
        np.save("a.npy", np.asfortranarray([[1, 2, 3], [4, 5, 6]]))
        output = self.ritz('real[int, int] A(1, 1); readnpy("a.npy", A); cout << A(0, 2) << A(1, 0);'
                           'savenpy("row.npy", A(1, :)); savenpy("block.npy", A(:, 1:2));')
        self.assertEqual(output, "34")
        self.assertEqual((np.load("row.npy").tolist(), np.load("block.npy").tolist()), ([4, 5, 6], [[2, 3], [5, 6]]))

    def test_bits_survive_both_formats(self):
        np.save("a.npy", AWKWARD)
        self.ritz('real[int] a, b; readnpy("a.npy", a); savecsv("a.csv", a, a, names=["p", "q"]);'
                  'readcsv("a.csv", b, column="q"); savenpy("b.npy", b);')
        self.assertEqual(np.load("b.npy").tobytes(), AWKWARD.tobytes())
        self.assertEqual(np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 0].tobytes(), AWKWARD.tobytes())

    def test_numpys_text_is_read(self):
        table = AWKWARD.reshape(3, 3)
        np.savetxt("a.csv", table, delimiter=",", header="a,b,c")
        np.savetxt("a.txt", table, header="a b c")
        self.ritz('real[int, int] A(0, 0); readcsv("a.csv", A, columns=["c", "a"]); savenpy("a.npy", A);'
                  'string[int] names(0); readcsv("a.txt", A, separator=" ", names=names); savenpy("b.npy", A);'
                  'assert(names.n == 3 && names[0] == "a");')
        np.testing.assert_array_equal(np.load("a.npy"), table[:, [2, 0]])
        np.testing.assert_array_equal(np.load("b.npy"), table)

    def test_what_would_lose_something_is_refused(self):
        for values, own, error in [([0.5], "int", "0.5 does not fit"), ([np.nan], "int", "does not fit"),
                                   (np.array([2**63], "u8"), "int", "does not fit"), ([1j], "real", "complex numbers"),
                                   ([2**53 + 1], "real", "does not fit"), (np.ones((2, 2)), "real", "shape (2, 2)"),
                                   (["a"], "real", "type `<U1`"), ([{}], "real", "type `|O`"),
                                   (np.zeros(1, "f8, f8"), "real", "named fields")]:
            np.save("a.npy", values)
            self.ritz(f'{own}[int] a; readnpy("a.npy", a);', error)
        np.save("a.npy", [1.0, 2.0])
        Path("a.npy").write_bytes(Path("a.npy").read_bytes()[:-1])
        self.ritz('real[int] a; readnpy("a.npy", a);', "has 15 bytes of data")

    def saved_state(self):
        self.ritz('mesh Th = square(2, 1); fespace Vh(Th, P1); Vh u = x + 2*y; savestate("state.npz", Th, u, 7);')
        self.assertIsNone(zipfile.ZipFile("state.npz").testzip())
        return dict(np.load("state.npz"))

    def test_numpy_opens_and_changes_a_state(self):
        state = self.saved_state()
        self.assertEqual((state["ritz_state_version"], state["cells"].shape, state["item2"]), (1, (4, 3), 7))
        np.testing.assert_array_equal(state["item1"], state["vertices"] @ [1, 2, 0])
        np.savez("state.npz", **{**state, "item1": -state["item1"]})
        self.assertEqual(self.ritz(STATE + "cout << u(1, 1);"), "-3")

    def test_a_later_or_a_damaged_state_is_refused(self):
        state = self.saved_state()
        whole = Path("state.npz").read_bytes()
        for damaged in (whole[:-5], whole.replace(np.float64(2.5).tobytes(), np.float64(2.6).tobytes())):
            Path("state.npz").write_bytes(damaged)
            self.ritz(STATE, "truncated or damaged")
        for change, error in [({"ritz_state_version": 2}, "version 2"),
                              ({"cells": state["cells"] + 1}, "uses vertex 6"),
                              ({"item1": [1.0]}, "shape (1,)")]:
            np.savez("state.npz", **{**state, **change})
            self.ritz(STATE, error)


if __name__ == "__main__":
    unittest.main()
