#!/usr/bin/env python3
"""Runs scripts that meet a hang-up, closed streams, a full disk or the end of memory, and checks what is left.

    nothing_lost_test.py RITZ [unittest's arguments]
"""
import os
import resource
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RITZ = os.path.abspath(sys.argv.pop(1))


def small_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, script, *arguments, prepare=None):
        (self.folder / "s.edp").write_text(script)
        process = self.enterContext(subprocess.Popen(
            [RITZ, "-nw", "s.edp", *arguments], cwd=self.folder, text=True, preexec_fn=prepare,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(process.kill)
        return process

    def run_script(self, script, *arguments, prepare=None):
        process = self.start(script, *arguments, prepare=prepare)
        errors = process.communicate()[1]
        return process.returncode, errors

    def files(self):
        return {path.name: path.read_text() for path in self.folder.iterdir() if path.name != "s.edp"}


class Endings(InFolder):
    def test_a_hang_up_flushes_files(self):
        process = self.start('ofstream f("log"); for (int i = 0; i < 100; i++) f << i << " ";'
                             'cout << "ready" << endl; while (true);',
                             prepare=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
        process.stdout.readline()
        process.stdout.close()
        process.send_signal(signal.SIGHUP)
        self.assertEqual(process.wait(), 130)
        self.assertEqual(len(self.files()["log"]), 290)

    def test_a_run_under_nohup_goes_on(self):
        process = self.start('cout << "ready" << endl; int n; cin >> n; for (int i = 0; i < 1e7; i++); exit(n);',
                             prepare=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
        process.stdout.readline()
        process.send_signal(signal.SIGHUP)
        process.communicate("3\n")
        self.assertEqual(process.returncode, 3)

    def test_no_file_takes_the_place_of_a_closed_stream(self):
        script = 'ofstream f("a"), g("b"), h("c"); f << 1; g << 2; h << 3; cout << 7 << endl; cerr << 8 << endl;'
        for closed in ([1], [2], [0, 1, 2]):
            self.assertEqual(self.run_script(script, prepare=lambda: [os.close(n) for n in closed])[0], 0)
            self.assertEqual(self.files(), {"a": "1", "b": "2", "c": "3"})
        script = 'ifstream f("a"); int n; try { cin >> n; } catch (...) { f >> n; exit(n + 2); }'
        self.assertEqual(self.run_script(script, prepare=lambda: os.close(0))[0], 3)


class Rewriting(InFolder):
    def setUp(self):
        super().setUp()
        self.state = self.folder / "state"
        self.state.write_text("earlier")

    def test_a_full_disk_leaves_the_earlier_content(self):
        for script in ['real[int] a(1e4); ofstream f("state"); f << a;',
                       'real[int] a(200); { ofstream f("state"); f << a; }',
                       'real[int] a(200); ofstream f("state"), g("/dev/null"); f << a; exit(0);',
                       'real[int] a(1e4); SaveVec(a, "state");']:
            with self.subTest(script):
                code, errors = self.run_script(script, prepare=small_disk)
                self.assertEqual(code, 8)
                (part,) = self.folder.glob("*.part")
                self.assertIn(part.name, errors)
                self.assertEqual(part.stat().st_size, 500)
                part.unlink()
                self.assertEqual(self.files(), {"state": "earlier"})

    def test_the_last_complete_checkpoint_is_the_one_kept(self):
        self.run_script('for (int n = 1; n < 5; n++) { ofstream f("state"); f << n; if (n == 3) f << setw(600) << 0; }',
                        prepare=small_disk)
        self.assertEqual(self.state.read_text(), "2")

    def test_a_log_can_be_read_as_it_grows(self):
        process = self.start('ofstream f("state"); f << "step 1" << endl; cout << "ready" << endl; int n; cin >> n;')
        process.stdout.readline()
        self.assertEqual(self.state.read_text(), "step 1\n")
        process.communicate("1\n")
        self.assertEqual(self.files(), {"state": "step 1\n"})

    def test_nothing_is_left_aside(self):
        for ending in ("", "exit(0);", "assert(false);", 'f = "state"; f << 1;'):
            self.run_script('ofstream f("state"); f << 1;' + ending, "--safe")
            self.assertEqual(self.files(), {"state": "1"})

    def test_permissions_and_links_stay(self):
        self.state.chmod(0o640)
        (self.folder / "soft").symlink_to("state")
        self.run_script('ofstream f("soft"); f << 1;')
        self.assertEqual((self.state.read_text(), self.state.stat().st_mode & 0o777), ("1", 0o640))
        (self.folder / "hard").hardlink_to(self.state)
        self.run_script('ofstream f("hard"); f << 2;')
        self.assertEqual(self.files(), {"state": "2", "soft": "2", "hard": "2"})


@unittest.skipIf(os.environ.get("RITZ_SANITIZED"), "AddressSanitizer cannot run under a limit on memory")
class Memory(InFolder):
    def assert_second_line_fails(self, script, words):
        code, errors = self.run_script(script, "--memory-limit", "100", "--threads", "1")
        self.assertEqual(code, 8)
        self.assertRegex(errors, rf"^s.edp:2:\d+: error: .*{words}")

    def test_many_small_requests_name_their_line(self):
        self.assert_second_line_fails('real[string] m;\nfor (int i = 0; i < 1e8; i++) m["k" + i] = 1;', "memory")
        self.assert_second_line_fails('string[string] m;\nfor (int i = 0; i < 1e8; i++) m["k" + i] = i;', "memory")
        self.assert_second_line_fails("string[int] a(500000);\nfor [i, text : a] text = FILE + FILE + FILE + FILE + "
                                      + " + ".join(["i"] * 40) + ";", "memory")

    def test_so_does_a_script_that_catches_the_error_and_asks_again(self):
        self.assert_second_line_fails("real[int][int] a(400000);\n"
                                      "for [i, row : a] try { row.resize(30); } catch (...) { row.resize(300); }",
                                      "memory")

    def test_what_cannot_fit_is_refused_before_it_is_made(self):
        self.assert_second_line_fails("real[int] a(10000); a = 1;\nmatrix A = a*a';", "would need 1.2 GB")
        self.assert_second_line_fails("mesh Th = square(99, 99); fespace Vh(Th, P1);\nVh[int] u(10000);",
                                      "10000 functions would need 0.8")

    def test_a_product_is_judged_by_its_true_size(self):
        factors = ("int n = 4000; real[int, int] L(n, 100), R(100, n); L = 1; "
                   "for (int j = 0; j < n; j++) R(j%100, j) = 1; matrix A = L, B = R;")
        self.assert_second_line_fails(factors + "\nmatrix C = A*B;", "product is too large")
        dense = "real[int, int] D(250, 250); D = 1; matrix A = D, C = A*A; assert(C(0, 0) == 250);"
        self.assertEqual(self.run_script(dense, "--memory-limit", "100", "--threads", "1"), (0, ""))


if __name__ == "__main__":
    unittest.main()
