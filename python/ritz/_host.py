"""What the compiled part calls while a script runs: its streams, its plots and its Python functions."""
import codecs
import itertools
import sys
import threading
from collections.abc import Callable
from typing import Any, TextIO

from . import _core
from ._errors import Interrupted, ScriptError, message_of
from ._plots import Plot
from ._values import encode, pack, unpack


class Host:
    def __init__(self, output: TextIO | None, errors: TextIO | None, read_line: Callable[[], str] | None) -> None:
        self.on_plot: Callable[[Plot], object] | None = None
        # False while the interpreter is in the middle of a step, as it is when it prints.
        self.can_be_entered = True
        self.is_python_ending = False
        self._streams = output, errors
        self._read_line = read_line
        # A flush may come between the bytes of one letter.
        self._decoders = [codecs.getincrementaldecoder("utf-8")("replace") for _ in self._streams]
        self._functions: dict[int, tuple[Callable[..., object], bool]] = {}
        self._keys = itertools.count()
        self._raised: Exception | None = None

    def keep(self, function: Callable[..., object], gives_value: bool) -> int:
        key = next(self._keys)
        self._functions[key] = function, gives_value
        return key

    def forget(self, key: int) -> None:
        del self._functions[key]

    def call(self, key: int, arguments: list[object]) -> object:
        """The packed result, or as a `str` the cause of the script's error."""
        function, gives_value = self._functions[key]
        try:
            result = function(*map(unpack, arguments))
            return pack(result) if gives_value else None
        except Interrupted:
            raise
        except Exception as error:
            self._raised = error
            return _cause_of(error)

    def write(self, number: int, data: bytes) -> None:
        stream = self._streams[number] or (sys.stdout, sys.stderr)[number]
        if stream is not None:
            self._without_entry(_write, stream, self._decoders[number].decode(data))

    def read(self) -> bytes:
        return encode(self._without_entry(self._read_line or sys.stdin.readline))

    def show(self, scene: _core.Scene) -> None:
        if self.on_plot is not None:
            self._without_entry(self.on_plot, Plot(scene))

    @staticmethod
    def is_main_thread() -> bool:
        return threading.current_thread() is threading.main_thread()

    def conclude(self, failure: tuple[list[Any], int] | None, stopper: BaseException | None) -> None:
        """Raises what has ended a call: `stopper` if Python raised it, and otherwise the script's `failure`."""
        raised, self._raised = self._raised, None
        error = None
        if failure is not None:
            kind = Interrupted if failure[1] == Interrupted.EXIT_CODE else ScriptError
            error = kind([message_of(parts) for parts in failure[0]], failure[1])
        if stopper is not None:
            raise stopper from error if isinstance(stopper, KeyboardInterrupt) else stopper.__cause__
        if isinstance(error, Interrupted) and self.is_python_ending:
            raise SystemExit
        if error is not None:
            # The script may have caught what a function raised, and failed later.
            raise error from raised if raised is not None and _cause_of(raised) == error.cause else None

    def _without_entry(self, function: Callable[..., Any], *arguments: object) -> Any:
        self.can_be_entered = False
        try:
            return function(*arguments)
        finally:
            self.can_be_entered = True


def _write(stream: TextIO, text: str) -> None:
    stream.write(text)
    # A notebook's stream sends what it has five times a second, and a flush would cost a message for each line.
    if not hasattr(stream, "flush_interval"):
        stream.flush()


def _cause_of(error: Exception) -> str:
    return f"Python raised {type(error).__name__}: {error}".encode("utf-8", "replace").decode()
