#!/usr/bin/env python3
"""Runs FreeFEM's own examples unchanged, and compares their final values with those that FreeFEM 4.9 computes.

    ./dev compat                  every group
    ./dev compat plane solid      these groups
    ./dev compat tutorial/cavity  the scripts whose path contains this

The scripts come from Debian 12's freefem++-doc. Each line of examples.jsonl names one, and gives FreeFEM's seconds,
expressions with FreeFEM's value and a relative tolerance, and for some the numbers that the script prints.
"""
import argparse
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
MEMORY_CAP_KB = 12_000_000
# The package of Debian 12, whose program calls itself 4.9.
RECORDED_PACKAGE = "4.11"


def debian_examples():
    """Another release's scripts differ from those whose values are recorded."""
    def query(*words):
        return subprocess.run(["dpkg-query", *words, "freefem++-doc"], capture_output=True, text=True).stdout

    if not shutil.which("dpkg-query") or not query("-W", "-f", "${Version}").startswith(RECORDED_PACKAGE + "+"):
        sys.exit("this needs Debian 12's freefem++-doc, or --root and a copy of its examples")
    return next(Path(line) for line in query("-L").splitlines() if line.endswith("/examples"))


def probe_lines(case):
    """What is added to a script, to print the value of each expression."""
    lines = [f'cout << endl << "@@ {i} " << ({probe[0]}) << endl;' for i, probe in enumerate(case["probes"])]
    return ("\n;cout.precision(15); cout.scientific;\n" + "\n".join(lines) + "\n").encode()


def run(program, folder, case):
    """In a copy of the folder. Gives the exit code, which is None after too long, and both outputs."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(folder, Path(scratch) / "copy", ignore_dangling_symlinks=True))
        for path in (copy, *copy.rglob("*")):
            path.chmod(path.stat().st_mode | 0o200)
        with open(copy / case["script"], "ab") as script:
            script.write(probe_lines(case))
        command = ["sh", "-c", f'ulimit -v {MEMORY_CAP_KB}; exec "$@"', "sh",
                   program, case["script"], "-v", "0", "-nw", "-ns"]
        with subprocess.Popen(command, cwd=copy, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, errors="replace", start_new_session=True) as child:
            try:
                output, errors = child.communicate(timeout=20 + 4 * case["seconds"])
            except subprocess.TimeoutExpired:
                os.killpg(child.pid, signal.SIGKILL)
                return None, "", ""
        return child.returncode, output, errors


def wrong_value(case, output):
    values = {int(i): float(value) for i, value in re.findall(rf"(?m)^@@ (\d+) ({NUMBER.pattern})$", output)}
    for i, (expression, expected, tolerance) in enumerate(case["probes"]):
        if i not in values or not abs(values[i] - expected) <= tolerance * abs(expected):
            return f"{expression} = {values.get(i)}, FreeFEM {expected:.9g} (relative tolerance {tolerance:g})"
    # FreeFEM's numbers must appear in order; other output may stand between them.
    printed = map(float, NUMBER.findall(output.split("\n@@ ")[0]))
    for i, expected in enumerate(case.get("printed", [])):
        if not any(abs(value - expected) <= 1e-4 * abs(expected) + 1e-10 for value in printed):
            return f"printed number {i + 1} of {len(case['printed'])} should be {expected:g}"
    return None


def disagreement(program, root, case):
    if not (root / case["folder"] / case["script"]).exists():
        return "script not found"
    code, output, errors = run(program, root / case["folder"], case)
    if code is None:
        return "timed out"
    if code != 0:
        lines = (errors or output).strip().splitlines()
        cause = [line for line in lines if "error" in line.lower()] or lines[-1:] or [""]
        return f"exit {code}: {cause[0].strip()[:160]}"
    return wrong_value(case, output)


def name(case):
    return f"{case['folder']}/{case['script']}"


def chosen_cases(words):
    cases = [json.loads(line) for line in Path(__file__).with_name("examples.jsonl").read_text().splitlines()]
    groups = {case["group"] for case in cases}
    return [case for case in cases
            if not words or any(word == case["group"] if word in groups else word in name(case) for word in words)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("only", nargs="*", help="groups, or parts of paths")
    parser.add_argument("--need", type=float, default=0, help="fail unless this percentage agrees")
    parser.add_argument("--root", type=Path, help="the folder that holds FreeFEM's examples")
    parser.add_argument("--jobs", type=int, default=2, help="how many scripts run at once")
    arguments = parser.parse_intermixed_args()
    root = arguments.root or debian_examples()
    cases = chosen_cases(arguments.only)
    if not cases:
        sys.exit("no script matches")

    agreeing = Counter()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        faults = pool.map(lambda case: disagreement(arguments.program.resolve(), root, case), cases)
        for case, fault in zip(cases, faults):
            agreeing[case["group"]] += fault is None
            if fault:
                print(f"{name(case)}: {fault}", flush=True)
    for group, count in sorted(Counter(case["group"] for case in cases).items()):
        print(f"{group}: {agreeing[group]} of {count}")
    share = 100 * agreeing.total() / len(cases)
    print(f"{agreeing.total()} of {len(cases)} agree ({share:.1f}%)")
    return 0 if share >= arguments.need else 1


if __name__ == "__main__":
    sys.exit(main())
