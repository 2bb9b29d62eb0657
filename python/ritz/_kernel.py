"""Answers a notebook whose cells are in the language."""
import contextlib
import os
import re
import sys
import threading
from collections.abc import Iterator
from typing import Any

from ipykernel.kernelapp import IPKernelApp
from ipykernel.kernelbase import Kernel

from . import _core
from ._assistance import completions, help_at, help_on
from ._cell import Output, run_cell, traceback_of
from ._errors import Interrupted, ScriptError
from ._interpreter import Interpreter
from ._values import encode

Reply = dict[str, Any]

# How long a script may take to notice its time limit. Beyond that it is inside a library.
PATIENCE_SECONDS = 5
_QUESTION = re.compile(r"\s*(?:(?:\?|help\s)\s*([\w.]+=?)|([\w.]+=?)\?)\s*")


class RitzKernel(Kernel):  # type: ignore[misc]
    implementation = "ritz"
    implementation_version = _core.version()
    banner = f"Ritz {implementation_version}. An expression without `;` is printed, and `NAME?` gives help."
    language_info = {"name": "freefem", "version": implementation_version, "mimetype": "text/x-c++src",
                     "file_extension": ".edp", "codemirror_mode": "text/x-c++src", "pygments_lexer": "freefem"}

    # These are set before the first request.
    script: Interpreter
    time_limit = 0.0
    # Why no cell may run, if that is so.
    refusal = ""

    def set_parent(self, ident: Any, parent: Any, channel: str = "shell") -> None:
        """Sends what the script and its commands print to the cell that runs."""
        super().set_parent(ident, parent, channel)
        if channel == "shell":
            for stream in sys.stdout, sys.stderr:
                getattr(stream, "set_parent", lambda _: None)(parent)

    def do_execute(self, code: str, silent: bool, store_history: bool = True, user_expressions: object = None,
                   allow_stdin: bool = False, **_: object) -> Reply:
        self._allow_stdin = allow_stdin
        reply = {"status": "ok", "execution_count": self.execution_count, "payload": [], "user_expressions": {}}
        try:
            self._run(code)
        except (Exception, KeyboardInterrupt) as error:
            cause = error.cause if isinstance(error, ScriptError) else str(error)
            failure = {"ename": type(error).__name__, "evalue": cause, "traceback": traceback_of(error)}
            self._send("error", failure)
            return {**reply, **failure, "status": "error"}
        return reply

    def do_complete(self, code: str, cursor_pos: int) -> Reply:
        words, start = completions(self.script, code[:cursor_pos])
        return {"status": "ok", "matches": words, "cursor_start": start, "cursor_end": cursor_pos, "metadata": {}}

    def do_inspect(self, code: str, cursor_pos: int, *_: object, **__: object) -> Reply:
        text = help_at(self.script, code, cursor_pos)
        return {"status": "ok", "found": text is not None, "data": _help(text) if text else {}, "metadata": {}}

    def do_is_complete(self, code: str) -> Reply:
        if not _QUESTION.fullmatch(code) and _core.needs_more_input(encode(code)):
            return {"status": "incomplete", "indent": ""}
        return {"status": "complete"}

    def read_line(self) -> str:
        return f"{self.raw_input()}\n" if self._allow_stdin else ""

    def _run(self, code: str) -> None:
        if self.refusal:
            raise PermissionError(self.refusal)
        if question := _QUESTION.fullmatch(code):
            return self._send("display_data", {"data": _help(help_on(self.script, question[1] or question[2])),
                                               "metadata": {}})
        try:
            with self._limited():
                run_cell(self.script, code, f"In[{self.execution_count}]", self._publish)
        except Interrupted as error:
            if not self.time_limit:
                raise
            raise TimeoutError(f"the time limit of {self.time_limit:g} s was reached\n{error}") from None

    @contextlib.contextmanager
    def _limited(self) -> Iterator[None]:
        ended = threading.Event()

        def watch() -> None:
            if ended.wait(self.time_limit):
                return
            self.script.interrupt()
            # The time that the cell's films then take to draw is no fault of the script.
            while not ended.wait(PATIENCE_SECONDS):
                if place := self.script.running():
                    print(f"{place.file}:{place.line}: error: the time limit was reached, and this statement does not "
                          "stop: the kernel ends", file=sys.stderr, flush=True)
                    ended.wait(0.5)
                    os._exit(1)

        if self.time_limit:
            threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            ended.set()

    def _publish(self, output: Output, place: str, replaces: bool) -> None:
        self._send("update_display_data" if replaces else "display_data",
                   {**output._asdict(), "transient": {"display_id": place}})

    def _send(self, kind: str, content: Reply) -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        self.send_response(self.iopub_socket, kind, content)


class RitzKernelApp(IPKernelApp):  # type: ignore[misc]
    def load_config_file(self, *_: object, **__: object) -> None:
        """IPython's configuration is a program in Python, which a script may have written."""


def _help(text: str) -> dict[str, str]:
    return {"text/plain": text, "text/markdown": text}
