#!/usr/bin/env python3
"""Tests Ritz under the names of FreeFEM's programs, as their wrappers call them.

    stand_in_test.py RITZ [unittest's arguments, such as Ranks]
"""
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path.append(str(HERE.parent / "parallel"))
RITZ = os.path.abspath(sys.argv[1])
FOLDER = Path(subprocess.check_output([RITZ, "--freefem-bin"], text=True).strip())
PRINT_ARGUMENTS = 'string all; for (int i = 0; i < ARGV.n; i++) all += ARGV[i] + "|"; cout << all + "\\n";'


class StandInTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, text, name="s.edp"):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def start(self, *command, **variables):
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith("FF_") and "DISPLAY" not in name}
        environment.update(PATH=f"{FOLDER}:{os.environ['PATH']}", HOME=str(self.folder / "home"), **variables)
        return subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True,
                              stdin=subprocess.DEVNULL)

    def output(self, *command, **variables):
        run = self.start(*command, **variables)
        self.assertEqual((run.returncode, run.stderr), (0, ""), run.stdout)
        return run.stdout


class Programs(StandInTest):
    def test_arguments_reach_the_script(self):
        self.write(f"# A page\n```freefem\nint a = 1;\n{PRINT_ARGUMENTS}\n```\n", "s.md")
        for name in "FreeFem++", "FreeFem++-nw", "FreeFem++-mpi":
            words = [name, "-glut", "ffglut", "-v", "0", "s.md", "-1/Re", "0.1", "-Da", "3", "two words"]
            self.assertEqual(self.output(*words), "|".join(words) + "|\n")

    def test_version_and_end(self):
        run = self.start("FreeFem++")
        self.assertEqual(run.returncode, 1)
        self.assertRegex(run.stdout, r"\AFreeFem\+\+ - version 4\.\d+ \(Ritz ")
        self.assertEqual(self.output("FreeFem++", "-?"), run.stdout)
        self.write("cout << 7 << endl;")
        self.assertRegex(self.output("FreeFem++", "s.edp"), r"\A-- FreeFem\+\+ v4\.\d+ .*\n7\nOk: Normal End\n\Z")
        self.assertEqual(self.output(RITZ, "s.edp"), "7\n")

    def test_errors_are_on_both_streams(self):
        for text, code, lines in [("\nb = 1;", 1, ["Error line number 2, in file s.edp", "Compile error : ", "`b`"]),
                                  ('\nload "none"', 2, ["current line = 2", "Load error : ", "code = 2"]),
                                  ("\nassert(1 == 2);", 8, ["current line = 2", "Exec error : ", "err code 8"])]:
            self.write(text)
            run = self.start("FreeFem++-nw", "s.edp")
            self.assertEqual(run.returncode, code)
            for line in lines:
                self.assertIn(line, run.stdout)
            self.assertNotIn("Normal End", run.stdout)
            self.assertIn("s.edp:2:", run.stderr)

    def test_further_flags(self):
        self.write('ofstream file("made"); file << SIZE;')
        (self.folder / "scratch").mkdir()
        self.output("FreeFem++", "-cdtmp", "s.edp", "-DSIZE=3", TMPDIR=str(self.folder / "scratch"))
        self.assertEqual((self.folder / "scratch/made").read_text(), "3")
        self.assertEqual([self.start("FreeFem++", "-check_plugin", name).returncode for name in ("msh3", "no")], [0, 2])
        self.assertIn("--plots", self.start("FreeFem++", "-fglut", "plots", "s.edp", "-DSIZE=3").stderr)
        self.assertIn("needs a value", self.start("FreeFem++", "s.edp", "-glut").stderr)
        self.assertIn("--as takes", self.start(RITZ, "--as", "ffglut").stderr)

    def test_preferences(self):
        for folder in "abc":
            self.write(f'cout << "{folder}" << verbosity << endl;', f"{folder}/x.idp")
        self.write('include "x.idp"')
        self.write('verbosity = -2\nincludepath += "a"\n', "home/.freefem++.pref")
        self.write('# A comment\r\nloadpath += "./"\r\nincludepath += b # another\r\nload += "msh3"', "freefem++.pref")
        self.assertEqual(self.output("FreeFem++", "s.edp", FF_INCLUDEPATH="c", FF_VERBOSITY="3"), "a-2\n")
        self.assertEqual(self.output(RITZ, "s.edp", FF_INCLUDEPATH="c"), "c1\n")
        self.write('includepath = "none;b"\nverbosity = many\nincludepath += "a\n=\n', "freefem++.pref")
        run = self.start("FreeFem++", "s.edp", "-v", "0")
        self.assertEqual(run.stdout, "b0\n")
        self.assertEqual([line.split(": ")[0] for line in run.stderr.splitlines()],
                         [f"freefem++.pref:{number}" for number in (2, 3, 4)])
        self.assertEqual(self.output("FreeFem++", "--safe", "s.edp"), "a-2\n")
        self.write('load = "none"', "freefem++.pref")
        self.assertEqual(self.start("FreeFem++", "s.edp").returncode, 2)

    def test_own_includes_win_over_freefems_but_not_over_a_users(self):
        for name in "getARGV", "macro_ddm", "MeshSurface", "other":
            self.write(f'cout << "FreeFEM {name}" << endl;', f"idp/{name}.idp")
        self.write('cout << "mine" << endl;', "mine/cube.idp")
        self.write('include "getARGV.idp"\ninclude "other.idp"\ninclude "cube.idp"\ncout << getARGV("-n", 4) << endl;')
        for program in "FreeFem++", RITZ:
            self.assertEqual(self.output(program, "-v", "0", "s.edp", FF_INCLUDEPATH="mine;idp"),
                             "FreeFEM other\nmine\n4\n")

    def test_each_layout_finds_its_own_ritz(self):
        for tree, program in [("my usr", "my usr/bin/ritz"), ("archive/tree", "archive/ritz")]:
            self.write(f'#!/bin/sh\necho "{program}" "$@"', program)
            (self.folder / program).chmod(0o755)
            shutil.copytree(FOLDER, self.folder / tree / "share/ritz/freefem-bin")
            link = self.folder / "FreeFem++"
            link.unlink(missing_ok=True)
            link.symlink_to(f"{tree}/share/ritz/freefem-bin/FreeFem++")
            self.assertEqual(self.output(link, "s.edp"), f"{program} --as FreeFem++ s.edp\n")


class Ranks(StandInTest):
    def launcher(self, ranks):
        from run_ranks import MPIRUN
        return ["ff-mpirun", *(word for word in MPIRUN[1:] if word != "--oversubscribe"), "-np", str(ranks)]

    def test_each_rank_runs_a_copy_with_the_arguments(self):
        self.write(f"```freefem\n{PRINT_ARGUMENTS}\n```\n", "s.md")
        words = ["s.md", "-v", "0", "-dir", "a b", "-1/Re", "0.1", "-eps_target", "0.1+0.8i", "other.edp"]
        self.assertEqual(self.output(*self.launcher(2), *words), 2 * ("FreeFem++-mpi|-nw|" + "|".join(words) + "|\n"))

    def test_petsc_gets_its_options(self):
        self.write("""load "PETSc"
            include "macro_ddm.idp"
            mesh Th = square(4, 4);
            Mat A;
            MatCreate(Th, A, P1)
            fespace Vh(Th, P1);
            varf mass(u, v) = int2d(Th)(u*v) + int2d(Th)(v);
            A = mass(Vh, Vh);
            real[int] b = mass(0, Vh), u = A^-1*b;""")
        output = self.output(*self.launcher(2), "s.edp", "-ksp_type", "bcgs", "-ksp_view")
        self.assertIn("type: bcgs", output)
        self.assertEqual((output.count("-- FreeFem++"), output.count("Normal End")), (1, 1))

    def test_an_error_names_its_rank(self):
        self.write("assert(mpirank == 0);")
        run = self.start(*self.launcher(2), "s.edp", "-v", "0")
        self.assertEqual(run.returncode, 8)
        self.assertIn("err code 8 ,  mpirank 1", run.stdout)

    def test_the_command(self):
        self.assertRegex(self.output("ff-mpirun", "-np", "2", "-win", "-ns", "s.edp", "-dry", "-n", "3"),
                         r"/mpirun --oversubscribe -np 2 .*/FreeFem\+\+-mpi -wg -ns s.edp -n 3\n")
        self.assertIn("no script", self.start("ff-mpirun", "-np", "2").stderr)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
