#!/usr/bin/env python3
"""Runs macro_ddm.idp's macros on one to three ranks.

    distributed_test.py RITZ [unittest's arguments]
"""
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path.insert(0, str(HERE.parent / "parallel"))
import run_ranks  # noqa: E402

SAVE = 'mesh Th = square({0}, {0}); DmeshCreate(Th) DmeshSave(Th, "plate")'
LOAD = 'mesh Th; DmeshLoad(Th, "plate") real[int] D; PartitionCreate(Th, D, P0) real own = D.sum, all;' \
       'mpiAllReduce(own, all, mpiCommWorld, mpiSUM); if (mpirank == 0) cout << all << endl;'


class Distributed(run_ranks.RanksTest):
    def script(self, text):
        path = self.folder / "script.edp"
        path.write_text(f'include "macro_ddm.idp"\n{text}\n')
        return path

    def assert_error(self, ranks, text, message):
        run = self.run_script(ranks, self.script(text))
        self.assertEqual(run.returncode, 8, run.stderr)
        self.assertIn(message, run.stderr)

    def saved_files(self):
        return sorted(path.name for path in self.folder.glob("plate*"))

    def test_scripts(self):
        for script in sorted(HERE.glob("*.edp")):
            for ranks in 1, 2, 3:
                with self.subTest(script.name, ranks=ranks):
                    self.assertEqual(self.output(ranks, script), "passed\n")

    def test_a_saved_mesh_is_replaced_whole(self):
        self.output(3, self.script(SAVE.format(3)))
        self.output(2, self.script(SAVE.format(4)))
        four = self.saved_files()
        self.assertEqual(len(four), 3)
        self.output(2, self.script(SAVE.format(5)))
        five = self.saved_files()
        # The second rank cannot write, since a folder has its file's name.
        (self.folder / four[1]).mkdir()
        self.assert_error(2, SAVE.format(4), four[1])
        self.assertEqual(self.saved_files(), five)
        self.assertEqual(self.output(2, self.script(LOAD)), "50\n")

    def test_a_saved_mesh_is_checked(self):
        self.output(2, self.script(SAVE.format(4)))
        self.assert_error(0, LOAD, "`plate.dmesh` was saved by 2 ranks, and cannot be loaded by 1")
        self.assert_error(2, LOAD.replace("mesh Th", "mesh3 Th"), "a `mesh3` cannot hold a distributed `mesh`")
        part = self.folder / self.saved_files()[1]
        part.write_bytes(part.read_bytes()[:-1] + b"\x01")
        self.assert_error(2, LOAD, f"cannot load `{part.name}`: it is damaged")
        listing = self.folder / "plate.dmesh"
        text = listing.read_text()
        for changed, message in ((text[:-5], "it is damaged"), ("25 32 16\n", "it was not written by `DmeshSave`"),
                                 (text.replace(" 1\n", " 2\n", 1), "its format has version 2")):
            listing.write_text(changed)
            self.assert_error(0, LOAD, message)

    def test_slips(self):
        for text, message in (
                ("DmeshCreate(Th) DmeshCreate(Th)", "this mesh is distributed already"),
                ('DmeshSave(Th, "plate")', "this mesh is not distributed"),
                ("real[int] D; fespace Ph(Th, P0); Ph part = y > 0.5;\nmacro ThUserPartitioning() part[] //\n"
                 "macro Pk() P1, periodic=[[2, y], [4, y]] //\nPartitionCreate(Th, D, Pk)", "ThPeriodicity"),
                ("DmeshCreate(Th) fespace Vh(Th, P1); Vh u = x; convectParallel(Th, [1, 1], 0.9, u, 1)",
                 "a trajectory leaves")):
            with self.subTest(message):
                self.assert_error(2, "mesh Th = square(12, 12);\n" + text, message)

    def test_plots_come_from_the_first_rank(self):
        script = self.script('mesh Th = square(8, 8); DmeshCreate(Th) plotD(Th, x*y, {fill=true, cmm="xy"})'
                             'plotMPI(Th, x, P2, def, real, value=true) plotDmesh(Th, fill=true)')
        self.output(2, script, "--plots", "pictures")
        self.assertEqual(len(list((self.folder / "pictures").glob("*.png"))), 3)


if __name__ == "__main__":
    unittest.main()
