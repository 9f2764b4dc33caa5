"""Tells whether a function that measures runs is the same as before."""

import functools
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType

import numpy as np

_PLAIN = (type(None), int, float, complex, str, bytes, range, slice, PurePath, np.generic)
_LIBRARIES = (
    *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
    str(Path(__file__).parents[1]),
)


class _Unknown(Exception):
    """Something may have changed unseen."""


def _code_text(function: object) -> str:
    """Text that changes when a function's own code does."""
    if isinstance(function, functools.partial):
        return f"{_code_text(function.func)}{function.args}{function.keywords}"
    code = getattr(function, "__code__", function)
    if isinstance(code, frozenset):
        return repr(sorted(map(repr, code)))
    if not isinstance(code, CodeType):
        return type(code).__qualname__ if callable(code) else repr(code)
    return f"{code.co_code.hex()}{code.co_names}{[_code_text(each) for each in code.co_consts]}"


def _is_installed(module: str | None) -> bool:
    """Whether it is a library, and not the user's own code."""
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    if file is None or module == "__main__":
        return module in sys.builtin_module_names
    return "-packages/" in file or any(Path(file).is_relative_to(each) for each in _LIBRARIES)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for each in code.co_consts:
        yield from _names_in(each) if isinstance(each, CodeType) else ()


def _taken_by(function: FunctionType) -> list[object]:
    """Its defaults, the values that it has captured, and the globals that it names."""
    named = {
        name: function.__globals__[name]
        for name in _names_in(function.__code__)
        if name in function.__globals__
    }
    own = {
        name: value
        for name, value in named.items()
        if not (isinstance(value, ModuleType) and _is_installed(value.__name__))
    }
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return [each for each in (function.__defaults__, function.__kwdefaults__, cells, own) if each]


def _text(value: object, outer: tuple[int, ...]) -> str:
    if id(value) in outer:
        return f"outer {outer.index(id(value))}"
    part = functools.partial(_text, outer=(*outer, id(value)))
    if isinstance(value, _PLAIN):
        return repr(value)
    if isinstance(value, list | tuple):
        return f"[{','.join(map(part, value))}]"
    if isinstance(value, set | frozenset):
        return str(sorted(map(part, value)))
    if isinstance(value, dict):
        return part(list(value.items()))
    if type(value) is np.ndarray and not value.dtype.hasobject:
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, functools.partial):
        return part([value.func, value.args, value.keywords])
    if isinstance(value, FunctionType):
        is_library = _is_installed(value.__globals__.get("__name__")) and not value.__closure__
        return _code_text(value) + ("" if is_library else part(_taken_by(value)))
    if isinstance(value, ModuleType) and _is_installed(value.__name__):
        return value.__name__
    is_bound = isinstance(value, MethodType) or not isinstance(
        getattr(value, "__self__", None), ModuleType | None
    )
    module = "numpy" if isinstance(value, np.ufunc) else getattr(value, "__module__", None)
    if hasattr(value, "__name__") and not is_bound and _is_installed(module):
        return f"{module}.{value.__name__}"
    raise _Unknown


def fingerprint(function: object) -> str | None:
    """It covers the function's code, and all values and functions that this refers to. It is None
    if one of those is an object whose changes cannot be seen."""
    try:
        is_bare = isinstance(function, FunctionType) and not _taken_by(function)
        text = _code_text(function) if is_bare else _text(function, ())
    except (_Unknown, ValueError, RecursionError):
        return None
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
