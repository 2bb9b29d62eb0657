#!/usr/bin/env python3
"""Runs this folder's scripts with real and complex scalars on several ranks, and the misuses of `Mat`.

    petsc_test.py RITZ [unittest's arguments]
"""
import struct
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path.append(str(HERE.parent / "parallel"))
import run_ranks  # noqa: E402

HAS_COMPLEX = (Path(run_ranks.RITZ).parent / "lib/ritz/petsc_complex.so").exists()
SCRIPTS = "algebra", "blocks", "spectra", "solvers"
FUNCTIONS = """func real[int] same(real[int] &x) { return x; } func int nothing(real[int] &x) { return 0; }
func real cost(real[int] &x) { return 0; }"""


class Petsc(run_ranks.RanksTest):
    def test_real(self):
        for name in SCRIPTS:
            for ranks in 0, 3:
                with self.subTest(name, ranks=ranks):
                    self.output(ranks, HERE / f"{name}.edp")

    @unittest.skipUnless(HAS_COMPLEX, "PETSc for complex numbers is not installed")
    def test_complex(self):
        for name in SCRIPTS:
            with self.subTest(name):
                self.output(2, HERE / f"{name}.edp", "-DCOMPLEX")

    def run_lines(self, lines, *arguments, ranks=0):
        (self.folder / "case.edp").write_text(f'include "{HERE}/setting.idp"\n{FUNCTIONS}\n{lines}\n')
        return self.run_script(ranks, "case.edp", *arguments)

    def assert_refused(self, lines, message, ranks=0):
        with self.subTest(lines):
            run = self.run_lines(lines, ranks=ranks)
            self.assertIn(run.returncode, (1, 8), run.stderr)
            self.assertRegex(run.stderr, rf"case.edp:4:\d+: error: .*{message}")

    def test_misuses(self):
        for lines, message in [
            ("Mat B(3), N = [[A, B]];", "do not fit together"),
            ("Mat B = A, N = [[B]], C(2); B = C; MatMult(N, owned, result);", "changed their sizes"),
            ("Mat N = [[A]]; N *= 2;", "made of blocks"),
            ("Mat B(A, same); MatMultTranspose(B, owned, result);", "has no transpose"),
            ("int[int] whole0(A.n); KSPSolve(A, owned, whole0);", "cannot take"),
            ("Mat B(A); set(B, parent=A);", "no block"),
            ('TaoSolve(A, cost, same, owned, xl=owned, sparams="-tao_type lmvm");', "ignores bounds"),
            ("func int j(real[int] &x) { Mat B(2); A = B; return 0; } SNESSolve(A, j, same, owned);", "no entries"),
            ('ObjectView(A, format="binary", name="no/folder");', "annot open"),
        ]:
            self.assert_refused(lines, message)

    def test_error_of_one_rank_in_a_callback(self):
        self.assert_refused("func real[int] bad(real[int] &x) { x[mpirank*1000] = 1; return x; } "
                            "SNESSolve(A, nothing, bad, owned);", "1000", ranks=2)

    def test_damaged_files(self):
        def matrix(lengths, columns, values=(1., 2.)):
            return struct.pack(f">8i{len(values)}d", 1211216, 2, 2, 2, *lengths, *columns, *values)
        for content, message in [(b"", "cut short"), (matrix((1, 1), (0, 1), (1.,)), "does not have the size"),
                                 (matrix((1, 1), (0, 7)), "wrong column"), (matrix((3, -1), (0, 1)), "wrong length")]:
            (self.folder / "a.petsc").write_bytes(content)
            self.assert_refused('MatLoad(A, name="a.petsc");', message)

    def test_warnings(self):
        run = self.run_lines('real[int] k; EPSSolve(A, values=k, sparams="-eps_nevv 3"); Mat Z(A); r[] = Z*f[];'
                             'matrix turn = [[0, 1], [-1, 0]]; Mat T(turn); EPSSolve(T, values=k);')
        self.assertEqual(run.returncode, 0, run.stderr)
        for message in "no use for these options of `sparams=`: -eps_nevv", "product is zero", "only the real parts":
            self.assertIn(message, run.stderr)

    def test_a_limit_that_the_script_set(self):
        solve = 'set(A, sparams="-pc_type none -ksp_max_it 2"); KSPSolve(A, owned, result);'
        run = self.run_lines(solve)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertRegex(run.stderr, "warning: .*DIVERGED_ITS after 2")
        run = self.run_lines(f'try {{ {solve} }} catch (...) {{ cout << "caught"; }}')
        self.assertEqual((run.stdout, run.stderr), ("caught", ""))

    def test_a_script_steps_its_target_past_the_command_line(self):
        run = self.run_lines('real[int] d = 1:5, k; matrix D = d; Mat B(D);'
                             'EPSSolve(B, values=k, sparams="-st_type sinvert -eps_target 4.1"); cout << k[0];',
                             "-eps_target", "1.1")
        self.assertEqual(run.stdout, "4", run.stderr)


if __name__ == "__main__":
    unittest.main()
