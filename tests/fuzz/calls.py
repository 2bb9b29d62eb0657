#!/usr/bin/env python3
"""Calls every built-in of the reference with awkward arguments, and reports the calls that crash or never end.

    calls.py RITZ [SEED [NAMES]]        NAMES is a regular expression
"""
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

# In a declaration, @ is the variable's name. Anything else is an expression.
INTEGERS = ["0", "1", "2", "3", "-1", "7", "2147483648", "-9223372036854775807 - 1", "9223372036854775807"]
REALS = ["0.", "1.", "0.3", "-2.5", "1e-300", "1e300", "NaN()", "exp(1000.)"]
SPACES = ["mesh @m = square(2, 2); fespace @(@m, P1);", "mesh @m = square(1, 1); fespace @(@m, [P2, P0]);",
          "mesh3 @m = cube(1, 1, 1); fespace @(@m, P1);", "meshS @m = square3(1, 1); fespace @(@m, P1);",
          "mesh @m; fespace @(@m, P1);"]
MESHES = {
    "mesh": ["square(2, 2)", "square(1, 1)", "square(2, 2) + square(1, 1, [x + 3, y])", "emptymesh(square(3, 3))"],
    "mesh3": ["cube(1, 1, 1)", "cube(2, 2, 2)"],
    "meshS": ["square3(2, 2)", "cube(1, 1, 1).Gamma"],
    "meshL": ["segment(1)", "segment(3)"],
}
VALUES = {
    "int": INTEGERS,
    "real": REALS,
    "complex": ["0i", "1 + 2i", "NaN()*1i", "1e300i"],
    "bool": ["true", "false"],
    "string": [f'string @ = "{text}";' for text in ("", "a", "f.msh", "{}%s\\n é", ".")],
    "[...]": ["[1]", "[x, y]", "[x, y, z]", "[0, 0]", "[NaN(), y]", "[[1, 2], [3]]", "[[1, 2], [2, 4]]"],
    "int:int": ["0:1", "2:0", "-1:3", "0:0:4", "3:-1:0", "0:9223372036854775807"],
    "ofstream": ['ofstream @("f.msh");'],
    "ifstream": ['{ ofstream @o("g"); @o << "2 -1 x"; } ifstream @("g");'],
    "R3": ["R3(0, 0, 0)", "R3(1, NaN(), 2)"],
    "fespace": SPACES,
    "finite element function": [space.replace("@", "@s") + " @s @;" for space in SPACES if "[" not in space],
    "sum of borders": [f"border @b(t=0, {end}) {{ x = cos(t); y = sin(t); }} @b({count})"
                       for end in ("2*pi", "pi", "0", "4*pi", "NaN()") for count in (0, 2, 8, -8)],
    "element": ["mesh @m = square(1, 1); @m[0]", "mesh3 @m = cube(1, 1, 1); @m[5]"],
    "border element": ["mesh @m = square(1, 1); @m.be(0)", "meshL @m = segment(1); @m.be(0)"],
}
for kind, meshes in MESHES.items():
    VALUES[kind] = [f"{kind} @;", *(f"{kind} @ = {mesh};" for mesh in meshes * 2)]
VALUES["any mesh"] = [value for kind in MESHES for value in VALUES[kind]]
for scalar, odd in [("int", "2147483648"), ("real", "NaN()"), ("complex", "NaN()")]:
    VALUES[f"{scalar}&"] = [f"{scalar} @ = {value};" for value in VALUES[scalar]]
    VALUES[f"{scalar}[int]"] = [f"{scalar}[int] @;", f"{scalar}[int] @(2);", f"{scalar}[int] @(9);", *(
        f"{scalar}[int] @ = {items};" for items in ("[1]", "[1, 0]", "[2, -1, 7]", f"[0, {odd}]", "[1, 2, 3, 4]"))]
    VALUES[f"{scalar}[int,int]"] = [*(f"{scalar}[int,int] @({shape});" for shape in ("0, 0", "2, 0", "2, 2", "3, 2")),
                                    f"{scalar}[int,int] @ = [[2, 1], [1, 2]];", f"{scalar}[int,int] @ = [[1, {odd}]];"]
for matrix in ("matrix", "matrix<complex>"):
    VALUES[matrix] = [f"{matrix} @;", f"{matrix} @(2, 2);", f"{matrix} @(0, 3);", *(
        f"{matrix} @ = {rows};" for rows in ("[[2, 1], [1, 2]]", "[[1, 2, 3], [0, 0, 1]]", "[[NaN(), 1], [1, 1]]"))]
for kind in list(VALUES):
    if kind.endswith("[int]") or kind.startswith("matrix"):
        VALUES[kind + "'"] = [value + " @'" for value in VALUES[kind]]
        VALUES[kind + "^-1"] = [value + " @^-1" for value in VALUES[kind]]
VALUES["anything"] = ["x", "1/x", *(value for values in VALUES.values() for value in values)]
OPTION_TYPES = ["int", "real", "bool", "int[int]", "real[int]", "[...]", "string", "real[int,int]"]
# These end the run, or wait, by design.
LEFT_OUT = {"exit", "sleep", "usleep", "mpiRecv", "Recv", "chmod"}
CALLS_A_SIGNATURE = 12
CALLS_A_SCRIPT = 300


def signatures(reference):
    """The name, the parameters' types and the options of each."""
    for group, text in re.findall(r"((?:^    .*\n)+)\n((?:.+\n)+)", reference, flags=re.MULTILINE):
        options = re.findall(r"`(\w+)`", text.partition("Options:")[2])
        for name, parameters in re.findall(r"^    (?:.*? )??(\S+)\((.*)\)$", group, flags=re.MULTILINE):
            types = [parameter.rpartition(" ")[0] for parameter in parameters.split(", ") if parameter]
            if name not in LEFT_OUT and all(kind in VALUES for kind in types):
                yield name, types, options


def spell(name, arguments):
    first, rest = f"({arguments[0]})" if arguments else "", ", ".join(arguments[1:])
    if name.startswith(".") and name[1].isalpha():
        if name.endswith("="):
            return f"{first}{name} {rest}"
        return f"{first}{name}({rest})" if rest else first + name
    if name[:2] in ("()", "[]"):
        indices = ", ".join(arguments[1:-1] if name.endswith("=") else arguments[1:])
        return f"{first}{name[0]}{indices}{name[1]}" + (f" = {arguments[-1]}" if name.endswith("=") else "")
    if "[" in name or name.startswith("matrix"):
        return f"{name} declared({', '.join(arguments)})"
    if name[0].isalpha():
        return f"{name}({', '.join(arguments)})"
    return f"{first} {name} ({rest})" if rest else first + name if name == "'" else name + first


def make_call(chance, name, types, options):
    declarations = []

    def argument(kind):
        text = chance.choice(VALUES[kind]).replace("@", f"v{len(declarations)}")
        end = max(text.rfind(";"), text.rfind("} ")) + 1
        declarations.append(text[:end])
        return text[end:].strip() or f"v{len(declarations) - 1}"

    arguments = [argument(kind) for kind in types]
    if options and chance.random() < 0.9:
        arguments.append(f"{chance.choice(options)}={argument(chance.choice(OPTION_TYPES))}")
    return " ".join([*filter(None, declarations), spell(name, arguments) + ";"])


def run(ritz, calls, *flags):
    """Call k is on line k + 1, and prints its number first."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "calls.edp").write_text("".join(
            f'cout << "\\ncall {k}" << endl; cout.flush; try {{ {call} }} catch (...) {{}}\n'
            for k, call in enumerate(calls)))
        # AddressSanitizer cannot run under a limit on memory.
        limits = ["--time-limit", "20"] + ([] if os.environ.get("RITZ_SANITIZED") else ["--memory-limit", "2000"])
        return subprocess.run([ritz, "-nw", "-v", "0", "--safe", *limits, *flags, "calls.edp"], cwd=folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")


def outcomes(ritz, calls):
    """Each call that compiles, with None or with the run that it ended."""
    while calls:
        ending = run(ritz, calls)
        started = re.findall(r"^call (\d+)$", ending.stdout, flags=re.MULTILINE)
        refused = {int(line) - 1 for line in re.findall(r"^calls.edp:(\d+):\d+: error", ending.stderr, re.MULTILINE)}
        if ending.returncode == 0:
            yield from ((call, None) for call in calls)
            return
        if started:
            yield from ((call, None) for call in calls[:int(started[-1])])
            yield calls[int(started[-1])], ending
            calls = calls[int(started[-1]) + 1:]
        elif ending.returncode == 1 and refused:
            calls = [call for k, call in enumerate(calls) if k not in refused]
        elif len(calls) == 1:
            yield calls.pop(), ending
        else:
            yield from outcomes(ritz, calls[:len(calls) // 2])
            calls = calls[len(calls) // 2:]


def main():
    ritz = os.path.abspath(sys.argv[1])
    chance = random.Random(sys.argv[2] if len(sys.argv) > 2 else "0")
    wanted = re.compile(sys.argv[3] if len(sys.argv) > 3 else "")
    reference = subprocess.run([ritz, "--doc"], capture_output=True, text=True, check=True).stdout
    calls = list(dict.fromkeys(
        make_call(chance, name, types, options) for name, types, options in signatures(reference)
        if wanted.search(name) for _ in range(CALLS_A_SIGNATURE * (1 + len(options)))))
    found = tried = 0
    for first in range(0, len(calls), CALLS_A_SCRIPT):
        for call, ending in outcomes(ritz, calls[first:first + CALLS_A_SCRIPT]):
            tried += 1
            if ending is None:
                continue
            found += 1
            last_words = re.findall(r"^(?:SUMMARY|ritz: error|terminate).*", ending.stderr, flags=re.MULTILINE)[-1:]
            print(f"{call} // exit code {ending.returncode}", *last_words, flush=True)
    print(f"calls: {found} of {tried} failed")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
