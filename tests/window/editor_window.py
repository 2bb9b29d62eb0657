#!/usr/bin/env python3
"""Drives the editor with xdotool, and checks its title, its pixels and the files that result.

    xvfb-run -a -s "-noreset -screen 0 1920x1080x24" editor_window.py RITZ [unittest's arguments]
"""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from desktop import PATIENCE, eventually, focus, pixels, window_manager, xdotool

RITZ = os.path.abspath(sys.argv.pop(1))

# Places in a window of the first size.
FIRST_LINE = (48, 58, 600, 18)
SCRIPT = (500, 300)
OUTPUT = (400, 690)
FIRST_OUTPUT_LINE = (100, 493)
HELP = (800, 690)
INPUT = (150, 725)
RUN_BUTTON = (428, 15)
STOP_BUTTON = (508, 15)
FIRST_TAB = (60, 43)
CROSS_OF_SECOND_TAB = (348, 43)
ERROR_RED = bytes((0x18, 0x20, 0xC0))
KEYWORD_PURPLE = bytes((0xA8, 0x1F, 0x8A))


def setUpModule():
    unittest.enterModuleContext(window_manager())


def visible_windows():
    return xdotool("search", "--onlyvisible", "--name", "").split()


class Editor(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.file = self.folder / "mon é.edp"

    def start(self, content=None, *, named=True, recovers=False):
        if content is not None:
            self.file.write_bytes(content.encode() if isinstance(content, str) else content)
        environment = {**os.environ, "HOME": str(self.folder), "XDG_STATE_HOME": "", "FF_INCLUDEPATH": "library"}
        self.process = subprocess.Popen([RITZ, "--edit", *[self.file.name] * named], cwd=self.folder, env=environment)
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        self.window = eventually(lambda: xdotool("search", "--onlyvisible", "--name", " - Ritz$"), "the editor")
        focus("Recover changes" if recovers else " - Ritz$")

    def answer(self, title, key):
        focus(title)
        self.keys(key)
        eventually(lambda: not xdotool("search", "--onlyvisible", "--name", title), "the dialog to close")
        xdotool("windowactivate", self.window)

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
        focus("^part.idp")
        self.type("2*")
        self.file = part
        self.saves("int zero = 0;\nint n = 2*1/zero;\n")

    def test_the_plots_of_a_new_script_appear(self):
        self.start(named=False)
        self.type("mesh Th = square(3, 3); plot(Th);")
        self.keys("F5")
        focus("untitled.edp - plot 1 of 1")
        self.keys("Return")
        self.title_becomes("*NAME")

    def test_the_pictures_of_a_new_script_outlast_the_next_run(self):
        self.start(named=False)
        self.type('plot(square(3, 3), ps="mesh.png");')
        self.keys("F5")
        focus("untitled.edp - plot 1 of 1 - finished")
        self.keys("w Return")
        self.title_becomes("*NAME")
        focus(" - Ritz$")
        self.keys("ctrl+a")
        self.type('mkdir("again");')
        self.keys("F5")
        eventually((self.folder / "again").exists, "the second run")
        self.assertEqual(sorted(picture.name for picture in self.folder.glob("*.png")), ["mesh.png", "ritz-0001.png"])

    def open_by_name(self, name):
        self.keys("ctrl+o")
        focus("Open a script")
        self.type(name + "\n")

    def test_each_tab_keeps_its_text_and_its_history(self):
        other = self.folder / "other.edp"
        other.write_text("2;")
        self.start("1;")
        self.type("3;")
        self.open_by_name("other.edp")
        focus("^other.edp")
        self.type("4;")
        self.click(FIRST_TAB)
        self.keys("ctrl+z ctrl+z")
        self.type("5;")
        self.saves("5;1;")
        self.keys("ctrl+Tab")
        focus(r"^\*other.edp")
        self.keys("ctrl+Prior")
        focus("^mon ")
        self.click(CROSS_OF_SECOND_TAB)
        self.answer("Unsaved changes", "Return")
        self.keys("ctrl+Tab ctrl+q")
        self.assertEqual((self.process.wait(PATIENCE), other.read_text()), (0, "4;2;"))

    def choose(self, menu, *keys):
        windows = len(visible_windows())
        self.keys(menu)
        eventually(lambda: len(visible_windows()) > windows, "a menu")
        for key in keys:
            self.keys(key)

    def test_a_recent_file_opens_from_the_menu_unless_it_has_gone(self):
        self.file = self.folder / "a_b&c@d.edp"
        self.start("1;")
        self.keys("ctrl+q")
        self.process.wait(PATIENCE)
        self.start(named=False)
        self.choose("alt+f", "r", "1")
        focus("^a_b&c@d.edp - Ritz")
        self.keys("ctrl+w")
        focus("^untitled.edp")
        self.file.unlink()
        self.choose("alt+f", "r", "1")
        self.answer("Ritz cannot do this", "Return")

    def test_an_include_is_checked_and_run_as_part_of_its_script(self):
        (self.folder / "main.edp").write_text('int n = 6;\ninclude "parts/outer.idp"\nofstream f("result"); f << m;')
        (self.folder / "parts").mkdir()
        (self.folder / "parts/outer.idp").write_text('include "../inner.idp"')
        self.file = self.folder / "inner.idp"
        self.start("int m = n*7;")
        focus("^inner.idp in main.edp - Ritz")
        self.keys("End Left Left Left k")
        focus(r"^\*inner.idp in main.edp - 1 error")
        self.keys("F8 Delete Delete 3")
        focus(r"^\*inner.idp in main.edp - Ritz")
        self.keys("F5")
        result = self.folder / "result"
        eventually(lambda: result.exists() and result.read_text() == "21", "the main script's file")
        focus("^inner.idp in main.edp - Ritz")

    def test_a_file_that_does_not_exist_is_said_not_to(self):
        self.start()
        focus("no such file yet")
        self.type("1;")
        self.saves("1;")
        self.title_becomes("NAME")
        self.assertRegex(self.text_of(OUTPUT), "There is no file .*mon é.edp")
        self.open_by_name("absent.edp")
        dialog = focus("Open a script")
        eventually(lambda: ERROR_RED in pixels(dialog, 8, 358, 330, 38), "the complaint")

    def test_the_tutorial_opens_and_its_script_with_it(self):
        self.start(named=False)
        self.choose("alt+h", "t")
        manual = focus("From a first mesh to Navier-Stokes")
        link_blue = bytes((0xFF, 0, 0, 0))
        row = eventually(lambda: pixels(manual, 0, 0, 200, 680).find(20 * link_blue) + 1, "a link") // (4 * 200)
        xdotool("mousemove", "--window", manual, 60, row - 3, "click", 1)
        focus(r"^\*untitled-2.edp - Ritz")
        self.keys("ctrl+s")
        self.answer("Save the script as", "Return")
        copy = self.folder / "untitled-2.edp"
        eventually(lambda: copy.exists() and "buildmesh(rim(50)" in copy.read_text(), "the first script")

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

    def test_own_names_members_and_options_are_completed_and_explained(self):
        self.start("mesh Th = square(2, 2); // the plate\n")
        self.keys("ctrl+End")
        self.type("Th = adaptmesh(Th, Th.hmi\t, hmi\t0.1);")
        self.saves("mesh Th = square(2, 2); // the plate\nTh = adaptmesh(Th, Th.hmin, hmin=0.1);")
        self.title_becomes("NAME")
        self.keys("Left " * 7)
        self.assertIn("hmin= of adaptmesh", self.text_of(HELP))
        self.keys("Home")
        self.assertIn("mesh Th = square(2, 2)\nthe plate", self.text_of(HELP))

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
        self.keys("ctrl+w")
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
        self.start(named=False, recovers=True)
        self.answer("Recover changes", "Return")
        self.saves("2;1;")
        eventually(lambda: not list(drafts.iterdir()), "the draft to go")

    def test_every_tab_is_recovered(self):
        self.start(named=False)
        self.type("1;")
        self.keys("ctrl+n")
        self.type("2;")
        drafts = self.folder / ".local/state/ritz/drafts"
        eventually(lambda: len(list(drafts.glob("*.text"))) == 2, "two drafts")
        self.process.kill()
        self.process.wait()
        self.start(named=False, recovers=True)
        self.keys("Return")
        eventually(lambda: xdotool("getwindowname", self.window).startswith("*"), "the first text")
        self.answer("Recover changes", "Return")
        focus(r"^\*untitled-2.edp")

    def test_an_example_runs_and_is_saved_as_a_copy(self):
        self.start(named=False)
        windows = len(visible_windows())
        for keys, menus in (("alt+x", 2), ("Down", 3)):
            self.keys(keys)
            eventually(lambda: len(visible_windows()) == windows + menus, "a menu")
        self.keys("Right Return")
        eventually(lambda: "untitled" not in xdotool("getwindowname", self.window), "the example")
        self.keys("F5")
        focus("plot 1 of 1 - finished")
        self.keys("w Return")
        self.title_becomes("NAME")
        self.assertTrue((self.folder / "ritz-0001.png").exists())
        focus(" - Ritz$")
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
