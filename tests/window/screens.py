#!/usr/bin/env python3
"""Opens both windows on screens of several sizes and scales, under a window manager.

    screens.py RITZ [unittest's arguments]
"""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from desktop import PATIENCE, eventually, focus, geometry, pixels, running, window_manager, xdotool

RITZ = os.path.abspath(sys.argv.pop(1))

KEYWORD_PURPLE = bytes((0xA8, 0x1F, 0x8A))
PLOT_INK = bytes((0x20, 0x20, 0x20))


def height_of(colour, window, left, top, width, height):
    """Of what has that colour in an area, once there is any."""
    def rows():
        area = pixels(window, left, top, width, height)
        return [y for y in range(height) if colour in area[4 * width * y:4 * width * (y + 1)]]
    found = eventually(rows, "some text")
    return found[-1] - found[0] + 1


class Screens(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "a.edp").write_text('if (1) plot(square(2, 2), cmm="HIH", ShowAxes=false, value=false);')
        self.enterContext(mock.patch.dict(os.environ, HOME=str(self.folder), XDG_STATE_HOME=""))
        for name in ("FLTK_SCALING_FACTOR", "GDK_SCALE", "QT_SCALE_FACTOR"):
            os.environ.pop(name, None)

    def screen(self, size, *flags):
        server = self.enterContext(running("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0",
                                           size + "x24", *flags, stdout=subprocess.PIPE, text=True))
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        self.enterContext(window_manager())

    def open_both(self):
        self.process = self.enterContext(running(RITZ, "--edit", "a.edp", cwd=self.folder))
        self.editor = focus(" - Ritz$")
        xdotool("key", "F5")
        self.plot = focus("plot 1 of 1 - finished")

    def close_both(self):
        focus("plot 1 of 1")
        xdotool("key", "Return")
        focus("^a.edp - Ritz$")
        xdotool("key", "ctrl+q")
        self.assertEqual(self.process.wait(PATIENCE), 0)

    def text_heights(self, scale=1):
        return (height_of(KEYWORD_PURPLE, self.editor, 0, 56 * scale, 200 * scale, 60 * scale),
                height_of(PLOT_INK, self.plot, 0, 38 * scale, geometry(self.plot)[2], 33 * scale))

    def test_on_a_small_screen_the_plot_stands_beside_the_script(self):
        self.screen("1366x768")
        self.open_both()
        editor, plot = geometry(self.editor), geometry(self.plot)
        self.assertLessEqual(editor[0] + editor[2], plot[0])
        for left, top, width, height in (editor, plot):
            self.assertTrue(0 <= left and left + width <= 1366 and 0 < top and top + height <= 768)
            self.assertGreater(min(width, height), 650)

    def test_places_sizes_and_text_sizes_are_remembered(self):
        self.screen("1600x900")
        self.open_both()
        first_heights = self.text_heights()
        for title, place, size in ((" - Ritz$", (850, 60), (700, 500)), ("plot 1 of 1", (40, 120), (720, 560))):
            window = focus(title)
            xdotool("windowsize", "--sync", window, *size, "windowmove", "--sync", window, *place)
            xdotool("key", "ctrl+equal", "ctrl+equal")

        def is_larger():
            return all(now > first + 1 for now, first in zip(self.text_heights(), first_heights))
        eventually(is_larger, "larger text")
        left = geometry(self.editor), geometry(self.plot)
        # Twice, as a window that crept by its frame would.
        for _ in range(2):
            self.close_both()
            self.open_both()
            self.assertEqual((geometry(self.editor), geometry(self.plot)), left)
            self.assertTrue(is_larger())

    def test_a_remembered_place_that_is_off_the_screen_or_damaged_is_mended(self):
        self.screen("1366x768")
        state = self.folder / ".local/state/ritz"
        state.mkdir(parents=True)
        (state / "editor-on-1366x768").write_text("5000 -900 9000 10")
        (state / "plot-1-on-1366x768").write_bytes(b"\xff\0 7")
        (state / "plot-text-size").write_text("0")
        self.open_both()
        for left, top, width, height in (geometry(self.editor), geometry(self.plot)):
            self.assertTrue(0 <= left and left + width <= 1366 and 0 < top and 300 <= height <= 768 - top)

    def test_both_follow_the_scale_that_the_desktop_publishes(self):
        self.screen("3840x2160")
        self.open_both()
        sizes, heights = geometry(self.editor)[2:] + geometry(self.plot)[2:], self.text_heights()
        self.close_both()
        subprocess.run(["xrdb", "-nocpp", "-merge"], input="Xft.dpi: 192\n", text=True, check=True)
        self.open_both()
        self.assertEqual(geometry(self.editor)[2:] + geometry(self.plot)[2:], tuple(2 * size for size in sizes))
        for doubled, height in zip(self.text_heights(2), heights):
            self.assertAlmostEqual(doubled, 2 * height, delta=4)


if __name__ == "__main__":
    unittest.main()
