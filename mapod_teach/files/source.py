"""A path, an open file or an upload to bytes."""

import os
from pathlib import Path
from typing import IO, Any, TypeAlias

from ..errors import InputError
from ..limits import MAX_FILE_BYTES

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | bytes | memoryview


def read_bytes(source: Source, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file, of which no more than the limit is ever loaded."""
    data = first_bytes(source, limit + 1)
    if len(data) > limit:
        raise InputError(
            f"The file is larger than the limit of {limit // 10**6} MB. "
            "Save a copy with only the columns and rows that you need."
        )
    return data


def first_bytes(source: Source, count: int) -> bytes:
    if isinstance(source, str | os.PathLike):
        data = _read_path(Path(source), count)
    elif isinstance(source, bytes | memoryview):
        data = bytes(source[:count])
    elif hasattr(source, "read"):
        data = _read_open_file(source, count)
    else:
        raise InputError(
            f"Give the path of a file, or an open file, not a {type(source).__name__}. "
            "For a DataFrame, use Runs."
        )
    return data


def _read_open_file(file: Any, count: int) -> bytes:
    try:
        if hasattr(file, "seekable") and file.seekable():
            file.seek(0)  # an upload is read twice: for its columns, then for its runs
        content = file.read(count)
        return content.encode() if isinstance(content, str) else bytes(content)
    except (OSError, ValueError) as error:
        raise InputError(f"The open file cannot be read ({error}). Give its path.") from None


def _read_path(path: Path, count: int) -> bytes:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError(f"'{path}' is a folder. Give the path of a file.")
    try:
        with path.expanduser().open("rb") as file:
            return file.read(count)
    except (FileNotFoundError, ValueError, RuntimeError):  # a NUL in the name, or ~nobody
        raise InputError(f"There is no file '{path}'. Check its name and its folder.") from None
    except OSError as error:
        raise InputError(
            f"Cannot open '{path}': {error.strerror}. If another program has it open, close it."
        ) from None
