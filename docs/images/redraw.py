#!/usr/bin/env python3
"""Draws the pictures of the gallery and the tutorial again: the last plot before each, made small.

    redraw.py RITZ        `./dev pictures` installs what it needs, and runs it
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

IMAGES = Path(__file__).resolve().parent
ROOT = IMAGES.parent.parent


def draw(script: str, image: Path, size: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "script.edp").write_text(script)
        subprocess.run([Path(sys.argv[1]).resolve(), "-nw", "--plots", ".", "script.edp"], cwd=folder, check=True)
        subprocess.run(["convert", max(Path(folder).glob("plot-*.png")), "-resize", size, "-strip", image], check=True)
        subprocess.run(["pngquant", "--force", "--nofs", "--output", image, "128", image], check=True)


for name, path in re.findall(r"images/(gallery/.*?)\).*?\(\.\./(.*?)\)", (ROOT / "docs/gallery.md").read_text()):
    draw((ROOT / path).read_text(), IMAGES / name, "300x240")

for section in (ROOT / "docs/tutorial.md").read_text().split("\n## "):
    for image in re.finditer(r"\(images/(.*?)\)", section):
        blocks = re.findall(r"```freefem.*?\n(.*?)```", section[:image.start()], flags=re.DOTALL)
        draw("".join(blocks), IMAGES / image[1], "760x400")
