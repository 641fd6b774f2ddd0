"""Files that appear whole or not at all."""

import contextlib
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moo_owf.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_bytes(path: Path, data: bytes) -> None:
    """Write a draft beside `path` and rename it, so that a crash leaves the earlier file. Folders are created."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Earlier files are unchanged.") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8, whole or not at all."""
    write_bytes(path, text.encode())


def write_json(path: Path, data: Any, indent: int | None = 1) -> None:
    """Write JSON with its letters unescaped, whole or not at all."""
    write_text(path, json.dumps(data, indent=indent, ensure_ascii=False) + "\n")


def write_csv(path: Path, table: "pd.DataFrame") -> None:
    """Write a table whose texts a spreadsheet cannot mistake for formulas."""

    def as_text(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell

    write_text(path, table.astype(object).map(as_text).rename(columns=as_text).to_csv(index=False))
