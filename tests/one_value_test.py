#!/usr/bin/env python3
"""Checks that random expressions have one value in a loop, an interpolation, a traced function and a form.

    one_value_test.py RITZ [SEED [COUNT]]

Each cell of a grid holds another pair of awkward operands. Inner operations are those that round alike everywhere, so
that no rounding is magnified; only the outermost may be one whose last digits differ.
"""
import cmath
import os
import random
import re
import subprocess
import sys
import tempfile

VALUES = {
    "real": ["0.", "-0.", "1.", "-1.", "0.5", "-2.5", "3.", "1e-310", "-1e-200", "1e200", "-1.7e308", "huge", "-huge",
             "NaN()"],
    "int": ["0", "1", "-1", "2", "-7", "63", "1103515245", "-2147483648", "94906267", "9007199254740993",
            "-9007199254740992", "4611686018427387905", "9223372036854775807", "(-9223372036854775807 - 1)"],
    "complex": ["complex(0., 0.)", "complex(-0., -0.)", "complex(2., 0.)", "complex(-2., 0.)", "complex(-2., -0.)",
                "complex(0., 1.)", "complex(-0., -3.)", "complex(0.5, -1.5)", "complex(-4., 3.)",
                "complex(1e200, -1e200)", "complex(1e-200, 3e-200)", "complex(-1.5e308, 1.2e308)",
                "complex(-1e-310, 0.)", "complex(800., 0.)"],
}
SIZE = len(VALUES["real"])

# R, I, C and B stand for operands of each type.
EXACT = {
    "real": ["(R + R)", "(R - R)", "(R*R)", "(R/R)", "(-R)", "abs(R)", "max(R, R)", "min(R, R)", "fmax(R, R)",
             "fmin(R, R)", "floor(R)", "ceil(R)", "rint(R)", "sign(R)", "sqrt(R)", "(R^2)", "square(R)", "fmod(R, R)",
             "real(I)", "(B ? R : R)", "projection(R, R, R)", "invdiff(R, R, R)", "max(R, R, R)", "(0*R)", "(0 - R)",
             "(R + 0)", "(R')"],
    "int": ["(I + I)", "(I - I)", "(I*I)", "(I/I)", "(I%I)", "(-I)", "abs(I)", "min(I, I)", "max(I, I)", "sign(I)",
            "(I^I)", "square(I)", "int(R)", "lround(R)", "lrint(R)", "(B ? I : I)", "(B*I)", "(B - B)", "mix(I, I)",
            "table[abs(I%3)]"],
    "bool": ["(R < R)", "(R >= R)", "(R == R)", "(I < I)", "(I >= I)", "(I == I)", "(I != I)", "(B && B)", "(B | B)",
             "(!B)", "bool(I)"],
    "complex": ["(C + C)", "(C - C)", "(C*C)", "(-C)", "conj(C)", "(B ? C : C)", "(-1.*C)", "(0 - C)", "(1i*C)",
                "square(C)", "(C^3)", "complex(real(C))", "complex(imag(C), real(C))", "(-complex(real(C)))"],
}
ROUNDED = {
    "real": ["R", "R", "atan2(R, R)", "exp(R)", "log(R)", "sin(R)", "tanh(R)", "pow(R, R)", "(R^0.5)", "(R^3)",
             "(R^-1)", "hypot(R, R)", "acos(R)"],
    "int": ["I", "(I%1000003)", "atan2(I, -1)"],
    "complex": ["C", "(C/C)", "(C/C)", "sqrt(C)", "sqrt(C)", "log(C)", "arg(C)", "abs(C)", "norm(C)", "exp(C)",
                "sin(C)", "cos(C)", "tan(C)", "sinh(C)", "cosh(C)", "tanh(C)", "(C^0.5)", "(C^2.)", "(C^-1)"],
}
KINDS = {"R": "real", "I": "int", "C": "complex", "B": "bool"}
OPERAND = re.compile(r"\b[RICB]\b")


def chosen_by(axis, values):
    choices = "".join(f"{axis} < {i + 1} ? {value} : (" for i, value in enumerate(values[:-1]))
    return choices + values[-1] + ")" * (SIZE - 1)


PRELUDE = f"""
real huge = 1e308*10;
func int negativeZero(real a) {{ return a == 0 && signbit(a); }}
int[int] table = [9007199254740995, -3, 0];
func int mix(int m, int n) {{
    int s = 6364136223846793005;
    for (int i = 0; i < 2; i++) {{ s *= 31; if (m < n) s += m; else s -= n; s /= 3; }}
    return s++;
}}
mesh Th = square({SIZE}, {SIZE}, [{SIZE}*x, {SIZE}*y]);
fespace Ph(Th, P0);
Ph middleX = x, middleY = y;
cout.precision(17);
""" + "".join(f"func {kind}X = {chosen_by('x', values)};\nfunc {kind}Y = {chosen_by('y', values)};\n" +
              "".join(f"{kind} {kind}{i} = {value};\n" for i, value in enumerate(values))
              for kind, values in VALUES.items())


def expression(chance, kind, depth):
    if kind != "bool" and (depth <= 0 or chance.random() < 0.2):
        number = chance.randrange(SIZE)
        return chance.choice([f"{kind}X", f"{kind}Y"] * 2 + [f"{kind}{number}", f"({VALUES[kind][number]})"])
    template = chance.choice(EXACT[kind] if depth > 0 else EXACT[kind][:7])
    return OPERAND.sub(lambda found: expression(chance, KINDS[found[0]], depth - 1), template)


def trial(number, chance):
    """The expression, and a script that prints each cell's number, signs of zeros, values and operands."""
    kind = chance.choice(list(ROUNDED))
    operands = []

    def operand(found):
        operands.append(expression(chance, KINDS[found[0]], chance.randrange(3 if kind == "complex" else 4)))
        return operands[-1]

    text = OPERAND.sub(operand, chance.choice(ROUNDED[kind]))
    scalar = "complex" if kind == "complex" else "real"
    # Sums over points, in an interpolation as in a form, keep no sign of a zero, so it is read before them.
    signs = f"(negativeZero(real({text})) + 2*negativeZero(imag({text})))"
    shown = "".join(f' << " " << {operand}' for operand in operands if kind == "complex")
    return text, f"""
func {scalar} traced{number}(real t) {{ {scalar} value = {text}; return value; }}
try {{
    Ph<{scalar}> interpolated = {text}, called = traced{number}(x);
    varf form(u, v) = int2d(Th, qft=qf1pT)({text}*v);
    varf signForm(u, v) = int2d(Th, qft=qf1pT)(2.*{signs}*v);
    {scalar}[int] assembled = form(0, Ph);
    real[int] assembledSigns = signForm(0, Ph);
    Ph interpolatedSigns = {signs};
    for (int k = 0; k < Th.nt; k += 2) try {{
        x = middleX[][k];
        y = middleY[][k];
        {scalar} looped = {text};
        cout << "{number} " << {signs} << " " << interpolatedSigns[][k] << " " << assembledSigns[k] << " "
             << looped << " " << interpolated[][k] << " " << called[][k] << " " << assembled[k]{shown} << endl;
    }} catch (...) {{}}
}} catch (...) {{}}
"""


def parse(word):
    return complex(*map(float, word.strip("()").split(",")))


def agree(wanted, found, slack):
    if not cmath.isfinite(wanted):
        return str(wanted.real) == str(found.real)
    size = max(abs(wanted.real), abs(wanted.imag))
    gap = wanted - found
    return all(abs(part) <= slack * size + (1e-320 if slack else 0) for part in (gap.real, gap.imag))


def is_consistent(text, words):
    signs = [round(float(word)) for word in words[:3]]
    looped, interpolated, called, assembled, *operands = map(parse, words[3:])
    # Which parts of a complex infinity are NaN is left open.
    if operands and not all(map(cmath.isfinite, [looped, *operands])):
        return True
    is_exact = not operands and not re.match(r"(atan2|exp|log|sin|tanh|pow|hypot|acos)\(|\(.*\^(0.5|3|-1)\)$", text)
    slack = 0 if is_exact else 2e-13
    halved = complex(looped.real / 2, looped.imag / 2)
    # Rounding may make a zero of one and not of the other.
    same_zeros = (looped.real == 0, looped.imag == 0) == (interpolated.real == 0, interpolated.imag == 0)
    if same_zeros and len(set(signs)) > 1:
        return False
    # Beside a test function a factor of 0 hides a NaN.
    is_dropped = assembled == 0 and cmath.isnan(looped)
    return (agree(looped, interpolated, slack) and agree(looped, called, slack) and
            (is_dropped or agree(halved, assembled, 1e-12)))


def main():
    ritz = os.path.abspath(sys.argv[1])
    seed, count = (int(word) for word in sys.argv[2:] + ["1", "600"][len(sys.argv) - 2:])
    chance = random.Random(seed)
    texts, scripts = zip(*(trial(number, chance) for number in range(count)))
    with tempfile.NamedTemporaryFile("w", suffix=".edp") as file:
        file.write(PRELUDE + "".join(scripts))
        file.flush()
        run = subprocess.run([ritz, "-nw", "-v", "0", file.name], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-3000:]
    lines = [line.split() for line in run.stdout.splitlines()]
    assert len(lines) > 0.8 * count * SIZE**2, f"only {len(lines)} values could be computed"
    wrong = {int(number): words for number, *words in lines if not is_consistent(texts[int(number)], words)}
    for number, words in wrong.items():
        print(texts[number], "\n   ", *words)
    print(f"{len(wrong)} of {count} expressions have several values, in {len(lines)} cells")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
