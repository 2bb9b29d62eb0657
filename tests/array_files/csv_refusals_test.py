#!/usr/bin/env python3
"""A table that could be misread gives an error with its line: csv_refusals_test.py RITZ"""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RITZ = os.path.abspath(sys.argv.pop(1))
CASES = [
    ("1,5\n2,5\n", "", "line 1: the commas may separate two columns, or be decimal commas"),
    ('a,b\n1,"1,250"\n', "", "line 2: `1,250` may have decimals or thousands"),
    ("a;b\n0,5;0.5\n", "", "line 2: column `b` holds `0.5`, but the decimal mark is `,`"),
    ("a,b\n1,2\n3,4,5\n", "", "line 3: this row has 3 cells, and line 1 has 2"),
    ("a,b\n1,5,2,5\n", "", "line 2: this row has 4 cells"),
    ("a,b,c\n1,2,3\n3,4\n", ', columns=["a"]', "line 3: this row has 2 cells"),
    ("a,b\n1,\n", "", "line 2: column `b` has no value"),
    ("a\n1\n\n2\n", "", "line 3: column `a` has no value"),
    ("1.5,2x\n3.5,4\n", "", "line 1: column 2 holds `2x`"),
    ("1.5x\n2\n", "", "line 1: column 1 holds `1.5x`"),
    ("a\nabout 1\n2\n", "", "line 2: column `a` holds `about 1`"),
    ("a\n\n2\n", "", "line 2: column `a` has no value"),
    ("a,b\nbob,oops\ncy,2\n", ', columns=["b"]', "line 2: column `b` holds `oops`"),
    ("a,b\n#DIV/0!,#N/A\n1,2\n", "", "line 2: column `a` holds `#DIV/0!`"),
    ("a,b\n01.02.2024,5%\n", "", "line 2: column `a` holds `01.02.2024`"),
    ("a,b\n1,2\nTotal,2\n", "", "line 3: column `a` holds `Total`"),
    ("100 200\n300 400\n", "", 'give `separator=" "`'),
    ('a,b\n1,"2\n', "", "line 2: a quote is never closed"),
    ("a,b\n1,1e999\n", "", "line 2: column `b` holds `1e999`"),
    ("a,a\n1,2\n", ', columns=["a"]', "line 1: there is more than one column `a`"),
    ("a,b\n1,2\n", ', columns=["c"]', "line 1: there is no column `c`"),
    ("\n", "", "holds no table"),
    ("PK\3\4", "", "is not text"),
]


class Refusals(unittest.TestCase):
    def test_each_names_its_cause(self):
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))
        for text, options, cause in CASES:
            with self.subTest(text):
                Path("t.csv").write_text(text)
                Path("t.edp").write_text(f'real[int, int] A(0, 0); readcsv("t.csv", A{options});')
                self.assertIn(cause, subprocess.run([RITZ, "t.edp"], capture_output=True, text=True).stderr)


if __name__ == "__main__":
    unittest.main()
