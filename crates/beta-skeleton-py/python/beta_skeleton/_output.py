"""What all results can do: be a frame, a file, and a picture."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Container
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._fields import for_writer
from ._jobs import Job
from ._optional import optional
from ._origin import Origin, call
from ._pictures import explorable, fitted_png, fitted_svg
from ._sites import Source, warn
from ._termination import orderly_termination

if TYPE_CHECKING:
    import geopandas
    import matplotlib.axes

#: A path or None, a format's name or None, and a layer's name or None.
Destination: TypeAlias = tuple[str | PathLike[str] | None, str | None, str | None]

Weight: TypeAlias = Literal["one", "distance", "inverse-distance", "border"]

#: A notebook gets lines up to this many segments, then pixels, and beyond the second number only text.
_PICTURE_LIMITS = (20_000, 1_000_000)


def with_scenes(scenes: dict[str, Any], columns: dict[str, Any], kept: Container[str] = ()) -> dict[str, Any]:
    """The columns of a frame, after any that has its scenes. That may also be among the kept ones."""
    for name in scenes:
        if name == "geometry" or (name in columns and name not in kept):
            raise ValueError(f"by: the result has a column {name!r} of its own")
    return scenes | columns


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Output(ABC):
    #: For each site its id: the input's index, or else its position.
    ids: NDArray[Any]
    _source: Source
    _targets: Source | None = None
    _barriers: Source | None = None
    #: An early pickle has none.
    _origin: Origin | None = None

    @property
    def crs(self) -> Any:
        """The CRS of the input, and of every coordinate here. None if there is none."""
        return self._source.crs

    @property
    def by(self) -> str | None:
        """The name of the column that the sites were split into scenes by, if they were."""
        return self._source.scenes.name if self._source.scenes else None

    @property
    def scenes(self) -> NDArray[Any] | None:
        """For each of the `ids` its scene, if there are scenes. In a network a node is then (scene, id)."""
        return np.asarray(self._source.scenes.of_sites()) if self._source.scenes else None

    @abstractmethod
    def to_geodataframe(self) -> geopandas.GeoDataFrame: ...

    def _job_with_measures(self, weight: str | None = None) -> Job:
        raise ValueError("measures are for a tessellation, and for edges between sites that stand still")

    @abstractmethod
    def _job(self, weight: str | None = None) -> Job:
        """The job with those of its options that decide what a file looks like."""

    @abstractmethod
    def _rows(self) -> dict[str, Any]:
        """The rows, as the Rust part takes them back."""

    @abstractmethod
    def plot(
        self, ax: matplotlib.axes.Axes | None = None, *, legend: bool = True, **style: Any
    ) -> matplotlib.axes.Axes:
        """Draws the sites and the result on Matplotlib axes, which are new ones unless given, and returns those.

        `style` goes to Matplotlib, for the edges or the cells.
        """

    def _scene_column(self, sites: NDArray[np.int64] | slice = slice(None)) -> dict[str, Any]:
        """The first column of a frame whose rows belong to some sites, if there are scenes."""
        scenes = self._source.scenes
        return {scenes.name: scenes.of_sites(sites)} if scenes else {}

    def _counted_sites(self, noun: str = "site") -> str:
        scenes = self._source.scenes
        return (f"{counted(len(scenes.values), 'scene')}, " if scenes else "") + counted(len(self.ids), noun)

    def _further_sources(self) -> list[Source | None]:
        return [self._targets, self._barriers]

    def _in_planes(self) -> _native.Scenes:
        further = [source.for_reader() for source in self._further_sources() if source]
        return _native.Scenes([self._source.for_reader(self.ids.dtype.kind in "iu"), *further], 0)

    def _described(self, job: Job, rows: dict[str, Any]) -> tuple[Job, dict[str, Any]]:
        """A job and its rows, with all that a caption tells of the run."""
        if self._origin is None:
            return job, rows
        ((name, options),) = job.items()
        options = self._origin.options | options
        sources = [self._source, *filter(None, self._further_sources())]
        words = {
            "notes": [(text, True) for text in self._origin.warnings]
            + [(text, False) for text in self._origin.notes],
            "call": call(name, options, sources) if self._origin.has_call else [],
        }
        return {name: options}, rows | words

    def _write(self, job: Job, rows: dict[str, Any], to: Destination) -> None:
        kept = [for_writer(source.fields or {}) if source else [] for source in (self._source, self._targets)]
        scenes = self._in_planes()
        job, rows = self._described(job, rows)
        with orderly_termination():
            _, warnings = _native.write(job, scenes, rows, kept, to)
        for warning in warnings:
            warn(warning)

    @abstractmethod
    def _line_count(self) -> int:
        """About how many lines a picture has, besides the sites."""

    def to_file(
        self,
        path: str | PathLike[str],
        format: str | None = None,
        *,
        layer: str | None = None,
        weight: Weight | None = None,
        measures: bool = False,
    ) -> None:
        """Writes a file as the command does, whole or not at all.

        The format is the extension's unless it is named: csv, geojson, gpkg, parquet, svg, png or html, and for
        edges also gal, gwt or graphml. A GeoPackage that exists keeps its other layers. `layer`
        names ours, which is otherwise "edges", "cells" or "lines". A layer that another program wrote or changed is
        replaced only if `layer` names it, and is otherwise a FileExistsError. `weight` is as for `to_libpysal`,
        and gives edges the column `weight`, which is what a GWT file has. `measures` is as for the result's
        `to_geodataframe`.
        """
        job = self._job_with_measures(weight) if measures else self._job(weight)
        self._write(job, self._rows(), (path, format, layer))

    def explore(self, column: str | None = None, **options: Any) -> Any:
        """An interactive map of the rows, as a folium Map. The arguments are those of `GeoDataFrame.explore`."""
        for module in ("folium", "mapclassify", "matplotlib"):
            optional(module)
        frame, name = explorable(self.to_geodataframe(), column)
        return frame.explore(name, **options)

    def _picture(self, format: str, least: int, most: int) -> bytes | None:
        if self._line_count() > most or self.by is not None:
            return None
        scenes = self._in_planes()
        if not least < scenes.segment_count() + self._line_count() <= most:
            return None
        job, rows = self._described(self._job(), self._rows())
        return _native.write(job, scenes, rows, [[], []], (None, format, None))[0]

    def _repr_svg_(self) -> str | None:
        picture = self._picture("svg", -1, _PICTURE_LIMITS[0])
        return None if picture is None else fitted_svg(picture)

    def _repr_png_(self) -> bytes | None:
        return self._picture("png", *_PICTURE_LIMITS)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, bytes], dict[str, dict[str, int]]] | None:
        """The pixels again, with the size to show them in."""
        picture = self._repr_png_()
        return None if picture is None else ({"image/png": picture}, {"image/png": fitted_png(picture)})
