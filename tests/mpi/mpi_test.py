#!/usr/bin/env python3
"""Runs this folder's scripts on several ranks, and the misuses of MPI's collectives and intercommunicators.

    mpi_test.py RITZ [unittest's arguments]
"""
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path.append(str(HERE.parent / "parallel"))
import run_ranks  # noqa: E402

BRIDGE = "mpiComm bridge(processor(mpiCommSelf, 0), processor(1 - mpirank), 7);"


class Mpi(run_ranks.RanksTest):
    def test_scripts(self):
        for name in "collectives", "iterations", "evolution":
            for ranks in 0, 3:
                with self.subTest(name, ranks=ranks):
                    self.output(ranks, HERE / f"{name}.edp")

    def test_schwarz(self):
        for ranks in 1, 3:
            run = self.run_script(ranks, HERE / "schwarz.edp", "--plots", f"plots{ranks}")
            self.assertEqual(run.returncode, 0, run.stderr)
            # A piece may lack some of the whole mesh's labels.
            self.assertNotRegex(run.stderr, "warning: (?!the mesh has no border with label)")
            self.assertEqual(len(list((self.folder / f"plots{ranks}").glob("*.png"))), 2)

    def test_a_team_has_one_pipe(self):
        (self.folder / "s.edp").write_text("""
            { pstream log("cat >> log"); log << 7 << endl; }
            pstream count("wc -l < log", "r");
            int lines;
            count >> lines;
            mesh Th = square(4, 4);
            cout << int2d(Th)(1.*lines) << endl;""")
        self.assertEqual(self.output(2, "s.edp"), "1\n")

    def test_misuses(self):
        lists = "real[int] a(2), b(2); int[int] one = [1], two = [2], none(0);"
        for ranks, text, words in [
                (0, lists + "mpiAllgatherv(a, b, none, none);", "1 ranks, but 0 counts"),
                (0, lists + "mpiScatterv(a, b, processor(0), two, one);", "not inside an array of size 2"),
                (0, lists + "mpiGatherv(a, b, processor(0), one, one);", "gives 2 numbers, but its count is 1"),
                (0, "mpiComm bridge(processor(0), processor(0), 7);", "there is no other rank"),
                (0, "mpiComm both(mpiCommWorld, true);", "only an intercommunicator"),
                (2, "matrix A(2, 2 + mpirank), B; mpiAllReduce(A, B, mpiCommWorld, mpiSUM);", "different sizes"),
                (2, "mpiComm bridge(processor(0), processor(0), 7);", "must not share a rank"),
                (2, BRIDGE.replace("7", "mpirank"), "gives the tag"),
                (2, BRIDGE + "int a; broadcast(processor(0, bridge), a);", "serves messages"),
                (2, f"if (mpirank == 0) {{ {BRIDGE} }}", "waits for ever")]:
            with self.subTest(text):
                (self.folder / "s.edp").write_text(text)
                run = self.run_script(ranks, "s.edp")
                self.assertEqual(run.returncode, 8, run.stderr)
                self.assertRegex(run.stderr, rf"s.edp:1:\d+: error: .*{words}")


if __name__ == "__main__":
    unittest.main()
