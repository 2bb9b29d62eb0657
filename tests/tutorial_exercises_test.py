#!/usr/bin/env python3
"""Does each exercise of the tutorial as a student would, by editing its section's script, and checks the answer.

    tutorial_exercises_test.py RITZ [unittest's arguments]
"""
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from run_script import scripts_of_page

RITZ = os.path.abspath(sys.argv.pop(1))
PAGE = (Path(__file__).resolve().parent.parent / "docs/tutorial.md").read_text()
SECTIONS = dict(re.findall(r"(?ms)^## (\d+)\. (.*?)(?=^## )", PAGE))
DIFFUSION = "dx(u)*dx(v) + dy(u)*dy(v)"
HEAT_ERROR = "abs(u(0.5, 0.25) - exp(-5*pi^2*T))"


class Exercises(unittest.TestCase):
    def value(self, section, expression, edits=None, warning=None):
        """Of an expression, after the section's script with each key of `edits` replaced by its value."""
        script = scripts_of_page(SECTIONS[str(section)])[0]
        for old, new in (edits or {}).items():
            self.assertIn(old, script)
            script = script.replace(old, new)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "s.edp").write_text(script)
            run = subprocess.run([RITZ, "-nw", "-v", "0", "--evaluate", expression, "s.edp"], cwd=folder,
                                 capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn(warning, run.stderr) if warning else self.assertEqual(run.stderr, "")
        return float(run.stdout.split(" = ")[-1])

    def test_every_exercise_is_done_here(self):
        set_by_page = {number + letter for number, text in SECTIONS.items()
                       for letter in re.findall(r"(?<=\s)\(([a-z])\)(?=\s)", text.split("**Exercises.**")[1])}
        self.assertEqual(set_by_page, set(re.findall(r"\btest_(\d+[a-z])_", " ".join(dir(self)))))

    def test_the_values_in_the_text(self):
        self.assertAlmostEqual(self.value(1, "int2d(Th)(1.)"), 2.859, delta=0.01)
        self.assertAlmostEqual(self.value(4, HEAT_ERROR), 0.0013, delta=0.0005)
        self.assertAlmostEqual(self.value(5, "ux(0.5, 0.5)"), -0.205, delta=0.002)
        self.assertAlmostEqual(self.value(6, "psi[].min"), -0.1034, delta=0.005)

    def test_1a_the_hole_is_filled(self):
        self.assertAlmostEqual(self.value(1, "int2d(Th)(1.)/pi", {"hole(-30)": "hole(30)"}), 1, delta=0.003)

    def test_1b_the_rims_error_falls_by_four(self):
        errors = [self.value(1, "2*pi - int1d(Th, 1)(1.)", {"rim(50)": f"rim({n})"}) for n in (50, 100)]
        self.assertAlmostEqual(errors[0]/errors[1], 4, delta=0.01)

    def test_1c_an_l_has_three_squares(self):
        corners = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 0)]
        borders = "".join(f"border s{i}(t=0, 1) {{ x = {a} + ({c - a})*t; y = {b} + ({d - b})*t; label = 1; }}\n"
                          for i, ((a, b), (c, d)) in enumerate(zip(corners, corners[1:])))
        edits = {"border rim": borders + "border rim", "rim(50) + hole(-30)": " + ".join(f"s{i}(8)" for i in range(6))}
        self.assertAlmostEqual(self.value(1, "int2d(Th)(1.)", edits), 3)

    def assert_poissons_error_falls(self, factor, edits):
        errors = [self.value(2, "error", edits | {"square(20, 20)": f"square({n}, {n})"}) for n in (20, 40, 80)]
        for coarse, fine in zip(errors, errors[1:]):
            self.assertAlmostEqual(coarse/fine, factor, delta=0.1)

    def test_2a_p1_is_of_the_second_order(self):
        self.assert_poissons_error_falls(4, {})

    def test_2b_p2_is_of_the_third_order(self):
        self.assert_poissons_error_falls(8, {"P1": "P2"})

    def test_2c_a_term_in_u(self):
        self.assert_poissons_error_falls(4, {DIFFUSION: DIFFUSION + " + u*v", "f = 2*pi^2": "f = (2*pi^2 + 1)"})

    def test_3a_the_top_is_cooler(self):
        self.assertLess(self.value(3, "u(1, 1)/u(1, 0)", {"int1d(Th, 2)": "int1d(Th, 2, 3)"}), 0.5)

    def test_3b_two_conductivities_in_series(self):
        edits = {"real h": "func k = x < 0.5 ? 1 : 10;\nreal h", DIFFUSION: f"k*({DIFFUSION})"}
        self.assertAlmostEqual(self.value(3, "u(1, 0.5)", edits), 100/(1 + 3*(0.5 + 0.05)))

    def test_3c_a_constant_solves_the_neumann_problem(self):
        matrix = f"varf a(u, v) = int2d(Th)({DIFFUSION}); matrix A = a(Vh, Vh); Vh one = 1; real[int] r = A*one[];\n"
        self.assertAlmostEqual(self.value(3, "r.linfty", {"real h": matrix + "real h"}), 0)

    def heat_errors(self, edits):
        """On a mesh so fine, and with steps so long, that the error is the scheme's."""
        return [self.value(4, HEAT_ERROR, edits | {"dt = 0.0002": f"dt = {dt}", "(16, 16)": "(48, 48)"})
                for dt in (0.002, 0.001)]

    def test_4a_euler_is_of_the_first_order(self):
        coarse, fine = self.value(4, HEAT_ERROR), self.value(4, HEAT_ERROR, {"dt = 0.0002": "dt = 0.0001"})
        self.assertAlmostEqual(coarse/fine, 2, delta=0.3)

    def test_4b_crank_nicolson_is_of_the_second_order(self):
        coarse, fine = self.heat_errors({DIFFUSION: f"({DIFFUSION})/2",
                                         "old*v/dt": "old*v/dt - (dx(old)*dx(v) + dy(old)*dy(v))/2"})
        self.assertAlmostEqual(coarse/fine, 4, delta=0.3)

    def test_4c_the_jump_is_smoothed(self):
        slope = self.value(4, "dx(u)(0.5, 0.5)", {"u = sin(pi*x)*sin(2*pi*y)": "u = x < 0.5"})
        self.assertAlmostEqual(slope, -(4*3.14159*0.01)**-0.5, delta=0.1)

    def test_5a_the_pressure_oscillates(self):
        roughness = "int2d(Th)(abs(dx(p))*(y < 0.5))"
        unstable = self.value(5, roughness, {"[P2, P2, P1]": "[P1, P1, P1]"}, warning="is unstable")
        self.assertGreater(unstable, 10*self.value(5, roughness))

    def test_5b_the_channels_pressure_is_linear(self):
        edits = {"on(3, ux=1, uy=0) + on(1, 2, 4, ux=0, uy=0)": "on(4, ux=4*y*(1 - y), uy=0) + on(1, 3, ux=0, uy=0)"}
        self.assertLess(self.value(5, "sqrt(int2d(Th)((p - 8*(1 - x))^2))", edits), 1e-6)

    def test_6a_a_shorter_step_comes_closer(self):
        errors = [self.value(6, "abs(psi[].min + 0.1034)", {"dt = 0.05": f"dt = {dt}"}) for dt in (0.05, 0.025)]
        self.assertLess(errors[1], errors[0])

    def test_6b_a_faster_flow_takes_longer(self):
        early, late = (self.value(6, "psi[].min", {"nu = 0.01": "nu = 0.0025", "T = 10": f"T = {end}"})
                       for end in (10, 30))
        self.assertLess(late, early - 0.003)
        self.assertAlmostEqual(late, -0.1139, delta=0.015)

    def test_6c_newtons_method_finds_the_steady_flow(self):
        script = scripts_of_page(SECTIONS["6"])[0]
        edits = {"problem step([ux, uy, p], [vx, vy, q])": "solve steady([ux, uy, p], [vx, vy, q], newton=true)",
                 "(ux*vx + uy*vy)/dt": "[ux, uy]'*grad(ux)*vx + [ux, uy]'*grad(uy)*vy",
                 re.search(r"- int2d\(Th\)\(\(convect.*", script)[0]: "",
                 re.search(r"(?ms)^for .*?^}", script)[0]: ""}
        self.assertAlmostEqual(self.value(6, "psi[].min", edits), -0.1034, delta=0.001)


if __name__ == "__main__":
    unittest.main()
