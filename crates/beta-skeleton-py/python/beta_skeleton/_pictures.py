"""Pictures in a notebook, and on Matplotlib axes."""

from __future__ import annotations

import html
import re
import struct
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._optional import optional
from ._sites import Source

if TYPE_CHECKING:
    import geopandas
    import matplotlib.axes

#: The most width and height of a picture in a notebook, in CSS pixels.
_SCREEN = (800, 600)

#: The colours of the command's pictures.
_LAYERS = {"sites": "#3d4852", "to": "#009e73", "barriers": "#cc79a7"}
_EDGE, _CONTACT, _BORDER = "#d55e00", "#0072b2", "#a8744a"
_TINTS = np.array(["#fde3c8", "#d3e8f6", "#d6efdf", "#fbf3bf", "#f3dcea", "#e3e0f6", "#e8e4d8"])


def _fitted(width: float, height: float) -> dict[str, int]:
    scale = min(1.0, _SCREEN[0] / width, _SCREEN[1] / height)
    return {"width": round(scale * width), "height": round(scale * height)}


def fitted_svg(picture: bytes) -> str:
    """The same picture, at a size that fits a screen."""

    def size(found: re.Match[str]) -> str:
        return 'width="{width}" height="{height}"'.format(**_fitted(float(found[1]), float(found[2])))

    return re.sub(r'width="([\d.]+)" height="([\d.]+)"', size, picture.decode(), count=1)


def fitted_png(picture: bytes) -> dict[str, int]:
    """A size for it that fits a screen."""
    return _fitted(*struct.unpack(">II", picture[16:24]))


def check_column(column: str, known: list[str]) -> None:
    if column not in known:
        raise ValueError(
            f"column: there is no column {column!r}; the columns are {', '.join(map(str, known))}"
        )


def _as_text(value: Any) -> str:
    """Text for a page of folium's, which takes it for HTML, and may put it in a template or a string of JavaScript."""
    return re.sub(r"[`{}\\]", lambda found: f"&#{ord(found[0])};", html.escape(str(value)))


def explorable(
    frame: geopandas.GeoDataFrame, column: str | None
) -> tuple[geopandas.GeoDataFrame, str | None]:
    """A frame that is safe to put on a web page, and the name that one of its columns has there."""
    if column is not None:
        check_column(column, list(frame.columns.drop("geometry")))
    frame = frame[~frame.is_empty]
    if len(frame) == 0:
        raise ValueError("the result has no row to show")
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(drop=frame.index.name in frame.columns)
    columns = {}
    for name, values in frame.drop(columns="geometry").items():
        if values.dtype.kind == "f":
            columns[_as_text(name)] = values.replace([np.inf, -np.inf], np.nan) if name == column else values
        else:
            is_number = values.dtype.kind in "iub"
            columns[_as_text(name)] = values if is_number else values.astype(object).map(_as_text, "ignore")
    safe = optional("geopandas").GeoDataFrame(columns, geometry=frame.geometry)
    return safe, None if column is None else _as_text(column)


class Map:
    """Axes, and the keys of what is drawn on them."""

    def __init__(self, ax: matplotlib.axes.Axes | None, crs: Any) -> None:
        self.ax = optional("matplotlib.pyplot").subplots()[1] if ax is None else ax
        self.crs = crs
        self.keys: list[Any] = []

    def add_layers(self, *sources: Source | None) -> None:
        shapely = optional("shapely")
        has_targets = any(source and source.name == "to" for source in sources)
        for source in filter(None, sources):
            rows, colour = source.geometries, _LAYERS[source.name]
            if isinstance(rows, list):
                shapes = shapely.from_wkb(np.array(rows, dtype=object))
            else:
                shapes = (
                    shapely.points(rows)
                    if rows.shape[1] == 2
                    else _visible(shapely.linestrings(rows.reshape(-1, 2, 2)))
                )
            label = {"sites": "sources" if has_targets else "sites", "to": "targets"}.get(
                source.name, source.name
            )
            self._add(shapes, label, {"color": colour, "linewidth": 0.8 if source.name == "sites" else 1.2})

    def add_edges(
        self, points: NDArray[np.float64], is_contact: NDArray[np.bool_], style: dict[str, Any]
    ) -> None:
        lines = optional("shapely").linestrings(points)
        for chosen, label, colour in [(~is_contact, "neighbours", _EDGE), (is_contact, "touching", _CONTACT)]:
            self._add(
                _visible(lines[chosen]),
                label,
                {"color": colour, "linewidth": 1.0, "zorder": 3, **_spelt_out(style)},
            )

    def add_coloured_paths(
        self, lines: NDArray[np.object_], name: str, values: Any, legend: bool, style: dict[str, Any]
    ) -> None:
        """Colours shapely lines by a value for each. An infinite one has no place on a scale, and gets a dark colour."""
        lines, style = _visible(lines), {"linewidth": 1.5, "zorder": 3, **_spelt_out(style)}
        frame = optional("geopandas").GeoDataFrame({"value": values}, geometry=lines, crs=self.crs)
        kind = frame["value"].dtype.kind
        is_infinite = (frame["value"] == np.inf).to_numpy(bool, na_value=False) & (kind == "f")
        self._add(
            lines[is_infinite], f"{name} = ∞", {"color": _LAYERS["sites"], "linewidth": 0.8, "zorder": 3}
        )
        if is_infinite.all():
            return
        has_scale = kind in "iuf" and not style.keys() & {"scheme", "categorical"}
        style.setdefault(
            "legend_kwds", {"label": name} if has_scale else {"title": name, "loc": "lower left"}
        )
        style.setdefault("missing_kwds", {"color": "lightgrey"} if frame["value"].isna().any() else None)
        frame[~is_infinite].plot("value", ax=self.ax, legend=legend, markersize=4, **style)
        if (categories := self.ax.get_legend()) is not None:
            # The next legend would replace it.
            self.ax.add_artist(categories)

    def add_paths(self, lines: NDArray[np.object_], label: str, style: dict[str, Any]) -> None:
        """Draws shapely lines."""
        self._add(
            _visible(lines), label, {"color": _EDGE, "linewidth": 1.0, "zorder": 3, **_spelt_out(style)}
        )

    def add_cells(self, cells: geopandas.GeoDataFrame, style: dict[str, Any]) -> None:
        cells, style = cells[~cells.is_empty], {"edgecolor": _BORDER, "linewidth": 0.5, **_spelt_out(style)}
        if not style.keys() & {"color", "facecolor", "column", "cmap"}:
            style["color"] = _TINTS[np.arange(len(cells)) % len(_TINTS)]
            self.keys.append(
                optional("matplotlib.patches").Patch(fc=_TINTS[0], ec=style["edgecolor"], label="cells")
            )
        if len(cells) > 0:
            cells.plot(ax=self.ax, **style)

    def finish(self, legend: bool) -> matplotlib.axes.Axes:
        if legend and self.keys:
            self.ax.legend(handles=self.keys, loc="upper right")
        return self.ax

    def _add(self, shapes: NDArray[np.object_], label: str, style: dict[str, Any]) -> None:
        shapely, colour = optional("shapely"), style["color"]
        parts = shapely.get_parts(shapes)
        parts = parts[~shapely.is_empty(parts)]
        if len(parts) == 0:
            return
        dimensions, pale = shapely.get_dimensions(parts), optional("matplotlib.colors").to_rgba(colour, 0.2)
        filled = {name: setting for name, setting in style.items() if name != "color"} | {
            "facecolor": pale,
            "edgecolor": colour,
        }
        for dimension, dimension_style in enumerate([{"markersize": 4, **style}, style, filled]):
            if (dimensions == dimension).any():
                optional("geopandas").GeoSeries(parts[dimensions == dimension], crs=self.crs).plot(
                    ax=self.ax, **dimension_style
                )
        if dimensions.max() == 2:
            self.keys.append(optional("matplotlib.patches").Patch(fc=pale, ec=colour, label=label))
        else:
            dot = {"marker": ".", "linestyle": ""} if dimensions.max() == 0 else {}
            self.keys.append(optional("matplotlib.lines").Line2D([], [], color=colour, label=label, **dot))


def _visible(lines: NDArray[np.object_]) -> NDArray[np.object_]:
    """Some shapely lines, with a point in the place of each line of no length."""
    shapely = optional("shapely")
    return np.where(shapely.length(lines) == 0, shapely.get_point(lines, 0), lines)


def _spelt_out(style: dict[str, Any]) -> dict[str, Any]:
    """With Matplotlib's short names, such as `lw`, in full."""
    names = {"c": "color", "lw": "linewidth", "ls": "linestyle", "fc": "facecolor", "ec": "edgecolor"}
    return {names.get(name, name): setting for name, setting in style.items()}
