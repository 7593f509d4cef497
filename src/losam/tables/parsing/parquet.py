"""The rows of a Parquet file, and the order of its categories."""

from base64 import b64decode
from collections.abc import Iterator
from typing import Any, BinaryIO

from losam.base.notices import Kind, Notices
from losam.tables.options import (
    require_rows_within_limit,
)
from losam.tables.parsing.cells import as_cell
from losam.tables.parsing.precision import as_written
from losam.tables.parsing.rows import Row, Source, readable
from losam.tables.parsing.statistical_files import categories_of
from losam.tables.sheet import Categories


def parquet_source(file: BinaryIO, checksum: str, notices: Notices) -> Source:
    """Return the file's rows, with its index columns and categories."""
    from pyarrow import parquet, types

    def values_of(column: Any) -> list[Any]:
        if types.is_float32(column.type):
            return as_written(column.to_numpy(zero_copy_only=False)).tolist()
        return column.to_pylist()

    with readable("Parquet"):
        table = parquet.ParquetFile(file)
        about = table.schema_arrow.pandas_metadata or {}
    require_rows_within_limit(table.metadata.num_rows)

    def rows() -> Iterator[Row]:
        yield 0, table.schema_arrow.names
        line = 0
        with readable("Parquet"):
            for batch in table.iter_batches(10_000):
                for row in zip(*map(values_of, batch.columns), strict=True):
                    yield (line := line + 1), list(map(as_cell, row))

    index = [name for name in about.get("index_columns", []) if isinstance(name, str)]
    with readable("Parquet"):
        categories = _parquet_categories(table, notices)
    return Source(
        rows(), "Parquet", checksum, None, index, categories, lines=table.metadata.num_rows
    )


def _parquet_categories(table: Any, notices: Notices) -> Categories:
    """Parquet keeps the order of levels only if they are text. Others are taken to rise."""
    from pyarrow import ipc, py_buffer, types

    schema = table.schema_arrow
    if written := (table.metadata.metadata or {}).get(b"ARROW:schema"):
        schema = ipc.read_schema(py_buffer(b64decode(written)))
    ordered = {
        field.name: field.type.ordered for field in schema if types.is_dictionary(field.type)
    }
    for column in (table.schema_arrow.pandas_metadata or {}).get("columns", []):
        if column["pandas_type"] == "categorical":
            ordered[column["field_name"]] = column["metadata"]["ordered"]
    categories = {
        **dict.fromkeys(ordered, ()),
        **categories_of(table.read(list(ordered)).to_pandas()),
    }
    for name in ordered:
        if ordered[name] and not categories[name]:
            categories[name] = sorted(table.read([name])[0].drop_null().unique().to_pylist())
            notices.note(
                Kind.CATEGORIES,
                f"the levels of {name!r} are ordered from low to high, as Parquet keeps no other"
                " order of numbers. For another, save them as text",
                [name],
            )
    return categories
