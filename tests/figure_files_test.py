#!/usr/bin/env python3
"""Reads pictures and films with other programs: Poppler for their text and size, and ffmpeg for their frames.

    figure_files_test.py RITZ [unittest's arguments]
"""
import os
import re
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RITZ = os.path.abspath(sys.argv.pop(1))

CURVE = "real[int] a = [1, 2, 4], b = [1, 4, 16];\n"
# Frame i is all in the colour of the value i. The frames differ in what would fit around them.
FILM = """mesh Th = square(1, 1);
real[int] levels = [-0.5, 0.5, 1.5, 2.5];
func int frame(int i, string name) {
    plot(Th, i % 3, fill=true, viso=levels, palette="grey", ShowMeshes=false, cmm=i ? "later" : "", movie=name,
         size=[101, 75], fontsize=4, fps=5);
    return 0;
}
"""
TWO_FILMS = FILM + 'for (int i = 0; i < 4; i++) { frame(i, "a.gif"); frame(i, "a.mp4"); }'
GREYS = [0x18, 0x84, 0xF0]


class FigureFiles(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def ritz(self, script, *flags, **environment):
        (self.folder / "a.edp").write_text(script)
        return subprocess.run([RITZ, "-nw", *flags, "a.edp"], cwd=self.folder, capture_output=True, text=True,
                              env={**os.environ, **environment})

    def succeeds(self, script, *flags):
        run = self.ritz(script, *flags)
        self.assertEqual((run.returncode, run.stderr), (0, ""))

    def tool(self, *command):
        run = subprocess.run(command, cwd=self.folder, capture_output=True)
        self.assertEqual((run.returncode, run.stderr), (0, b""))
        return run.stdout

    def text_of(self, name):
        return self.tool("pdftotext", "-raw", name, "-").decode()

    def assert_frames(self, name, count):
        middles = self.tool("ffmpeg", "-v", "error", "-i", "./" + name, "-vf", "format=gray,crop=1:1:iw/3:ih/2",
                            "-vsync", "0", "-f", "rawvideo", "-")
        self.assertEqual(len(middles), count)
        for number, grey in enumerate(middles):
            self.assertAlmostEqual(grey, GREYS[number % 3], delta=4)

    def test_a_caption_stays_as_it_was_typed_and_no_text_is_markup(self):
        self.succeeds(CURVE + 'plot([a, b], cmm="u_h^2 x^{n} <b>a</b> &amp;", title="<i>T</i> a__b", pdf="a.pdf");')
        self.assertIn("u_h^2 x^{n} <b>a</b> &amp;", self.text_of("a.pdf"))
        self.assertIn("<i>T</i> a_b", self.text_of("a.pdf"))

    def test_scripts_are_raised_and_lowered(self):
        self.succeeds(CURVE + 'plot([a, b], title="base ^{upper} base _{lower}", pdf="a.pdf");')
        boxes = self.tool("pdftotext", "-bbox", "a.pdf", "-").decode()
        bottoms = {word: float(bottom) for bottom, word in re.findall(r'yMax="(.*?)">(\w+)<', boxes)}
        self.assertTrue(bottoms["upper"] + 2 < bottoms["base"] < bottoms["lower"])

    def test_another_script_gets_another_font(self):
        self.succeeds(CURVE + 'plot([a, b], cmm="温度 and heat", pdf="a.pdf");')
        self.assertIn("温度 and heat", self.text_of("a.pdf"))
        self.assertEqual(len(set(re.findall(r"\+(\w+)", self.tool("pdffonts", "a.pdf").decode()))), 2)

    def test_a_convergence_plot_has_its_labels_and_its_size_and_no_image(self):
        self.succeeds(CURVE + 'plot([a, b], [a, a], logx=true, logy=true, slopes=[2.5], legend=["first", "second"],'
                              'xlabel="across", ylabel="upwards", size=[250, 190], pdf="a.pdf", ps="a.png");')
        for word in ("first", "second", "across", "upwards", "2.5"):
            self.assertIn(word, self.text_of("a.pdf"))
        self.assertIn(b"250 x 190 pts", self.tool("pdfinfo", "a.pdf"))
        self.assertNotIn(b" image ", self.tool("pdfimages", "-list", "a.pdf"))
        self.assertEqual((self.folder / "a.png").read_bytes()[16:24], (750).to_bytes(4) + (570).to_bytes(4))

    def test_the_curves_of_a_cut_keep_the_order_of_the_arguments(self):
        self.succeeds(CURVE + 'plot(square(2, 2), [2*x, 3*x], [a, b], 4*x, along=[[0, 0], [1, 1]], pdf="a.pdf");')
        self.assertEqual(re.findall(r"\d\*x|\bb\b", self.text_of("a.pdf")), ["2*x", "3*x", "b", "4*x"])

    def test_panels_make_one_picture_even_if_some_stay_empty(self):
        script = CURVE + "".join(f'plot([a, b], title="{title}", panel=[2, 2, {number}]{more});' for title, number, more
                                 in (("one", 1, ""), ("two", 2, ""), ("four", 4, ', pdf="a.pdf"'), ("anew", 1, "")))
        self.succeeds(script)
        self.assertEqual(re.findall("one|two|four|anew", self.text_of("a.pdf")), ["one", "two", "four"])
        self.succeeds(script, "--plots", "all")
        self.assertEqual(len(list((self.folder / "all").iterdir())), 2)

    def test_a_film_has_each_frame_at_its_rate_whatever_its_name(self):
        for name, count in (("a b.gif", 7), ("-i $(x) %d:.MP4", 54)):
            with self.subTest(name):
                (self.folder / name).write_text("an earlier film")
                self.succeeds(FILM + f'for (int i = 0; i < {count}; i++) frame(i, "{name}");')
                self.assert_frames(name, count)
                seconds = self.tool("ffprobe", "-v", "error", "-show_entries", "format=duration", "-of", "csv=p=0",
                                    "./" + name)
                self.assertAlmostEqual(float(seconds), count / 5, delta=0.01)

    def test_a_film_is_whole_after_an_error_or_an_exit(self):
        for ending in ("assert(false);", "exit(3);"):
            run = self.ritz(TWO_FILMS + ending)
            self.assertGreater(run.returncode, 0)
            self.assert_frames("a.gif", 4)
            self.assert_frames("a.mp4", 4)

    def test_a_film_plays_after_ctrl_c_or_a_kill(self):
        (self.folder / "a.edp").write_text(TWO_FILMS + 'cout << "ready" << endl; while (true) ;')
        for ending, mp4_count in ((signal.SIGINT, 4), (signal.SIGKILL, 1)):
            with subprocess.Popen([RITZ, "-nw", "a.edp"], cwd=self.folder, stdout=subprocess.PIPE,
                                  stderr=subprocess.DEVNULL) as process:
                process.stdout.readline()
                process.send_signal(ending)
            self.assert_frames("a.gif", 4)
            self.assert_frames("a.mp4", mp4_count)

    def test_an_mp4_needs_ffmpeg_and_a_gif_does_not(self):
        script = FILM + 'frame(0, "a.gif"); frame(1, "a.gif"); frame(0, "a.mp4");'
        for run, words in ((self.ritz(script, PATH=""), "not installed"), (self.ritz(script, "--safe"), "safe mode")):
            self.assertEqual(run.returncode, 8)
            self.assertIn(words, run.stderr)
        self.assert_frames("a.gif", 2)
        self.assertFalse((self.folder / "a.mp4").exists())

    def test_a_failure_of_ffmpeg_is_reported_and_leaves_the_old_film(self):
        (self.folder / "ffmpeg").write_text("#!/bin/sh\necho 'no such encoder' >&2\nexit 1\n")
        (self.folder / "ffmpeg").chmod(0o755)
        (self.folder / "a.mp4").write_text("old")
        self.assertIn("no such encoder", self.ritz(FILM + 'frame(0, "a.mp4");', PATH=str(self.folder)).stderr)
        self.assertEqual((self.folder / "a.mp4").read_text(), "old")


if __name__ == "__main__":
    unittest.main()
