#!/usr/bin/env python3
"""Runs `ritz --test` on small folders, and checks its verdicts and its reports.

    regression_runs.py RITZ [unittest's arguments]
"""
import base64
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

RITZ = os.path.abspath(sys.argv.pop(1))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


class RegressionRuns(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, files):
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text)

    def run_tests(self, arguments, code, *parts):
        run = subprocess.run([RITZ, "--test", *arguments.split()], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, code, run.stdout + run.stderr)
        for part in parts:
            self.assertIn(part, run.stdout + run.stderr)

    def test_a_record_of_the_old_numbering_matches_in_its_release(self):
        self.write({"s/a.edp": "mesh Th = square(2, 1); fespace Vh(Th, P2); cout << Vh(0, 0) << endl;",
                    "s/a.expected": "0\n"})
        self.run_tests("s", 1, "has 3, and the record has 0")
        self.run_tests("s --release 0.1", 0, "1 matched")

    def test_numbers_are_compared_with_their_record(self):
        self.write({"s/a.edp": 'cout << "area " << 1. << endl << 2. << endl;', "s/deep/b.edp": "1;", "s/.c.edp": "("})
        self.run_tests("s", 0, "2 scripts: 2 ran without a record, 0 failed")
        self.run_tests("s --record", 0, "2 recorded")
        self.assertEqual((self.folder / "s/a.expected").read_text(), "area 1\n2\n")
        self.write({"s/a.edp": 'cout << "surface: " << 1.00001 << endl << 2.01 << endl;'})
        self.run_tests("s", 1, "a.edp: line 2 of the output has 2.01, and the record has 2", "1 matched, 1 failed")
        self.run_tests("s --tolerance 0.01", 0, "2 matched")
        self.run_tests("s/a.edp --absolute 0.1", 0, "1 matched")

    def test_every_kind_of_number_counts(self):
        cases = [("1e-13 info", "0", True), ("(1,-2)", "1 -2", True), ("0.5 s", "<any> s", True), ("-nan", "nan", True),
                 ("nan", "1", False), ("1", "inf", False), ("-1", "1", False), ("1 2", "1", False), ("", "1", False)]
        for number, (printed, recorded, agrees) in enumerate(cases):
            self.write({f"{agrees}/{number}.edp": f'cout << "{printed}";', f"{agrees}/{number}.expected": recorded})
        self.run_tests("True", 0, "4 matched")
        self.run_tests("False", 1, "5 failed", "after the last number", "ends before the 1")

    def test_digits_that_run_together_are_one_number(self):
        self.write({"s/a.edp": "for (int i = 0; i < 500000; i++) cout << i;"})
        self.run_tests("s --record", 0)
        self.run_tests("s", 0, "1 matched")
        self.write({"s/a.edp": "for (int i = 0; i < 500001; i++) cout << i;"})
        self.run_tests("s", 1, "the record has 0123456789101112131415161718192021222324...")

    def test_scripts_find_their_files_and_leave_none(self):
        self.write({"data/n": "3", "s/in/m": "4", "s/part.idp": 'include "getARGV.idp"\nint n, m;', "s/out": "old",
                    "s/a.edp": '// arguments: -k 5\ninclude "part.idp"\n'
                               'ifstream f("../data/n"), g("in/m"); f >> n; g >> m;\n'
                               'assert(n + m + getARGV("-k", 0) + getARGV("-j", 0) == 18);\n'
                               'ofstream out("out"), more("in/more");'})
        before = {path: path.read_text() for path in self.folder.rglob("*") if path.is_file()}
        self.run_tests("s -- -j 6", 0)
        self.assertEqual({path: path.read_text() for path in self.folder.rglob("*") if path.is_file()}, before)

    def test_exercises_are_marked_against_one_answer(self):
        self.write({"answer/one.edp": "cout << pi;", "class/ada/one.edp": "cout << 4*atan(1.);",
                    "class/bo/one.edp": "cout << 22./7;", "class/bo/two.edp": "1;", "class/cy/one.edp": 'exec("ls");'})
        self.run_tests("answer --record --expected records", 0)
        self.run_tests("class --expected records --safe", 1, "1 matched, 3 failed", "two.expected", "safe mode")
        self.run_tests("class --expected records --record", 1, "would both be recorded")

    def test_safe_mode_refuses_a_link_to_another_script(self):
        self.write({"class/ada/sheet.edp": "cout << 42;", "class/bob/notes.txt": ""})
        (self.folder / "class/bob/sheet.edp").symlink_to(self.folder / "class/ada/sheet.edp")
        (self.folder / "class/ada/twin.edp").symlink_to("sheet.edp")
        self.run_tests("class --safe", 1, "2 failed", "bob/sheet.edp: it is a link", "ada/twin.edp: it is a link")
        self.run_tests("class/bob --safe", 1, "1 failed")
        self.run_tests("class", 0)

    def test_a_failure_gives_its_cause(self):
        self.write({"s/loop.edp": "while (true) ;", "s/code.edp": "exit(3);", "s/error.edp": "\nassert(1 > 2);",
                    "s/input.edp": "int n; cin >> n;"})
        self.run_tests("s --time-limit 3 --record", 1, "4 failed", "limit of 3", "exit code 3", "error.edp:2:",
                       "nothing is left")
        self.assertEqual(list(self.folder.glob("s/*.expected")), [])

    @unittest.skipIf(os.environ.get("RITZ_SANITIZED"), "AddressSanitizer cannot run under a limit on memory")
    def test_the_memory_limit_is_passed_on(self):
        self.write({"s/large.edp": "real[int] a(2e8);"})
        self.run_tests("s --memory-limit 500", 1, "1 failed", "GB of memory")

    def test_scripts_run_side_by_side(self):
        for own, other in ("ab", "ba"):
            self.write({f"s/{own}.edp": f'mkdir("{self.folder}/{own}"); while (isdir("{self.folder}/{other}") < 0) ;'})
        self.run_tests("s --jobs 2 --time-limit 60", 0)

    def test_ctrl_c_leaves_nothing_behind(self):
        self.write({"s/a.edp": f'mkdir("{self.folder}/started"); while (true) ;'})
        (self.folder / "scratch").mkdir()
        run = subprocess.Popen([RITZ, "--test", "s"], cwd=self.folder, env={**os.environ, "TMPDIR": "scratch"})
        while not (self.folder / "started").exists() and run.poll() is None:
            time.sleep(0.05)
        run.send_signal(signal.SIGINT)
        self.assertEqual((run.wait(), list((self.folder / "scratch").iterdir())), (130, []))

    def test_reports_show_text_as_text(self):
        markup = "<script>alert(1)</script> & ]]>"
        self.write({'s/<b>"é.edp': f'cout << "{markup} \x1b"; // </pre><i>\nmesh Th = square(2, 2);\n'
                                   "for (int i = 0; i < 8; i++) plot(Th);",
                    "s/fails.edp": f'assert("{markup}" == "");', "s/bytes.edp": r'exec("printf \\\\351\\\\0");'})
        self.run_tests("s --junit report.xml --html report.html", 1)
        suite = ElementTree.parse(self.folder / "report.xml").getroot()
        self.assertEqual((suite.get("tests"), suite.get("failures"), suite[0].get("name")), ("3", "1", '<b>"é.edp'))
        self.assertIn(markup, suite[0].findtext("system-out"))
        self.assertIn("assertion", suite[2].find("failure").get("message"))

        page = Page((self.folder / "report.html").read_text())
        self.assertFalse({"script", "b", "i"} & {tag for tag, _ in page.tags})
        for part in (markup, "// </pre><i>", "6 of 8 plots"):
            self.assertIn(part, page.text)
        pictures = [base64.b64decode(attributes["src"].split(",")[1]) for tag, attributes in page.tags if tag == "img"]
        self.assertEqual([(picture[1:4], picture[-8:-4]) for picture in pictures], [(b"PNG", b"IEND")] * 6)

    def test_wrong_arguments_are_explained(self):
        self.write({"s/a.edp": "1;", "empty/notes.txt": ""})
        for arguments, words in (("", "needs a folder"), ("empty", "no `.edp` script"), ("none", "No such file"),
                                 ("s --jobs 0", "from 1 up"), ("s --tolerance 0,1", "not `0,1`"),
                                 ("s --recrod", "does not take"), ("s --html no/page.html", "no folder `no`"),
                                 ("s --junit empty", "is a folder"),
                                 ("s --record --expected s/a.edp/records", "cannot make the folder")):
            self.run_tests(arguments, 1, words)


if __name__ == "__main__":
    unittest.main()
