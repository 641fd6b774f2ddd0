"""A Parquet file as columns of text, so that it is read by the same rules as any other table."""

import datetime
import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from moo_owf.core.errors import InputError
from moo_owf.files.archives import MAX_TABLE_BYTES
from moo_owf.files.reading import quoted
from moo_owf.files.rows import CELLS_PER_BLOCK, Body
from moo_owf.files.sheets import NO_TEXT, check_size
from moo_owf.files.zones import zone_in


def read_parquet(data: bytes, source: str) -> tuple[Body, frozenset[int]]:
    """The columns of a Parquet file, and which of them are left empty because they hold no text or numbers."""
    try:
        return _read(data, source)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError, TypeError) as error:
        raise InputError(f"{source} cannot be read as Parquet: {str(error).strip().partition(chr(10))[0]}") from None


def _read(data: bytes, source: str) -> tuple[Body, frozenset[int]]:
    file = pq.ParquetFile(pa.BufferReader(data))
    fields, indexes = list(file.schema_arrow), _range_indexes(file)
    check_size(source, file.metadata.num_rows, len(fields) + len(indexes))
    plain = [each.name for each in fields if not (pa.types.is_nested(each.type) or _is_fixed_bytes(each.type))]
    file = _with_bounded_texts(file, data, plain, source)
    blocks, unreadable, characters, rows = [], set(), 0, 0
    for batch in file.iter_batches(CELLS_PER_BLOCK // max(len(fields), 1), columns=plain, use_threads=False):
        batch.validate(full=True)
        first, rows, characters = rows, rows + batch.num_rows, characters + sum(map(_text_length, batch.columns))
        check_size(source, rows, characters=characters)
        values, columns = iter(batch.columns), [list(map(str, index[first:rows])) for index in indexes.values()]
        for field in fields:
            texts = _texts(_periods_as_times(field, next(values))) if field.name in plain else None
            unreadable |= {len(columns)} if texts is None else set()
            columns.append(texts or [""] * batch.num_rows)
        if batch.num_rows:
            blocks.append(["\0".join(cells) for cells in columns])
    if not blocks or not plain:
        raise InputError(f"{source} has no rows in plain columns")
    # pandas stores an index without a name as __index_level_0__.
    names = (*indexes, *("" if each.name.startswith("__index_level_") else each.name for each in fields))
    left_out = [names[column] for column in sorted(unreadable)]
    warnings = (f"{source}: the columns {quoted(left_out)} hold {NO_TEXT}, and are not read.",) if left_out else ()
    body = Body(names, ("",) * len(names), ("",) * len(names), np.arange(rows) + 1, blocks, warnings)
    return body, frozenset(unreadable)


def _range_indexes(file: pq.ParquetFile) -> dict[str, range]:
    """pandas stores an index of evenly spaced integers only in its metadata. A stale one has another length."""
    stored = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    named = (each for each in stored if isinstance(each, dict) and each["name"] not in (None, *file.schema_arrow.names))
    ranges = {str(each["name"]): range(each["start"], each["stop"], each["step"]) for each in named}
    return {name: index for name, index in ranges.items() if len(index) == file.metadata.num_rows}


def _is_fixed_bytes(kind: Any) -> bool:
    return bool(pa.types.is_fixed_size_binary(getattr(kind, "storage_type", kind)))


def _with_bounded_texts(file: pq.ParquetFile, data: bytes, names: list[str], source: str) -> pq.ParquetFile:
    """The file, opened so that no batch can exhaust the memory, although one long text may stand in every row.

    Texts stay in dictionaries. Arrow builds none from delta encodings, so those are measured first, in small batches:
    no text is longer than its chunk.
    """
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    chunks = [group.column(column) for group in groups for column in range(group.num_columns)]
    check_size(source, characters=sum(chunk.total_uncompressed_size for chunk in chunks))
    chunks = [each for each in chunks if {"DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"} & set(each.encodings)]
    if deltas := {chunk.path_in_schema for chunk in chunks}.intersection(names):
        longest, characters = max(1, *(chunk.total_uncompressed_size for chunk in chunks)), 0
        for batch in file.iter_batches(MAX_TABLE_BYTES // (longest * len(deltas)) + 1, columns=list(deltas)):
            check_size(source, characters=(characters := characters + batch.get_total_buffer_size()))
    return pq.ParquetFile(pa.BufferReader(data), read_dictionary=[name for name in names if name not in deltas])


def _text_length(column: Any) -> int:
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes) if column.type in (pa.string(), pa.large_string(), pa.binary()) else 0
    return pc.sum(pc.binary_length(column.dictionary.cast(pa.binary())).take(column.indices)).as_py() or 0


def _periods_as_times(field: Any, column: Any) -> Any:
    """pandas stores a period as a count since 1970, and a count of days would pass for one of Excel's dates."""
    metadata = field.metadata or {}
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        frequency = json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
    elif getattr(field.type, "extension_name", None) == "pandas.period":  # once pandas has told Arrow of the type
        frequency, column = field.type.freq, column.storage
    else:
        return column
    import pandas as pd

    counts = column.fill_null(pd.NaT.value).to_numpy()
    return pa.array(pd.arrays.PeriodArray(counts, pd.PeriodDtype(frequency)).to_timestamp())


def _texts(column: Any) -> list[str] | None:
    """None for bytes that are not UTF-8."""
    if pa.types.is_duration(column.type):
        hours = pc.divide(column.cast(pa.duration("s"), safe=False).cast(pa.int64()).cast(pa.float64()), 3600)
        return ["" if each is None else "{}:{:02}".format(*divmod(round(60 * each), 60)) for each in hours.to_pylist()]
    if pa.types.is_timestamp(column.type):
        stated, column = column.type.tz, column.cast(pa.timestamp("s"), safe=False)
        if stated:  # The stored numbers are UTC. Arrow would need the system's zone database, which Windows lacks.
            zone = zone_in(stated)
            moments = (each and each.replace(tzinfo=datetime.UTC) for each in column.to_pylist())
            return [str(each.astimezone(zone.rule) if zone else each)[:25] if each else "" for each in moments]
    try:
        return list(pc.replace_substring(column.cast(pa.string()).fill_null(""), "\0", "").to_pylist())
    except pa.ArrowInvalid:
        return None
