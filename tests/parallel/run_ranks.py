#!/usr/bin/env python3
"""Runs scripts under mpirun, on this machine, and checks them against serial runs.

    run_ranks.py RITZ [unittest's arguments, such as Faults]
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
FLOWS = HERE.parents[1] / "examples/flow"
RITZ = os.path.abspath(sys.argv.pop(1))
# Open MPI 5 has renamed its shared memory, and has lost two options.
if "(Open MPI) 4." in subprocess.check_output(["mpirun", "--version"], text=True):
    SHARED_MEMORY = ["--quiet", "--mca", "plm", "isolated", "--mca", "btl", "self,vader",
                     "--mca", "btl_vader_single_copy_mechanism", "none"]
else:
    SHARED_MEMORY = ["--mca", "btl", "self,sm", "--mca", "smsc", "^cma"]
# Shared memory alone, and ranks that yield while they wait: there may be more of them than cores.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--host", "localhost",
          "--mca", "pml", "ob1", *SHARED_MEMORY, "--mca", "mpi_yield_when_idle", "1", "--timeout", "250"]
# In a chroot without /sys, hwloc complains on the standard error, which the tests read.
os.environ["HWLOC_HIDE_ERRORS"] = "2"


class RanksTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_script(self, ranks, script, *arguments, stdin="", program=RITZ):
        """Zero ranks are a serial run."""
        launcher = [*MPIRUN, "-np", str(ranks)] if ranks else []
        return subprocess.run([*launcher, program, "-nw", "-v", "0", script, *arguments], cwd=self.folder,
                              input=stdin, capture_output=True, text=True)

    def output(self, ranks, script, *arguments, **options):
        run = self.run_script(ranks, script, *arguments, **options)
        self.assertEqual((run.returncode, run.stderr), (0, ""), f"on {ranks} ranks:\n{run.stdout}\n{run.stderr}")
        return run.stdout

    def results(self, ranks, script, *arguments):
        """The numbers on the lines that start with `result`, and the warnings."""
        run = self.run_script(ranks, script, *arguments)
        self.assertEqual(run.returncode, 0, f"on {ranks} ranks:\n{run.stdout}\n{run.stderr}")
        lines = re.findall(r"^result (.*)", run.stdout, flags=re.MULTILINE)
        warnings = run.stderr
        if not ranks:
            warnings = re.sub(r"(?s)[^\n]*`sparams=` is ignored.*?use a `Mat`\n", "", warnings)
        return [float(word) for line in lines for word in line.split()], warnings

    def assert_serial_answer(self, script, *arguments, counts=(1, 2, 4), tolerance=1e-8):
        expected, serial_warnings = self.results(0, script, *arguments)
        self.assertTrue(expected)
        for ranks in counts:
            found, warnings = self.results(ranks, script, *arguments)
            self.assertEqual(warnings, serial_warnings, f"on {ranks} ranks")
            self.assertEqual(len(found), len(expected), f"on {ranks} ranks")
            for value, wanted in zip(found, expected):
                self.assertAlmostEqual(value, wanted, delta=tolerance * abs(wanted), msg=f"on {ranks} ranks")


class Properties(RanksTest):
    def test_no_disguise_changes_an_answer(self):
        for script in sorted((HERE.parent / "scripts/properties").glob("*.edp")):
            with self.subTest(script.name):
                self.assert_serial_answer(script, "-seed", "2", counts=(2, 3), tolerance=1e-7)

    def test_each_kind_of_hard_system(self):
        for script in sorted((HERE.parent / "scripts/solvers").glob("*.edp")):
            if re.search("// (error|warning):|PETSc", script.read_text()) is None:
                with self.subTest(script.name):
                    self.output(2, script)

    def test_derived_preconditioners(self):
        for name, ranks in ("forms", 2), ("spaces", 3), ("refinement", 2):
            with self.subTest(name):
                self.output(ranks, HERE.parent / f"scripts/multigrid/{name}.edp")

    def test_constraints(self):
        for name in "lists", "slip-rates", "matrices", "eigenvalues", "newton-in-any-units", "constant":
            with self.subTest(name):
                self.output(2, HERE.parent / f"scripts/constraints/{name}.edp")


class Unchanged(RanksTest):
    def test_poisson(self):
        self.assert_serial_answer(HERE / "poisson.edp")

    def test_elasticity(self):
        self.assert_serial_answer(HERE / "elasticity.edp")

    def test_sensitivities(self):
        for name in ("taylor-2d", "complex"):
            with self.subTest(name):
                self.output(2, HERE.parent / f"scripts/sensitivity/{name}.edp")

    def test_singular_systems(self):
        self.assert_serial_answer(HERE / "singular.edp", counts=[2])

    def test_output_and_files_happen_once(self):
        self.assertEqual(self.output(3, HERE / "once.edp", "--plots", "plots", stdin="5\n"), "caught\nran\n")
        self.assertEqual((self.folder / "log.txt").read_text(), "0\n1\n2\nran\n")
        self.assertTrue((self.folder / "mesh.svg").exists())
        self.assertEqual(os.listdir(self.folder / "plots"), ["plot-0001.png"])

    def test_petsc_solves_on_all_ranks(self):
        view = self.output(2, HERE / "elasticity.edp", "-ksp_view")
        self.assertRegex(view, r"(?s)PC Object: 2 MPI processes\s+type: cholesky.*type: mumps.*type: gamg")


class Flows(RanksTest):
    def test_cylinder_uzawa(self):
        self.assert_serial_answer(FLOWS / "cylinder-uzawa.edp", "-n", "6", "-T", "0.05", tolerance=1e-6)

    def test_cylinder_newton(self):
        self.assert_serial_answer(FLOWS / "cylinder-newton.edp", "-quick")

    def test_sphere(self):
        self.assert_serial_answer(FLOWS / "sphere.edp", "-quick", "-exact", tolerance=1e-6)

    def test_fourier_modes(self):
        (self.folder / "mesh.edp").write_text('savemesh(square(4, 8, [x/2, y], label=[4, 5, 2, 1]), "meridian.msh");')
        self.output(0, "mesh.edp")
        self.assert_serial_answer(FLOWS / "periodic-fourier.edp", "-mesh", "meridian.msh", counts=[6], tolerance=1e-7)

    def test_fourier_state_is_saved_once(self):
        setup = (HERE.parent / "scripts/fem/fourier-stored.edp").read_text().split("fourierRestore")[0]
        (self.folder / "s.edp").write_text(setup + 'fourierStep(); fourierSave("state"); fourierStep();'
                                           'fourierRestore("state"); cout << "result " << fourierU.l1 << endl;')
        self.assert_serial_answer("s.edp", counts=[3], tolerance=1e-5)
        self.assertEqual([path.name for path in self.folder.glob("state*")], ["state"])


class Explicit(RanksTest):
    def test_messages(self):
        for ranks in (0, 4):
            size = max(ranks, 1)
            self.assertEqual(sorted(self.output(ranks, HERE / "messages.edp").splitlines()),
                             [f"rank {rank} of {size}" for rank in range(size)])

    def test_summed_system(self):
        self.assertEqual(self.output(2, HERE / "summed.edp"), "passed\n")

    def test_a_slow_rank_is_no_deadlock(self):
        (self.folder / "slow.edp").write_text("""int n = 7;
            macro linger() for (real start = mpiWtime(); mpiWtime() < start + 2;) {} //
            if (mpirank == 0) { linger processor(1) << 8; }
            else { processor(0) >> n; linger cout << n << endl; }""")
        self.assertEqual(self.output(2, "slow.edp"), "8\n")

    def test_distributed_mesh(self):
        for ranks in (0, 4):
            self.assertEqual(self.output(ranks, HERE / "distributed.edp", "--plots", "plots"), "passed\n")
        self.assertEqual(os.listdir(self.folder / "plots"), ["plot-0001.png"])
        pieces = re.findall(r'part="\d" file="(.*?)"', (self.folder / "cubic.pvd").read_text())
        self.assertEqual(pieces, [f"cubic_0000_{rank}.vtu" for rank in range(4)])
        self.assertTrue(all((self.folder / piece).exists() for piece in pieces))


class Faults(RanksTest):
    POISSON = """mesh Th = square(10, 10); fespace Vh(Th, P1); Vh u, v;
                 solve p(u, v, sparams="{}") = int2d(Th)(dx(u)*dx(v) + dy(u)*dy(v)) - int2d(Th)(v) + on(1, u=0);"""

    def assert_fails(self, text, words, code=8, ranks=3, **options):
        (self.folder / "bad.edp").write_text(text)
        run = self.run_script(ranks, "bad.edp", **options)
        self.assertEqual((run.returncode, run.stderr.count("error:")), (code, 1), run.stderr)
        self.assertIn(words, run.stderr)

    def test_compile_error(self):
        self.assert_fails("int n = m;", "`m` is not declared", code=1)

    def test_error_on_one_rank_while_the_others_wait(self):
        self.assert_fails("assert(mpirank != 1); mpiBarrier(mpiCommWorld);", "on rank 1 of 3")

    def test_error_on_some_ranks_while_another_computes(self):
        self.assert_fails("assert(mpirank == 0); while (true) {}", "the assertion")

    def test_error_beside_a_factorisation(self):
        self.assert_fails("""load "PETSc"
            include "macro_ddm.idp"
            { mesh Th = square(6, 6); Mat A; MatCreate(Th, A, P1) fespace Vh(Th, P1);
              varf mass(u, v) = int2d(Th)(u*v); A = mass(Vh, Vh); set(A, sparams="-pc_type lu");
              real[int] b(Vh.ndof); b = A^-1*b; assert(mpirank != 2); b = A^-1*b; }""", "on rank 2 of 3")

    def test_team_catches_an_error_of_one_rank(self):
        # Only the first rank writes. The other goes on to an integral, or to its end.
        attempt = """mesh Th = square(4, 4); ofstream file("/dev/full");
            try { file << 1 << endl; file.flush; } catch (...) {}"""
        for rest in ("real area = int2d(Th)(1.);", ""):
            self.assert_fails(attempt + rest, "only some of the ranks met this error", ranks=2)

    def test_caught_error_skips_a_call(self):
        skip = "int n; mpiRequest[int] r(1); try {{ assert(mpirank == 0); {} }} catch (...) {{}} {}"
        for skipped, rest, words in [
            ("mpiBarrier(mpiCommWorld);", "", "waits for ever"),
            ("processor(1) >> n;", "mpiBarrier(mpiCommWorld);", "waits for ever"),
            ("Irecv(processor(1, r[0]), n); mpiWaitAny(r);", "", "waits for ever"),
            ("mpiBarrier(mpiCommWorld);", "broadcast(processor(0), n);", "out of step"),
        ]:
            self.assert_fails(skip.format(skipped, rest), words, ranks=2)

    def test_caught_error_skips_a_solve(self):
        self.assert_fails("""include "macro_ddm.idp"
            mesh Th = square(4, 4); Mat A; MatCreate(Th, A, P1) fespace Vh(Th, P1);
            varf mass(u, v) = int2d(Th)(u*v); A = mass(Vh, Vh); real[int] b(Vh.ndof + mpirank);
            try { b = A^-1*b; } catch (...) {}""", "waits for ever", ranks=2)

    def test_reduction_of_unequal_arrays(self):
        self.assert_fails("real[int] a(1 + mpirank), b; mpiAllReduce(a, b, mpiCommWorld, mpiSUM);",
                          "another size", ranks=2)

    def test_no_convergence(self):
        self.assert_fails(self.POISSON.format("-pc_type none -ksp_max_it 3"), "DIVERGED_ITS after 3 iterations")

    def test_unknown_preconditioner(self):
        self.assert_fails(self.POISSON.format("-pc_type magic"), "magic")

    def test_wrong_type_received(self):
        self.assert_fails("real a; if (mpirank == 0) processor(1) << 1; else processor(0) >> a;",
                          "sent a `int`, where this one receives a `real`", ranks=2)

    def test_without_the_module(self):
        alone = shutil.copy(RITZ, self.folder)
        self.assert_fails('cout << "ran" << endl;', "built without its petsc module", code=2, program=alone)
        self.assertEqual(self.output(0, "bad.edp", program=alone), "ran\n")


if __name__ == "__main__":
    unittest.main()
