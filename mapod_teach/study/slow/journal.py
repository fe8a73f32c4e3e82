"""The resume file: one line of JSON for each run, on disk as soon as the run ends.

Lines are only ever added, so a kill can spoil nothing but the line being written.
The format is in docs/formats.md.
"""

import json
import math
import os
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ...arrays import Array
from ...errors import Caution, InputError, listing
from .fingerprint import differences, fingerprint
from .versions import check_version

FORMAT, VERSION = "mapod resume", 1


class Stored(NamedTuple):
    """The signals of the finished runs, by row, and what the reader must know about them."""

    signals: dict[int, float]
    notes: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()


class Journal:
    """The results so far of one design. `about` names the design; `arguments` holds its runs."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        about: Mapping[str, Any],
        arguments: Mapping[str, Array],
        model: Callable[..., Any],
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"resume is {path!r}. Give the path of a file, such as 'runs.jsonl'.")
        self.path, self._arguments = Path(path).expanduser(), arguments
        self._header = {"format": FORMAT, "version": VERSION, **about, "inputs": sorted(arguments)}
        self._model = model
        self._fingerprint = fingerprint(model)

    def start(self) -> Stored:
        """The finished runs. The file is then ready for more."""
        try:
            content = self.path.read_bytes() if self.path.exists() else b""
            header = _line(self._header)
            if header.startswith(content):  # new, or killed before its first line was whole
                self._append(header[len(content) :])
                return Stored({})
            first, *rest = map(_parse, content.splitlines())
            self._check_header(first)
            finished = self._finished([entry for entry in rest if entry])
            # This ends a half-written line. Even with nothing to add, it proves that we can write.
            self._append(b"" if content.endswith(b"\n") else b"\n")
        except OSError as error:
            raise InputError(
                f"Cannot keep results in '{self.path}': {error.strerror}. "
                "Give resume the path of a file in a folder where you may write."
            ) from None
        signals = {row: float(entry["signal"]) for row, entry in finished.items()}
        return Stored(signals, self._notes(finished), self._warnings(finished))

    def record(self, row: int, signal: float, error: str) -> None:
        inputs = {name: float(values[row]) for name, values in self._arguments.items()}
        outcome = {"error": error} if error else {"signal": signal}
        self._append(_line({"run": row + 1, "inputs": inputs, **outcome, "model": self._steady}))

    @cached_property
    def _steady(self) -> dict[str, str]:
        """The fingerprint without what the first run has changed, such as a counter or a cache."""
        now = fingerprint(self._model)
        return {name: mark for name, mark in self._fingerprint.items() if now.get(name) == mark}

    def _notes(self, finished: dict[int, dict[str, Any]]) -> tuple[str, ...]:
        if not finished:
            return ()
        note = f"Reused {len(finished):,} of the {self._count:,} runs from '{self.path.name}'."
        if unmarked := sum(not _marks(entry) for entry in finished.values()):
            note += f" For {unmarked:,} of them, the file does not say which model made them."
        return (note,)

    def _warnings(self, finished: dict[int, dict[str, Any]]) -> tuple[Caution, ...]:
        changed: dict[str, None] = {}
        runs = []
        for row in sorted(finished):
            if parts := differences(_marks(finished[row]), self._fingerprint):
                changed |= dict.fromkeys(parts)
                runs.append(row + 1)
        if not runs:
            return ()
        text = (
            f"The model's code or settings differ from those that made {len(runs):,} of the runs "
            f"reused from '{self.path.name}' (run {listing(runs)}; changed: {listing(changed)}). "
            "Those runs were not made again. If the change can alter a signal, this table is "
            "not that of the present model, and its POD is wrong: give resume a new file name."
        )
        return (Caution("data", text),)

    @property
    def _count(self) -> int:
        return len(next(iter(self._arguments.values())))

    def _append(self, data: bytes) -> None:
        with self.path.open("ab") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())  # a power cut must not take hours of results with it

    def _check_header(self, header: dict[str, Any]) -> None:
        if header.get("format") != FORMAT:
            raise InputError(
                f"'{self.path}' exists and is not a resume file. It was left as it is. "
                "Give resume another file name."
            )
        check_version(f"'{self.path}'", header.get("version"), VERSION)
        for key, value in self._header.items():
            if key != "version" and header.get(key) != value:
                raise self._other_design(f"it has {key} {header.get(key)!r}, not {value!r}")

    def _finished(self, entries: list[dict[str, Any]]) -> dict[int, dict[str, Any]]:
        n = self._count
        finished: dict[int, dict[str, Any]] = {}
        for entry in entries:
            match entry:
                case {"run": int(run), "inputs": dict(inputs)} if run > 0:
                    if run > n:
                        raise self._other_design(f"it has a run {run}, and {n} runs were asked for")
                    self._check_inputs(run, inputs)
                    if _is_number(entry.get("signal")):
                        finished.setdefault(run - 1, entry)
        return finished

    def _check_inputs(self, run: int, inputs: dict[str, Any]) -> None:
        for name, values in self._arguments.items():
            stored, wanted = inputs.get(name), float(values[run - 1])
            # Another computer may round a law's quantile otherwise in the last digits.
            if not _is_number(stored) or not math.isclose(inputs[name], wanted, rel_tol=1e-9):
                raise self._other_design(f"its run {run} has {name} = {stored!r}, not {wanted!r}")

    def _other_design(self, difference: str) -> InputError:
        return InputError(
            f"'{self.path}' belongs to another design: {difference}. It was left as it is. Use "
            "the same laws, number of runs, design and seed, or give resume another file name."
        )


def _marks(entry: dict[str, Any]) -> dict[str, Any]:
    """The fingerprint of the model that made a run; empty where the file has none."""
    marks = entry.get("model")
    return marks if isinstance(marks, dict) else {}


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _line(entry: Mapping[str, Any]) -> bytes:
    return json.dumps(entry, allow_nan=False).encode() + b"\n"


def _parse(line: bytes) -> dict[str, Any]:
    """A line cut short lacks its last brace, so it can never pass for a result."""
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return entry if isinstance(entry, dict) else {}
