#!/usr/bin/env python3
"""Runs one script, or the code blocks of one page of the manual, and checks what its comments expect.

    run_script.py RITZ FILE

    // prints: TEXT        the next line of output; runs of blanks count as one
    // error: WORDS        an error on this line, whose message holds the words
    // warning: WORDS      the same, for a warning
    // exit: N             the exit code, if it is not 0 or that of an error
    // arguments: ...      passed after the script's name
    // needs: MODULE       the script is left out, with a note, if this build lacks the module

Output is checked only if some line expects it. A script runs in an empty folder, with copies of its neighbours
that are not scripts. In a page, each block tagged `freefem` is a script; `freefem continued` goes on from the last.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def directives(text, name):
    return [(number, words.strip()) for number, line in enumerate(text.splitlines(), 1)
            for words in re.findall(rf"// {name}:(.*?)(?= // {name}:|$)", line)]


def message_problems(text, name, errors):
    messages = re.split(r"^(?=.*:\d+:\d+: (?:error|warning): )", errors, flags=re.MULTILINE)[1:]
    for kind in ("error", "warning"):
        for line, words in directives(text, kind):
            start = re.compile(rf"{re.escape(name)}:{line}:\d+: {kind}: ")
            unquoted = {message: re.sub(r"^ *\d* \|.*$", "", message, flags=re.MULTILINE) for message in messages}
            matching = [message for message in messages if start.match(message) and words in unquoted[message]]
            if matching:
                messages.remove(matching[0])
            else:
                yield f"line {line}: no {kind} that says: {words}"
    for message in messages:
        yield f"unexpected: {message.splitlines()[0]}"


def output_problems(text, output):
    expected = directives(text, "prints")
    lines = [" ".join(line.split()) for line in output.splitlines() if line.strip()]
    for (number, wanted), line in zip(expected, lines):
        if " ".join(wanted.split()) != line:
            yield f"line {number}: expected `{wanted}`, got `{line}`"
    if expected and len(lines) != len(expected):
        yield f"expected {len(expected)} lines of output, got {len(lines)}"


def problems(ritz, text, name, folder):
    for _, module in directives(text, "needs"):
        if not (Path(ritz).parent / "lib/ritz" / f"{module}.so").exists():
            print(f"{name}: a script is left out, as it needs the {module} module")
            return []
    (folder / name).write_text(text)
    arguments = [word for _, words in directives(text, "arguments") for word in shlex.split(words)]
    run = subprocess.run([ritz, "-nw", "-v", "0", name, *arguments], cwd=folder, stdin=subprocess.DEVNULL,
                         capture_output=True, text=True, errors="replace")
    found = [*message_problems(text, name, run.stderr), *output_problems(text, run.stdout)]
    codes = [int(code) for _, code in directives(text, "exit")] or ([1, 2, 5, 8] if directives(text, "error") else [0])
    if run.returncode not in codes:
        found.append(f"exit code {run.returncode}")
    return found + [f"--- output\n{run.stdout[-3000:]}--- errors\n{run.stderr[-3000:]}"] if found else []


def scripts_of_page(page):
    scripts = []
    for tag, code in re.findall(r"^```freefem(.*?)\n(.*?)^```", page, flags=re.MULTILINE | re.DOTALL):
        scripts.append(scripts.pop() + code if "continued" in tag else code)
    return scripts


def main():
    ritz, path = os.path.abspath(sys.argv[1]), Path(sys.argv[2])
    is_page = path.suffix == ".md"
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for neighbour in [] if is_page else path.parent.iterdir():
            if neighbour.is_file() and neighbour.suffix != ".edp":
                shutil.copy(neighbour, folder)
        for text in scripts_of_page(path.read_text()) if is_page else [path.read_text()]:
            found += problems(ritz, text, path.stem + ".edp", Path(folder))
    for problem in found:
        print(f"{path.name}: {problem}")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
