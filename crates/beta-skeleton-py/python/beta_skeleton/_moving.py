"""Moving points: who are neighbours, and from when to when."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import limits, number
from ._fields import Fields, Keep
from ._graphs import graph
from ._help import with_arguments_of
from ._jobs import Job, Layers, Reading, checked, options_of
from ._links import Graph, Links, Shape
from ._optional import optional
from ._output import counted, with_scenes
from ._result import kept_of_sites, node_names
from ._scenes import By
from ._sites import Sites, Source
from ._tracks import Column, points_and_timing

if TYPE_CHECKING:
    import pandas

Time: TypeAlias = float | str | datetime.date | np.datetime64


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Meetings(Links):
    """Who are neighbours among moving points, and from when to when.

    A row is a meeting: a longest stretch of time in which two tracks are an edge. So a pair may have many rows.
    `degree`, `to_networkx`, `to_scipy` and `to_libpysal` have each pair once, with its `totals`.

    Attributes:
        ids: For each track its id, in the order of their first rows.
        edges: Shape (m, 2). Each meeting's two positions among the `ids`, the earlier first, sorted.
        start, end: When each meeting starts and ends: numbers, or dates to the microsecond. Dates that came with
            zones are in UTC.
        distance: The least distance of the two during each meeting.
        points: Shape (m, 2, 2). Where the two are halfway through each meeting.
        beta, shape, open, max_gap: What it was computed for.
    """

    distance: NDArray[np.float64]
    beta: float
    shape: Shape
    open: bool
    max_gap: float | None
    #: The starts and the ends as the Rust part counts time.
    _ticks: tuple[NDArray[np.float64], NDArray[np.float64]]
    #: For dates: the second from which it counts, its ticks in a second, and whether the dates have zones.
    _calendar: tuple[int, int, bool] | None

    @property
    def start(self) -> NDArray[Any]:
        """When each meeting starts."""
        return self._as_given(self._ticks[0])

    @property
    def end(self) -> NDArray[Any]:
        """When each meeting ends."""
        return self._as_given(self._ticks[1])

    @property
    def degree(self) -> NDArray[np.intp]:
        """For each of the `ids`, how many others it ever meets."""
        return np.bincount(self._network()[1].ravel(), minlength=len(self.ids))

    def at(self, time: Time) -> Graph:
        """The skeleton at a time, on the tracks that are present then. A meeting holds its start and its end.

        Args:
            time: A number, or for dates a date or its text in ISO 8601. Give a time zone if the input's dates have
                zones, and otherwise give none. NumPy's dates cannot have a zone, so they count as UTC if one is
                needed, as `start` and `end` do.
        """
        tick = self._planes.time_of(self._as_text(time))
        in_input, in_plane = (
            places.reshape(-1, 2) for places in _native.places(self._job(), self._planes, tick)
        )
        is_present = ~np.isnan(in_input[:, 0])
        holds = (self._ticks[0] <= tick) & (tick <= self._ticks[1]) & is_present[self.edges].all(axis=1)
        pairs = self.edges[holds]
        pairs = pairs[_first_of_pairs(pairs)]
        distance = np.hypot(*(in_plane[pairs[:, 1]] - in_plane[pairs[:, 0]]).T)

        present = np.flatnonzero(is_present)
        source = self._still_points(present, in_input[present])
        edges = (np.cumsum(is_present) - 1)[pairs]
        # Points in degrees get a plane of their own when they are drawn or written.
        in_their_plane = _native.Scenes([source.for_reader()], 0).first_vertices().reshape(-1, 2)
        return Graph(
            ids=self.ids[present],
            _source=source,
            _barriers=self._barriers,
            _origin=replace(self._origin, has_call=False) if self._origin else None,
            edges=edges,
            points=in_input[pairs],
            _points_in_plane=in_their_plane[edges],
            distance=distance,
            is_contact=distance == 0,
            beta=self.beta,
            shape=self.shape,
            open=self.open,
        )

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each meeting: `source`, `target`, `start`, `end` and `distance`, as the command writes them."""
        frame: pandas.DataFrame = optional("pandas").DataFrame(self._frame_columns())
        return frame

    def totals(self) -> pandas.DataFrame:
        """A row for each pair that ever meets: `source`, `target`, `time`, `meetings` and `distance`.

        `time` is for how long the two are neighbours in all, which for dates is in seconds. `distance` is their
        least during that time.
        """
        _, pairs, totals = self._network()
        ends = {"source": self.ids[pairs[:, 0]], "target": self.ids[pairs[:, 1]]}
        columns = with_scenes(self._scene_column(pairs[:, 0]), ends | totals | self._edge_fields_of(pairs))
        frame: pandas.DataFrame = optional("pandas").DataFrame(columns)
        return frame

    @cached_property
    def _planes(self) -> _native.Scenes:
        return self._in_planes()

    def _as_given(self, ticks: NDArray[np.float64]) -> NDArray[Any]:
        if self._calendar is None:
            return ticks
        origin, ticks_a_second, _ = self._calendar
        microseconds = np.round(ticks / (ticks_a_second // 10**6)).astype(np.int64)
        dates: NDArray[Any] = (microseconds + origin * 10**6).astype("datetime64[us]")
        return dates

    def _as_text(self, time: Time) -> str:
        if isinstance(time, np.datetime64):
            has_zone = self._calendar is not None and self._calendar[2]
            return str(np.datetime_as_string(time + np.timedelta64(0, "s"))) + ("Z" if has_zone else "")
        if isinstance(time, datetime.date):
            return time.isoformat()
        return time if isinstance(time, str) else repr(float(time))

    def _still_points(self, tracks: NDArray[np.intp], places: NDArray[np.float64]) -> Source:
        """The layer that has some of the tracks as points."""
        source = self._source
        fields = (
            {name: array.take(tracks) for name, array in source.fields.items()} if source.fields else None
        )
        scenes = source.scenes
        if scenes is not None:
            scenes = replace(scenes, codes_of_rows=scenes.codes[tracks], codes=scenes.codes[tracks])
        names = list(map(str, self.ids[tracks]))
        return replace(source, geometries=places, names=names, fields=fields, scenes=scenes, timing=None)

    def _job(self, weight: str | None = None) -> Job:
        if weight is not None:
            raise ValueError("weight: meetings have no weights in a file; use at() or totals()")
        return {
            "moving": {"beta": self.beta, "shape": self.shape, "open": self.open, "max_gap": self.max_gap}
        }

    def _weights(self, weight: str, edges: NDArray[np.int64]) -> NDArray[np.float64]:
        totals = self._network()[2]
        if weight == "one":
            return np.ones(len(edges))
        if weight in ("time", "meetings"):
            return totals[weight].astype(float)
        if weight not in ("distance", "inverse-distance"):
            known = ["one", "time", "meetings", "distance", "inverse-distance"]
            raise ValueError(f"weight must be one of {known}, not {weight!r}")
        return _native.weights(weight, totals["distance"], self._starts_of_scenes(edges))

    def _columns(self) -> dict[str, NDArray[np.float64]]:
        return {"start": self._ticks[0], "end": self._ticks[1], "distance": self.distance}

    def _columns_for_frame(self) -> dict[str, Any]:
        times: dict[str, Any] = {"start": self.start, "end": self.end}
        if self._calendar is not None and self._calendar[2]:
            times = {name: optional("pandas").to_datetime(dates, utc=True) for name, dates in times.items()}
        return times | {"distance": self.distance}

    def _network(self) -> tuple[NDArray[Any], NDArray[np.int64], dict[str, NDArray[Any]]]:
        firsts = np.flatnonzero(_first_of_pairs(self.edges))
        durations = (self._ticks[1] - self._ticks[0]) / (1 if self._calendar is None else self._calendar[1])
        totals = {
            "time": np.add.reduceat(durations, firsts),
            "meetings": np.diff(firsts, append=len(self.edges)),
            "distance": np.minimum.reduceat(self.distance, firsts),
        }
        return node_names(self._source, self.ids), self.edges[firsts], totals

    def _node_attributes(self) -> list[dict[str, Any]]:
        """A track has no one position, so its node has only the kept columns."""
        return kept_of_sites(self._source, len(self.ids))

    def _job_with_measures(self, weight: str | None = None) -> Job:
        return super(Links, self)._job_with_measures(weight)

    def _edge_fields(self) -> Fields:
        return self._edge_fields_of(self._network()[1])

    def _summary(self) -> str:
        pairs = counted(int(_first_of_pairs(self.edges).sum()), "pair")
        return f"{self._counted_sites('track')}, {counted(len(self.edges), 'meeting')} of {pairs}"


def _first_of_pairs(edges: NDArray[np.int64]) -> NDArray[np.bool_]:
    """For each edge, whether it has another pair than the one before it."""
    is_first = np.ones(len(edges), dtype=bool)
    is_first[1:] = (edges[1:] != edges[:-1]).any(axis=1)
    return is_first


@with_arguments_of(graph)
def moving(
    fixes: Sites,
    beta: float = 1.0,
    *,
    id: Column,
    time: Column,
    shape: Shape = "lune",
    open: bool = False,
    max_distance: float | None = None,
    max_gap: float | datetime.timedelta | np.timedelta64 | None = None,
    repeats: Literal["refuse", "first"] = "refuse",
    time_format: str | None = None,
    max_edges: int | None = None,
    barriers: Sites | None = None,
    columns: tuple[str, str] | None = None,
    by: By | None = None,
    lonlat: bool | None = None,
    keep: Keep = (),
    threads: int | None = None,
) -> Meetings:
    """The β-skeleton of points that move: which two are neighbours, and from when to when.

    The rows of one id, in any order, are the fixes of a track. Its point goes from each fix to the next, straight and
    at constant speed. Tracks need not be in step. Only the points block, and not their paths.

    Args:
        fixes: A GeoDataFrame of points, a DataFrame with columns such as x and y or lon and lat, or an array of
            shape (n, 2).
        id: The name of a column or of a level of the index that says which track each row belongs to, or else a
            value for each row.
        time: The column, level or values that give each row's time:
            numbers, dates, or text such as "2021-03-20T00:22Z" or "20/03/2021 00:22".
        max_distance: Join two points only while they are at most this far apart. Further points still block.
        max_gap: A track is absent between two fixes that are more than this far apart in time. For dates, give a
            timedelta or a number of seconds.
        repeats: Two places for one id and time raise an error, unless this is "first". Equal rows count once.
        time_format: How dates in text are written, as for `strftime`. It is needed if day and month cannot be told
            apart.
        max_edges: Refuse a result with more rows. The default is 2,000,000, plus 25 for each fix.
        columns: The names of a DataFrame's x and y, if they are not the usual ones.
        keep: Columns for the result's frames and files to carry. A track has the values of its earliest row.

    Raises:
        ValueError: If a row or an argument is bad, or there are too many rows.

    >>> places = [[-2, 0], [-2, 0], [2, 0], [2, 0], [0, -5], [0, 5]]
    >>> found = moving(places, id=["A", "A", "B", "B", "C", "C"], time=[0, 10, 0, 10, 0, 10])
    >>> found.start[:2].tolist(), found.end[:2].tolist()
    ([0.0, 7.0], [3.0, 10.0])
    >>> found.at(5).target.tolist()
    ['C', 'C']
    """
    is_duration = isinstance(max_gap, datetime.timedelta | np.timedelta64)
    job = checked(
        "moving",
        beta=float(beta),
        shape=shape,
        open=bool(open),
        max_distance=number(max_distance),
        max_gap=_seconds(max_gap),
        repeats=repeats,
        **limits(max_edges=max_edges),
    )
    timing = points_and_timing(fixes, id, time, time_format, columns)
    layers = Layers(fixes, Reading(by, lonlat, False, keep, threads, timing), barriers=barriers)
    calendar = layers.scenes.calendar()
    if is_duration and calendar is None:
        raise ValueError("max_gap must be a number, since the times are numbers")
    fields = layers.fields_of_edges(job, layers.run(job))
    options = {name: options_of(job)[name] for name in ("beta", "shape", "open", "max_gap")}
    return Meetings(_ticks=(fields.pop("start"), fields.pop("end")), _calendar=calendar, **fields, **options)


def _seconds(gap: float | datetime.timedelta | np.timedelta64 | None) -> float | None:
    if isinstance(gap, datetime.timedelta):
        return gap.total_seconds()
    if isinstance(gap, np.timedelta64):
        return float(gap / np.timedelta64(1, "s"))
    return number(gap)
