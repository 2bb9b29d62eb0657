#!/usr/bin/env python3
"""Times the workloads beside FreeFEM and DOLFINx, and prints the tables of docs/performance.md.

    compare.py RITZ [WORKLOAD...]             the comparison
    compare.py RITZ --growth [WORKLOAD...]    each workload at ten times its size, in Ritz alone

A time is that of the whole process, and the best of three runs taken in turns.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

HERE = Path(__file__).resolve().parent
WORKLOADS = HERE / "workloads"
SCRIPTS = {path.stem: path for folder in (WORKLOADS, HERE / "idioms") for path in sorted(folder.glob("*.edp"))}
RUNS = 3
# The results of these depend on the mesher, or on where an iteration stops.
TOLERANCES = {"uzawa": 0.02, "cavity": 0.002, "adapt": 0.001, "exercise": 0.001, "remesh": 0.005}
SOLVERS = ["uzawa", "cavity", "newton", "oseen", "phases", "stability", "cavity3d", "shear3d", "heat", "poisson2d",
           "elasticity3d", "assembly", "adapt", "remesh"]
IDIOMS = [name for name, path in SCRIPTS.items() if path.parent != WORKLOADS]
FINER_CHANNEL = ('readmesh("channel.msh")', 'trunc(readmesh("channel.msh"), 1, split=3, label=0)')
TEN_TIMES = {
    "uzawa": [FINER_CHANNEL],
    "cavity": [("64, 64", "202, 202")],
    "newton": [FINER_CHANNEL],
    "oseen": [FINER_CHANNEL],
    "phases": [("40, 40", "126, 126")],
    "stability": [FINER_CHANNEL],
    "cavity3d": [("n = 9", "n = 19")],
    "shear3d": [("12, 12, 12", "24, 24, 24")],
    "heat": [("120, 120", "380, 380")],
    "poisson2d": [("700, 700", "2236, 2236")],
    "elasticity3d": [("28, 7, 7", "60, 15, 15")],
    "assembly": [("200, 200", "632, 632")],
    "adapt": [("err=0.0003, nbvx=400000", "err=0.00003, nbvx=4000000"), ("90000", "900000")],
    "remesh": [("rim(200) + hole(-80)", "rim(632) + hole(-253)")],
    "loops": [("n = 2000", "n = 20000"), ("200, 200", "632, 632")],
    "calls": [("100, 100", "316, 316")],
    "add-small-matrices": [("20000", "200000"), ("7000", "70000")],
    "filled-eps-each-step": [("30, 30", "95, 95")],
    "grow-an-array": [("42000", "420000")],
    "mesh-area-in-a-loop": [("85, 85", "269, 269")],
    "new-entry-then-product": [("12000", "38000")],
    "small-buildmesh-each-step": [("850", "8500")],
    "tiny-integrals": [("120000", "1200000")],
}


def measure(command, text, environment=None):
    """Seconds, peak megabytes and the numbers of the `result` line."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        shutil.copy(WORKLOADS / "channel.msh", folder)
        Path(folder, "run.edp").write_text(text)
        start = time.perf_counter()
        with subprocess.Popen([*command, "run.edp", "-v", "0", "-nw", "-ns"], cwd=folder, stdout=output,
                              env={**os.environ, **(environment or {})}) as child:
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - start
        output.seek(0)
        result = re.search(r"^result (.*)", output.read(), re.MULTILINE)
    if child.returncode != 0 or not result:
        sys.exit(f"{command[0]} failed with exit code {child.returncode}")
    return seconds, usage.ru_maxrss / 1000, [float(word) for word in result[1].split()]


def freefem_plugins():
    files = subprocess.run(["dpkg", "-L", "libfreefem++"], capture_output=True, text=True, check=True).stdout.split()
    return {"FF_LOADPATH": next(path for path in files if path.endswith("/lib/freefem++"))}


def compare(ritz, names):
    print("| workload | FreeFEM | Ritz, 1 thread | Ritz, all threads | speed-up | memory |\n|---|---|---|---|---|---|")
    speedups = {}
    for name in names:
        text = SCRIPTS[name].read_text()
        theirs, single, ours = [], [], []
        for turn in range(RUNS):
            threads = {} if turn % 2 else {"OPENBLAS_NUM_THREADS": "1"}
            theirs.append(measure(["FreeFem++-nw"], text, freefem_plugins() | threads))
            single.append(measure([ritz, "--threads", "1"], text))
            ours.append(measure([ritz], text))
        (their_time, their_memory, expected), (our_time, our_memory, found) = min(theirs), min(ours)
        if any(abs(a - b) > TOLERANCES.get(name, 1e-6) * abs(b) for a, b in zip(found, expected, strict=True)):
            sys.exit(f"{name}: Ritz gives {found}, and FreeFEM {expected}")
        speedups[name] = their_time / our_time
        print(f"| {name} | {their_time:.3f} s | {min(single)[0]:.3f} s | {our_time:.3f} s | {speedups[name]:.1f} "
              f"| {our_memory / their_memory:.2f} |", flush=True)
    if all(name in speedups for name in SOLVERS):
        gains = [speedups[name] for name in SOLVERS]
        print(f"\nOver {', '.join(SOLVERS)}: geometric mean {geometric_mean(gains):.1f}, least {min(gains):.1f}")
        print("\nDOLFINx:", flush=True)
        peer = subprocess.run([HERE / "dolfinx_peer.py"], check=True, capture_output=True, text=True)
        print(*(line for line in peer.stdout.splitlines() if not line.startswith("INFO")), sep="\n")


def growth(ritz, names):
    print("| workload | time | memory | time, larger | memory, larger |\n|---|---|---|---|---|")
    for name in names:
        text = larger = SCRIPTS[name].read_text()
        for old, new in TEN_TIMES[name]:
            larger = larger.replace(old, new)
        cells = [f"{seconds:.2f} s | {memory:.0f} MB" for seconds, memory, _ in (measure([ritz], text),
                                                                                 measure([ritz], larger))]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main():
    ritz, *names = sys.argv[1:]
    if names[:1] == ["--growth"]:
        growth(os.path.abspath(ritz), names[1:] or TEN_TIMES)
    else:
        compare(os.path.abspath(ritz), names or [*SOLVERS, "loops", "calls", "startup", "exercise", *IDIOMS])


if __name__ == "__main__":
    main()
