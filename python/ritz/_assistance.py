"""Completion and help in a notebook's cell."""
import re

from ._errors import ScriptError
from ._interpreter import Interpreter
from ._reference import describe, entries

_NAME = r"[A-Za-z]\w*"
# What a member may follow, such as `Th`, `u[]` or `Th[0][1]`.
_OWNER = rf"{_NAME}(?:\[[^\[\]]*\]|\([^()]*\)|\.{_NAME})*"


def completions(script: Interpreter, before: str) -> tuple[list[str], int]:
    """The words that may replace the end of `before`, and where they start."""
    line = before.rpartition("\n")[2]
    typed = _word_at_end(line)
    owner = re.search(rf"({_OWNER})\.$", line[:len(line) - len(typed)])
    if owner:
        words = _members(script, owner[1], typed)
    else:
        called = _open_call(before)
        words = {entry.name for entry in entries() if entry.topic != "Options" and re.fullmatch(_NAME, entry.name)}
        words |= {f"{option}=" for entry in entries() if entry.name == called for option in entry.options}
        words |= set(script.names())
    return sorted(word for word in words if word.startswith(typed) and word != "*="), len(before) - len(typed)


def help_at(script: Interpreter, code: str, cursor: int) -> str | None:
    """On the name at the cursor, or else on the function whose arguments it is among."""
    name = _word_at_end(code[:cursor]) + _word_at_end(code[cursor:][::-1])[::-1]
    for subject in filter(None, (name, _open_call(code[:cursor]))):
        try:
            return help_on(script, subject)
        except LookupError:
            pass
    return None


def help_on(script: Interpreter, name: str) -> str:
    if name not in script:
        return describe(name)
    return f"    {_type_of(script, name) or 'func'} {name}\n\nDeclared in this notebook.\n"


def _word_at_end(text: str) -> str:
    return re.split(r"\W", text)[-1]


def _open_call(before: str) -> str:
    """The name before the innermost parenthesis that is still open, or nothing."""
    names: list[str] = []
    for token in re.finditer(rf'"(?:\\.|[^"\\\n])*"|//.*|\b(?P<name>{_NAME})\s*\(|[()]', before):
        if token[0] == ")":
            del names[-1:]
        elif token["name"] or token[0] == "(":
            names.append(token["name"] or "")
    return names[-1] if names else ""


def _members(script: Interpreter, owner: str, typed: str) -> set[str]:
    """The compiler knows which need no arguments. The others name the owner's type as their first parameter."""
    members = [entry for entry in entries() if re.fullmatch(rf"\.{_NAME}", entry.name)
               and entry.name.startswith(f".{typed}")]
    kind = _type_of(script, owner)
    if kind is None:
        return {entry.name[1:] for entry in members}
    return ({name[1:] for name in {entry.name for entry in members} if _type_of(script, owner + name)}
            | {entry.name[1:] for entry in members if re.search(rf"\({re.escape(kind)}&? ", entry.signature)})


def _type_of(script: Interpreter, expression: str) -> str | None:
    try:
        return script.type_of(expression)
    except ScriptError:
        return None
