"""What every function does: read its layers, run its job, and pass on the warnings."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import thread_count
from ._fields import Keep, divide
from ._origin import Origin
from ._scenes import By
from ._sites import Input, Sites, read, read_beside, read_fixes, warn
from ._tracks import Tracks

#: The name of a job, and its options as `beta-skeleton-layers` has them: {"graph": {"beta": 2.0}}.
Job: TypeAlias = dict[str, dict[str, Any]]

#: The flat arrays of a result.
Found: TypeAlias = dict[str, Any]


class Reading(NamedTuple):
    """The arguments that every function has."""

    by: By | None
    lonlat: bool | None
    split: bool
    keep: Keep
    threads: int | None
    #: If the rows are the fixes of tracks.
    tracks: Tracks | None = None


class Layers:
    """The layers of a job, by their keywords."""

    def __init__(self, sites: Sites, reading: Reading, **further: Sites | None) -> None:
        self.threads = thread_count(reading.threads)
        self.origin: Origin | None = None
        keep, keep_of_targets = divide(reading.keep, sites, further.get("to"))
        if reading.tracks is None:
            first = read(sites, reading.by, reading.lonlat, reading.split, keep)
        else:
            first = read_fixes(sites, reading.by, reading.lonlat, keep, reading.tracks)
        inputs = {"sites": first}
        for name, given in further.items():
            if given is not None:
                kept = keep_of_targets if name == "to" else ()
                inputs[name] = read_beside(first.source, name, given, has_ids=name == "to", keep=kept)
        self.scenes = _native.Scenes([layer.source.for_reader() for layer in inputs.values()], self.threads)
        for warning in self.scenes.warnings():
            warn(warning)
        self.inputs = {
            name: layer if split_sites is None else _split(layer, *split_sites)
            for (name, layer), split_sites in zip(inputs.items(), self.scenes.split_sites(), strict=True)
        }

    @property
    def ids(self) -> NDArray[Any]:
        return self.inputs["sites"].ids

    def run(self, job: Job) -> Found:
        found = _native.run(job, self.scenes, self.threads)
        for warning in found["warnings"]:
            warn(warning)
        self.origin = Origin(options_of(job), tuple(found["warnings"]), tuple(found["notes"]))
        return found

    def fields_of_result(self) -> dict[str, Any]:
        """The fields that every result has. The job has run."""
        sources = {name: layer.source for name, layer in self.inputs.items()}
        further = {"_targets": sources.get("to"), "_barriers": sources.get("barriers")}
        return {"ids": self.ids, "_source": sources["sites"], "_origin": self.origin, **further}

    def fields_of_edges(self, job: Job, found: Found) -> dict[str, Any]:
        """The fields of a result with edges: its ends, its points and its columns."""
        edges = found["sites"].reshape(-1, 2)
        fields = {**self.fields_of_result(), "edges": edges, "lines": options_of(job).get("lines", "witness")}
        if "to" in self.inputs:
            edges[:, 1] -= len(self.ids)
            fields["target_ids"] = self.inputs["to"].ids
        fields["points"], fields["_points_in_plane"] = points_of(found, "points", 2)
        return fields | {name: found[name] for name in ("is_contact", *_native.columns(job)) if name in found}


def checked(name: str, **options: Any) -> Job:
    """A job with all its options, each in its first spelling. Bad ones raise a `ValueError`."""
    return _native.checked({name: options})


def options_of(job: Job) -> dict[str, Any]:
    (options,) = job.values()
    return options


def points_of(found: Found, name: str, *shape: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Points in the input's coordinates, and in the plane's."""
    in_input, in_plane = found[name], found[f"{name}_in_plane" if f"{name}_in_plane" in found else name]
    return in_input.reshape(-1, *shape, 2), in_plane.reshape(-1, *shape, 2)


def _split(layer: Input, rows: list[int], ids: list[str]) -> Input:
    """A layer whose sites are the segments of its rows, or the tracks through them."""
    source = layer.source
    fields = {name: array.take(rows) for name, array in source.fields.items()} if source.fields else None
    scenes = source.scenes.split(rows) if source.scenes else None
    ids_of_sites = layer.ids[rows] if source.timing else np.array(ids, dtype=object)
    return Input(replace(source, fields=fields, scenes=scenes), ids_of_sites)
