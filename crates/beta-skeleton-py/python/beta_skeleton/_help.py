"""Docstrings that explain every argument, while each explanation is written once."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_SECTION = re.compile(r"^Args:\n((?: +.*\n)+)", re.MULTILINE)
_ENTRY = re.compile(r"^    (\w+(?:, \w+)*): (.*\n(?:        .*\n)*)", re.MULTILINE)
_AFTER_ARGUMENTS = re.compile(r"^(?=Raises:|>>> )|\Z", re.MULTILINE)


def _arguments(function: Callable[..., Any]) -> dict[str, str]:
    """The text that a docstring has for each argument."""
    section = _SECTION.search((inspect.getdoc(function) or "") + "\n")
    entries = _ENTRY.findall(section[1]) if section else []
    return {name: text for names, text in entries for name in names.split(", ")}


def with_arguments_of(*others: Callable[..., Any]) -> Callable[[Function], Function]:
    """Explains each argument that a function's docstring leaves out as the first of some other functions does."""

    def complete(function: Function) -> Function:
        texts: dict[str, str] = {}
        for source in (*reversed(others), function):
            texts |= _arguments(source)
        names = [name for name in inspect.signature(function).parameters if name in texts]
        section = "Args:\n" + "".join(f"    {name}: {texts[name]}" for name in names)
        rest = _SECTION.sub("", (inspect.getdoc(function) or "") + "\n")
        before, *after = _AFTER_ARGUMENTS.split(rest, maxsplit=1)
        function.__doc__ = re.sub(r"\n{3,}", "\n\n", f"{before}\n{section}\n{''.join(after)}").strip()
        return function

    return complete
