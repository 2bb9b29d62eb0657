"""What stops a script, and where."""
from collections.abc import Sequence
from typing import NamedTuple


class Place(NamedTuple):
    """Lines and columns count from 1. The line is 0 for what concerns a whole file."""
    file: str
    line: int
    column: int
    length: int


class Message(NamedTuple):
    place: Place
    cause: str
    help: str
    rendered: str


def message_of(parts: tuple[tuple[str, int, int, int], str, str, str]) -> Message:
    return Message(Place(*parts[0]), *parts[1:])


class ScriptError(Exception):
    """A script that could not be read or compiled, or that stopped on an error. The interpreter can go on.

    `file`, `line`, `column`, `cause` and `help` are those of the first of the `messages`.
    """

    def __init__(self, messages: Sequence[Message], exit_code: int) -> None:
        super().__init__(messages, exit_code)
        self.messages = list(messages)
        self.exit_code = exit_code
        (self.file, self.line, self.column, _), self.cause, self.help, _ = messages[0]

    def __str__(self) -> str:
        return "".join(message.rendered for message in self.messages).rstrip()


class Interrupted(ScriptError):
    """A script that `Interpreter.interrupt` has stopped."""
    EXIT_CODE = 130
