"""`%%ritz`: a cell of the language in a Python notebook."""
from typing import Any

from IPython.core.error import UsageError
from IPython.display import publish_display_data

from ._cell import Output, run_cell, traceback_of
from ._errors import ScriptError
from ._interpreter import Interpreter


class CellError(ScriptError):
    def _render_traceback_(self) -> list[str]:
        return traceback_of(self)


def register(shell: Any) -> None:
    def ritz(line: str, cell: str) -> None:
        """%%ritz [NAME] runs the cell in the ritz.Interpreter called NAME, or `script`, which it makes if need be."""
        name = line.strip() or "script"
        if not name.isidentifier():
            raise UsageError("only the name of an interpreter may follow %%ritz: the script starts on the next line")
        if name not in shell.user_ns:
            shell.user_ns[name] = Interpreter(read_line=lambda: input() + "\n")
        script = shell.user_ns[name]
        if not isinstance(script, Interpreter):
            raise UsageError(f"`{name}` is no ritz.Interpreter: write another name after %%ritz")
        try:
            # The magic's own line is the cell's first. Some releases of IPython have counted on already.
            run_cell(script, "\n" + cell, f"In[{len(shell.history_manager.input_hist_raw) - 1}]", _publish)
        except ScriptError as error:
            # Where a Python function has failed, its frames are of use.
            if error.__cause__ is not None:
                raise
            raise CellError(error.messages, error.exit_code) from None

    shell.register_magic_function(ritz, "cell")


def _publish(output: Output, place: str, replaces: bool) -> None:
    publish_display_data(output.data, output.metadata, transient={"display_id": place}, update=replaces)
