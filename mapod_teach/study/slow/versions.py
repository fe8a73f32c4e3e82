"""Every file that we write says which version of its format it has (docs/formats.md)."""

from typing import Any

from ...errors import InputError


def check_version(file: str, version: Any, newest: int) -> None:
    """A release opens every earlier version, and never guesses at a later one."""
    if type(version) is not int or version < 1:
        raise InputError(f"{file} has the format version {version!r}. Write the number {newest}.")
    if version > newest:
        raise InputError(
            f"{file} has format version {version}, and this release of mapod_teach reads up to "
            f"{newest}. Install a newer release."
        )
