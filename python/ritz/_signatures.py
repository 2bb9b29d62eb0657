"""The types that a Python function has in a script, from its annotations."""
import inspect
import typing
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_NAMES: dict[object, str] = {inspect.Parameter.empty: "real", None: "void", type(None): "void", bool: "bool",
                             int: "int", float: "real", complex: "complex", str: "string"}


def parameter_types(function: Callable[..., object]) -> list[str]:
    """Of those that have no default."""
    if isinstance(function, np.ufunc):
        return ["real"] * function.nin
    parameters = _signature(function).parameters.values()
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        raise TypeError("this function takes any number of arguments: give `define` the types of its `parameters`")
    return [_name_of(parameter.annotation) for parameter in parameters if parameter.default is parameter.empty
            and parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD)]


def result_type(function: Callable[..., object]) -> str:
    if isinstance(function, np.ufunc) or inspect.isbuiltin(function):
        return "real"
    return _name_of(_signature(function).return_annotation)


def _signature(function: Callable[..., object]) -> inspect.Signature:
    try:
        return inspect.signature(function, eval_str=True)
    except (ValueError, NameError) as error:
        raise TypeError("this function does not tell its types: give `define` its `parameters` and `result`") from error


def _name_of(annotation: Any) -> str:
    if annotation in _NAMES:
        return _NAMES[annotation]
    if (typing.get_origin(annotation) or annotation) in (np.ndarray, NDArray):
        return f"{_entry_name(annotation)}[int]"
    raise TypeError(f"the annotation {annotation} names no type of the language: "
                    "give `define` the function's `parameters` and `result`")


def _entry_name(array: Any) -> str:
    """The type of the entries is the last argument, at a depth that depends on the release of NumPy."""
    while arguments := typing.get_args(array):
        array = arguments[-1]
    kinds = {"int": np.integer, "complex": np.complexfloating}
    return next((name for name, kind in kinds.items() if isinstance(array, type) and issubclass(array, kind)), "real")
