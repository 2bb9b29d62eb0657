#!/usr/bin/env python3
"""Tests the `ritz` program as a shell and a terminal meet it.

    command_line_test.py RITZ
"""
import os
import pty
import resource
import select
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RITZ = os.path.abspath(sys.argv.pop(1))


class Terminal:
    """Ritz, with a terminal of its own."""

    def __init__(self, folder, *arguments):
        self.unread = ""
        self.child, self.descriptor = pty.fork()
        if self.child == 0:
            os.chdir(folder)
            os.execve(RITZ, [RITZ, *arguments], {"TERM": "xterm", "XDG_STATE_HOME": str(folder)})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.descriptor)

    def type(self, keys):
        os.write(self.descriptor, keys.encode())

    def read_until(self, words):
        while words not in self.unread:
            assert select.select([self.descriptor], [], [], 60)[0], f"no {words!r} in {self.unread!r}"
            self.unread += os.read(self.descriptor, 1000).decode()
        end = self.unread.index(words) + len(words)
        shown, self.unread = self.unread[:end], self.unread[end:]
        return shown

    def exit_code(self):
        return os.waitstatus_to_exitcode(os.waitpid(self.child, 0)[1])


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
                                 (["--threads", "0", "s.edp"], "from 1"), (["s.edp", "-v"], "needs a value"),
                                 (["--release", "0.3", "s.edp"], "0.1 or 0.2")]:
            run = self.ritz(*arguments)
            self.assertEqual(run.returncode, 1)
            self.assertIn(words, run.stderr)

    def test_profile(self):
        self.write("mesh Th = square(150, 150);\nfespace Vh(Th, P2); Vh u, v;\nsolve a(u, v) = int2d(Th)(u*v);")
        report = self.ritz("--profile", "s.edp").stderr
        for words in ("s.edp:3", "mesh", "assembly", "factorisation"):
            self.assertIn(words, report)

    STOKES = """mesh3 Th = cube(10, 10, 10); fespace Wh(Th, [P2, P2, P2, P1]); Wh [a, b, c, p], [d, e, f, q];
        macro grad(f) [dx(f), dy(f), dz(f)] //
        problem stokes([a, b, c, p], [d, e, f, q], multigrid=true)
            = int3d(Th)(grad(a)'*grad(d) + grad(b)'*grad(e) + grad(c)'*grad(f) + y*dx(a)*d
                        - p*(dx(d) + dy(e) + dz(f)) - q*(dx(a) + dy(b) + dz(c)))
            + on(1, 2, 3, 4, 5, a=y*z, b=0, c=0);
        """

    def test_an_iteration_is_profiled_and_does_not_depend_on_threads(self):
        self.write(self.STOKES + "stokes; cout.precision(17); cout << a[].sum << endl << a[].l2 << endl;")
        runs = [self.ritz("--profile", "-v", "0", "--threads", threads, "s.edp") for threads in ("1", "3")]
        self.assertRegex(runs[0].stderr, r"flexible GMRES with multigrid for flow: solves 1, iterations \d+")
        self.assertEqual(runs[0].stdout, runs[1].stdout)

    def test_an_iteration_shows_its_progress(self):
        self.write(self.STOKES + "while (true) { a[] = 0; stokes; }")
        terminal = self.enterContext(Terminal(self.folder, "-v", "0", "s.edp"))
        terminal.read_until("iteration ")
        terminal.type("\x03")
        terminal.read_until("interrupted")
        self.assertEqual(terminal.exit_code(), 130)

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
        terminal = self.enterContext(Terminal(self.folder, "s.edp"))
        self.assertIn("s.edp:3", terminal.read_until("elapsed"))

    def test_prompt(self):
        terminal = self.enterContext(Terminal(self.folder))
        for keys, answer in [("real viscosity = 21;\n", ""), ("oops + 1\n", "`oops` is not declared"),
                             ("2*visco\t\n", "42"), ("viscosity = 4;\n", ""), ("\x10\x10\n", "\r8\r"),
                             ("for (int i = 1; i < 3; i++) {\ncout << 111*i << endl; }\n", "222"),
                             ("unfinished(\x03", "")]:
            terminal.read_until("ritz> ")
            terminal.type(keys)
            terminal.read_until(answer)
        terminal.read_until("ritz> ")
        terminal.type('cout << "go" + "ing" << endl; while (true);\n')
        terminal.read_until("going")
        terminal.type("\x03")
        terminal.read_until("interrupted")
        terminal.read_until("ritz> ")
        terminal.type("exit(viscosity);\n")
        self.assertEqual(terminal.exit_code(), 4)
        self.assertIn("2*viscosity", (self.folder / "ritz/history").read_text())

    def test_prompt_waits_for_a_form_and_knows_help_and_quit(self):
        terminal = self.enterContext(Terminal(self.folder))
        for keys, answer in [("help\n", "prints a value"), ("help border\n", "A curve with a parameter"),
                             ("help(hmax)\n", "The longest edge"), ("help sqare\n", "did you mean `square`"),
                             ("mesh Th = square(2, 2); fespace Vh(Th, P1); Vh u, v;\n", ""),
                             ("solve s(u, v) = int2d(Th)(u*v)\n- int2d(Th)(111*v);\n", ""),
                             ("2*u(0.5, 0.5)\n", "222")]:
            terminal.read_until("ritz> ")
            terminal.type(keys)
            terminal.read_until(answer)
        terminal.read_until("ritz> ")
        terminal.type("quit\n")
        self.assertEqual(terminal.exit_code(), 0)

    def test_doc_explains_keywords_and_options(self):
        for name, words in [("for", "for [i, value : array]"), ("macro", "up to the `//`"), ("solve", "`tgv=`: The"),
                            ("adaptmesh", "`hmin=`: The shortest edge"), ("nbvx", "nbvx= of buildmesh")]:
            self.assertIn(words, self.ritz("--doc", name).stdout)

    def test_evaluate_prints_after_a_failure_too(self):
        self.write("real a = 1./3; cout << ARGV.n; assert(a > 1);")
        run = self.ritz("--evaluate", "3*a", "--evaluate", "b", "s.edp")
        self.assertEqual((run.returncode, run.stdout), (8, "2\n3*a = 1\nb has no value: `b` is not declared\n"))

    def test_time_limit(self):
        self.write("\nwhile (true) { try { while (true); } catch (...) {} }")
        run = self.ritz("--time-limit", "0.2", "s.edp")
        self.assertEqual(run.returncode, 8)
        self.assertRegex(run.stderr, r"(?s)s.edp:2:.*time limit of 0.2 s")

    def test_time_limit_inside_a_call_that_never_returns(self):
        os.mkfifo(self.folder / "silent")
        self.write('\nmesh Th = readmesh("silent");')
        run = self.ritz("--time-limit", "0.2", "--profile", "s.edp")
        self.assertEqual(run.returncode, 8)
        self.assertRegex(run.stderr, r"(?s)Time by line.*s.edp:2 .*time limit of 0.2 s")
        self.assertIn("time limit", self.ritz("--time-limit", "0.2", "--check", "silent").stderr)

    @unittest.skipIf(os.environ.get("RITZ_SANITIZED"), "AddressSanitizer cannot run under a limit on memory")
    def test_memory_limit(self):
        self.write("real[int][int] a(1000);\nfor [i, row : a] row.resize(1e6);")
        run = self.ritz("--memory-limit", "300", "s.edp")
        self.assertEqual(run.returncode, 8)
        self.assertRegex(run.stderr, r"s.edp:2:.*memory")

    def test_a_failed_write_leaves_the_earlier_file_whole(self):
        fourier = (Path(__file__).parent / "scripts/fem/fourier-stored.edp").read_text().split("fourierRestore")[0]
        self.write("1 " * 1000, "large.txt")
        for script, words in [('assert(cpfile("large.txt", "kept.txt") == 0);', "assert"),
                              (fourier + 'fourierSave("kept.txt");', "File too large")]:
            self.write("earlier", "kept.txt")
            self.write(script)
            run = subprocess.run([RITZ, "s.edp"], cwd=self.folder, capture_output=True, text=True,
                                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
            self.assertEqual(run.returncode, 8)
            self.assertIn(words, run.stderr)
            self.assertEqual((self.folder / "kept.txt").read_text(), "earlier")

    def test_safe_mode(self):
        self.write("int secret = 1;", "outside.idp")
        self.write('SystemCall "touch made";', "work/command.geo")
        self.write('Include "../outside.idp";', "work/include.geo")
        work = self.folder / "work"
        (work / "door").symlink_to(self.folder)
        (work / "dangling.txt").symlink_to(self.folder / "made")
        (self.folder / "way-in").symlink_to(work / "command.geo")
        self.write("output_file ../made", "work/ipopt.opt")
        refused = [
            'exec("touch made");', 'system("touch made");', 'include "../outside.idp"', 'ofstream f("../made");',
            'ifstream f("door/outside.idp");', 'ofstream f("dangling.txt");', f'ofstream f("{self.folder}/made");',
            'savemesh(square(1, 1), "door/made.msh");', 'readmesh("../outside.idp");', 'gmshload("command.geo");',
            'gmshload("include.geo");', 'plot(square(1, 1), ps="../made.png");', 'chdir("..");',
            'savevtk("../made.vtu", square(1, 1));', 'unlink("../outside.idp");', 'mkdir("../made");',
            'unlink("../way-in");', 'cpfile("s.edp", "dangling.txt");', 'chmod("command.geo", 2541);',
            'matrix A = eye(1); real[int] b = [1.], z = [0.]; IPOPT([A, b], z);']
        self.folder, outside = work, self.folder
        for script in refused:
            with self.subTest(script):
                self.write(script)
                self.assertIn("safe mode does not allow", self.ritz("--safe", "s.edp").stderr)
        self.assertEqual(sorted(path.name for path in outside.iterdir()), ["outside.idp", "way-in", "work"])
        self.assertFalse((work / "made").exists())

        self.write('include "getARGV.idp"\nborder c(t=0, 2*pi) { x = cos(t); y = sin(t); } mesh Th = buildmesh(c(20));'
                   'savemesh(Th, "door/work/a.msh"); plot(readmesh("a.msh"), cmm="disc", ps="a.png");')
        run = self.ritz("--safe", "s.edp")
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        self.assertTrue((work / "a.png").exists())


if __name__ == "__main__":
    unittest.main()
