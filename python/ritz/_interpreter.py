"""Runs scripts, and reads and writes their variables."""
from __future__ import annotations

import atexit
import contextlib
import os
import re
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, TextIO

from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import Message, Place, message_of
from ._field import Field, Sites
from ._host import Host
from ._mesh import as_reals, in_space
from ._plots import Plot
from ._reference import type_words
from ._signatures import parameter_types, result_type
from ._values import encode, pack, unpack

PathName = str | os.PathLike[str]


def include_path() -> list[str]:
    return [folder for folder in re.split("[;:]", os.environ.get("FF_INCLUDEPATH", "")) if folder]


class Interpreter:
    """Each script sees what the earlier ones declared, and may declare it again. Failures raise a ScriptError.

    Interpreters are independent, and run side by side on different threads. The threads that share one take turns.

    `arguments` are the scripts' ARGV, and `definitions` the names and bodies of macros. `threads` is 0 for one a core.
    `release` is "0.1" to read what that release stored. `output` and `errors` default to sys.stdout and sys.stderr, and
    `read_line`, which feeds `cin`, to sys.stdin.readline.
    """

    def __init__(self, *, arguments: Sequence[str] = (), include_folders: Sequence[PathName] = (),
                 definitions: Mapping[str, str] | None = None, verbosity: int = 1, threads: int = 0,
                 release: Literal["0.1"] | None = None, output: TextIO | None = None, errors: TextIO | None = None,
                 read_line: Callable[[], str] | None = None) -> None:
        if isinstance(arguments, str) or isinstance(include_folders, str):
            raise TypeError("`arguments` and `include_folders` are lists of strings, and not one string")
        if threads not in range(1025):
            raise ValueError("`threads` is from 1 to 1024, or 0 for one a core")
        if release not in (None, "0.1"):
            raise ValueError('`release` is "0.1", or None for this one')
        self._lock = threading.RLock()
        self._host = Host(output, errors, read_line)
        self._core: _core.Core | None = _core.Core(weakref.proxy(self._host), {
            "arguments": [os.fsencode(word) for word in arguments],
            "include_folders": [os.fsencode(folder) for folder in [*include_folders, *include_path()]],
            "definitions": {name: encode(str(body)) for name, body in (definitions or {}).items()},
            "verbosity": int(verbosity), "threads": int(threads), "is_release_0_1": release == "0.1"})
        _living.add(self)

    def run(self, text: str, name: str = "script") -> int:
        """Gives 0, or the code that the script passed to `exit`. Messages call the text `name`."""
        with self._turn() as core:
            return core.run(encode(text), encode(name))

    def run_file(self, path: PathName) -> int:
        with self._turn() as core:
            return core.run_file(os.fsencode(path))

    def run_typed(self, text: str, name: str = "input") -> int:
        """As the prompt does: the last `;` may be left out, and an expression is then printed."""
        with self._turn() as core:
            return core.run_typed(encode(text), encode(name))

    def check(self, text: str, name: str = "script") -> list[Message]:
        """The compile errors of a script on its own, which is not run."""
        with self._turn() as core:
            return [message_of(parts) for parts in core.check(encode(text), encode(name))]

    def __getitem__(self, expression: str) -> Any:
        """A copy of the value of any expression: a number, a str, an array, a csr_matrix, a Mesh or a Field."""
        with self._turn() as core:
            return unpack(core.value(encode(expression)))

    def __setitem__(self, target: str, value: object) -> None:
        """Assigns to a target such as "nu", "a[2]" or "u[]". A new name is declared, and a function is `define`d."""
        if callable(value):
            return self.define(target, value)
        self._refuse_type_word(target)
        packed = pack(value)
        with self._turn() as core:
            core.set_value(encode(target), packed)

    def __contains__(self, name: str) -> bool:
        return name in self.names()

    def __iter__(self) -> Iterator[str]:
        return iter(self.names())

    def names(self) -> list[str]:
        """What the scripts and Python have declared."""
        with self._turn() as core:
            return sorted(core.declared_names())

    def type_of(self, expression: str) -> str:
        """As the language writes it, such as "real[int]". The expression is not evaluated."""
        with self._turn() as core:
            return core.type_name(encode(expression))

    def sample(self, expression: str, points: ArrayLike, *, outside: Literal["nan", "nearest"] = "nan") -> NDArray[Any]:
        """The values of an expression of the point, or of a list of them, at points with coordinates on the last axis.

        Outside the mesh of one of its functions the value is NaN, or that at the nearest point of the mesh.
        """
        positions = as_reals(points, "the points")
        if positions.shape[-1:] not in ((1,), (2,), (3,)):
            raise ValueError(f"the last axis holds a point's 1 to 3 coordinates, and the shape is {positions.shape}")
        if outside not in ("nan", "nearest"):
            raise ValueError('`outside` is "nan" or "nearest"')
        with self._turn() as core:
            values: NDArray[Any] = unpack(core.sample(encode(expression), in_space(positions), outside == "nearest"))
        return values.reshape(positions.shape[:-1] + values.shape[1:])

    def field(self, expression: str, *, at: Sites = "vertices", mesh: str = "") -> Field:
        """The same at the vertices or the cells' centres of `mesh`, by default that of its first function."""
        if at not in ("vertices", "cells"):
            raise ValueError('`at` is "vertices" or "cells"')
        with self._turn() as core:
            values: Field = unpack(core.field(encode(expression), at == "vertices", encode(mesh)))
        return values

    def define(self, name: str, function: Callable[..., object], *, parameters: Sequence[str] | None = None,
               result: str | None = None) -> None:
        """Lets scripts call a Python function. What it raises is an error of the script.

        The types are written as in the language, such as "real[int]", "matrix" or "void". By default they follow the
        annotations, and are `real` where there is none.
        """
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
            raise ValueError(f"`{name}` is not a name that a function can have")
        self._refuse_type_word(name)
        if isinstance(parameters, str):
            raise TypeError("`parameters` is a list of types, and not one string")
        types = parameter_types(function) if parameters is None else list(parameters)
        result = result or result_type(function)
        with self._turn() as core:
            core.define(name, result, types, self._host.keep(function, result != "void"))

    @property
    def on_plot(self) -> Callable[[Plot], object] | None:
        """What gets each plot as it is made, such as `plots.append`. Without one, plots only write their files."""
        return self._host.on_plot

    @on_plot.setter
    def on_plot(self, show: Callable[[Plot], object] | None) -> None:
        with self._turn() as core:
            self._host.on_plot = show
            core.show_plots(show is not None)

    def end_plots(self) -> None:
        """Shows the pictures that still lack a panel, and closes the films, so that the next frame starts a new one."""
        with self._turn() as core:
            core.end_plots()

    def running(self) -> Place | None:
        """From any thread: the statement that is running."""
        place = core.running() if (core := self._core) is not None else None
        return Place(*place) if place else None

    def interrupt(self) -> None:
        """From any thread: stops the running script at its next step, where it raises Interrupted."""
        if (core := self._core) is not None:
            core.interrupt()

    def close(self) -> None:
        """Frees the scripts' memory and threads, and closes their files."""
        with self._lock:
            self._core = None

    def __enter__(self) -> Interpreter:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _refuse_type_word(self, name: str) -> None:
        if name in type_words() and name not in self:
            raise ValueError(f"`{name}` is a type of the language, which a variable of that name would hide")

    def _stop_for_good(self) -> None:
        """Keeps the lock, so that no other thread starts a script."""
        self._host.is_python_ending = True
        # An interruption that comes just before a run is forgotten, and a library may not answer one for long.
        for _ in range(50):
            self.interrupt()
            if self._lock.acquire(timeout=0.1):
                return

    @contextlib.contextmanager
    def _turn(self) -> Iterator[_core.Core]:
        with self._lock:
            if self._core is None:
                raise ValueError("this interpreter is closed")
            if not self._host.can_be_entered:
                raise RuntimeError("an interpreter cannot be used by its own streams or by `on_plot`")
            yield self._core


_living: weakref.WeakSet[Interpreter] = weakref.WeakSet()
os.register_at_fork(after_in_child=_living.clear)


@atexit.register
def _stop_daemons() -> None:
    """Python ends a daemon thread where it next takes the GIL, which inside a script would abort the process."""
    for interpreter in list(_living):
        interpreter._stop_for_good()
