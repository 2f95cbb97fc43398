"""Reading and writing GeoParquet as binary frames, where dask-geopandas would make a shapely object of each row.

Dask still finds the files, applies the filters and writes the folder. Only its *engine*, which converts between Arrow
and pandas, is replaced. A frame or an option that is not recognised takes the way of dask-geopandas, to the same result.
"""

from __future__ import annotations

import copy
import json
from typing import Any

import dask.dataframe
import dask_geopandas
import pandas
import pyarrow
from dask.dataframe.io.parquet.core import ParquetFunctionWrapper
from dask_geopandas.io.parquet import GeoArrowEngine

from ._binary import CRS, column_of, geodataframe_of, total_bounds, type_names
from ._tasks import task

#: With these options of `to_parquet`, Dask looks into the rows, compares their types, or has another engine.
_NEED_SHAPES = {"append", "engine", "partition_on", "schema"}

#: What GeoParquet means by a column that says nothing of its CRS.
_DEFAULT_CRS = "OGC:CRS84"


class _BinaryEngine(GeoArrowEngine):  # type: ignore[misc]
    """Has dask-geopandas convert all but the geometry, so that types and metadata are what they would have been."""

    @classmethod
    def _arrow_table_to_pandas(cls, table: Any, categories: Any, **options: Any) -> Any:
        geo = json.loads((table.schema.metadata or {}).get(b"geo", "{}"))
        name = geo.get("primary_column")
        field = table.field(name) if name in table.column_names else None
        if field is None or field.type not in (pyarrow.binary(), pyarrow.large_binary()):
            return super()._arrow_table_to_pandas(table, categories, **options)
        blank = table.set_column(table.column_names.index(name), field, pyarrow.nulls(len(table), field.type))
        crs = geo["columns"][name].get("crs", _DEFAULT_CRS)
        geo["columns"][name]["crs"] = None
        read = super()._arrow_table_to_pandas(_with_geo(blank, table.schema, geo), categories, **options)
        frame = pandas.DataFrame(read).assign(**{name: column_of(table[name])})
        frame.attrs = {CRS: json.dumps(crs) if isinstance(crs, dict) else crs}
        return frame

    @classmethod
    def _pandas_to_arrow_table(cls, frame: Any, preserve_index: bool = False, schema: Any = None) -> Any:
        first_row = super()._pandas_to_arrow_table(geodataframe_of(frame.iloc[:1]), preserve_index, schema)
        frame = frame.copy(deep=False)
        frame.attrs = {}
        geo = json.loads(first_row.schema.metadata[b"geo"])
        about = geo["columns"]["geometry"]
        about["geometry_types"] = type_names(frame["geometry"])
        if bounds := total_bounds(frame["geometry"]):
            about["bbox"] = bounds
        table = pyarrow.Table.from_pandas(frame, first_row.schema, preserve_index, nthreads=1)
        return _with_geo(table, first_row.schema, geo)


def _with_geo(table: Any, schema: Any, geo: dict[str, Any]) -> Any:
    """A table with the metadata of a schema, but for that of GeoParquet."""
    return table.replace_schema_metadata(schema.metadata | {b"geo": json.dumps(geo).encode()})


def binary_partitions(frame: Any, columns: list[str]) -> list[Any] | None:
    """Some columns of each partition as a delayed binary frame, if the frame is just what `read_parquet` gave.

    A file whose geometry is not well-known binary gives a GeoDataFrame.
    """
    expression = frame.expr
    while type(expression).__name__ == "Projection":
        expression = expression.frame
    if type(expression).__name__ != "FromGraph":
        return None
    graph, partitions = expression.operand("layer"), []
    for key in expression.operand("keys"):
        reader = getattr(graph[key], "func", None)
        if not isinstance(reader, ParquetFunctionWrapper) or reader.engine is not GeoArrowEngine:
            return None
        if [type(argument) for argument in graph[key].args] != [dict]:
            return None
        # Columns that come from the names of folders are always read.
        reader = copy.copy(
            reader if reader.common_kwargs.get("partitions") else reader.project_columns(columns)
        )
        reader.engine = _BinaryEngine
        partitions.append(task(_read, reader, *graph[key].args))
    return partitions


def _read(reader: Any, part: dict[str, Any]) -> Any:
    return reader(part)


class Result(dask_geopandas.GeoDataFrame):  # type: ignore[misc]
    """A job's frame. As long as it is unchanged, `to_parquet` writes the binary frames that it is made from."""

    def __init__(self, partitions: list[Any], meta: Any) -> None:
        """From delayed binary frames, and one without rows."""
        shapes = [task(geodataframe_of, partition) for partition in partitions]
        binary_meta = meta.astype({"geometry": pandas.ArrowDtype(pyarrow.binary())})
        binary_meta.attrs = {}
        with dask.config.set({"dataframe.convert-string": False}):
            frame = dask.dataframe.from_delayed(shapes, meta=geodataframe_of(meta), verify_meta=False)
            binary = dask.dataframe.from_delayed(partitions, meta=binary_meta, verify_meta=False)
        super().__init__(frame.expr)
        # Dask takes an attribute that is set in the usual way for a column.
        self.__dict__.update(_as_made=frame.expr, _binary=binary)

    def to_parquet(self, path: Any, *arguments: Any, **options: Any) -> Any:
        has_more_geometry = (self.dtypes == "geometry").sum() > 1
        if self.expr is not self._as_made or has_more_geometry or arguments or _NEED_SHAPES & set(options):
            return super().to_parquet(path, *arguments, **options)
        return dask.dataframe.to_parquet(self._binary, path, engine=_BinaryEngine, **options)
