#!/usr/bin/env python3
"""Drives the editor with xdotool, and checks its title, its pixels and the files that result.

    xvfb-run -a -s "-noreset -screen 0 1280x900x24" editor_window.py RITZ [unittest's arguments]
"""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from desktop import PATIENCE, eventually, pixels, xdotool

RITZ = os.path.abspath(sys.argv.pop(1))

# Places in a window of the first size.
FIRST_LINE = (48, 32, 600, 18)
SCRIPT = (500, 300)
OUTPUT = (400, 690)
FIRST_OUTPUT_LINE = (100, 493)
HELP = (800, 690)
INPUT = (150, 725)
RUN_BUTTON = (368, 15)
STOP_BUTTON = (448, 15)
ERROR_RED = bytes((0x18, 0x20, 0xC0))
KEYWORD_PURPLE = bytes((0xA8, 0x1F, 0x8A))


def visible_windows():
    return xdotool("search", "--onlyvisible", "--name", "").split()


class Editor(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.file = self.folder / "mon é.edp"

    def start(self, content=None, *, named=True):
        if content is not None:
            self.file.write_bytes(content.encode() if isinstance(content, str) else content)
        environment = {**os.environ, "HOME": str(self.folder), "XDG_STATE_HOME": "", "FF_INCLUDEPATH": "library"}
        self.process = subprocess.Popen([RITZ, "--edit", *[self.file.name] * named], cwd=self.folder, env=environment)
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        self.window = self.focus(" - Ritz$")

    def focus(self, title):
        window = eventually(lambda: xdotool("search", "--onlyvisible", "--name", title), title)
        xdotool("windowfocus", "--sync", window)
        return window

    def answer(self, title, key):
        self.focus(title)
        self.keys(key)
        eventually(lambda: not xdotool("search", "--onlyvisible", "--name", title), "the dialog to close")
        xdotool("windowfocus", self.window)

    def title_becomes(self, state):
        """In `state`, NAME stands for any file's name."""
        before, after = (state + " - Ritz").split("NAME")

        def fits():
            title = xdotool("getwindowname", self.window)
            return title.startswith("*") == bool(before) and title.endswith("dp" + after)
        eventually(fits, state)

    def keys(self, keys):
        xdotool("key", *keys.split())

    def type(self, text):
        xdotool("type", "--", text.replace("\n", "\r"))

    def click(self, place):
        xdotool("mousemove", "--window", self.window, *place, "click", 1)

    def saves(self, content):
        self.keys("ctrl+s")
        wanted = content.encode() if isinstance(content, str) else content
        try:
            eventually(lambda: self.file.exists() and self.file.read_bytes() == wanted, "the file")
        finally:
            self.assertEqual(self.file.read_bytes(), wanted)

    def text_of(self, pane):
        """Pastes the pane's text after the script, reads it from the saved file, and takes it back."""
        script = self.file.read_text()
        self.click(pane)
        self.keys("ctrl+a ctrl+c")
        self.click(SCRIPT)
        self.keys("ctrl+End ctrl+v ctrl+s")
        pasted = eventually(lambda: self.file.read_text()[len(script):], "the pasted text")
        self.keys("ctrl+z")
        self.saves(script)
        return pasted

    def test_an_error_is_underlined_mended_and_the_script_runs(self):
        self.start("")
        self.type('if (1) { ofstream f("result"); f << 6*sevn; }')
        self.title_becomes("*NAME - 1 error")
        eventually(lambda: ERROR_RED in pixels(self.window, *FIRST_LINE), "the underline")
        self.assertIn(KEYWORD_PURPLE, pixels(self.window, *FIRST_LINE))
        self.keys("F8 Delete Delete Delete Delete 7")
        self.title_becomes("*NAME")
        eventually(lambda: ERROR_RED not in pixels(self.window, *FIRST_LINE), "the underline to go")
        self.click(RUN_BUTTON)
        result = self.folder / "result"
        eventually(lambda: result.exists() and result.read_text() == "42", "the script's file")

    def test_a_script_reads_its_input_and_is_stopped(self):
        self.start('int n; cin >> n; cout << "twice " << 2*n << endl;\n{ ofstream f("read"); }\nwhile (true) n++;\n')
        self.keys("F5")
        self.title_becomes("NAME - running")
        self.click(INPUT)
        self.type("21\n")
        eventually((self.folder / "read").exists, "the script to go on")
        self.click(STOP_BUTTON)
        self.title_becomes("NAME")
        output = self.text_of(OUTPUT)
        for part in ("twice 42", ".edp:3:", "interrupted", "Stopped after"):
            self.assertIn(part, output)

    def test_a_script_that_floods_the_output_is_stopped(self):
        self.start('{ ofstream f("started"); }\nwhile (true) cout << "é and more ";\n')
        self.keys("F5")
        eventually((self.folder / "started").exists, "the script")
        self.keys("shift+F5")
        self.title_becomes("NAME")

    def test_a_script_does_not_outlive_the_editor(self):
        self.start('ofstream log("log"); log << "flushed at the end"; mkdir("started"); while (true) ;')
        self.keys("F5")
        eventually((self.folder / "started").exists, "the script")
        self.process.kill()
        eventually((self.folder / "log").read_text, "the script to end")

    def test_the_check_searches_the_include_path(self):
        (self.folder / "library").mkdir()
        (self.folder / "library/part.idp").write_text("int n = one;")
        self.start('include "part.idp"\nint m = two;')
        self.title_becomes("NAME - 2 errors")

    def test_a_click_on_a_message_goes_to_its_place_in_an_included_file(self):
        part = self.folder / "part.idp"
        part.write_text("int zero = 0;\nint n = 1/zero;\n")
        self.start('{ ofstream f("started"); }\ninclude "part.idp"\n')
        self.keys("F5")
        eventually(lambda: ERROR_RED in pixels(self.window, 0, 485, 500, 20), "the message")
        self.click(FIRST_OUTPUT_LINE)
        self.focus("^part.idp")
        self.type("2*")
        self.file = part
        self.saves("int zero = 0;\nint n = 2*1/zero;\n")

    def test_the_plots_of_a_new_script_appear(self):
        self.start(named=False)
        self.type("mesh Th = square(3, 3); plot(Th);")
        self.keys("F5")
        self.focus("untitled.edp - plot 1 of 1")
        self.keys("Return")
        self.title_becomes("*NAME")

    def test_undo_and_redo_go_step_by_step(self):
        self.start("// start\n")
        self.keys("ctrl+End")
        self.type("if (1) {\n1;")
        self.keys("ctrl+slash")
        self.saves("// start\nif (1) {\n    // 1;")
        self.keys("ctrl+z ctrl+z ctrl+z")
        self.saves("// start\nif (1) {\n    ")
        self.keys("ctrl+z " * 20)
        self.saves("// start\n")
        self.keys("ctrl+y " * 10 + "ctrl+shift+z " * 10 + "ctrl+a Tab Tab shift+Tab")
        self.saves("    // start\n    if (1) {\n        // 1;")

    def test_names_are_completed_and_explained(self):
        self.start("real viscosity;\n")
        self.keys("ctrl+End")
        self.type("visc\t = as")
        self.keys("ctrl+space Down Return")
        self.type("(1) + strto\t")
        self.saves("real viscosity;\nviscosity = asinh(1) + strtod")
        self.type('("1"); // strtod')
        self.saves('real viscosity;\nviscosity = asinh(1) + strtod("1"); // strtod')
        self.title_becomes("NAME")
        self.assertIn("real strtod(string text)", self.text_of(HELP))

    def test_text_is_found_and_replaced(self):
        self.start("real u, uu, U; u = uu + u;")
        self.keys("ctrl+f")
        self.type("uu\n\n\tw\n")
        self.saves("real u, uu, U; u = w + u;")
        self.keys("ctrl+f")
        self.type("u\tv")
        self.keys("alt+w alt+a")
        self.saves("real v, uu, U; v = w + v;")
        self.keys("Escape ctrl+z")
        self.saves("real u, uu, U; u = w + u;")

    def test_the_encoding_and_the_line_ends_are_kept(self):
        for encoding, mark, end in (("cp1252", "", "\r\n"), ("utf-16-le", "\ufeff", "\r\n"), ("utf-16-be", "", "\n"),
                                    ("utf-8", "\ufeff", "\r")):
            with self.subTest(encoding):
                self.start(f"{mark}// été{end}".encode(encoding))
                self.keys("ctrl+End")
                self.type("1;\n")
                self.saves(f"{mark}// été{end}1;{end}".encode(encoding))
                self.keys("ctrl+q")
                self.assertEqual(self.process.wait(PATIENCE), 0)

    def test_it_asks_before_dropping_changes(self):
        self.start("")
        self.type("1;")
        self.keys("ctrl+n")
        self.answer("Unsaved changes", "Escape")
        self.keys("ctrl+q")
        self.answer("Unsaved changes", "Return")
        self.assertEqual((self.process.wait(PATIENCE), self.file.read_text()), (0, "1;"))
        self.start()
        self.type("2;")
        self.keys("ctrl+q")
        self.answer("Unsaved changes", "alt+d")
        self.assertEqual((self.process.wait(PATIENCE), self.file.read_text()), (0, "1;"))

    def test_it_asks_before_overwriting_what_another_program_wrote(self):
        self.start("")
        self.type("1;")
        self.title_becomes("*NAME")
        self.file.write_text("2;")
        self.keys("ctrl+s")
        self.answer("Changed by another program", "alt+l")
        self.keys("End")
        self.type("3;")
        self.saves("2;3;")

    def test_text_without_changes_follows_its_file(self):
        self.start("1;")
        self.file.write_text("mistake;")
        self.title_becomes("NAME - 1 error")
        self.file.write_text('ofstream f("result");')
        self.keys("F5")
        eventually((self.folder / "result").exists, "the new text to run")

    def test_a_read_only_file_is_left_alone(self):
        self.start("1;")
        self.file.chmod(0o444)
        self.type("2;")
        self.keys("ctrl+s")
        self.answer("Read-only file", "Escape")
        self.title_becomes("*NAME")
        self.assertEqual(self.file.read_text(), "1;")

    def test_an_unknown_encoding_is_saved_as_it_was(self):
        comment = "// 熱伝導、二次元\n".encode("shift_jis")
        self.start(comment)
        self.type("1;")
        self.saves(b"1;" + comment)

    def test_changes_are_recovered_after_a_crash(self):
        self.start("1;")
        self.type("2;")
        drafts = self.folder / ".local/state/ritz/drafts"
        eventually(lambda: any(b"2;1;" in draft.read_bytes() for draft in drafts.glob("*.text")), "the draft")
        self.process.kill()
        self.process.wait()
        self.start(named=False)
        self.answer("Recover changes", "Return")
        self.saves("2;1;")
        eventually(lambda: not list(drafts.iterdir()), "the draft to go")

    def test_an_example_is_saved_as_a_copy(self):
        # FLTK's own file chooser, whether or not GTK's is installed.
        (self.folder / ".fltk/fltk.org").mkdir(parents=True)
        (self.folder / ".fltk/fltk.org/fltk.prefs").write_text(";\n;\n;\n[.]\n[./options]\nFNFCUsesGTK:0\n")
        self.start(named=False)
        windows = len(visible_windows())
        for keys, menus in (("alt+x", 2), ("Down", 3)):
            self.keys(keys)
            eventually(lambda: len(visible_windows()) == windows + menus, "a menu")
        self.keys("Right Return")
        eventually(lambda: "untitled" not in xdotool("getwindowname", self.window), "the example")
        self.keys("ctrl+s")
        self.answer("Save the script as", "Return")
        copy = eventually(lambda: next(self.folder.glob("*.edp"), None), "the copy")
        self.assertIn("assert(", copy.read_text())

    def test_what_cannot_be_edited_gets_a_message(self):
        (self.folder / "picture").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
        for name, display, words in (("picture", os.environ["DISPLAY"], "not a text file"), ("a.edp", "", "display")):
            run = subprocess.run([RITZ, "--edit", name], cwd=self.folder, env={**os.environ, "DISPLAY": display},
                                 capture_output=True, text=True)
            self.assertEqual(run.returncode, 1)
            self.assertIn(words, run.stderr)


if __name__ == "__main__":
    unittest.main()
