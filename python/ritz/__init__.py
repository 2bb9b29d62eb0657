"""Runs scripts in FreeFEM's language, and exchanges numbers, arrays, matrices, meshes and fields with them.

    script = ritz.Interpreter()
    script["n"] = 20
    script.run("mesh Th = square(n, n); fespace Vh(Th, P1); Vh u = x*y;")
    script["u(0.5, 0.5)"], script["u[]"], script["Th"]
"""
from typing import Any

# Before NumPy, which may load a C++ library that is older than the archive's own.
from ._loading import core as _extension
from ._errors import Interrupted, Message, Place, ScriptError
from ._field import Field
from ._interpreter import Interpreter
from ._mesh import Mesh
from ._plots import Plot, film
from ._reference import describe

__all__ = ["Field", "Interpreter", "Interrupted", "Mesh", "Message", "Place", "Plot", "ScriptError", "describe", "film"]
__version__ = _extension.version()


def load_ipython_extension(shell: Any) -> None:
    """`%load_ext ritz` gives a Python notebook the magic `%%ritz`."""
    from ._magic import register
    register(shell)
