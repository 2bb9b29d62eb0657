#!/usr/bin/env python3
"""Runs `ritz --mark` on a messy class of twenty, and on records with mistakes.

    marking.py RITZ [unittest's arguments]
"""
import csv
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RITZ = os.path.abspath(sys.argv.pop(1))

SOLVE = """include "getARGV.idp"
int n = getARGV("-n", 8);
mesh Th = square(n, n);
fespace Vh(Th, P1);
Vh u, v;
solve poisson(u, v) = int2d(Th)(dx(u)*dx(v) + dy(u)*dy(v)) - int2d(Th)(v) + on(1, 2, 3, 4, u=0);
"""
PRINT = 'cout << "mean = " << int2d(Th)(u) << endl << "L2 norm = " << sqrt(int2d(Th)(u^2)) << endl;\n'
RIGHT = SOLVE + PRINT
WRONG = RIGHT.replace("int2d(Th)(v)", "int2d(Th)(2*v)")
RECORD = """Sheet 1
mean = ?
L2 norm = ? // points: 2
centre = ? // evaluate: u(0.5, 0.5)
// arguments: -n 4
mean = ?
L2 norm = ?
"""
MOODLE = "_assignsubmission_file"

# A student's row: the mark, words of the reason, and the files. The last of several scripts is the newest.
CLASS = {
    "ada": (4, "", {"ada/sheet1.edp": RIGHT}),
    "bo": (4, "", {"bo/Sheet1 (1).EDP": RIGHT.replace("\n", "\r\n").encode("utf-16"), "bo/._Sheet1.edp": "\0"}),
    "cy": (4, "", {"cy/week 1/sheet1.edp.txt": RIGHT, "cy/__MACOSX/sheet1.edp": "\0"}),
    "Zoë Ng": (4, "", {f"Zoë Ng_101{MOODLE}_/sheet1.edp": SOLVE + 'cout << "n = 8, 2 fields" << endl;\n'
                       'cout << "l2_norm: " << sqrt(int2d(Th)(u^2)) << ", the Mean is " << int2d(Th)(u) << " K";'}),
    "Li Wei (102)": (4, "", {f"Li Wei_102{MOODLE}_sheet1.edp": 'include "mine.idp"\n' + PRINT,
                             f"Li Wei_102{MOODLE}_mine.idp": SOLVE}),
    "Li Wei (103)": (0, "mean: is 0.06", {f"Li Wei_103{MOODLE}_sheet1.edp": WRONG}),
    "dee": (4, "", {"sheet1_dee.edp": SOLVE + 'cout << "mean = 0" << endl;\n' + PRINT + 'cout << "old mean = 1";'}),
    "eve": (4, "sheet1.edp:8:1: error: the assertion", {"eve/sheet1.edp": RIGHT + "assert(n < 0);"}),
    "fay": (4, "", {"fay/sheet1.edp": "// arguments: -n 2\n" + RIGHT + "plot(u); exit(0);"}),
    "gus": (4, "two candidates: `sheet1 (1).edp`, `sheet1.edp`; the first is marked",
            {"gus/sheet1.edp": WRONG, "gus/sheet1 (1).edp": RIGHT}),
    "hal": (4, "`homework.edp` is taken for `sheet1.edp`", {"hal/homework.edp": RIGHT}),
    "ida": (0, "mean: with `-n 4`, is 0.033423", {"ida/sheet1.edp": 'cout << "mean = 0.033423" << endl << '
                                                  '"L2 norm = 0.039653" << endl << "centre = 0.0727826" << endl;'}),
    "jo": (2, "L2 norm: not printed", {"jo/sheet1.edp": SOLVE + 'cout << "mean = " << int2d(Th)(u) << endl;'}),
    "kai": (3, "centre: `u(0.5, 0.5)` has no value: `u` is not declared", {"kai/sheet1.edp": "{\n" + RIGHT + "}"}),
    "lou": (3, "it ran past the limit", {"lou/sheet1.edp": RIGHT + "while (true) {}"}),
    "max": (0, "sheet1.edp:2:1: error:", {"max/sheet1.edp": "\nmseh Th = square(8, 8); // <script>\n"}),
    "ned": (0, "no script among `report.pdf`", {"ned/report.pdf": "%PDF"}),
    "'007": (0, "no script, and no other file", {"007/.DS_Store": ""}),
    "'=1+1": (0, "no script among `=1+1.zip`", {"=1+1.zip": "PK"}),
    "pat": (0, "cannot find the file `sheet1_dee.edp`", {"pat.edp": 'include "sheet1_dee.edp"\n'}),
}


class Marking(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, files):
        for second, (name, content) in enumerate(files.items()):
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            os.utime(path, (second, second))

    def ritz(self, arguments, code=0):
        run = subprocess.run([RITZ, *arguments.split()], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, code, run.stdout + run.stderr)
        return run.stdout + run.stderr

    def rows(self, arguments=""):
        self.ritz(f"--mark class --expected records --csv marks.csv {arguments}")
        with open(self.folder / "marks.csv", newline="", encoding="utf-8") as table:
            return {row["student"]: row for row in csv.DictReader(table)}

    def marks(self, record, outputs):
        """Of scripts that only print."""
        self.write({"records/s.expected": record} | {f"class/{name}/s.edp": f'cout << "{text}";'.replace("\n", "\\n")
                                                     for name, text in outputs.items()})
        return {name: float(row["mark"]) for name, row in self.rows().items()}

    def test_a_messy_class_of_twenty(self):
        self.write({"sheet1.edp": RIGHT, "records/sheet1.expected": RECORD, "class/notes.md": ""})
        self.write({f"class/{name}": text for _, _, files in CLASS.values() for name, text in files.items()})
        self.ritz("--mark sheet1.edp --expected records --record")
        # AddressSanitizer cannot run under a limit on memory.
        memory = "" if os.environ.get("RITZ_SANITIZED") else "--memory-limit 4000"
        rows = self.rows(f"--html marks.html --safe --time-limit 3 {memory}")

        self.assertEqual(len(rows), 20)
        self.assertEqual(list(rows["ada"]), ["student", "mark", "mean", "L2 norm", "centre", "reason"])
        self.assertEqual(list(rows["jo"].values())[1:5], ["2", "1", "0", "1"])
        for student, (mark, reason, _) in CLASS.items():
            with self.subTest(student):
                self.assertEqual(float(rows[student]["mark"]), mark, rows[student])
                self.assertIn(reason, rows[student]["reason"])
                self.assertEqual(reason == "", rows[student]["reason"] == "", rows[student])

        page = (self.folder / "marks.html").read_text()
        self.assertIn("20 students: a mean of 2.4 out of 4, and 10 with full marks", page)
        self.assertEqual((page.count("<h2"), page.count("<img"), page.count("<script")), (20, 1, 0))

    def test_a_plain_record_of_test_gives_a_point_a_line(self):
        self.write({"s.edp": 'cout << "== 3 steps ==" << endl << "h = 0.5, z = " << 1 + 2i << endl << "ok = yes";',
                    "class/ada/s.edp": 'cout << "OK: Yes" << endl << "z=(1,2)" << endl << "h = 0.6";'})
        self.ritz("--test s.edp --record --expected records")
        self.assertEqual(list(self.rows()["ada"].values()), ["ada", "2", "0", "1", "1", "h: is 0.6, not 0.5"])

    def test_an_array_is_one_question(self):
        script = 'real[int] v = 1:7; v[6] = {}; cout << "v = " << v << endl << "area{} = 2";'
        self.write({"s.edp": script.format(0, ""), "class/ada/s.edp": script.format(0, " (m2)"),
                    "class/bo;=1/s.edp": script.format(9, "(1)")})
        self.ritz("--test s.edp --record --expected records")
        self.assertEqual({name: row["mark"] for name, row in self.rows().items()}, {"ada": "2", "bo;'=1": "0"})

    def test_a_name_is_not_taken_for_another(self):
        self.assertEqual(self.marks("error = 1\nL2 error = 2\nh = 3\nH = 4\ntime = <any>\n", {
            "all": "H = 4\nh = 3\nL2 error = 2\nerror = 1", "part": "L2 error = 1", "word": "terror = 1\nTh = 3",
            "bare": "error\t1"}), {"all": 4, "part": 0, "word": 0, "bare": 1})

    def test_a_repeated_name_takes_the_last_values_in_order(self):
        self.assertEqual(self.marks("e = 4\ne = 2\n", {
            "more": "e = 8\ne = 4\ne = 2", "fewer": "e = 4", "guesses": "e = 4\ne = 2\ne = 1\ne = 0"}),
            {"more": 2, "fewer": 1, "guesses": 0})

    def test_a_line_has_its_own_tolerance_and_points(self):
        self.assertEqual(self.marks("a = 1 // tolerance: 0.1 // points: 0.5\nb = 0 // absolute: 1e-3\nc = 1\n", {
            "near": "a = 1.05; b = -1e-4; c = 1.05", "lost": "a = nan; b = inf; c = info"}), {"near": 1.5, "lost": 0})

    def test_several_sheets(self):
        self.write({"records/sheet1.expected": "a = 1", "records/sheet10.expected": "a = 10",
                    "class/ada/Sheet 10.edp": 'cout << "a = 10";'})
        self.assertEqual(self.rows()["ada"], {"student": "ada", "mark": "1", "sheet1: a": "0", "sheet10: a": "1",
                                              "reason": "sheet1: no script among `Sheet 10.edp`"})

    def test_the_records_and_the_solution_are_out_of_reach(self):
        self.write({"records/s.expected": "a = 1", "solution/s.edp": 'cout << "a = 1";',
                    "class/ada/s.edp": 'ifstream f("../../records/s.expected"); string s; getline(f, s); cout << s;'})
        (self.folder / "class/bo").symlink_to("../solution")
        (self.folder / "class/cy.edp").symlink_to("../solution/s.edp")
        rows = self.rows()
        self.assertEqual([row["mark"] for row in rows.values()], ["0", "0", "0"])
        self.assertIn("safe mode", rows["ada"]["reason"])

    def test_mistakes_in_a_record(self):
        self.write({"class/ada/s.edp": ""})
        for record, message in [("a = 1 // points: two", "s.expected:1: `// points:` takes a number"),
                                ("a = 1 // weight: 2", "did you mean `points`"), ("3 4\n", "has no question"),
                                ("a = 1\n// arguments: -n 4\n", "s.expected:2: no question follows"),
                                ("\n// evaluate: u(0, 0)", "s.expected:2: this comment belongs after a question"),
                                ("a = ?", "`a` has no value yet"), ("a = 0,5", "decimal comma")]:
            self.write({"records/s.expected": record})
            self.assertIn(message, self.ritz("--mark class --expected records", code=1))

    def test_recording_again_keeps_what_the_teacher_added(self):
        record = "a = 1 // points: 3\n"
        self.write({"s.edp": 'cout << "a = 2";', "records/s.expected": record})
        self.assertIn("would be lost", self.ritz("--test s.edp --record --expected records", code=1))
        self.ritz("--mark s.edp --record --expected records")
        self.assertEqual((self.folder / "records/s.expected").read_text(), record.replace("1", "2"))


if __name__ == "__main__":
    unittest.main()
