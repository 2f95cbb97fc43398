"""What a result remembers of its run, for the caption of a picture or a page."""

from __future__ import annotations

import importlib
import inspect
import math
from dataclasses import dataclass
from typing import Any

from ._sites import Source

#: Stands for β in the call of a spectrum's page. No `repr` has this character.
_BETA = "\0"


@dataclass(frozen=True)
class Origin:
    #: All the options of the job.
    options: dict[str, Any]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    #: Whether one call on the result's sites makes it.
    has_call: bool = True


def call(name: str, options: dict[str, Any], sources: list[Source]) -> list[str]:
    """The call that makes a result. For a spectrum it is that of one graph, in two pieces with β to go between them."""
    sites, *further = sources
    texts = {option: _literal(value) for option, value in options.items()}
    texts |= {"lonlat": repr(sites.lonlat), "split": repr(sites.split)}
    texts |= {source.name: source.name for source in further}
    if sites.fields:
        texts["keep"] = repr(list(sites.fields))
    if sites.timing:
        texts |= {"id": repr(sites.timing.ids.name), "time": repr(sites.timing.times.name)}
        texts["time_format"] = repr(sites.timing.format)
    if options.get("edges") is not None:
        # The job has positions, and the function takes ids.
        texts["edges"] = "edges"
    if name == "spectrum":
        name, texts["beta"] = "graph", _BETA
    elif options.get("mst"):
        name = "minimum_spanning_tree"

    arguments = ["sites"]
    function = getattr(importlib.import_module("beta_skeleton"), name)
    for keyword, parameter in inspect.signature(function).parameters.items():
        if keyword in texts and texts[keyword] != _literal(parameter.default):
            arguments.append(f"{keyword}={texts[keyword]}")
    return f"beta_skeleton.{name}({', '.join(arguments)})".split(_BETA)


def _literal(value: Any) -> str:
    return 'float("inf")' if value == math.inf else repr(value)
