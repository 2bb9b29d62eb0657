#!/usr/bin/env python3
"""Drives the plot window with xdotool, and checks its title, its pixels and what the script does.

    xvfb-run -a -s "-screen 0 1920x1080x24" plot_window.py RITZ [unittest's arguments]
"""
import os
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from desktop import PATIENCE, eventually, focus, pixels, window_manager, xdotool

RITZ = os.path.abspath(sys.argv.pop(1))

FIELD = "mesh Th = square(8, 8); fespace Vh(Th, P1); Vh u = x;\n"
# Places in a window of the first size.
PICTURE = (0, 38, 860, 600)
STATUS = (4, 669, 500, 24)
MIDDLE = (420, 330)
CONTINUE_BUTTON = (48, 19)
FILL_BUTTON = (102, 19)
SAVE_BUTTON = (784, 19)
SLIDER_START = (88, 655)
WHITE = (255, 255, 255)


def setUpModule():
    unittest.enterModuleContext(window_manager())


class Run:
    """A script that is running, and its window."""

    def __init__(self, folder, script, flags, environment):
        self.folder = folder
        (folder / "test.edp").write_text(script)
        with open(folder / "output", "w") as output:
            self.process = subprocess.Popen([RITZ, "test.edp", *flags], cwd=folder, stdout=output, stderr=output,
                                            env={**os.environ, "XDG_STATE_HOME": str(folder / "state"), **environment})
        self.window = None

    def output(self):
        return (self.folder / "output").read_text().split()

    def ends(self):
        return self.process.wait(PATIENCE)

    def shows(self, title):
        self.window = focus(title)
        return self

    def keys(self, *keys):
        xdotool("key", *keys)

    def mouse(self, place, *then):
        xdotool("mousemove", "--window", self.window, *place, *then)

    def pixels(self, *area):
        return pixels(self.window, *area)

    def colour(self, place):
        return tuple(self.pixels(*place, 1, 1)[2::-1])

    def picture(self):
        """Once it has been drawn."""
        eventually(lambda: len(set(self.pixels(*PICTURE))) > 20, "a picture")
        return self.pixels(*PICTURE)

    def changes(self, area, before):
        return eventually(lambda: (now := self.pixels(*area)) != before and now, "a change")

    def returns_to(self, picture):
        eventually(lambda: self.pixels(*PICTURE) == picture, "the earlier picture")


class PlotWindow(unittest.TestCase):
    def run_script(self, script, *flags, **environment):
        run = Run(Path(self.enterContext(tempfile.TemporaryDirectory())), script, flags, environment)
        self.addCleanup(run.process.wait)
        self.addCleanup(run.process.kill)
        return run

    def start_display(self):
        server = self.enterContext(subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"],
                                                    stdout=subprocess.PIPE, text=True))
        self.addCleanup(server.terminate)
        return server, ":" + server.stdout.readline().strip()

    def test_pauses_goes_on_and_keeps_the_last_plot(self):
        run = self.run_script(FIELD + 'cout << "a "; plot(Th, wait=1); cout << "b "; plot(u, wait=1); cout << "c ";')
        run.shows("test.edp - plot 1 of 1 - paused")
        self.assertEqual(run.output(), ["a"])
        run.keys("Return")
        run.shows("plot 2 of 2 - paused")
        self.assertEqual(run.output(), ["a", "b"])
        run.mouse(CONTINUE_BUTTON, "click", 1)
        run.shows("plot 2 of 2 - finished")
        self.assertEqual(run.output(), ["a", "b", "c"])
        run.keys("Return")
        self.assertEqual(run.ends(), 0)

    def test_each_key_changes_the_picture_and_reset_restores_it(self):
        run = self.run_script(FIELD + "Vh<complex> w = u + 1i*y; plot(w, [u, u], dim=3, fill=1);").shows("finished")
        first = run.picture()
        for key in "plus minus Left Up 3 z Z h H a A n N f v m B b g l k s t".split():
            run.keys(key)
            eventually(lambda: run.pixels(*PICTURE) != first, f"the effect of {key}")
            run.keys("equal")
            run.returns_to(first)
        run.keys("question")
        run.changes(PICTURE, first)
        run.keys("Escape")
        run.returns_to(first)

    def test_the_wheel_zooms_at_the_cursor_and_dragging_pans(self):
        run = self.run_script(FIELD + "plot(u, nbiso=9);").shows("finished")
        run.picture()
        left, right = (275, 330), (600, 330)
        run.mouse(FILL_BUTTON, "click", 1)
        eventually(lambda: WHITE not in (run.colour(left), run.colour(right)), "the fill")
        held, other = run.colour(left), run.colour(right)
        self.assertNotEqual(held, other)
        run.mouse(left, "click", "--repeat", 20, "--delay", 5, 4)
        eventually(lambda: run.colour(right) == held == run.colour(left), "the zoom")
        run.keys("equal", "f")
        eventually(lambda: run.colour(right) == other, "the reset")
        run.mouse(left, "mousedown", 1)
        run.mouse(right, "mouseup", 1)
        eventually(lambda: run.colour(right) == held and run.colour(left) == WHITE, "the pan")

    def test_tells_the_value_under_the_cursor(self):
        run = self.run_script(FIELD + "plot(u); u = 2*x; plot(u);").shows("2 of 2 - finished")
        run.mouse(FILL_BUTTON)
        eventually(lambda: len(set(run.pixels(*STATUS))) <= 4, "an empty status line")
        empty = run.pixels(*STATUS)
        run.mouse(MIDDLE)
        doubled = run.changes(STATUS, empty)
        run.keys("p")
        self.assertNotEqual(run.changes(STATUS, doubled), empty)

    def test_replays_a_time_loop(self):
        run = self.run_script(FIELD + "for (int i = 0; i < 30; i++) { u = x + i*y; plot(u, fill=1); }")
        run.shows("plot 30 of 30 - finished").keys("p", "p")
        run.shows("plot 28 of 30").keys("Return")
        run.shows("plot 29 of 30").mouse(SLIDER_START, "click", 1)
        run.shows("plot 1 of 30").keys("space")
        run.shows("plot 30 of 30")

    def test_rotates_and_cuts_a_volume(self):
        run = self.run_script("mesh3 Th = cube(3, 3, 3); fespace Vh(Th, P1); Vh u = y; plot(u, fill=1);")
        whole = run.shows("finished").picture()
        run.keys("c")
        cut = run.changes(PICTURE, whole)
        run.keys("bracketright")
        moved = run.changes(PICTURE, cut)
        run.mouse(MIDDLE, "mousedown", 1, "mousemove_relative", 60, 20, "mouseup", 1)
        run.changes(PICTURE, moved)

    def test_saves_a_picture(self):
        run = self.run_script(FIELD + "plot(u);").shows("finished")
        run.keys("w")
        saved = run.folder / "ritz-0001.png"
        eventually(saved.exists, "the file")
        self.assertTrue(saved.read_bytes().startswith(b"\x89PNG"))

    def test_typing_in_the_save_dialog_replaces_the_offered_name(self):
        run = self.run_script(FIELD + "plot(u);").shows("finished")
        (run.folder / "figures").mkdir()
        # A name that another starts with must not be completed to that one.
        (run.folder / "figures/result-old.pdf").write_text("old")
        run.mouse(SAVE_BUTTON, "click", 1)
        focus("Save as")
        xdotool("type", "absent/a.png\r")
        run.keys("ctrl+a")
        xdotool("type", "figures\rresult.pdf\r")
        saved = run.folder / "figures/result.pdf"
        eventually(saved.exists, "the file")
        self.assertTrue(saved.read_bytes().startswith(b"%PDF"))
        run.shows("finished").keys("w")
        eventually((run.folder / "figures/ritz-0001.png").exists, "a picture in the same folder")

    def test_keys_act_on_the_panel_that_was_clicked(self):
        run = self.run_script(FIELD + "plot(u, panel=[1, 2, 1]); plot(u, panel=[1, 2, 2]);").shows("1 of 1 - finished")
        run.picture()
        left, right = (60, 250, 250, 150), (490, 250, 250, 150)
        before = run.pixels(*left), run.pixels(*right)
        run.mouse((600, 330), "click", 1)
        run.keys("f")
        run.changes(right, before[1])
        self.assertEqual(run.pixels(*left), before[0])

    def test_closing_the_window_lets_the_script_finish(self):
        run = self.run_script(FIELD + 'plot(u, wait=1); plot(Th, wait=1, ps="mesh.png"); cout << "done";')
        run.shows("paused").keys("Escape")
        self.assertEqual((run.ends(), run.output()), (0, ["done"]))
        self.assertTrue((run.folder / "mesh.png").exists())

    def test_losing_the_display_lets_the_script_finish(self):
        server, display = self.start_display()
        run = self.run_script(FIELD + 'plot(u); cout << "shown" << endl; plot(u, wait=1); plot(Th); cout << "done";',
                              DISPLAY=display)
        eventually(run.output, "the first plot")
        server.terminate()
        self.assertEqual((run.ends(), run.output()), (0, ["shown", "done"]))

    def test_each_index_has_a_window(self):
        run = self.run_script(FIELD + "plot(u); plot(Th, WindowIndex=2); plot(u, WindowIndex=2);")
        run.shows("edp - plot 1 of 1 - finished").shows(r"edp \[2\] - plot 2 of 2 - finished")

    def test_enter_goes_on_from_any_window(self):
        run = self.run_script(FIELD + "plot(Th, WindowIndex=2); plot(u, wait=1);")
        run.shows("edp - plot 1 of 1 - paused").shows(r"\[2\] - plot 1 of 1 - paused").keys("Return")
        run.shows("edp - plot 1 of 1 - finished")

    def test_a_display_that_cannot_be_opened_draws_a_warning(self):
        display = os.environ["DISPLAY"] + ".7"  # a screen that it lacks
        run = self.run_script(FIELD + 'plot(u, wait=1); cout << "done";', DISPLAY=display)
        self.assertEqual((run.ends(), run.output()[-1]), (0, "done"))
        self.assertIn(f"cannot open the display `{display}`", " ".join(run.output()))

    def test_ctrl_c_ends_a_pause(self):
        run = self.run_script(FIELD + 'plot(u, wait=1); cout << "beyond";').shows("paused")
        run.process.send_signal(signal.SIGINT)
        self.assertGreater(run.ends(), 0)
        self.assertNotIn("beyond", run.output())

    def test_runs_through_without_a_window_or_waits(self):
        script = FIELD + 'plot(u, wait=1); medit("u", Th, u); cout << "done";'
        for run in (self.run_script(script, "-nw"), self.run_script(script, "-nowait"),
                    self.run_script(script, DISPLAY="")):
            self.assertEqual((run.ends(), run.output()), (0, ["done"]))


if __name__ == "__main__":
    unittest.main()
