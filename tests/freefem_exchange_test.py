#!/usr/bin/env python3
"""Each of Ritz and FreeFEM writes fields and reads the other's. Skipped where FreeFEM is not installed.

    freefem_exchange_test.py RITZ
"""
import os
import random
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SKIPPED = 77
FREEFEM = shutil.which("FreeFem++-nw") or shutil.which("FreeFem++")
PLUGINS = """msh3 Element_P3 Element_P4 Element_P3dc Element_P4dc Element_P1bl Element_P1dc1 Element_P1ncdc
    Element_P2pnc Element_PkEdge Element_QF Element_Mixte Element_Mixte3d Morley Element_HCT BernardiRaugel""".split()
FIELDS = ["1 + x*y - 2*x^2 + z*y", "x - 3*y^2 + z^2", "2 - y + x*z + x^2", "x*y"]

# An element, and its components if they are several. Between the points of those marked `~`, the programs give the
# same coefficients other values (docs/compatibility.md), so only the coefficients are compared.
PLANE = """P0 P1 P2 P3 P4 P1b P2b P1bl P1dc P2dc P3dc P4dc P1dc1 P2dc1 P1nc ~P1dcnc P2pnc P2h ~P0VF P0edge P0edgedc
    ~P1edge ~P2edge ~P3edge ~P4edge ~P5edge ~P1edgedc ~P2edgedc ~P3edgedc ~P4edgedc ~P5edgedc
    ~FEQF FEQF1 ~FEQF2 ~FEQF5 ~FEQF7 ~FEQF9 RT0:2 RTmodif:2 RT0Ortho:2 RT1:2 RT1Ortho:2 RT2:2 RT2Ortho:2
    BDM1:2 BDM1Ortho:2 P2BR:2 P2Morley:3 HCT:3 TDNNS0:3 TDNNS1:3
    [P1,P1]:2 [P1,P0]:2 [P1dc,P0]:2 [P2,P2,P1]:3 [P1b,P1b,P1]:3 [RT1,P1dc]:3 [P0,P3,BDM1]:4"""
PERIODIC = "P0 P1 P2 P3 P4 P1b P1nc RT0:2 RT1:2 RT2Ortho:2 BDM1:2 [P2,P2,P1]:3"
SOLID = """P03d P13d P23d P33d P1b3d ~P1bl3d P1dc3d P2dc3d P3dc3d P4dc3d P1dc3d1 ~P0VF3d ~P0edge3d ~P0face3d
    ~FEQF3d FEQF13d ~FEQF23d ~FEQF53d RT03d:3 Edge03d:3 Edge13d:3 Edge23d:3 [P2,P2,P2,P1]:4"""
SURFACE = "P0S P1S P2S P3S P1bS P2bS P1dcS P2dcS P3dcS P4dcS P1dcS1 ~P0edgeS ~P0VF3S RT0S:3 [P2S,P2S,P2S,P1S]:4"
CURVE = "P0L P1L P2L P3L P1dcL P2dcL P3dcL P1dcL1 P0VF3L"

# Writes the numbers, the coefficients and a value in each cell; or reads the other program's, and compares them.
EXCHANGE = """{{
    fespace Vh(Th, {element}{options});
    Vh {function} = {fields};
    real[int] own = u0[], numbers(Th.nt*Vh.ndofK), values(Th.nt*{count});
    for (int k = 0; k < Th.nt; k++)
        for (int i = 0; i < Vh.ndofK; i++) numbers[k*Vh.ndofK + i] = Vh(k, i);
    real[int] theirNumbers = numbers, theirValues = values;
    if (reads) {{
        ifstream file(other + "-{number}.txt");
        file >> theirNumbers >> u0[] >> theirValues;
    }}
    for (int k = 0; k < Th.nt; k++) {{ {evaluation} }}
    if (reads) {{
        theirNumbers -= numbers;
        own -= u0[];
        theirValues -= values;
        if (theirNumbers.linfty > 0) cout << "differs: {element} numbers" << endl;
        if (!(own.linfty < 1e-6)) cout << "differs: {element} coefficients " << own.linfty << endl;
        if ({compares_values} && !(theirValues.linfty < 1e-6)) cout << "differs: {element} values" << endl;
        cout << "compared" << endl;
    }} else {{
        ofstream file(program + "-{number}.txt");
        file.precision(17);
        file << numbers << endl << u0[] << endl << values << endl;
    }}
}}
"""


def exchange(number, entry, corners, axes, options):
    element, _, count = entry.lstrip("~").partition(":")
    names = [f"u{component}" for component in range(int(count or 1))]
    weights = {2: [0.3, 0.7], 3: [0.17, 0.3, 0.53], 4: [0.1, 0.2, 0.27, 0.43]}[corners]
    point = ", ".join(" + ".join(f"{weight}*Th[k][{corner}].{axis}" for corner, weight in enumerate(weights))
                      for axis in axes)
    evaluation = " ".join(f"values[{len(names)}*k + {place}] = {name}({point});" for place, name in enumerate(names))
    fields = [field if "z" in axes else field.replace("z", "0") for field in FIELDS[:len(names)]]
    listed = "[{}]" if count else "{}"
    return EXCHANGE.format(element=element, options=options, number=number, count=len(names), evaluation=evaluation,
                           function=listed.format(", ".join(names)), fields=listed.format(", ".join(fields)),
                           compares_values=int(not entry.startswith("~")))


def shuffled_mesh(seed, columns, rows, holes=0.0):
    """A rectangle with random diagonals and numbers, in FreeFEM's format. Holes may cut it into several parts."""
    chance = random.Random(seed)
    cells = []
    for i in range(columns):
        for j in range(rows):
            a, b, c, d = chance.choice([[(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)],
                                        [(i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)]])
            if chance.random() >= holes:
                cells += [(a, b, c), (c, d, a)]
    chance.shuffle(cells)
    points = sorted({point for cell in cells for point in cell})
    chance.shuffle(points)
    number = {point: place for place, point in enumerate(points, 1)}
    edges = {(cell[k], cell[k - 2]) for cell in cells for k in range(3)}
    borders = sorted((a, b) for a, b in edges if (b, a) not in edges)
    lines = [f"{len(points)} {len(cells)} {len(borders)}"]
    lines += [f"{(i + chance.random() / 5) / columns} {(j + chance.random() / 5) / rows} 0" for i, j in points]
    lines += [" ".join(str(number[point]) for point in item) + " 1" for item in cells + borders]
    return "\n".join(lines) + "\n"


class Exchange(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def compare(self, cases, corners=3, axes="xy"):
        """Each case is a statement that declares `Th`, some elements, and the options of their spaces."""
        body, count = "", 0
        for mesh, entries, options in cases:
            body += "{\n" + mesh + "\n"
            for entry in entries.split():
                count += 1
                body += exchange(count, entry, corners, axes, options)
            body += "}\n"
        commands = {"ritz": [RITZ], "freefem": [FREEFEM, "-ns"]}
        for reads in (0, 1):
            for program, other in (("ritz", "freefem"), ("freefem", "ritz")):
                start = "".join(f'load "{plugin}"\n' for plugin in PLUGINS)
                start += f'string program = "{program}", other = "{other}";\nbool reads = {reads};\n'
                (self.folder / "s.edp").write_text(start + body)
                run = subprocess.run([*commands[program], "-nw", "-v", "0", "s.edp"], cwd=self.folder, text=True,
                                     capture_output=True, errors="replace", check=False,
                                     env={"FF_LOADPATH": "/usr/lib/freefem++", **os.environ})
                self.assertEqual(run.returncode, 0, f"{program}: {run.stdout[-2000:]}{run.stderr[-2000:]}")
                self.assertEqual([line for line in run.stdout.splitlines() if "differs" in line], [], program)
                self.assertEqual(run.stdout.count("compared"), reads * count, program)
                self.assertNotIn("0.1, and has been converted", run.stderr)

    def stored(self, name, text):
        (self.folder / name).write_text(text)
        return f'mesh Th("{name}");'

    def test_plane(self):
        self.compare([(self.stored("shuffled.msh", shuffled_mesh(1, 5, 4)), PLANE, "")])

    def test_order_of_nodes(self):
        meshes = [self.stored(f"{seed}.msh", shuffled_mesh(seed, 4 + 3 * seed, 25 - seed, seed % 3 / 5))
                  for seed in range(9)]
        meshes += [f"mesh Th = square({size}, flags={flags});" for size in ("1, 1", "24, 24", "31, 18", "2, 40")
                   for flags in range(4)]
        meshes += [f"mesh Th = square(30, 30, flags={flags}); Th = trunc(Th, {part}, renum=true);" for flags in (0, 1)
                   for part in ("hypot(x - 0.5, y - 0.5) < 0.5", "abs(x - 0.3) > 0.1 && abs(y - 0.6) > 0.1")]
        # FreeFEM fails to locate some points of a mesh with holes.
        self.compare([(mesh, "~P1 ~P2 ~P1b ~P1nc ~P2b", "") for mesh in meshes])

    def test_periodic(self):
        self.compare([(f"mesh Th = square({size});", PERIODIC, f", periodic=[{pairs}]")
                      for size in ("7, 5", "20, 22, flags=1")
                      for pairs in ("[2, y], [4, y]", "[2, y], [4, y], [1, x], [3, x]", "[7, y], [8, y]")])

    def test_solid(self):
        self.compare([("mesh3 Th = cube(2, 2, 2, [x + y/5, y + x*z/9, 1.3*z]);", SOLID, ""),
                      ("mesh3 Th = cube(3, 3, 3);", "P1 P2 RT03d:3 Edge03d:3", ", periodic=[[1, x, z], [3, x, z]]")],
                     4, "xyz")

    def test_surface(self):
        flat = self.stored("flat.msh", shuffled_mesh(2, 4, 3)).replace("Th", "flat")
        self.compare([(flat + "meshS Th = movemesh23(flat, transfo=[x, y, x/2 + y/5]);", SURFACE, "")], 3, "xyz")

    def test_curve(self):
        self.compare([("meshL Th = segment(5, [x, x*x, x/9]);", CURVE, "")], 2, "xyz")


if __name__ == "__main__":
    if not FREEFEM:
        sys.exit(SKIPPED)
    RITZ = os.path.abspath(sys.argv.pop(1))
    unittest.main()
