#!/usr/bin/env python3
"""Tests the `ritz` program as a shell and a terminal meet it.

    command_line_test.py RITZ
"""
import os
import pty
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RITZ = os.path.abspath(sys.argv.pop(1))


class CommandLine(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, text, name="s.edp"):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)

    def ritz(self, *arguments, **environment):
        return subprocess.run([RITZ, *arguments], cwd=self.folder, capture_output=True, text=True,
                              env={**os.environ, "DISPLAY": "", **environment})

    def test_help_and_version(self):
        self.assertIn("--threads", self.ritz("--help").stdout)
        self.assertRegex(self.ritz("--version").stdout, r"^Ritz \d+\.\d+")

    def test_doc(self):
        self.assertIn("real hypot(real a, real b)", self.ritz("--doc", "hypot").stdout)
        self.assertIn("did you mean `hypot`?", self.ritz("--doc", "hypo").stderr)
        self.assertIn("## Integrals", self.ritz("--doc").stdout)

    def test_flags_on_either_side_reach_argv(self):
        self.write('cout << verbosity << " " << SIZE << " " << ARGV.n << " " << ARGV[ARGV.n - 1];')
        self.assertEqual(self.ritz("-v", "3", "-n", "9", "s.edp", "-DSIZE=2*4", "--own").stdout, "3 8 8 --own")
        self.assertEqual(self.ritz("-DSIZE=1", "-f", "s.edp", FF_VERBOSITY="5").stdout, "5 1 4 s.edp")

    def test_folders(self):
        self.write("int n = 4;", "library/part.idp")
        self.write('include "part.idp"\nofstream f("out.txt"); f << n;', "course/s.edp")
        self.assertEqual(self.ritz("-cd", "course/s.edp", FF_INCLUDEPATH=f"{self.folder}/library").returncode, 0)
        self.assertEqual((self.folder / "course/out.txt").read_text(), "4")

    def test_check_does_not_run(self):
        self.write("cout << 1; assert(false);")
        for flag in ("--check", "-jc"):
            run = self.ritz(flag, "s.edp")
            self.assertEqual((run.returncode, run.stdout), (0, ""))
        self.assertEqual(self.ritz("s.edp").returncode, 8)

    def test_mistakes(self):
        self.write("")
        for arguments, words in [([], "no script"), (["missing.edp"], "missing.edp"), (["--nope", "s.edp"], "--nope"),
                                 (["--threads", "0", "s.edp"], "from 1"), (["s.edp", "-v"], "needs a value")]:
            run = self.ritz(*arguments)
            self.assertEqual(run.returncode, 1)
            self.assertIn(words, run.stderr)

    def test_profile(self):
        self.write("mesh Th = square(150, 150);\nfespace Vh(Th, P2); Vh u, v;\nsolve a(u, v) = int2d(Th)(u*v);")
        report = self.ritz("--profile", "s.edp").stderr
        for words in ("s.edp:3", "mesh", "assembly", "factorisation"):
            self.assertIn(words, report)

    def test_interruption_flushes_files_and_names_the_line(self):
        self.write('ofstream f("out.txt"); f << "kept"; cout << "ready" << endl; cout.flush;\nwhile (true);')
        with subprocess.Popen([RITZ, "s.edp"], cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                              text=True) as process:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            self.assertRegex(process.stderr.read(), r"s.edp:2:\d+: error: interrupted")
        self.assertEqual(process.returncode, 130)
        self.assertEqual((self.folder / "out.txt").read_text(), "kept")

    def test_progress_on_a_terminal(self):
        self.write("\n\nwhile (true);")
        child, terminal = pty.fork()
        if child == 0:
            os.chdir(self.folder)
            os.execve(RITZ, [RITZ, "s.edp"], {**os.environ, "TERM": "xterm"})
        shown = b""
        while b"elapsed" not in shown:
            shown += os.read(terminal, 1000)
        os.kill(child, signal.SIGINT)
        os.waitpid(child, 0)
        os.close(terminal)
        self.assertIn(b"s.edp:3", shown)


if __name__ == "__main__":
    unittest.main()
