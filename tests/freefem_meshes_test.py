#!/usr/bin/env python3
"""Ritz and FreeFEM make meshes with the same numbers and sides, and find the same fluxes in each other's files.

    freefem_meshes_test.py RITZ

Exits with 77 if FreeFEM is not installed.
"""
import glob
import os
import shutil
import subprocess
import sys
import tempfile
import unittest

RITZ = os.path.abspath(sys.argv.pop(1))
FREEFEM = shutil.which("FreeFem++-nw")
PROGRAMS = (RITZ, FREEFEM)

MESHES = """
load "msh3"
border rim(t=0, 2*pi) { x = 2*cos(t); y = 2*sin(t); label = 1; }
border ring(t=0, 2*pi) { x = cos(t); y = sin(t); label = 5; }
mesh Disc = buildmesh(rim(20) + ring(16));
int[int] sides = [1, 5, 1, 1], caps = [0, 7, 1, 7], faces = [1, 5, 1, 1, 1, 1];
mesh Left = square(2, 3, label=sides), Right = square(2, 3, [x + 1, y], region=1);
mesh Squares = Left + Right, Mirrored = movemesh(Squares, [-x, y]);
mesh Cut = trunc(Squares, x + y < 2.4, label=8), Split = trunc(Mirrored, y < 0.7, split=4);
mesh Even = splitmesh(Squares, 3), Again = trunc(Squares, x < 1) + trunc(Squares, x > 1);
int[int] numbers(Squares.nv);
for (int i = 0; i < Squares.nv; i++) numbers[i] = (7*i + 3)%Squares.nv;
mesh Shuffled = change(Squares, renumv=numbers), Fine = trunc(Shuffled, x + y < 2.4, split=3);
mesh3 Near = cube(2, 2, 2, label=faces), Far = cube(2, 2, 2, [x + 1, y, z], region=1);
mesh3 Cubes = Near + Far, Layers = buildlayers(Squares, 2, labelup=caps, labeldown=caps);
mesh3 Half = trunc(Layers, x < 1), Rest = trunc(Layers, x > 1), Joined = Rest + Half;
mesh3 Column = buildlayers(Disc, 2);
"""
# What tells the direction of the inner border 5, and the side from which it is read.
FLUXES = {
    "mesh": 'cout << "= " << int1d({0}, 5)(x*N.x + y*N.y) << " " << int1d({0}, 5)(region) << endl;',
    "mesh3": 'cout << "= " << int2d({0}, 5)(x*N.x + y*N.y) << " " << int2d({0}, 5)(region) << endl;',
}
NUMBERS = """
for (int i = 0; i < {0}.nv; i++) cout << "= " << {0}(i).x << " " << {0}(i).y << endl;
for (int k = 0; k < {0}.nt; k++) for (int j = 0; j < {1}; j++) cout << "= " << int({0}[k][j]) << endl;
"""
BORDERS = """
for (int e = 0; e < {0}.nbe; e++) for (int j = 1; j < {1}; j++) cout << "= " << int({0}.be(e)[j - 1]) << endl;
"""


def run(program, script):
    """The numbers on the lines that start with `=`."""
    with open("script.edp", "w", encoding="utf-8") as file:
        file.write("cout.precision(12);\n" + script)
    plugins = glob.glob("/usr/lib/freefem++") + glob.glob("/usr/local/lib/ff++/*/lib")
    output = subprocess.run([program, "-nw", "-ns", "-v", "0", "script.edp"], check=True, stdout=subprocess.PIPE,
                            text=True, env={"FF_LOADPATH": ";".join(plugins), **os.environ}).stdout
    return [float(word) for line in output.splitlines() if line.startswith("= ") for word in line.split()[1:]]


class SameMeshes(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def assert_same(self, found, expected):
        self.assertTrue(expected)
        self.assertEqual(len(found), len(expected))
        self.assertLess(max(abs(one - other) for one, other in zip(found, expected)), 1e-4, (found, expected))

    def test_plane_meshes_have_the_same_numbers(self):
        for name in ("Squares", "Cut", "Split", "Even", "Again", "Fine"):
            with self.subTest(mesh=name):
                self.assert_same(*(run(program, MESHES + (NUMBERS + BORDERS).format(name, 3)) for program in PROGRAMS))

    def test_meshes_split_in_space_have_the_same_numbers(self):
        for parts in (1, 2, 5):
            script = f"""{MESHES}
                mesh3 Solid = trunc(Layers, x + y + z < 1.1, split={parts});
                meshS Sheet = square3(3, 2, [x, y, x*y]), Surface = trunc(Sheet, x < y, split={parts});
                meshL Line = segment(3), Curve = trunc(Line, 1, split={parts});"""
            shown = NUMBERS + BORDERS if parts == 1 else NUMBERS
            for name, corners in (("Solid", 4), ("Surface", 3), ("Curve", 2)):
                with self.subTest(mesh=name, parts=parts):
                    self.assert_same(*(run(program, script + shown.format(name, corners)) for program in PROGRAMS))

    def test_inner_faces_have_the_same_sides(self):
        for name in ("Cubes", "Layers", "Joined"):
            with self.subTest(mesh=name):
                self.assert_same(*(run(program, MESHES + FLUXES["mesh3"].format(name)) for program in PROGRAMS))

    def check_files(self, kind, reader, names, extensions):
        files = [(name, f"{name}.{extension}") for name in names for extension in extensions]
        reading = 'load "msh3"\n' + "\n".join(f'{{ {kind} Th = {reader}("{file}"); {FLUXES[kind].format("Th")} }}'
                                              for _, file in files)
        for writer in PROGRAMS:
            made = run(writer, MESHES + "\n".join(f'savemesh({name}, "{file}");' + FLUXES[kind].format(name)
                                                  for name, file in files))
            self.assertGreater(min(abs(flux) for flux in made[::2]), 0.5)
            # FreeFEM does not turn back the edges of the `.mesh` that it has saved itself.
            for program in PROGRAMS if writer == RITZ else (RITZ,):
                with self.subTest(writer=writer, reader=program):
                    self.assert_same(run(program, reading), made)

    def test_each_reads_the_others_plane_meshes(self):
        self.check_files("mesh", "readmesh", ("Disc", "Squares", "Split"), ("msh", "mesh"))

    def test_each_reads_the_others_solids(self):
        self.check_files("mesh3", "readmesh3", ("Cubes", "Layers", "Column"), ("mesh", "meshb"))


if __name__ == "__main__":
    if FREEFEM is None:
        sys.exit(77)
    unittest.main()
