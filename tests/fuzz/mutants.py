#!/usr/bin/env python3
"""Runs the project's scripts with a student's slips in them, and reports those that crash or get a poor message.

    mutants.py RITZ SECONDS [SEED]        a mutant that fails is left in the working folder

Changing whole tokens reaches the type check and the run, which changing bytes seldom does.
"""
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent.parent
TOKEN = re.compile(r'//.*|"(?:\\.|[^"\\])*"|[A-Za-z]\w*|\d+\.?\d*(?:e-?\d+)?|\s+|[-+*/<>=!]=|<<|>>|.')
NUMBERS = ["0", "1", "2", "3", "(-1)", "0.5", "1e-20", "1e20", "1i", "x", "NaN()"]
OPERATORS = ["+", "-", "*", "/", "^", "=", "+=", "==", "<", ",", ":", ".*", "'*"]
# The words of C++'s library, which mean nothing to a user.
POOR_MESSAGE = re.compile(r"error: .*(std::|bad_|basic_string|vector::|map::|_M_|internal)")


def kind(token):
    if token[0].isalpha():
        return "name"
    return "number" if token[0].isdigit() else "operator" if token in OPERATORS else None


def mutate(chance, text):
    tokens = TOKEN.findall(text)
    places = [place for place, token in enumerate(tokens) if kind(token)]
    place = chance.choice(places)
    near = [tokens[other] for other in places if abs(other - place) < 150 and kind(tokens[other]) == "name"]
    choices = {"name": [*near, tokens[place] + "[]", tokens[place] + "'"], "number": NUMBERS, "operator": OPERATORS}
    tokens[place] = chance.choice(choices[kind(tokens[place])])
    lines = "".join(tokens).splitlines(keepends=True)
    if chance.random() < 0.2:
        del lines[chance.randrange(len(lines))]
    return "".join(lines)


def fault(ritz, text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mutant.edp").write_text(text)
        limits = ["--time-limit", "1"] + ([] if os.environ.get("RITZ_SANITIZED") else ["--memory-limit", "2000"])
        run = subprocess.run([ritz, "-nw", "--safe", "--threads", "1", *limits, "mutant.edp"], cwd=folder, text=True,
                             errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                             stderr=subprocess.PIPE)
    if run.returncode < 0 or "Sanitizer" in run.stderr:
        return f"crashes with exit code {run.returncode}"
    poor = POOR_MESSAGE.search(run.stderr)
    return poor and poor[0]


def main():
    ritz, end = os.path.abspath(sys.argv[1]), time.monotonic() + float(sys.argv[2])
    chance = random.Random(sys.argv[3] if len(sys.argv) > 3 else "0")
    scripts = sorted(ROOT.glob("tests/scripts/*/*.edp"))
    found = tried = 0
    while time.monotonic() < end:
        script = chance.choice(scripts)
        # A failed assertion would hide all that follows the slip.
        mutant = "macro assert(claim) bool(claim) //\n" + mutate(chance, script.read_text(errors="replace"))
        tried += 1
        if words := fault(ritz, mutant):
            found += 1
            Path(f"mutant-{found}.edp").write_text(mutant)
            print(f"mutant-{found}.edp, from {script.relative_to(ROOT)}: {words}", flush=True)
    print(f"mutants: {found} of {tried} failed")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
