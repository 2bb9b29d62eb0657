#!/usr/bin/env python3
"""Runs the solvers on each BLAS that is installed, without changing which one is the system's.

    each_blas.py RITZ TEST_API [FOLDER...]

Debian keeps each BLAS in a folder of its own. More such folders may be given.
"""
import os
import subprocess
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
RITZ, TEST_API, *GIVEN = (Path(argument).resolve() for argument in sys.argv[1:])
MODULES = RITZ.parent / "lib/ritz"
# conda gives its tools other names.
NM = os.environ.get("NM", "nm")
FOLDERS = GIVEN + sorted(library.parent for library in Path("/usr/lib").glob("*-linux-*/*/libblas.so.3"))


def search_path(folder):
    """A BLAS that has no LAPACK gets the reference one. ATLAS keeps a part of itself in the folder above."""
    folders = [folder, *Path("/usr/lib").glob("*-linux-*/lapack"), folder.parent]
    return os.pathsep.join(map(str, folders))


class EachBlas(unittest.TestCase):
    def run_on_each(self, *command, excuse=None):
        for folder in FOLDERS or [None]:
            with self.subTest(blas=folder, command=command[1:]):
                environment = os.environ | ({"LD_LIBRARY_PATH": search_path(folder)} if folder else {})
                run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
                excused = excuse is not None and excuse in run.stderr
                self.assertTrue(run.returncode == 0 or excused, run.stdout + run.stderr)

    def test_solvers(self):
        for threads in "1", "2":
            self.run_on_each(RITZ, "--threads", threads, HERE / "solvers.edp")

    @unittest.skipIf("RITZ_SANITIZED" in os.environ, "a sanitizer needs more address space")
    def test_a_tight_limit_on_memory_does_not_hang(self):
        for megabytes in "120", "250":
            self.run_on_each(RITZ, "--memory-limit", megabytes, HERE / "solvers.edp", excuse="memory")

    @unittest.skipUnless((MODULES / "petsc.so").exists(), "PETSc is not installed")
    def test_petsc_before_and_after_hypre(self):
        self.run_on_each(RITZ, HERE / "petsc.edp")
        self.run_on_each(RITZ, HERE / "petsc.edp", "-DHYPRE_FIRST=1")

    def test_a_host_with_two_interpreters(self):
        self.run_on_each(TEST_API, "--gtest_filter=Libraries.*")

    def test_no_module_replaces_a_function_of_another_library(self):
        modules = list(MODULES.glob("*.so"))
        self.assertTrue(modules)
        for module in modules:
            listing = subprocess.check_output([NM, "--dynamic", "--defined-only", "--portability", module], text=True)
            symbols = [line.split()[:2] for line in listing.splitlines()]
            self.assertEqual([name for name, kind in symbols if kind == "T" and not name.startswith("_")], [], module)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
