"""The help on the language's names."""
import difflib
import functools
import itertools
from typing import NamedTuple

from . import _core


class Entry(NamedTuple):
    topic: str
    name: str
    signature: str
    options: list[str]
    help: str
    starts_declaration: bool


@functools.cache
def entries() -> list[Entry]:
    return [Entry(*parts) for parts in _core.reference()]


@functools.cache
def type_words() -> frozenset[str]:
    return frozenset(entry.name for entry in entries() if entry.starts_declaration)


def describe(name: str) -> str:
    """The signatures and the help of a function, a member, a keyword or an option, in Markdown.

    Raises a LookupError for a name that the language lacks.
    """
    found = [entry for entry in entries()
             if entry.name in (name, f".{name}") or (entry.topic == "Options" and entry.name == f"{name}=")]
    if not found:
        near = difflib.get_close_matches(name, {entry.name.strip(".=") for entry in entries()}, 1)
        raise LookupError(f"the language has no name `{name}`" + "".join(f": did you mean `{word}`?" for word in near))
    return "\n".join("".join(f"    {entry.signature}\n" for entry in group) + f"\n{text}\n"
                     for text, group in itertools.groupby(found, lambda entry: entry.help))
