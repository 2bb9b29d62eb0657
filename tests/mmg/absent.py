#!/usr/bin/env python3
"""A copy of the program that has no modules says what to install, and `--test` skips what needs one: absent.py RITZ"""
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

with tempfile.TemporaryDirectory() as folder:
    ritz = shutil.copy(sys.argv[1], folder)
    script = Path(folder) / "solid.edp"
    script.write_text("// needs: mmg\nmesh3 Th = cube(2, 2, 2);\nTh = adaptmesh(Th, x*y);\n")

    run = subprocess.run([ritz, "-nw", script], capture_output=True, text=True)
    assert run.returncode == 8 and "solid.edp:3:" in run.stderr and "mmgsuite" in run.stderr, run

    run = subprocess.run([ritz, "--test", folder], capture_output=True, text=True)
    assert run.returncode == 0 and "needs the mmg module" in run.stdout and "1 skipped" in run.stdout, run
