"""Write a file, and never over another unless asked."""

import os
from pathlib import Path
from typing import TypeAlias
from uuid import uuid4

from ..errors import InputError

Target: TypeAlias = str | os.PathLike[str]


def write_file(target: Target, data: bytes, overwrite: bool) -> Path:
    """A write that fails leaves the old file as it was, and no part of the new one."""
    path = Path(target).expanduser()
    draft = path.parent / f".{uuid4().hex}.tmp" if overwrite else path
    try:
        file = draft.open("xb")
        try:
            with file:
                file.write(data)
            if overwrite:
                draft.replace(path)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise
    except FileExistsError:
        raise InputError(
            f"'{path}' exists, and was left as it is. Choose another name, or ask to replace it "
            "(--overwrite, or overwrite=True in Python)."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot write '{path}': {error.strerror}. Check its folder, and close the file if "
            "another program has it open."
        ) from None
    return path
